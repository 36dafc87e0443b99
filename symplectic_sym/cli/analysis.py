"""The numbers of `analyze`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..beam import dispersion, edwards_teng, emittance_errors, emittances, twiss
from ..beam.engine.arguments import Floats
from ..files import Beams
from .doubts import digit_warnings, exchange_warnings
from .output import Code, collecting_warnings, plane_names, stop
from .selection import Selection, filled_planes

OPTICS = ("beta", "alpha", "gamma")


class Analysis:
    """Each row is analysed in the planes that it fills. What does not exist is NaN.

    `fields` has what every analysis has, and `extras` what only some files allow. With `row`, only
    the rows so called are kept in the end.
    """

    def __init__(
        self, selection: Selection, uncertainty: Floats | None, follow: bool, row: str | None
    ) -> None:
        self.selection = selection
        self.notes, self.warnings = list(selection.notes), list(selection.warnings)
        self.kind = "normalised" if selection.beams.normalised else "geometric"
        count, n = len(selection.sigma), selection.sigma.shape[-1] // 2
        self.planes = plane_names(n)
        self._options: dict[str, Any] = {"order": "follow" if follow else "plane"}
        self._options["tolerance"] = selection.tolerance
        empty = np.where(selection.is_bad, np.nan, 0.0)[:, None].repeat(n, axis=1)
        self.fields: dict[str, Floats] = {
            "emittances": empty.copy(),
            **({} if uncertainty is None else {"errors": np.full((count, n), np.nan)}),
            "projected": empty.copy(),
            **{name: np.full((count, n, n), np.nan) for name in OPTICS},
            "coupling": np.full(count, np.nan),
        }
        self.extras: dict[str, Floats] = {}

        filled = filled_planes(selection.sigma) & ~selection.is_bad[:, None]
        if follow:  # the modes of one line are found together
            filled[filled.any(axis=1)] = filled.any(axis=0)
        for planes in np.unique(filled[filled.any(axis=1)], axis=0):
            self._analyse(np.flatnonzero((filled == planes).all(axis=1)), planes, uncertainty)
        self._add_other_kind()
        self._add_dispersion()
        if row is not None:
            self._keep(selection.called(row))
        self._remark(follow)

    def _analyse(self, rows: NDArray[np.intp], planes: Any, uncertainty: Floats | None) -> None:
        coordinates = np.repeat(planes, 2)
        entries = np.ix_(rows, coordinates, coordinates)
        sigma, modes = self.selection.sigma[entries], np.ix_(rows, planes)
        with self.selection.only(rows).blaming_rows() as warnings:
            optics = twiss(sigma, errors="nan", **self._options)
            self.fields["emittances"][modes] = emittances(sigma, **self._options)
            self.fields["projected"][modes] = optics.projected
            self.fields["coupling"][rows] = optics.coupling
            for name in OPTICS:
                self.fields[name][np.ix_(rows, planes, planes)] = getattr(optics, name)
            if uncertainty is not None:
                errors = emittance_errors(sigma, uncertainty[entries], **self._options)
                self.fields["errors"][modes] = errors
        self.warnings += warnings

    def _add_other_kind(self) -> None:
        if self.selection.beams.beta_gamma is None:
            return
        beta_gamma = self.selection.beams.beta_gamma[self.selection.rows]
        own, factor = self.fields["emittances"], beta_gamma[:, None]
        both = (own / factor, own) if self.kind == "normalised" else (own, own * factor)
        self.extras["beta_gamma"] = beta_gamma
        self.extras["geometric_emittances"], self.extras["normalised_emittances"] = both

    def _add_dispersion(self) -> None:
        """Of a 6×6 beam with an energy spread, even if it has no length."""
        selection = self.selection
        whole = selection.beams.sigma[selection.rows]
        if whole.shape[-1] != 6:
            return
        rows = np.flatnonzero((whole[:, 5, 5] > 0) & ~selection.is_bad)
        if not len(rows):
            return
        if not selection.beams.labelled:
            self.notes.append("The dispersion takes the sixth coordinate for δ: else give --code.")
        # What they warn of is blank in the report, or has been said by `twiss`.
        with collecting_warnings():
            found = dispersion(whole[rows], errors="nan", tolerance=selection.tolerance)
            modes = edwards_teng(whole[rows], errors="nan", **self._options)
        parts = {f"edwards_teng_{name}": getattr(modes, name) for name in (*OPTICS, "r")}
        for name, values in ({"dispersion": found.dispersion} | parts).items():
            self.extras[name] = np.full((len(whole), *values.shape[1:]), np.nan)
            self.extras[name][rows] = values

    def _keep(self, indices: list[int]) -> None:
        self.selection = self.selection.only(indices)
        self.fields = {name: values[indices] for name, values in self.fields.items()}
        self.extras = {name: values[indices] for name, values in self.extras.items()}

    def _remark(self, follow: bool) -> None:
        good = self.selection.only(~self.selection.is_bad)
        count = len(self.selection.rows)
        if self.kind == "normalised":
            self.notes.append("The optics are those of (x, px/mc): for slopes, multiply β by p/mc.")
        is_singular = np.isnan(self.fields["beta"]).any(axis=(1, 2)) & ~self.selection.is_bad
        if is_singular.any():
            which = f" ({is_singular.sum()} of {count})" if count > 1 else ""
            self.notes.append(f"What is not defined for a singular beam{which} is left blank.")
        if follow:
            self.notes.append("Modes keep the labels of the first row.")
        else:
            found = self.fields["emittances"][~self.selection.is_bad]
            self.warnings += exchange_warnings(good, found)
        self.warnings += digit_warnings(good)


def uncertainty_for(selection: Selection, given: Beams, file: str) -> Floats:
    """One matrix of standard deviations for each selected row, from one for all or one a row."""
    # A longitudinal sign turns some of them negative.
    deviations = (
        np.abs(given.sigma) if given.labelled and given.sigma.shape[-1] == 6 else given.sigma
    )
    count, whole, _ = selection.beams.sigma.shape
    order = selection.sigma.shape[-1]
    if len(deviations) not in (1, count) or deviations.shape[-1] not in (whole, order):
        shapes = f"{deviations.shape} do not fit beams of shape {selection.beams.sigma.shape}"
        raise stop(Code.FILE, f"{file}: uncertainties of shape {shapes}")
    for flawed, cause in (
        (~np.isfinite(deviations), "is not finite"),
        (deviations < 0, "is negative"),
        (~np.isclose(deviations, deviations.mT, rtol=1e-6, atol=0), "differs from its mirror"),
    ):
        if flawed.any():
            index, row, column = np.argwhere(flawed)[0] + 1
            raise stop(Code.FILE, f"{file}: matrix {index}: entry ({row}, {column}) {cause}")
    for_all = np.broadcast_to(deviations[:, :order, :order], (count, order, order))
    return for_all[selection.rows]
