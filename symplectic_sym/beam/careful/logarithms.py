"""The logarithm of a map with eigenvalues on or near the negative axis.

Let P project on the modes that have them. R (1 − 2P) is far from that axis, and has a logarithm H
in closed form. If a generator K commutes with H and has K² = −P, then exp(π K) = 1 − 2P, and
H − π K is a logarithm of R. Without such a K, no generator is.
"""

from collections.abc import Iterator

import numpy as np

from ... import generated
from ..engine.arguments import Array, Floats
from ..engine.conventions import form
from ..engine.conventions import symplectic_inverse as adjoint
from .causes import Causes

_LEAST_COSINE = -0.85  # a little above that of the closed form
_BOTH_BELOW = -0.4  # the other mode is turned too if its cosine is so close
_EXACT = 1e-13


def logarithm(r: Floats, tolerance: float, causes: Causes) -> Floats:
    """The generators of 2×2 or 4×4 maps. Those that have none are added to the `causes`."""
    r = causes.replaced(r)
    p = _negative_modes(r)
    g = _closed_form("logarithm", r - 2 * p @ r)
    rows = np.flatnonzero(p.any(axis=(1, 2)) & np.isfinite(g).all(axis=(1, 2)))
    h, misses = g.copy(), np.zeros(len(r))
    misses[rows] = np.inf
    for half_turn in (_own_turn, _plain_turn, _commuting_turn):
        rows = rows[misses[rows] > _EXACT]
        if not len(rows):
            break
        trial = h[rows] - np.pi * half_turn(p[rows] @ h[rows] @ p[rows], p[rows])
        miss = np.abs(_closed_form("exponential", trial) - r[rows]).max(axis=(1, 2))
        miss /= np.abs(r[rows]).max(axis=(1, 2))
        better = miss < misses[rows] / 2
        g[rows[better]], misses[rows[better]] = trial[better], miss[better]
    causes.add(misses > max(10 * tolerance, 1e-7), lambda k: _why_none(r[k]))
    causes.require_in_range(g)
    return g


def _closed_form(name: str, matrices: Floats) -> Floats:
    found: Floats = getattr(generated, f"{name}{matrices.shape[-1]}")(matrices, 0.0)[0]
    return np.array(found)


def _negative_modes(r: Floats) -> Floats:
    """P. The even half of R is a + W, and the cosines are a ± √d, where W² = d."""
    unit = np.eye(r.shape[-1])
    a = _mean_of_diagonal(r)
    w = (r + adjoint(r)) / 2 - a * unit
    d = _mean_of_diagonal(w @ w)
    root = np.sqrt(np.abs(d))
    # Complex eigenvalues exp(±x ± i y) have this cos y.
    cosine = (np.hypot(a + 1, root) - np.hypot(a - 1, root)) / 2
    some = np.where(d < 0, cosine, a - root) < _LEAST_COSINE
    both = (d <= 0) | (a + root < _BOTH_BELOW)
    return np.where(some, np.where(both, unit, (root * unit - w) / (2 * root)), 0.0)


def _own_turn(h: Floats, p: Floats) -> Floats:
    """The K that turns as H does, so that the logarithm is the principal one."""
    k, growth = _normalized(h, p), _mean_of_diagonal(h @ h)
    # Where H mostly grows, K comes from a small difference. Drop what does not commute with H.
    return np.where(growth > 0, _normalized(k + h @ k @ h / growth, p), k)


def _plain_turn(h: Floats, p: Floats) -> Floats:
    """Where H is 0, any K serves. This one gives −1 the logarithm π J."""
    return _normalized(-p @ form(p.shape[-1]) @ p, p)


def _commuting_turn(h: Floats, p: Floats) -> Floats:
    """Two modes that grow or drift alike can be turned into each other."""
    basis = np.array(list(_generators(h.shape[-1])))
    commutators = (basis @ h[:, None] - h[:, None] @ basis).reshape(len(h), len(basis), -1)
    axes, sizes, _ = np.linalg.svd(commutators, full_matrices=False)
    free = axes * (sizes <= 1e-5 * sizes[:, :1])[:, None]
    # Among the generators that commute with H, the one with the most negative tr K².
    killing = free.mT @ np.einsum("aij,bji->ab", basis, basis) @ free
    return _normalized(
        np.einsum("ma,mab,bij->mij", np.linalg.eigh(killing)[1][..., 0], free.mT, basis), p
    )


def _generators(size: int) -> Iterator[Floats]:
    """An orthonormal basis."""
    for i, j in zip(*np.triu_indices(size), strict=True):
        s = np.zeros((size, size))
        s[i, j] = s[j, i] = 1
        yield form(size) @ s / np.linalg.norm(s)


def _normalized(k: Floats, p: Floats) -> Floats:
    """K (−K²)^(−1/2) in the range of P, by Newton's method with scaling; or NaN."""
    unit = np.eye(k.shape[-1])
    rank = np.trace(p, axis1=1, axis2=2).round()[:, None, None]
    for _ in range(4):
        k = p @ (k - adjoint(k)) @ p
        k = k / np.abs(k).max(axis=(1, 2), keepdims=True)
        whole = k + unit - p
        det: Array = np.linalg.det(whole)[:, None, None]
        scale = np.where(det > 0, det, np.nan) ** (1 / rank)
        inverse = np.linalg.inv(np.where(det > 0, whole, unit))
        k = (k / scale - scale * p @ inverse @ p) / 2
    return (k - adjoint(k)) / 2


def _mean_of_diagonal(m: Floats) -> Floats:
    mean: Floats = m.diagonal(0, 1, 2).mean(axis=1)[:, None, None]
    return mean


def _why_none(r: Floats) -> str:
    values = np.linalg.eigvals(r)
    lowest = values.real.min()
    if abs(lowest + 1) < 1e-6:
        return (
            "r has no real logarithm that is a generator: it shears a mode with the eigenvalue −1"
        )
    return f"r has no real logarithm that is a generator: its eigenvalue {lowest:.6g} is negative"
