"""Optical functions of a beam."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..generated import mode_optics_formulas as formulas
from .careful import optics as careful
from .engine.arguments import (
    TOLERANCE,
    ArrayLike,
    EngineName,
    Errors,
    Floats,
    Order,
    Ordering,
    check_options,
)
from .engine.conventions import SIGNS, followed, to_xpxp
from .engine.libraries import Policy
from .engine.passes import over_stack
from .engine.road import Job, Road, road
from .modes import keep_labels


class Twiss(NamedTuple):
    """Mais and Ripken's functions, and the emittances.

    beta, alpha, gamma (..., plane, mode)
    projected (..., plane): the emittance of each plane's 2×2 block
    emittances (..., mode)
    coupling (...): the ratio of their products, less 1; it is 0 for an uncoupled beam
    """

    beta: Floats
    alpha: Floats
    gamma: Floats
    projected: Floats
    emittances: Floats
    coupling: Floats


class EdwardsTeng(NamedTuple):
    """Edwards and Teng's parameters of two modes.

    beta, alpha, gamma, emittances (..., 2)
    r (..., 2, 2): what MAD-X calls R11, R12, R21 and R22
    """

    beta: Floats
    alpha: Floats
    gamma: Floats
    r: Floats
    emittances: Floats


def twiss(
    sigma: ArrayLike,
    order: Order = "plane",
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Twiss:
    """The Twiss functions of each mode in each plane, and the projected emittances.

    A `BeamWarning` tells of equal emittances that leave the modes open, and of the empty modes of
    a singular beam, whose functions are NaN.
    """
    return Twiss(*road(_twiss, ordering, errors, engine, tolerance, order)(sigma))


def edwards_teng(
    sigma: ArrayLike,
    order: Order = "plane",
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> EdwardsTeng:
    """The Edwards–Teng parameters of a 4×4 beam, in the convention of MAD-X.

    Of a 6×6 beam, they are those of its transverse planes without the dispersion. The
    functions of an empty mode are NaN, with a `BeamWarning`.
    """
    return EdwardsTeng(*road(_edwards_teng, ordering, errors, engine, tolerance, order)(sigma))


def _twiss(order: Order) -> Job:
    check_options(order=order)
    return Job(
        {"sigma": 2},
        partial(careful.twiss, order),
        {4: formulas.beam_twiss4, 6: formulas.beam_twiss6, 2: formulas.beam_twiss2},
        constants=(SIGNS[order],),
        warning=careful.OPEN_MODES,
        along_line=_twiss_along_line if order == "follow" else None,
        in_library=Policy(keeps_kind=False, proportional=[3, 4], needs_definite=True),
    )


def _twiss_along_line(way: Road, *results: Floats) -> Twiss:
    found = Twiss(*results)
    sequence = followed(found.emittances, way.tolerance)
    beta, alpha, gamma = (np.take_along_axis(f, sequence[..., None, :], -1) for f in results[:3])
    emittances = np.take_along_axis(found.emittances, sequence, -1)
    return found._replace(beta=beta, alpha=alpha, gamma=gamma, emittances=emittances)


def _edwards_teng(order: Order) -> Job:
    check_options(order=order)
    policy = Policy(keeps_kind=False, proportional=[4])
    if order == "follow":
        return Job(
            {"sigma": 2},
            partial(careful.transverse_modes, "plane"),
            orders=(4, 6),
            along_line=_edwards_teng_along_line,
            in_library=policy,
        )
    return Job(
        {"sigma": 2},
        partial(careful.edwards_teng, order),
        {4: formulas.beam_edwards_teng4, 6: formulas.beam_edwards_teng6},
        constants=(SIGNS[order],),
        orders=(4, 6),
        warning=careful.OPEN_MODES,
        in_library=policy,
    )


def _edwards_teng_along_line(way: Road, emittances: Floats, n: Floats) -> Sequence[Floats]:
    emittances, n = keep_labels(way, emittances, n)
    arguments = [(emittances, 1), (to_xpxp(n, way.ordering), 2)]
    return over_stack(arguments, emittances.shape[:-1], way.errors, careful.edwards_teng_of)
