"""The modes of beams of any order, singular and extreme ones too."""

from typing import Any

import numpy as np

from ..engine import any_order
from ..engine.arguments import EPSILON, Allowance, Array, Floats, Order
from ..engine.conventions import SIGNS, mode_sequence, normalizing_matrix
from .causes import Causes
from .factors import factorize, inspect, sign_limit
from .jacobi import shares_of, singular_values, sweep


def find_modes(
    given: Floats,
    allowance: Allowance,
    *,
    order: Order = "plane",
    with_matrix: bool = True,
    may_be_singular: bool = False,
) -> list[Any]:
    """The emittances, N if it is `with_matrix`, and the causes.

    A singular beam has no N. If it `may_be_singular`, the columns of its empty modes are NaN.
    """
    results, solved = any_order.solve(given, SIGNS[order], with_matrix, allowance.tolerance)
    causes, rest = Causes(len(given)), np.flatnonzero(~solved)
    if len(rest):
        *values, found = _closely(given[rest], allowance, order, with_matrix, may_be_singular)
        for result, value in zip(results, values, strict=True):
            result[rest] = value
        causes.adopt(found, rest)
    return [*results, causes]


def _closely(
    given: Floats, allowance: Allowance, order: Order, with_matrix: bool, may_be_singular: bool
) -> list[Any]:
    sigma, lowest, causes = inspect(given, allowance)
    f, rank = factorize(sigma, lowest)
    # The sweeps take squares of emittances, which must not overflow.
    amplitudes = np.abs(f).max(axis=2, initial=0)
    exponent = np.frexp((amplitudes[:, ::2] * amplitudes[:, 1::2]).max(axis=1))[1][:, None] // 2
    f = np.ldexp(f, -exponent[:, None])

    singular = rank < f.shape[-1]
    is_large = f.shape[-1] > 2 * any_order.MOST_PLANES
    if is_large and SIGNS[order] and not with_matrix and (lowest > sign_limit(f.shape[-1])).all():
        descending = singular_values(f)
        if descending is not None:
            return [np.ldexp(descending, 2 * exponent)[:, :: -int(SIGNS[order])], causes]
    converged = sweep(f, singular, with_matrix)
    signed = shares_of(f).sum(axis=1)
    signed[singular[:, None] & _is_empty(f, signed, rank)] = 0
    emittances, *n = arranged(f, signed, order, with_matrix)
    is_empty, emittances = emittances == 0, np.ldexp(emittances, 2 * exponent)

    if n and not may_be_singular and is_empty.any():
        _refuse_empty(arranged(f, signed, "plane", with_matrix=False)[0] == 0, causes)
    causes.require_in_range(emittances)
    for matrix in n:
        causes.require_in_range(np.where(is_empty.repeat(2, axis=1)[:, None, :], 0, matrix))
        matrix.swapaxes(1, 2)[is_empty.repeat(2, axis=1)] = np.nan
    causes.add(~converged, "the Jacobi sweeps did not converge")
    return [emittances, *n, causes]


def arranged(f: Floats, signed: Floats, order: Order, with_matrix: bool = True) -> list[Floats]:
    """The emittances and N, from a factor whose modes are decoupled and have these entries of K."""
    if any_order.is_available():
        return any_order.arrange(f, signed, SIGNS[order], with_matrix)
    sequence = mode_sequence(shares_of(f), signed, order)
    emittances = np.abs(np.take_along_axis(signed, sequence, axis=1))
    return [emittances, normalizing_matrix(f, signed, sequence)] if with_matrix else [emittances]


def _is_empty(f: Floats, signed: Floats, rank: Array) -> Array:
    """Which modes of a singular beam have the emittance 0. Each other one takes two dimensions."""
    place = np.argsort(np.argsort(-np.abs(signed)))
    amplitudes = np.abs(f.view(np.complex128))
    noise = 32 * EPSILON * (amplitudes[:, ::2] * amplitudes[:, 1::2]).sum(axis=1)
    return (place >= rank[:, None] // 2) | (np.abs(signed) <= noise)


def _refuse_empty(empty: Array, causes: Causes) -> None:
    def cause(position: int) -> str:
        count = empty.shape[1]
        names = ["x", "y", "longitudinal"] if count <= 3 else [""] * count
        planes = [
            f"the {names[k]} plane (plane {k})" if names[k] else f"plane {k}"
            for k in np.flatnonzero(empty[position])
        ]
        verb = "is" if len(planes) == 1 else "are"
        listed = " and ".join(planes[:4]) + " and more" * (len(planes) > 4)
        return f"sigma is singular and has no normal form: {listed} {verb} empty, with emittance 0"

    causes.add(empty.any(axis=1), cause)
