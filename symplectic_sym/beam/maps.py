"""The modes of a one-turn map: its tunes, and the beams that are matched to it."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import generated
from .careful.causes import Causes
from .careful.defects import check_ring_map, rf_is_off
from .careful.one_turn import eigenmodes
from .engine.arguments import (
    TOLERANCE,
    Allowance,
    ArrayLike,
    EngineName,
    Errors,
    Floats,
    Ordering,
    real_array,
)
from .engine.libraries import Policy
from .engine.road import Job, road

_MODES = {4: generated.map_modes4, 6: generated.map_modes6, 2: generated.map_modes2}
_POLICY = Policy(only_regular=True)
_RF_OFF = (
    "the RF is off: nothing depends on the time, so the map has no longitudinal mode; "
    "use its 4×4 block, or `ring` on maps that are all of this kind"
)


def tunes(
    one_turn: ArrayLike,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Floats:
    """The phase advances over 2π, in [0, 1) and in plane order: (..., 2n, 2n) -> (..., n).

    A map that misses being symplectic by more than `tolerance` gives a warning, and one that
    misses by more than 1e-2 is refused.
    """
    return road(_tunes, ordering, errors, engine, tolerance)(one_turn)[0]


def matched_beam(
    one_turn: ArrayLike,
    emittances: ArrayLike,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Floats:
    """The beam with these `emittances`, in plane order, that the map leaves as it is.

    On a resonance many are matched. This one has the least sum of β and γ, and modes that live
    most in single planes. Maps are checked as in `tunes`.
    """
    if not getattr(emittances, "ndim", 0):  # a list, or the one number of a 2×2 map
        emittances = np.atleast_1d(real_array(emittances, "emittances")).astype(np.float64)
    return road(_matched_beam, ordering, errors, engine, tolerance)(one_turn, emittances)[0]


def modes_of_maps() -> Job:
    """The tunes, the damping and N."""
    return Job({"one_turn": 2}, _modes, _MODES, in_library=_POLICY)


def _tunes() -> Job:
    def careful(m: Floats, allowance: Allowance) -> tuple[Floats, Causes]:
        found, *_, causes = _modes(m, allowance)
        return found, causes

    results = dict.fromkeys(_MODES, (0,))
    return Job({"one_turn": 2}, careful, _MODES, results=results, in_library=_POLICY)


def _matched_beam() -> Job:
    formulas = {4: generated.matched_beam4, 6: generated.matched_beam6, 2: generated.matched_beam2}
    return Job({"one_turn": 2, "emittances": 1}, _matched, formulas, in_library=_POLICY)


def _modes(m: Floats, allowance: Allowance) -> list[Any]:
    causes = Causes(len(m))
    defects = check_ring_map(m, "one_turn", allowance.tolerance, causes)
    if m.shape[-1] == 6:
        causes.add(rf_is_off(m), _RF_OFF)
    return [*eigenmodes(m, defects, causes), causes]


def _matched(m: Floats, emittances: Floats, allowance: Allowance) -> tuple[Floats, Causes]:
    *_, n, causes = _modes(m, allowance)
    causes.require_finite(emittances, "an emittance")
    causes.add((emittances < 0).any(axis=1), "an emittance is negative")
    f = n * np.sqrt(emittances).repeat(2, axis=1)[:, None, :]
    sigma = f @ f.mT
    causes.require_in_range(sigma)
    return sigma / 2 + sigma.mT / 2, causes
