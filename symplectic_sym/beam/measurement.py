"""A beam from measured sizes, and the error bars of its emittances."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .careful.causes import Causes
from .careful.factors import inspect
from .careful.propagation import Correlated, Independent, propagate
from .careful.scans import Fitter, scan_arguments
from .engine import dask
from .engine.arguments import (
    TOLERANCE,
    Allowance,
    Array,
    ArrayLike,
    EngineName,
    Errors,
    Floats,
    Order,
    Ordering,
    check_options,
    common_stack,
    matrices,
    real_array,
)
from .engine.conventions import from_xpxp, symplectic_inverse, to_xpxp
from .engine.passes import over_stack
from .engine.road import Road, road, running_on, without_labels
from .errors import BeamError, warn
from .modes import modes_of_beams

# Second order is worth a warning where it shifts an emittance by this part of its bar, or where
# it scatters by this part, which widens the bar by a tenth.
_SIZEABLE_BIAS, _SIZEABLE_SCATTER = 0.25, 0.45


class Fit(NamedTuple):
    """A beam that is fitted to a scan.

    sigma (..., 2n, 2n)
    covariance (..., p, p): of the p = n(2n + 1) entries of its upper triangle, taken row by row
    chi_squared (...): the sum of the squares of the weighted residuals
    condition (...): of the weighted equations, with each column scaled to the length 1
    """

    sigma: Floats
    covariance: Floats
    chi_squared: Floats
    condition: Floats


def fit_beam(
    maps: ArrayLike,
    measured: ArrayLike,
    uncertainty: ArrayLike | None = None,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Fit:
    """The Σ that best explains the sizes behind k known `maps`, of shape (..., k, 2n, 2n).

    `measured`, of shape (..., k, n, n), holds the second moments of the positions, such as
    [[⟨x²⟩, ⟨xy⟩], [⟨xy⟩, ⟨y²⟩]], and NaN where there is none. `uncertainty` holds their standard
    deviations. Without it all screens weigh alike, and the covariance comes from the residuals.

    Entries that the scan does not determine are named in a `BeamError`; with `errors="nan"` they
    alone are NaN. An indefinite fit is returned as it is, with a `BeamWarning`.
    """
    check_options(ordering=ordering, errors=errors, engine=engine)
    arrays = scan_arguments(maps, measured, uncertainty)
    fit = partial(_fit, Fitter(ordering, errors, Allowance.of(tolerance, arrays[0].dtype)), engine)
    if dask.is_dask(*arrays):
        return Fit(*dask.call_lazily(fit, [(each, 3) for each in arrays]))
    return Fit(*fit(*arrays))


def _fit(fitter: Fitter, engine: EngineName, *arrays: Array) -> list[Floats]:
    stack = common_stack(*(each.shape[:-3] for each in arrays))
    with running_on(engine):
        return over_stack([(each, 3) for each in arrays], stack, fitter.errors, fitter)


def emittance_errors(
    sigma: ArrayLike,
    uncertainty: ArrayLike | None = None,
    *,
    covariance: ArrayLike | None = None,
    order: Order = "plane",
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Floats:
    """One standard deviation of each emittance, to first order: (..., 2n, 2n) -> (..., n).

    Give the `uncertainty`, a symmetric matrix of the standard deviations of independent entries;
    or the `covariance` of the entries of the upper triangle, taken row by row. A `BeamWarning`
    tells where first order does not hold: two emittances are closer than their errors, or the
    second order is a sizeable part of a bar.
    """
    if (uncertainty is None) == (covariance is None):
        raise BeamError("give either the uncertainty of the entries or their covariance")
    modes = road(modes_of_beams, ordering, errors, engine, tolerance, order, True)
    sigma, uncertainty = _without_labels(sigma, uncertainty, ordering)
    find = partial(_error_bars, modes, covariance is not None)
    spread = uncertainty if covariance is None else covariance
    if dask.is_dask(sigma, spread):
        return dask.call_lazily(find, [(sigma, 2), (spread, 2)], order == "follow")[0]
    return find(sigma, spread)[0]


def _without_labels(given: Array, uncertainty: Array, ordering: Ordering) -> tuple[Array, Array]:
    """Where the labels of a DataFrame change Σ, they must change its uncertainty alike."""
    sigma = without_labels(given, ordering)
    if sigma is given or np.array_equal(sigma, real_array(given, "sigma"), equal_nan=True):
        return sigma, uncertainty
    if not hasattr(uncertainty, "columns") or not uncertainty.columns.equals(given.columns):
        raise BeamError(
            "the labels of sigma change its order or its units: give an uncertainty with the "
            "same labels, or both as plain arrays"
        )
    # A label may turn the sign of a coordinate, which a standard deviation does not follow.
    signs = np.sign(without_labels(uncertainty * 0 + 1, ordering))
    return sigma, without_labels(uncertainty, ordering) * signs


def _error_bars(modes: Road, is_covariance: bool, sigma: Array, spread: Array) -> list[Floats]:
    sigma, ordering = matrices(sigma), modes.ordering
    size = sigma.shape[-1]
    name, side = ("covariance", size * (size + 1) // 2) if is_covariance else ("uncertainty", size)
    spread = real_array(spread, name)
    if spread.shape[-2:] != (side, side):
        raise BeamError(f"{name} must have the shape (..., {side}, {side}), not {spread.shape}")
    stack = common_stack(sigma.shape[:-2], spread.shape[:-2])
    allowance = Allowance.of(modes.tolerance, spread.dtype)
    check = _check_covariance if is_covariance else _check_uncertainty
    model = Correlated if is_covariance else Independent

    def find(spread: Floats, n: Floats, emittances: Floats) -> list[Any]:
        # The columns follow the user's coordinates, and the rows stay in pairs by mode.
        n = to_xpxp(n, ordering)
        places = from_xpxp(np.diag(np.arange(size)), ordering).diagonal()
        roots = np.sqrt(emittances).repeat(2, axis=1)
        rms = np.linalg.norm(n * roots[:, None, :], axis=2)[:, places]
        rows = symplectic_inverse(n)[..., places] * rms[:, None, :] / roots[:, :, None]
        causes = check(spread, allowance)
        relative = propagate(rows[:, ::2] + 1j * rows[:, 1::2], emittances, model(spread, rms))
        bars, bias, scatter = (each * emittances for each in relative[:3])
        causes.require_in_range(bars)
        return [bars, bias, scatter, relative.close, causes]

    emittances, n = modes(sigma)
    with running_on(modes.engine):
        arguments = [(spread, 2), (n, 2), (emittances, 1)]
        bars, bias, scatter, close = over_stack(arguments, stack, modes.errors, find)
    _warn_where(close, lambda _: "two emittances are closer than their errors")
    sizeable = (np.abs(bias) > _SIZEABLE_BIAS * bars) | (scatter > _SIZEABLE_SCATTER * bars)

    def second_order(index: tuple[int, ...]) -> str:
        mode = (*index, sizeable[index].argmax())
        return (
            f"emittance {mode[-1] + 1} has a second-order bias of {bias[mode]:.2g} ± "
            f"{scatter[mode]:.2g} beside its bar of {bars[mode]:.2g}"
        )

    _warn_where(sizeable.any(axis=-1) & ~close, second_order)
    return [bars]


def _warn_where(flags: Array, message: Callable[[tuple[int, ...]], str]) -> None:
    if flags.any():
        index = tuple(map(int, np.unravel_index(flags.argmax(), flags.shape)))
        place = f" (first at index {', '.join(map(str, index))})" * bool(index)
        warn(f"{message(index)}{place}: first order does not hold")


def _check_uncertainty(spread: Floats, allowance: Allowance) -> Causes:
    causes = Causes(len(spread))
    causes.require_finite(spread, "uncertainty")
    causes.add((spread < 0).any(axis=(1, 2)), "uncertainty has a negative standard deviation")
    differs = np.abs(spread - spread.mT) > allowance.tolerance * spread
    causes.add(differs.any(axis=(1, 2)), "uncertainty is not symmetric")
    return causes


def _check_covariance(spread: Floats, allowance: Allowance) -> Causes:
    """It is judged as a beam is."""
    causes, found = Causes(len(spread)), inspect(spread, allowance).causes
    causes.add(found.bad, lambda k: found.of(k).replace("sigma", "covariance", 1))
    return causes
