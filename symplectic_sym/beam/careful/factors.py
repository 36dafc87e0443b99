"""A close look at matrices that may be no beams, or singular ones, and their factors Σ = F Fᵀ."""

import contextlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..engine.arguments import EPSILON, Allowance, Array, Floats
from .causes import Causes
from .thin_beams import thin_factor


class Inspected(NamedTuple):
    """Symmetric matrices, with the unit matrix for each bad one.

    `lowest` is the lowest eigenvalue with the diagonal scaled to 1, which is about 1/κ.
    """

    sigma: Floats
    lowest: Floats
    causes: Causes


def _asymmetric(sigma: Floats, tolerance: float) -> Array:
    """For each entry, whether it differs from its mirror image by more than rounding."""
    rms = np.sqrt(np.abs(sigma.diagonal(0, -2, -1)))
    return np.abs(sigma - sigma.mT) > tolerance * rms[..., :, None] * rms[..., None, :]


def inspect(given: Floats, allowance: Allowance) -> Inspected:
    """Judge each matrix. One that fails only by planes of rounding noise has them emptied."""
    found = _inspect(given, allowance.tolerance)
    if not found.causes.bad.any() or given.shape[-1] % 2:  # a covariance of entries has no planes
        return found
    kept = ~(_noise_planes(given, allowance.rounding) & found.causes.bad[:, None]).repeat(2, axis=1)
    if kept.all():
        return found
    return _inspect(np.where(kept[:, :, None] & kept[:, None, :], given, 0.0), allowance.tolerance)


def _inspect(given: Floats, tolerance: float) -> Inspected:
    causes = Causes(len(given))
    causes.require_finite(given, "sigma")
    sigma = np.where(given == given.mT, given, given / 2 + given.mT / 2)
    variances = sigma.diagonal(0, 1, 2)
    indefinite = "sigma is indefinite, not positive semi-definite: "
    causes.add(
        (variances < 0).any(axis=1),
        lambda k: f"{indefinite}its diagonal has the negative entry {variances[k].min():.9g}",
    )
    causes.add(
        ((variances == 0)[:, :, None] & (sigma != 0)).any(axis=(1, 2)),
        f"{indefinite}a coordinate with the variance 0 has a correlation",
    )
    causes.add(
        _asymmetric(given, tolerance).any(axis=(1, 2)),
        lambda k: _asymmetry(given[k], tolerance),
    )
    # Clipped, a correlation that overflows is still too large.
    scaled = _unit_diagonal(causes.replaced(sigma))[0].clip(-1e9, 1e9)
    lowest = _lowest_eigenvalue(scaled)
    causes.add(
        lowest < -max(tolerance, 4 * given.shape[-1] * EPSILON),
        lambda k: (
            f"{indefinite}scaled to a unit diagonal, it has the eigenvalue {lowest[k]:.3g}"
            + _beyond(-lowest[k], tolerance)
        ),
    )
    return Inspected(causes.replaced(sigma), np.where(causes.bad, 1.0, lowest), causes)


def sign_limit(order: int) -> float:
    """Below this eigenvalue of a scaled beam, double precision cannot tell its sign."""
    return 64 * order * EPSILON


def _lowest_eigenvalue(scaled: Floats) -> Floats:
    """For large matrices that are clearly definite, a lower bound: a factor is much cheaper."""
    order = scaled.shape[-1]
    if order > 100:
        with contextlib.suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(scaled - 2 * sign_limit(order) * np.eye(order))
            return np.full(len(scaled), 2 * sign_limit(order))
    return np.asarray(np.linalg.eigvalsh(scaled)[:, 0], np.float64)


def _asymmetry(z: Floats, tolerance: float) -> str:
    rms = np.sqrt(z.diagonal())
    defects = np.nan_to_num(np.abs(z - z.T) / rms / rms[:, None], posinf=np.inf)
    i, j = np.unravel_index(defects.argmax(), z.shape)
    return (
        f"sigma is not symmetric: [{i}, {j}] is {z[i, j]:.9g} and [{j}, {i}] is {z[j, i]:.9g}, "
        f"which differ by {defects[i, j]:.3g} of √(Σᵢᵢ Σⱼⱼ){_beyond(defects[i, j], tolerance)}"
    )


def _beyond(defect: float, tolerance: float) -> str:
    """The end of a refusal, which names the option."""
    advice = "; if that is rounding, raise it" if defect < 0.1 else ""
    return f", beyond tolerance={tolerance:g}{advice}"


def _noise_planes(z: Floats, rounding: float) -> NDArray[np.bool_]:
    """The planes whose entries are all rounding errors of those of another plane.

    Positions are compared with positions and momenta with momenta, as their units differ.
    """
    noise, count, planes = 16 * rounding, len(z), z.shape[-1] // 2
    variances = z.diagonal(0, 1, 2).reshape(count, planes, 2)
    dwarfs: Array = (np.abs(variances)[:, :, None] < noise * variances[:, None]).all(axis=3)
    ceilings = noise * np.where(dwarfs[..., None], variances[:, None], 0).max(axis=2)
    rms = np.sqrt(np.maximum(ceilings, np.abs(variances))).reshape(count, 2 * planes)
    fits = np.abs(z) <= (1 + noise) * rms[:, :, None] * rms[:, None, :]
    rows_fit = (fits & fits.mT).reshape(count, planes, 4 * planes).all(axis=2)
    return np.asarray(dwarfs.any(axis=2) & rows_fit)


def factorize(sigma: Floats, lowest: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """F and the rank. The rank is full for every positive-definite beam, however thin."""
    order = sigma.shape[-1]
    scaled, rms = _unit_diagonal(sigma)
    factor, rank = np.empty(sigma.shape), np.full(len(sigma), order)
    clear = lowest > sign_limit(order)
    if clear.all():
        return rms * np.linalg.cholesky(scaled), rank
    factor[clear] = rms[clear] * np.linalg.cholesky(scaled[clear])

    rest = np.flatnonzero(~clear)
    values, vectors = np.linalg.eigh(scaled[rest])
    kept = np.where(values < 4 * order * EPSILON, 0, values) * (np.arange(order) > 0)
    factor[rest] = rms[rest] * (vectors * np.sqrt(kept)[:, None, :])[..., ::-1]
    rank[rest] = np.count_nonzero(kept, axis=1)

    doubtful = (lowest[rest] > -sign_limit(order)) & rms[rest].all(axis=(1, 2))
    if doubtful.any():
        rest = rest[doubtful]
        thin, definite = thin_factor(sigma[rest], values[doubtful], vectors[doubtful])
        factor[rest[definite]], rank[rest[definite]] = thin[definite], order
    return factor, rank


def _unit_diagonal(sigma: Floats) -> tuple[Floats, Floats]:
    """The correlation matrix, and the rms values as a column."""
    rms = np.sqrt(sigma.diagonal(0, 1, 2))[:, :, None]
    divisor = np.where(rms == 0, 1.0, rms)
    return sigma / divisor / divisor.mT, rms
