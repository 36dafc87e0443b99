"""Conventions: the order of the coordinates, and the order and the phase of the modes."""

from typing import Any

import numpy as np

from ... import generated
from ...generated import _arrays
from .arguments import Array, Floats, Order, Ordering
from .assignment import Indices, best_sequences

# How the formulas are told an order. To follow modes, they are first found in plane order.
SIGNS: dict[str, float] = {"plane": 0.0, "ascending": 1.0, "descending": -1.0, "follow": 0.0}


def to_xpxp(m: Array, ordering: Ordering, xp: Any = np) -> Array:
    return m if ordering == "xpxp" else _arrays.to_xpxp(m, xp)


def from_xpxp(m: Array, ordering: Ordering, xp: Any = np) -> Array:
    return m if ordering == "xpxp" else _arrays.to_xxpp(m, xp)


def form(size: int) -> Floats:
    """J."""
    j, positions = np.zeros((size, size)), np.arange(0, size, 2)
    j[positions, positions + 1], j[positions + 1, positions] = 1, -1
    return j


def blocks_of(m: Floats) -> Floats:
    """The 2×2 blocks: (k, 2n, 2n) -> (k, n, n, 2, 2)."""
    planes = m.shape[-1] // 2
    return m.reshape(len(m), planes, 2, planes, 2).swapaxes(2, 3)


def symplectic_inverse(n: Floats) -> Floats:
    """N⁻¹ = −J Nᵀ J."""
    partner, sign = np.arange(n.shape[-1]) ^ 1, (-1.0) ** np.arange(n.shape[-1])
    return n.mT[..., partner[:, None], partner] * np.outer(sign, sign)


def rough_emittances(sigma: Floats) -> Floats:
    """From the eigenvalues of Σ J, ascending. Any finite matrix has them, an indefinite one too."""
    return np.sort(np.abs(np.linalg.eigvals(sigma @ form(sigma.shape[-1]))))[..., ::2]


def mode_sequence(shares: Floats, signed: Floats, order: Order) -> Indices:
    """Which mode comes first, second, …. `signed` holds the emittances, with the sign of K."""
    sizes, planes = np.abs(signed), signed.shape[-1]
    if SIGNS[order]:
        return np.argsort(sizes * SIGNS[order], kind="stable")
    # The determinants of the blocks of N: the part of each mode that lives in each plane.
    parts = np.nan_to_num(
        shares / np.where(signed == 0, np.inf, signed)[:, None, :], posinf=0, neginf=0
    )
    ranks = (sizes[:, :, None] > sizes[:, None, :]).sum(axis=1, keepdims=True)
    step = 1 / max(planes - 1, 1)
    return best_sequences(
        generated.plane_score(parts, np.arange(planes)[:, None] * step, ranks * step)
    )


def normalizing_matrix(f: Floats, signed: Floats, sequence: Indices) -> Floats:
    """N in the Courant–Snyder phase, from a factor whose modes are decoupled."""
    # As complex numbers, the two columns of a mode are one, and a phase is a factor.
    count, planes = signed.shape
    columns = np.ascontiguousarray(f).view(np.complex128).swapaxes(1, 2)
    columns = columns[np.arange(count)[:, None], sequence]
    signed = np.take_along_axis(signed, sequence, axis=1)
    np.conjugate(columns, out=columns, where=(signed < 0)[:, :, None])
    own = slice(None), np.arange(planes), 2 * np.arange(planes)
    root = np.sqrt(np.abs(signed))
    lead = np.ascontiguousarray(columns[own] / root)
    phase = generated.mode_phase(lead[..., None].view(np.float64), 1.0)
    columns *= (phase[..., 0] - 1j * phase[..., 1])[:, :, None] / root[:, :, None]
    columns[own] = np.abs(columns[own])
    return np.ascontiguousarray(columns.swapaxes(1, 2)).view(np.float64)


def followed(emittances: Floats, tolerance: float) -> Indices:
    """Which mode of each row comes first, second, …, if the modes keep their labels along a line.

    The rows come in plane order. Transport keeps the emittances, so a mode is known by its rank
    in the first good row. Modes that are equal there cannot be told apart, and stay by plane.
    """
    natural = np.broadcast_to(np.arange(emittances.shape[-1]), emittances.shape)
    if emittances.ndim < 2 or not emittances.size:
        return natural
    start = np.isfinite(emittances[..., :1]).argmax(axis=-2, keepdims=True)
    first = np.take_along_axis(emittances, start, axis=-2)
    by_size = np.sort(first)
    is_next = np.diff(by_size, prepend=by_size[..., :1]) > 10 * tolerance * by_size
    group_of_rank = np.cumsum(is_next, axis=-1)

    def by_group(rows: Floats) -> Indices:
        ranks = np.argsort(np.argsort(rows, kind="stable"))
        groups = np.take_along_axis(np.broadcast_to(group_of_rank, rows.shape), ranks, axis=-1)
        return np.argsort(groups, kind="stable")

    places = np.broadcast_to(np.argsort(by_group(first)), emittances.shape)
    return np.take_along_axis(by_group(emittances), places, axis=-1)
