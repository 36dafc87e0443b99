"""Jacobi sweeps: turn the columns of a factor F until K = Fᵀ J F couples no two modes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import generated
from ..engine import any_order
from ..engine.arguments import EPSILON, Array, Floats

_SMALL_ANGLE = 1e-6  # rotations by less commute, up to what the next round puts right


def sweep(f: Floats, singular: NDArray[np.bool_], with_matrix: bool) -> NDArray[np.bool_]:
    """Sweep `f` in place, whatever its order, and tell which of the factors converged."""
    planes, is_compiled = f.shape[-1] // 2, any_order.is_available()
    if is_compiled and planes <= any_order.MOST_PLANES:
        return any_order.sweep(f, singular, with_matrix)
    # The columns of an empty mode shrink without end. They count as 0 once they are rounding.
    floor = EPSILON * singular[:, None, None] * np.abs(f).max(axis=2, keepdims=True)
    if is_compiled:
        final = np.array(
            [_by_products(each, low) for each, low in zip(f, floor, strict=True)], bool
        )
        rest = f[~final]
        converged = any_order.sweep(rest, singular[~final], with_matrix)
        f[~final], final[~final] = rest, converged
        return final
    active: NDArray[np.intp] = np.arange(len(f))
    for number in range(any_order.MOST_SWEEPS):
        active = active[_coupled(skew_form(f[active]), f[active], floor[active]).any(axis=(1, 2))]
        if not len(active):
            break
        f[active] = _by_lapack(f[active]) if planes > 4 and not number else _swept(f[active])
    return ~np.isin(np.arange(len(f)), active)


def shares_of(f: Floats) -> Floats:
    """The determinants of the 2×2 blocks, by plane and mode. A mode's add up to ±ε."""
    return f[:, ::2, ::2] * f[:, 1::2, 1::2] - f[:, ::2, 1::2] * f[:, 1::2, ::2]


def term_sizes(f: Floats, floor: Array = 0.0) -> Floats:
    """For each pair of modes, the size of the terms that make up their block of K."""
    amplitudes = np.abs(np.ascontiguousarray(f).view(np.complex128)) + floor
    half = amplitudes[..., ::2, :].mT @ amplitudes[..., 1::2, :]
    return half + half.mT


def skew_form(f: NDArray[Any]) -> NDArray[Any]:
    """Fᴴ J F."""
    half = f[..., ::2, :].conj().mT @ f[..., 1::2, :]
    return half - half.conj().mT


def _coupled(k: Floats, f: Floats, floor: Floats) -> NDArray[np.bool_]:
    """For each pair of modes, whether their block of K is more than the rounding of its terms."""
    sizes = np.abs(k)
    sizes = np.maximum(sizes[..., ::2, :], sizes[..., 1::2, :])
    blocks = np.maximum(sizes[..., ::2], sizes[..., 1::2])
    roots = np.sqrt(blocks.diagonal(0, -2, -1))
    noise = 4 * EPSILON * np.sqrt(1 + roots.shape[-1] // 16)  # it grows with the length of a sum
    allowed = noise * (term_sizes(f, floor) + roots[..., :, None] * roots[..., None, :])
    return np.triu(~(blocks <= allowed), 1)


def _swept(f: Floats) -> Floats:
    for columns in _rounds(f.shape[-1] // 2):
        pairs = np.ascontiguousarray(f[:, :, columns].swapaxes(1, 2))
        rotations = generated.pair_rotation(_to_unit_size(skew_form(pairs)))
        f[:, :, columns] = (pairs @ rotations).swapaxes(1, 2)
    return f


def _rounds(planes: int) -> Iterator[NDArray[np.intp]]:
    """Every pair of modes once, as its four columns, in rounds of pairs that share no mode."""
    for total in range(planes):
        pairs = [(a, b) for a in range(planes) if a < (b := (total - a) % planes)]
        if pairs:
            yield np.array([(2 * a, 2 * a + 1, 2 * b, 2 * b + 1) for a, b in pairs])


def _to_unit_size(k: Floats) -> Floats:
    size = np.abs(k).max(axis=(-2, -1), keepdims=True)
    return np.nan_to_num(k / size, nan=0.0)


def _by_lapack(f: Floats) -> Floats:
    """A start that leaves the sweeps only the small emittances to put right."""
    vectors = np.linalg.eigh(1j * _to_unit_size(skew_form(f)))[1][..., : f.shape[-1] // 2]
    return f @ np.linalg.qr(np.ascontiguousarray(vectors).view(np.float64))[0]


def _by_products(f: Floats, floor: Floats) -> bool:
    """Decouple one large factor in place by products of matrices, and tell whether that sufficed.

    The eigenvectors of Kᵀ K come in pairs, one for each mode. They leave small angles, and all
    pairs are then turned at once. Emittances that are nearly equal are left to the sweeps.
    """
    rest = f[:, : 2 * ((np.count_nonzero(f.any(axis=0)) + 1) // 2)]
    while rest.shape[1] > 2:
        k = _to_unit_size(skew_form(rest))
        squares, vectors = np.linalg.eigh(k.T @ k)
        rest[...] = rest @ np.ascontiguousarray(vectors[:, ::-1])
        # Beside the largest emittance, much smaller ones are not resolved yet, nor close ones.
        squares = squares[::-2] / (squares[-1] or 1)
        resolved = max(1, int(np.count_nonzero(squares >= 1e-6)))
        edges = np.flatnonzero(np.r_[True, np.diff(squares[:resolved]) < -1e-8, True])
        for start, stop in 2 * np.stack([edges[:-1], edges[1:]], axis=1)[np.diff(edges) > 1]:
            rest[:, start:stop] = _by_lapack(rest[:, start:stop])
        rest = rest[:, 2 * resolved :]

    for _ in range(4):
        k = skew_form(f)
        first, second = np.nonzero(_coupled(k, f, floor))
        if not len(first):
            return True
        own: Array = 2 * np.stack([first, first, second, second], axis=1) + [0, 1, 0, 1]
        pairs = _to_unit_size(k[own[:, :, None], own[:, None, :]])
        turns = generated.pair_rotation(pairs)[:, :2, 2:]
        is_small = np.abs(turns).max(axis=(1, 2)) < _SMALL_ANGLE
        if not is_small.any():
            break
        angles = np.zeros_like(k)
        angles[own[is_small, :2, None], own[is_small, None, 2:]] = turns[is_small]
        angles -= angles.T
        change = f @ angles
        f += change + change @ angles / 2 if np.abs(angles).max() > 1e-9 else change
    return False


def singular_values(f: Floats) -> Floats | None:
    """The emittances of Cholesky factors from LAPACK, descending; None if they are not accurate.

    Its error is relative to the largest. That is harmless where their spread is small beside the
    condition of the beam, of which each row of the factor gives a lower bound.
    """
    pivots = f.diagonal(0, 1, 2)
    allowed = 40 * (np.einsum("mij,mij->mi", f, f) / pivots**2).max(axis=1)
    areas = pivots[:, ::2] * pivots[:, 1::2]  # a first guess, which spares most vain attempts
    if (areas.max(axis=1) > allowed * areas.min(axis=1)).any():
        return None
    emittances: Floats = np.linalg.svd(skew_form(f), compute_uv=False)[:, ::2]
    return emittances if (emittances[:, 0] <= allowed * emittances[:, -1]).all() else None
