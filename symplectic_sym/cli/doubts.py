"""What the commands warn of, beyond what the reader and the functions do."""

import numpy as np

from ..beam.engine.arguments import Floats
from ..beam.engine.conventions import rough_emittances
from .selection import Selection, filled_planes

_UNFIXED = 0.02  # the relative scatter of an emittance that the printed digits leave
_MOST_ROWS = 500  # that are tried, if more are in doubt
_NEGLIGIBLE = 1e-6  # of the largest emittance


def digit_warnings(selection: Selection) -> list[str]:
    """Do other matrices that round to the same text have other emittances?"""
    if selection.beams.rounding is None or not len(selection.rows):
        return []
    order = selection.sigma.shape[-1]
    is_filled = np.repeat(filled_planes(selection.sigma), 2, axis=1)
    is_used = is_filled[:, :, None] & is_filled[:, None, :]
    sigma = selection.sigma * is_used
    rounding = selection.beams.rounding[selection.rows, :order, :order] * is_used

    # No emittance changes by more than the rounding over the lowest eigenvalue, both scaled.
    rms = np.sqrt(np.where(is_filled, np.diagonal(sigma, axis1=1, axis2=2), 1))
    sizes = rms[:, :, None] * rms[:, None, :]
    lowest = np.linalg.eigvalsh(np.where(is_used, sigma / sizes, np.eye(order)))[:, 0]
    rows = np.flatnonzero((rounding / sizes).sum(axis=2).max(axis=1) > _UNFIXED * lowest)
    rows = rows[:: len(rows) // _MOST_ROWS + 1]

    printed = rough_emittances(sigma[rows])
    trials = 32 if order <= 16 else 4
    noise = np.triu(np.random.default_rng(0).uniform(-1, 1, (trials, 1, order, order)))
    others = rough_emittances(sigma[rows] + rounding[rows] * (noise + np.triu(noise, 1).mT))
    scatter = np.sqrt(np.mean((others - printed) ** 2, axis=0))
    is_live = np.arange(order // 2) >= order // 2 - is_filled[rows].sum(axis=1)[:, None] // 2
    unfixed = np.argwhere((scatter > _UNFIXED * printed) & is_live)
    if not len(unfixed):
        return []
    first = tuple(unfixed[0])
    more = ", and likewise in later rows" * bool(unfixed[-1, 0] > first[0])
    return [
        f"{selection.place(rows[first[0]])}: the printed digits do not fix the emittance "
        f"{printed[first]:.3g}: rounding alone scatters it by {scatter[first]:.1g}{more}; "
        "write more digits"
    ]


def exchange_warnings(selection: Selection, emittances: Floats) -> list[str]:
    """Do emittances in plane order stay from one row to the next, but change their places?"""
    if len(emittances) < 2:
        return []
    floor = _NEGLIGIBLE * emittances.max() or 1

    def steps(values: Floats) -> Floats:
        size = np.maximum(np.maximum(values[1:], values[:-1]), floor)
        return np.asarray((np.abs(np.diff(values, axis=0)) / size).max(axis=1))

    least = 10 * selection.tolerance
    rows = np.flatnonzero(steps(emittances) > 10 * steps(np.sort(emittances)) + least) + 1
    if not len(rows):
        return []
    more = f", and in {len(rows) - 1} later rows" * (len(rows) > 1)
    return [
        f"{selection.place(rows[0])}: plane order exchanges the modes here{more}: "
        "use --follow to keep the labels of the first row"
    ]
