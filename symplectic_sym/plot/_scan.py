"""The measurements of a scan beside their fit."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..beam import BeamError
from ..beam.careful.scans import Fitter
from ..beam.engine.arguments import (
    TOLERANCE,
    Allowance,
    ArrayLike,
    Ordering,
    check_options,
    real_array,
)
from ._style import BLUE, FAINT, GREY, INK, ORANGE, exponent_of, in_units, new_figure, quieten

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POSITIONS = "xyl"


def scan(
    maps: ArrayLike,
    measured: ArrayLike,
    uncertainty: ArrayLike | None = None,
    *,
    settings: ArrayLike | None = None,
    label: str | None = None,
    ordering: Ordering = "xpxp",
    tolerance: float = TOLERANCE,
) -> Figure:
    """Each measured moment of one scan beside what `fit_beam` makes of it, and the residuals.

    `settings` are what was varied, and `label` is their name. Without them the rows are counted.
    """
    check_options(ordering=ordering)
    found = Fitter(ordering, "nan", Allowance.of(tolerance)).compare(maps, measured, uncertainty)
    count, planes = np.asarray(measured).shape[:2]
    if planes > len(_POSITIONS):
        raise BeamError(f"this picture shows up to three planes, not {planes}")
    places = np.arange(count) + 1 if settings is None else real_array(settings, "settings")
    if places.shape != (count,) or not np.isfinite(places).all():
        raise BeamError(f"settings must be {count} finite numbers, one for each map")
    pairs = list(zip(*np.triu_indices(planes), strict=True))
    shown = np.flatnonzero(~np.isnan(found.measured).all(axis=0)).tolist()
    shown.sort(key=lambda k: pairs[k][0] != pairs[k][1])
    # A line through the fit means something only where each setting occurs once.
    style = "-" if len(set(places.tolist())) == count else "_"

    figure = new_figure(1.5 + 2.7 * len(shown), 4.2)
    panels = figure.subplots(2, len(shown), sharex=True, squeeze=False, height_ratios=[3, 1])
    for (top, bottom), moment in zip(panels.T, shown, strict=True):
        rows = np.flatnonzero(~np.isnan(found.measured[:, moment]))
        rows = rows[np.argsort(places[rows], kind="stable")]
        values, errors, fitted = (each[rows, moment] for each in found[:3])
        exponent = exponent_of(np.abs(values).max())
        unit = 10.0**exponent
        bars = None if uncertainty is None else errors / unit
        top.plot(places[rows], fitted / unit, style, color=BLUE, lw=1.8, ms=12, label="fit")
        top.errorbar(
            places[rows], values / unit, bars, fmt="o", color=ORANGE, ms=4, label="measured"
        )
        first, second = (_POSITIONS[k] for k in pairs[moment])
        name = rf"\langle {first}{'^2' if first == second else second} \rangle"
        top.set_ylabel(in_units(name, exponent), color=INK)

        bottom.axhline(0, color=GREY, lw=0.8)
        if uncertainty is not None:
            bottom.axhspan(-1, 1, color=FAINT, lw=0)
        residuals = (values - fitted) / (unit if uncertainty is None else errors)
        bottom.plot(places[rows], residuals, "o", color=ORANGE, ms=3.5)
        bottom.set_ylabel("residual" if uncertainty is None else "residual / error", color=INK)
        bottom.set_xlabel(
            "row" if settings is None else label or "setting", color=INK, parse_math=False
        )
        if settings is None:
            bottom.xaxis.get_major_locator().set_params(integer=True)
        quieten(top)
        quieten(bottom)
    panels[0, 0].legend(frameon=False)
    return figure
