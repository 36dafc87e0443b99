"""The least-squares problem of a scan, for a block of scans at once.

An equation is one second moment at one screen, and an unknown is one entry of the upper triangle
of Σ. Which unknowns are determined depends on the maps alone, so it is decided without weights.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import generated
from ..engine.arguments import EPSILON, Floats

_BALANCING_ROUNDS = 4
# An entry counts as open if a change that no screen sees has this much of its length there.
_MOST_LEAKAGE = 1e-3
# R₁₂ R₂₁ beside R₁₁ R₂₂, or the reverse, where both factors are rounding errors such as sin π.
_BOTH_ROUNDING = 1e-24


class Solution(NamedTuple):
    """The upper triangle and its covariance; they mean nothing where `undetermined`.

    `residuals` are weighted, and have the shape (scan, screen, moment). A scan is `faint` if it
    sees a change of Σ above rounding, but below the tolerance.
    """

    entries: Floats
    covariance: Floats
    residuals: Floats
    condition: Floats
    freedom: NDArray[np.intp]
    undetermined: NDArray[np.bool_]
    faint: NDArray[np.bool_]


def plane_sizes(measured: Floats) -> Floats:
    """A typical rms size for each plane of each scan, or 1 for a plane that shows none."""
    variances = measured.diagonal(0, 2, 3)
    counts = np.maximum(np.isfinite(variances).sum(axis=1), 1)
    sizes = np.sqrt(np.nansum(variances / counts[:, None], axis=1))
    return np.where(sizes > 0, sizes, 1.0)


def solve(maps: Floats, measured: Floats, weights: Floats, tolerance: float) -> Solution:
    """`maps` are in the order xpxp. A moment that is not measured has the weight 0."""
    count, screens, planes = measured.shape[:3]
    first, second = np.triu_indices(planes)
    rows, columns = np.triu_indices(2 * planes)
    seen = maps[:, :, ::2] * (weights > 0).any(axis=3, keepdims=True)
    seen *= ~_is_rounding(maps, seen)[:, None, None, :]
    seen, lengths, scales = _balanced(seen, plane_sizes(measured))

    def by_equation(values: Floats) -> Floats:
        return values.reshape(count, screens * len(first), *values.shape[3:])

    pairs = np.stack([seen[..., rows], seen[..., columns]], axis=-1)
    design = generated.moment_gradient(pairs[:, :, first], pairs[:, :, second])
    weight = by_equation(weights[..., first, second])
    design = by_equation(design) * np.where(rows == columns, 1, 2) * (weight > 0)[:, :, None]
    values = np.where(weight > 0, weight * by_equation(measured[..., first, second]), 0.0)
    weight = weight * by_equation(lengths[..., first] * lengths[..., second])

    unseen, undetermined, faint = _null_space(design, tolerance)
    rank = len(rows) - unseen.any(axis=2).sum(axis=1)
    # Asking for no part along what is unseen leaves the determined entries as they are.
    typical = np.exp(np.log(np.where(weight > 0, weight, 1)).sum(1) / (weight > 0).sum(1).clip(1))
    system = np.concatenate([weight[:, :, None] * design, typical[:, None, None] * unseen], axis=1)
    norms = np.hypot.reduce(system, axis=1)
    system /= norms[:, None, :]
    entries, factor = _solve_full_rank(system, np.pad(values, [(0, 0), (0, len(rows))]))

    equations = system[:, : values.shape[1]]
    residuals = values - np.einsum("mep,mp->me", equations, entries)
    singular = np.linalg.svd(equations, compute_uv=False)
    units = norms * scales[:, rows] * scales[:, columns]
    factor /= units[:, :, None]
    return Solution(
        entries / units,
        factor @ factor.mT,
        residuals.reshape(count, screens, len(first)),
        singular[:, 0] / singular[np.arange(count), rank - 1],
        (weight > 0).sum(axis=1) - rank,
        undetermined,
        faint,
    )


def _is_rounding(maps: Floats, seen: Floats) -> NDArray[np.bool_]:
    """The coordinates that reach the screens by rounding alone, which scaling would magnify."""
    count, screens, planes = seen.shape[:3]
    blocks = np.einsum("mskikj->mskij", maps.reshape(count, screens, planes, 2, planes, 2))
    products = np.abs(blocks[..., 0, :] * blocks[..., 1, ::-1])
    is_noise = (products > 0) & (products < _BOTH_ROUNDING * products[..., ::-1])
    own = np.eye(planes, dtype=bool).repeat(2, axis=1)
    return np.all((seen == 0) | (own & is_noise.reshape(count, screens, 1, 2 * planes)), (1, 2))


def _balanced(seen: Floats, sizes: Floats) -> tuple[Floats, Floats, Floats]:
    """Rows of length 1, in units that make all coordinates count alike; the lengths; the units."""
    lengths = np.broadcast_to(sizes[:, None, :], seen.shape[:3])
    for _ in range(_BALANCING_ROUNDS):
        scales = np.abs(seen / lengths[..., None]).max(axis=(1, 2))
        scales[scales == 0] = 1
        lengths = np.hypot.reduce(seen / scales[:, None, None, :], axis=3)
        lengths[lengths == 0] = 1
    return seen / scales[:, None, None, :] / lengths[..., None], lengths, scales


def _null_space(
    design: Floats, tolerance: float
) -> tuple[Floats, NDArray[np.bool_], NDArray[np.bool_]]:
    """The changes of Σ that no screen sees, among rows of 0; the entries they touch; `faint`."""
    equations, unknowns = design.shape[1:]
    padded = np.pad(design, [(0, 0), (0, max(unknowns - equations, 0)), (0, 0)])
    _, singular, directions = np.linalg.svd(padded, full_matrices=False)
    rounding = 16 * unknowns * EPSILON
    is_null = singular <= max(tolerance, rounding) * singular[:, :1]
    unseen = directions * is_null[:, :, None]
    # How far the errors of the maps can have tilted the null space.
    error = (singular * is_null).max(axis=1) + rounding * singular[:, 0]
    tilt = 10 * error / np.where(is_null, np.inf, singular).min(axis=1)
    undetermined = np.linalg.norm(unseen, axis=1) > np.minimum(tilt, _MOST_LEAKAGE)[:, None]
    return unseen, undetermined, error > 2 * rounding * singular[:, 0]


def _solve_full_rank(system: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The solution, and a factor of its covariance. QR needs the heaviest equations first."""
    order = np.argsort(-np.abs(system).max(axis=2), axis=1, kind="stable")[:, :, None]
    system = np.take_along_axis(system, order, axis=1)
    values = np.take_along_axis(values[:, :, None], order, axis=1)
    q, r = np.linalg.qr(system)
    factor = np.linalg.inv(r)
    solution = factor @ (q.mT @ values)
    solution += factor @ (q.mT @ (values - system @ solution))
    return solution[:, :, 0], factor
