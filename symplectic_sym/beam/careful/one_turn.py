"""The modes of any one-turn map, from LAPACK's eigenvectors: damped, rounded or on a resonance.

A mode is a complex column v = n + i n′, which holds its two columns of N. Its area is nᵀ J n′.
"""

from typing import NamedTuple

import numpy as np

from ..engine.arguments import Array, Floats
from ..engine.conventions import form, mode_sequence, normalizing_matrix, symplectic_inverse
from .causes import Causes
from .defects import term_sizes
from .jacobi import shares_of

# Eigenvalues this close count as one, if the map would be unstable otherwise.
_STOPBAND = 2e-5
# Of an eigenvector of length 1, about 1/(β + γ). Below it, two neighbours have merged.
_LEAST_AREA = 5e-8


class _Modes(NamedTuple):
    values: Array
    columns: Array
    stable: Array


def eigenmodes(m: Floats, defects: Floats, causes: Causes) -> list[Floats]:
    """The tunes, the damping and N, in plane order. Unstable maps are added to the `causes`."""
    m = causes.replaced(m)
    values, vectors = (each.astype(complex) for each in np.linalg.eig(m))
    # Rounding and a small defect split eigenvalues that are meant to be equal.
    unitless = term_sizes(m)[:, ::2, 1::2].diagonal(0, 1, 2).max(axis=1)
    noise = np.minimum((1e-12 + 4 * np.where(causes.bad, 0, defects)) * unitless, _STOPBAND / 2)
    modes = _modes(m, values, vectors, noise)
    if (failed := ~modes.stable).any():
        retry = _modes(m[failed], values[failed], vectors[failed], np.full(failed.sum(), _STOPBAND))
        for whole, part in zip(modes, retry, strict=True):
            whole[failed] = part

    growth = np.abs(values).max(axis=1)
    causes.add(
        ~modes.stable & (growth > 1 + _STOPBAND / 2),
        lambda k: f"the map is unstable: amplitudes grow by the factor {growth[k]:.6g} in a turn",
    )
    causes.add(~modes.stable, "the map is unstable: it is on a resonance, or does not focus")
    return _in_plane_order(modes.values, causes.replaced(_real(modes.columns)))


def _modes(m: Floats, values: Array, vectors: Array, width: Floats) -> _Modes:
    """Of each conjugate pair of eigenvectors, the one of positive area; all made symplectic."""
    planes = m.shape[-1] // 2
    crowded = (np.abs(values[:, :, None] - values[:, None, :]) < 5 * _STOPBAND).sum(axis=2) > 1
    values, vectors = _merged(m, values, vectors, width)
    areas = _gram(vectors).diagonal(0, 1, 2).real
    # Away from other eigenvalues, a small area may be due to the units alone.
    terms = np.abs(vectors[:, ::2] * vectors[:, 1::2]).sum(axis=1)
    spans = areas > _LEAST_AREA * np.where(crowded, 1, terms)
    stable = spans.sum(axis=1) == planes

    chosen = np.argsort(~spans, kind="stable")[:, :planes]
    values = np.take_along_axis(values, chosen, axis=1)
    columns = np.take_along_axis(vectors / np.sqrt(areas)[:, None], chosen[:, None], axis=2)
    unit = np.eye(2 * planes).view(complex)
    sizes, axes = np.linalg.eigh(_gram(np.where(stable[:, None, None], columns, unit)))
    stable &= sizes[:, 0] > 1e-6
    columns = columns @ (axes / np.sqrt(sizes)[:, None] @ axes.conj().mT)
    columns = np.where(stable[:, None, None], columns, unit)

    tied = values[:, :, None] == values[:, None, :]
    if (rows := tied.sum(axis=(1, 2)) > planes).any():
        columns[rows] = v = _along_planes(columns[rows], tied[rows])
        quotients = _gram(v, m[rows] @ v).diagonal(0, 1, 2)
        is_own = (tied[rows].sum(axis=2) > 1) & (values[rows].imag != 0)
        values[rows] = np.where(is_own, quotients, values[rows])
    n, settled = _symplectic(_real(columns))
    return _Modes(values, n.view(complex), stable & settled)


def _merged(m: Floats, values: Array, vectors: Array, width: Floats) -> tuple[Array, Array]:
    """Eigenvalues within `width` become one, if they have a full eigenspace.

    Its basis is orthogonal both by length and by area. That gives the least sum of β and γ.
    """
    values, vectors, size = values.copy(), vectors.copy(), m.shape[-1]
    close = np.abs(values[:, :, None] - values[:, None, :]) < width[:, None, None]
    counts = close.sum(axis=2) * (close.argmax(axis=2) == np.arange(size))
    for count in np.unique(counts[counts > 1]):
        rows, first = np.nonzero(counts == count)
        members = np.nonzero(close[rows, first])[1].reshape(-1, count)
        mean = values[rows[:, None], members].mean(axis=1)
        mean = np.where(np.abs(mean.imag) < width[rows] / 2, mean.real, mean)
        _, rests, axes = np.linalg.svd(m[rows] - mean[:, None, None] * np.eye(size))
        full = rests[:, -count] < 5 * width[rows] + 1e-13 * rests[:, 0]
        basis = axes[full, -count:].conj().mT
        places = rows[full, None], members[full]
        vectors.mT[places] = (basis @ np.linalg.eigh(_gram(basis))[1]).mT
        values[places] = mean[full, None]
    return values, vectors


def _along_planes(columns: Array, tied: Array) -> Array:
    """Modes of one tune can be mixed at will. Choose those that live most in single planes."""
    planes = tied.shape[-1]
    # A Hermitian form that gives the number of the plane for a mode that lives in one.
    place = _gram(columns, np.arange(planes).repeat(2)[:, None] * columns) * tied
    group = tied.argmax(axis=2)
    apart = 1 + 2 * np.abs(place).sum(axis=(1, 2), keepdims=True)
    mixed = columns @ np.linalg.eigh(place + apart * group[:, None] * np.eye(planes))[1]
    rank = np.argsort(np.argsort(group, kind="stable"))
    return np.take_along_axis(mixed, rank[:, None], axis=2)


def _symplectic(n: Floats) -> tuple[Floats, Array]:
    """N (N̄ N)^(−1/2), which treats all modes alike, and whether N was near enough for that."""
    unit = np.eye(n.shape[-1])
    excess = symplectic_inverse(n) @ n - unit
    near = np.abs(excess).sum(axis=2).max(axis=1) < 1
    for _ in range(10):
        if not (np.abs(excess[near]) > 1e-15).any():
            break
        n = n - n @ np.where(near[:, None, None], excess / 2, 0)
        if not (np.abs(excess[near]) > 1e-8).any():
            break
        excess = symplectic_inverse(n) @ n - unit
    return n, near


def _in_plane_order(values: Array, n: Floats) -> list[Floats]:
    # In a tie, the cosine of a mode counts as the emittance of a beam's mode does.
    weights = 2 + np.cos(np.angle(values))
    sequence = mode_sequence(shares_of(n) * weights[:, None], weights, "plane")
    values = np.take_along_axis(values, sequence, axis=1)
    n = normalizing_matrix(n, np.ones(values.shape), sequence)
    tunes = np.angle(values) / (2 * np.pi) % 1
    damping = -np.log(np.abs(values))
    return [np.where(tunes < 1, tunes, 0.0), damping, n]


def _gram(left: Array, right: Array = None) -> Array:
    """uᴴ J v / 2i for all columns u and v. For one column, that is its area."""
    return left.conj().mT @ form(left.shape[-2]) @ (left if right is None else right) / 2j


def _real(columns: Array) -> Floats:
    return np.ascontiguousarray(columns).view(np.float64)
