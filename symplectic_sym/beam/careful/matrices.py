"""Determinants, inverses and transport, for matrices that are extreme, singular or bad."""

from fractions import Fraction
from typing import Any

import numpy as np

from ..engine.arguments import Allowance, Array, Floats
from .causes import Causes
from .factors import inspect


def linear(name: str, functions: dict[int, Any], z: Floats, _: Allowance) -> tuple[Floats, Causes]:
    result, causes = functions[z.shape[-1]](z), _finite(z, name)
    causes.require_in_range(result)
    return result, causes


def _finite(z: Floats, name: str) -> Causes:
    causes = Causes(len(z))
    causes.require_finite(z, name)
    return causes


def det(z: Floats, _: Allowance) -> tuple[Floats, Causes]:
    causes = _finite(z, "z")
    result = np.linalg.det(causes.replaced(z))
    causes.require_in_range(result)
    return result, causes


def inv(z: Floats, _: Allowance) -> tuple[Floats, Causes]:
    causes = _finite(z, "z")
    usable = causes.replaced(z)
    singular = np.linalg.slogdet(usable).sign == 0
    for k in np.flatnonzero(~singular & ~causes.bad):
        singular[k] = not _has_full_rank(usable[k])
    causes.add(singular, "z is singular, and has no inverse")
    result: Array = np.linalg.inv(causes.replaced(z))
    causes.require_in_range(result)
    return result, causes


def _has_full_rank(z: Floats) -> bool:
    """In exact arithmetic: rounding can hide a zero pivot from LAPACK."""
    rows = [[Fraction(entry) for entry in row] for row in z.tolist()]
    while rows:
        top = next((row for row in rows if row[0]), None)
        if top is None:
            return False
        others = ((row, row[0] / top[0]) for row in rows if row is not top)
        rows = [[a - k * b for a, b in zip(row[1:], top[1:], strict=True)] for row, k in others]
    return True


def transport(r: Floats, given: Floats, allowance: Allowance) -> tuple[Floats, Causes]:
    sigma, _, causes = inspect(given, allowance)
    causes.require_finite(r, "r")
    product = r @ sigma @ r.mT
    result = np.triu(product) + np.triu(product, 1).mT
    causes.require_in_range(result)
    return result, causes
