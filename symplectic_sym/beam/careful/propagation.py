"""How errors of the entries of Σ reach its emittances, to first and second order.

All is relative, so that no unit matters and no square overflows. An entry Σᵢⱼ is counted in
√(Σᵢᵢ Σⱼⱼ). A mode is the complex row u = m + i m′ of its two rows of N⁻¹, in the same scale and
over √ε. A change Δ then moves the emittance by the fraction u Δ ū/2, and two modes u and v are
mixed by a = u Δ v̄/2 and squeezed by b = u Δ v/2; see derivations/optics/sensitivity.py.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ... import generated
from ...generated import sensitivity_formulas
from ..engine.arguments import Floats

Modes: TypeAlias = NDArray[np.complex128]

# Above this order, the full mean squares would cost far more than the normal form.
_LARGEST_EXACT = 128


class Independent:
    """Entries with these standard `deviations`, and no correlation.

    The results of its methods are in units of the square of `size`, the largest relative error.
    """

    def __init__(self, deviations: Floats, rms: Floats) -> None:
        relative = deviations / rms[:, :, None] / rms[:, None, :]
        self.size = _largest(relative.reshape(len(rms), rms.shape[1] ** 2))
        self._variances = (relative / self.size[:, :, None]) ** 2
        rows, columns = np.triu_indices(rms.shape[1])
        self._upper = self._variances[:, rows, columns]

    def variance(self, gradient: Floats) -> Floats:
        return np.einsum("mp,mp,mp->m", gradient, gradient, self._upper)

    def mean_squares(self, modes: Modes) -> tuple[Floats, Floats]:
        """The mean of |a|² and of |b|², for each pair of modes."""
        sizes = np.abs(modes) ** 2
        direct = sizes @ self._variances @ sizes.mT / 4
        mixing, squeezing = direct, direct.copy()
        # An entry off the diagonal stands twice, and its two terms interfere.
        twice = self._variances * (1 - np.eye(modes.shape[2])) / 4
        if modes.shape[2] > _LARGEST_EXACT:
            return mixing, squeezing + _quadratic(sizes, twice)[:, None] * np.eye(modes.shape[1])
        for k in range(modes.shape[1]):
            mixing[:, k] += _quadratic(modes[:, k, None] * modes, twice)
            squeezing[:, k] += _quadratic(modes[:, k, None] * modes.conj(), twice)
        return mixing, squeezing


class Correlated:
    """Entries of the upper triangle with this `covariance`; else as `Independent`."""

    def __init__(self, covariance: Floats, rms: Floats) -> None:
        self._rows, self._columns = np.triu_indices(rms.shape[1])
        scales = rms[:, self._rows] * rms[:, self._columns]
        self.size = _largest(np.sqrt(covariance.diagonal(0, 1, 2)) / scales)
        scales = scales * self.size
        self._covariance = covariance / scales[:, :, None] / scales[:, None, :]

    def variance(self, gradient: Floats) -> Floats:
        return _quadratic(gradient[:, None], self._covariance)[:, 0]

    def mean_squares(self, modes: Modes) -> tuple[Floats, Floats]:
        """The mean of |a|² and of |b|², for each pair of modes."""
        left, right = modes[..., self._rows], modes[..., self._columns]
        share = np.where(self._rows == self._columns, 0.25, 0.5)
        mixing, squeezing = np.empty((2, *modes.shape[:2], modes.shape[1]))
        for k in range(modes.shape[1]):
            first, second = share * left[:, k, None], share * right[:, k, None]
            mixing[:, k] = _quadratic(first * right.conj() + second * left.conj(), self._covariance)
            squeezing[:, k] = _quadratic(first * right + second * left, self._covariance)
        return mixing, squeezing


class Propagated(NamedTuple):
    """For each emittance, as fractions of it.

    `bars` is the standard deviation to first order, and `bias` the mean shift of second order.
    `scatter` estimates the standard deviation of that shift, whose terms may cancel in the mean.
    `close` tells, for each beam, of two modes that the errors can exchange or mix.
    """

    bars: Floats
    bias: Floats
    scatter: Floats
    close: NDArray[np.bool_]


def propagate(modes: Modes, emittances: Floats, errors: Independent | Correlated) -> Propagated:
    planes = emittances.shape[1]
    variances = np.stack([errors.variance(each) for each in _gradients(modes)], axis=1)
    bars = errors.size * np.sqrt(np.maximum(variances, 0))
    mixing, squeezing = np.maximum(errors.mean_squares(modes), 0) * errors.size[:, :, None] ** 2
    mixing[:, np.arange(planes), np.arange(planes)] = 0

    own, other = emittances[:, :, None], emittances[:, None, :]
    repulsion = np.where(
        mixing > 0, sensitivity_formulas.emittance_repulsion(mixing * other, own, other), 0
    )
    terms = np.concatenate(
        [repulsion, sensitivity_formulas.emittance_squeeze(squeezing * other, own, other)], 2
    )

    exchange = own * bars[:, :, None] + other * bars[:, None, :]
    reach = np.maximum(exchange, 2 * np.sqrt(mixing * own) * np.sqrt(other))
    close = np.asarray(np.triu(np.abs(own - other) < reach, 1).any(axis=(1, 2)))
    return Propagated(bars, terms.sum(axis=2), np.sqrt(2 * (terms**2).sum(axis=2)), close)


def _gradients(modes: Modes) -> Iterator[Floats]:
    """By the upper triangle, for one mode at a time: all at once would take n³ of memory."""
    rows, columns = np.triu_indices(modes.shape[2])
    times = np.where(rows == columns, 1.0, 2.0)
    for k in range(modes.shape[1]):
        left, right = (modes[:, k].take(each, axis=1)[..., None] for each in (rows, columns))
        yield times * generated.emittance_gradient(left.view(np.float64), right.view(np.float64))


def _largest(relative: Floats) -> Floats:
    largest = relative.max(axis=1, keepdims=True)
    return np.where(largest > 0, largest, 1.0)


def _quadratic(vectors: Modes | Floats, form: Floats) -> Floats:
    """w C w̄ for each row w, where C is real and symmetric."""
    parts = (vectors.real, vectors.imag) if np.iscomplexobj(vectors) else (vectors.real,)
    return np.sum([np.einsum("mkp,mkp->mk", np.ascontiguousarray(w) @ form, w) for w in parts], 0)
