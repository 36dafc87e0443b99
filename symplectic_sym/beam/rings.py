"""The optics along a ring, from its maps."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .. import generated
from ..generated import matched_beams_formulas
from .careful.causes import Causes
from .careful.defects import LARGEST_DEFECT, check_ring_map, has_delta_first, rf_is_off
from .engine import dask
from .engine.arguments import (
    TOLERANCE,
    Allowance,
    Array,
    ArrayLike,
    EngineName,
    Errors,
    Floats,
    Ordering,
    check_options,
    common_stack,
    matrices,
)
from .engine.conventions import blocks_of, from_xpxp, to_xpxp
from .engine.passes import over_stack
from .engine.road import road
from .errors import BeamError
from .maps import modes_of_maps

_EXCHANGED = [0, 1, 2, 3, 5, 4]
_AT_HOME = 2 / 3  # a mode with this share in its own plane can hardly turn backwards there


class Ring(NamedTuple):
    """The optics of a ring. Its modes keep the labels that they have at the start.

    tunes, damping (..., mode): damping is −ln of the amplitude's factor in a turn
    matrix (..., 2n, 2n): N at the start
    beta, alpha, gamma (..., k, plane, mode): Mais and Ripken's functions
    phases (..., k, mode): radians from the start, unwrapped
    dispersion (..., k, 4): None unless the maps are 6×6
    """

    tunes: Floats
    damping: Floats
    matrix: Floats
    beta: Floats
    alpha: Floats
    gamma: Floats
    phases: Floats
    dispersion: Floats | None


def ring(
    one_turn: ArrayLike,
    maps: ArrayLike | None = None,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Ring:
    """Tunes, damping, N, Mais–Ripken functions, phase advances and dispersion of a ring.

    `maps`, of shape (..., k, 2n, 2n), lead from the start to k places, in their order. Without
    them the results are those at the start, and have no axis k. A 6×6 map with its RF off has
    two planes and two modes. Maps are checked as in `tunes`.
    """
    check_options(ordering=ordering, errors=errors, engine=engine)
    if not dask.is_dask(one_turn):
        one_turn = matrices(one_turn, "one_turn")
    find = partial(_ring, _is_coasting(one_turn, ordering), ordering, errors, engine, tolerance)
    if not dask.is_dask(one_turn, maps):
        return find(one_turn, maps)
    arguments = [(one_turn, 2)] if maps is None else [(one_turn, 2), (maps, 3)]
    return Ring(*dask.call_lazily(find, arguments))


def _is_coasting(one_turn: Array, ordering: Ordering) -> bool:
    """Whether the first finite map is 6×6 with its RF off. That fixes the shapes of the results."""
    if one_turn.shape[-2:] != (6, 6):
        return False
    dask.check_known(one_turn.shape)
    first = one_turn.blocks[(0,) * (one_turn.ndim - 2)] if dask.is_dask(one_turn) else one_turn
    stack = matrices(np.asarray(first), "one_turn").reshape(-1, 6, 6)
    finite = np.isfinite(stack).all(axis=(1, 2))
    return bool(finite.any() and rf_is_off(to_xpxp(stack[finite.argmax()], ordering)))


def _ring(
    is_coasting: bool,
    ordering: Ordering,
    errors: Errors,
    engine: EngineName,
    tolerance: float,
    one_turn: Array,
    maps: Array = None,
) -> Ring:
    one_turn = to_xpxp(matrices(one_turn, "one_turn"), ordering)
    size = one_turn.shape[-1]
    places = np.eye(size)[None] if maps is None else to_xpxp(_places(maps, size), ordering)
    stack = common_stack(one_turn.shape[:-2], places.shape[:-3])
    one_turn = np.broadcast_to(one_turn, (*stack, size, size))
    tolerance = Allowance.of(tolerance, one_turn.dtype, places.dtype).tolerance

    if is_coasting:
        split = partial(_split_coasting, tolerance)
        block, start = over_stack([(one_turn, 2)], stack, errors, split)
        tunes, damping, n = road(modes_of_maps, "xpxp", errors, engine, LARGEST_DEFECT)(block)
        start[..., :4, :4] = n
    else:
        tunes, damping, n = road(modes_of_maps, "xpxp", errors, engine, tolerance)(one_turn)
        start = n

    exchanged = has_delta_first(one_turn) if size == 6 else np.zeros(stack)
    arguments = [(places, 2), (start[..., None, :, :], 2), (exchanged[..., None], 0)]
    find = partial(_optics, tunes.shape[-1], tolerance)
    *along, angles, shares, dispersion = over_stack(
        arguments, (*stack, places.shape[-3]), errors, find
    )
    along += [
        _unwrapped(angles, shares),
        dispersion if ordering == "xpxp" else dispersion[..., [0, 2, 1, 3]],
    ]
    if maps is None:
        along = [each.squeeze(axis=len(stack)) for each in along]
    beta, alpha, gamma, phases, dispersion = along
    n = from_xpxp(n, ordering)
    return Ring(tunes, damping, n, beta, alpha, gamma, phases, dispersion if size == 6 else None)


def _places(maps: Array, size: int) -> Array:
    maps = matrices(maps, "maps")
    if maps.ndim < 3 or maps.shape[-1] != size:
        raise BeamError(f"maps must have the shape (..., k, {size}, {size}), not {maps.shape}")
    return maps


def _split_coasting(tolerance: float, m: Floats) -> tuple[Floats, Floats, Causes]:
    """The transverse block, and a frame whose last columns are time and the dispersive orbit."""
    causes, rows = Causes(len(m)), np.arange(len(m))
    check_ring_map(m, "one_turn", tolerance, causes)
    causes.add(~rf_is_off(m), "the RF is on, but off in the first map: their modes do not stack")
    m, delta = causes.replaced(m), np.where(has_delta_first(m), 4, 5)
    column = m[rows, :, delta]
    lens, kick = column[rows, delta, None, None] * np.eye(4) - m[:, :4, :4], column[:, :4, None]
    # The determinant is (4 sin πQ₁ sin πQ₂)². At an integer tune, only some kicks have an orbit.
    integer = np.abs(np.linalg.det(lens)) < 1e-20
    orbit = np.linalg.solve(np.where(integer[:, None, None], np.eye(4), lens), kick)
    orbit[integer] = np.linalg.pinv(lens[integer], 1e-12) @ kick[integer]
    missed = np.abs(lens @ orbit - kick).max(axis=(1, 2)) > 1e-9 * np.abs(kick).max(axis=(1, 2))
    causes.add(integer & missed, "the dispersion is infinite: a tune is an integer")
    frame = np.tile(np.eye(6), (len(m), 1, 1))
    frame[rows, :4, delta] = orbit[..., 0]
    return m[:, :4, :4], frame, causes


def _optics(
    planes: int, tolerance: float, r: Floats, start: Floats, exchanged: Floats
) -> list[Any]:
    """β, α, γ, the phase and the share of each mode in its own plane, and the dispersion."""
    causes = Causes(len(r))
    check_ring_map(r, "one of the maps", tolerance, causes)
    n, own = r @ start, np.arange(planes)
    blocks = blocks_of(n[:, : 2 * planes, : 2 * planes])
    shares = blocks[..., 0, 0] * blocks[..., 1, 1] - blocks[..., 0, 1] * blocks[..., 1, 0]
    # Damping shrinks a mode on its way. At the area 1, its functions are periodic.
    areas = shares.sum(axis=1, keepdims=True)
    causes.add((areas <= 0).any(axis=(1, 2)), "one of the maps has too few digits to carry a mode")
    blocks = blocks / np.sqrt(areas)[..., None, None]
    angles = np.arctan2(blocks[:, own, own, 0, 1], blocks[:, own, own, 0, 0])
    dispersion: Floats = np.zeros((len(r), 4))
    if r.shape[-1] == 6:
        mode = np.where(exchanged[:, None, None], n[:, _EXCHANGED, 4:], n[:, :, 4:])
        dispersion = matched_beams_formulas.mode_dispersion(mode)
    return [*generated.mais_ripken(blocks), angles, shares[:, own, own], dispersion, causes]


def _unwrapped(angles: Floats, shares: Floats) -> Floats:
    """The angles, with whole turns added along the places. A place that is NaN is passed over."""

    def before(values: Floats, at_start: float) -> Floats:
        first = np.full((*values.shape[:-2], 1, values.shape[-1]), at_start)
        return np.take_along_axis(np.concatenate([first, values], axis=-2), previous, axis=-2)

    numbers = np.arange(1, angles.shape[-2] + 1)[:, None]
    previous = np.roll(np.maximum.accumulate(numbers * np.isfinite(angles), axis=-2), 1, axis=-2)
    previous[..., :1, :] = 0
    forwards = np.minimum(shares, before(shares, 1.0)) > _AT_HOME
    if angles.shape[-1] == 3:
        forwards[..., 2] = False  # the longitudinal mode turns either way
    least = np.where(forwards, -1 / 8, -1 / 2)
    turns = np.ceil(least - (angles - before(angles, 0.0)) / (2 * np.pi))
    unwrapped: Floats = angles + 2 * np.pi * np.nancumsum(turns, axis=-2)
    return unwrapped
