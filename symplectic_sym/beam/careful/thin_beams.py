"""Whether a beam that is singular to rounding is positive definite after all, and its factor."""

import decimal
import math

import numpy as np
from numpy.typing import NDArray

from ..engine.arguments import Array, Floats

_SMALL = 1e-3  # eigenvalues of the scaled beam; the others are known well enough
_UNCLEAR = 1e-26  # a pivot that small is rounding in twice the precision
_LARGEST_IN_DECIMALS = 16  # the order; above it, such a pivot counts as 0
_DIGITS = 120
_ZERO = decimal.Decimal("1e-90")  # a pivot that small beside its variance is rounding at 120 digits


def thin_factor(sigma: Floats, values: Floats, vectors: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """F, and whether there is one, given the eigenvalues and vectors with the diagonal scaled to 1.

    In that basis the beam is nearly diagonal. The columns of the small eigenvalues are computed
    anew in twice the precision, and Cholesky's recursion then decides, from the largest down.
    """
    order, rms = sigma.shape[-1], np.sqrt(sigma.diagonal(0, 1, 2))[:, :, None]
    small = max(1, int((values < _SMALL).sum(axis=1).max()))
    power = np.ldexp(1.0, np.frexp(rms)[1])  # scaling by it is exact
    basis = vectors * (power / rms)
    scaled = sigma / power / power.mT
    if order > _LARGEST_IN_DECIMALS:  # one direction without variance spares the work on the others
        lowest = basis[..., :8] / 2
        variances = (lowest * _exact_product(scaled, lowest)).sum(axis=1)
        if (variances.min(axis=1) <= _UNCLEAR / 4).all():
            return np.zeros_like(sigma), np.zeros(len(sigma), bool)
    columns = basis.mT @ _exact_product(scaled, basis[..., :small] / 2) * 2

    root = np.sqrt(values[:, small:, None])
    border, lower = columns[:, small:] / root, np.tril(columns[:, :small])
    rest = lower + np.tril(lower, -1).mT - border.mT @ border
    inner = np.zeros_like(rest)
    definite, unclear = np.ones(len(rest), bool), np.zeros(len(rest), bool)
    for k in reversed(range(small)):
        unclear |= definite & (np.abs(rest[:, k, k]) <= _UNCLEAR)
        definite &= rest[:, k, k] > _UNCLEAR
        if not definite.any():
            break
        column = inner[:, : k + 1, k] = rest[:, :, k] / np.sqrt(rest[:, k:, k])
        rest = rest[:, :k, :k] - column[:, :k, None] * column[:, None, :k]
    thick = vectors[..., small:] * root.mT + vectors[..., :small] @ border.mT
    factor = rms * np.concatenate([vectors[..., :small] @ inner, thick], axis=2)[..., ::-1]
    if unclear.any() and order <= _LARGEST_IN_DECIMALS:
        factor[unclear], definite[unclear] = _precise_cholesky(sigma[unclear])
    return factor, definite


def _exact_product(a: Floats, b: Floats) -> Floats:
    """A B to 2⁻¹¹⁰, for entries up to 1: from slices so short that their products do not round."""
    bits = (49 - math.ceil(math.log2(a.shape[-1]))) // 2
    count = math.ceil(110 / bits)

    def slices(m: Floats) -> list[Floats]:
        found = []
        for k in range(1, count + 1):
            found.append(np.rint(m * 2.0 ** (bits * k)) * 2.0 ** (-bits * k))
            m = m - found[-1]
        return found

    left, right, total = slices(a), slices(b), np.zeros(b.shape)
    for level in range(count):
        total += sum(left[k] @ right[level - k] for k in range(level + 1))
    return total


def _precise_cholesky(sigma: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """The factor, and whether there is one, where twice the precision cannot tell."""
    factor, definite = np.zeros_like(sigma), np.ones(len(sigma), bool)
    with decimal.localcontext(decimal.Context(prec=_DIGITS)):
        rest: Array = np.frompyfunc(decimal.Decimal, 1, 1)(sigma)
        least = rest.diagonal(0, 1, 2) * _ZERO
        for j in range(sigma.shape[-1]):
            keep = rest[:, 0, 0] > least[definite, j]
            definite[definite], rest = keep, rest[keep]
            pivot, column = rest[:, :1, 0], rest[:, :, 0]
            multipliers = column / pivot
            factor[definite, j:, j] = (multipliers * np.sqrt(pivot)).astype(np.float64)
            rest = rest[:, 1:, 1:] - multipliers[:, 1:, None] * column[:, None, 1:]
    return factor, definite
