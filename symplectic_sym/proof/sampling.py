"""Floating-point values of expressions, at many points and for many mutants at once.

Nothing here proves a claim. It shows that a claim would fail for a changed formula. Each value is
computed twice, once with noise far above rounding in every operation, and a difference counts only
where the two agree. Arrays have the axes (plain or noisy, mutant, point); NaN is "undefined".
"""

from __future__ import annotations

import copy
import operator
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache, reduce
from typing import Any, TypeAlias

import numpy as np
import sympy

from ..algebra.notation import Scalar
from ..algebra.scalars import Guard, Named, Series, Where, children, nodes
from .errors import unsupported

Values: TypeAlias = Any  # an array

_NOISE, _MARGIN = 1e-9, 1000
_DIAGONAL = re.compile(r"_(\d+)_\1$|\D00?$")  # the names of such entries, or of a scalar part
_FUNCTIONS = {"Abs": "abs", "And": "minimum", "Or": "maximum", "Min": "minimum", "Max": "maximum"}
RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
RELATIONS |= {"==": operator.eq, "!=": operator.ne}


class Samples:
    """The values of `roots` and their parts. `known` has those of the unknowns."""

    def __init__(self, roots: Iterable[Scalar], known: Mapping[Scalar, Values]) -> None:
        self._steps = [(node, children(node)) for node in nodes(roots) if node not in known]
        noise = np.random.default_rng(0).uniform(-_NOISE, _NOISE, len(self._steps))
        self._factors = 1 + np.multiply.outer(noise, [[[0]], [[1]]])
        self.values = dict(known)
        self._compute(None)

    def __getitem__(self, node: Scalar) -> Values:
        return self.values[node]

    def varied(self, changes: Mapping[Scalar, Values]) -> Samples:
        """The same, with other values for some unknowns. Only what depends on them is computed."""
        twin = copy.copy(self)
        twin.values = {**self.values, **changes}
        twin._compute(set(changes))
        return twin

    def _compute(self, changed: set[Scalar] | None) -> None:
        with np.errstate(all="ignore"):
            for (node, parts), factor in zip(self._steps, self._factors, strict=True):
                if changed is not None:
                    if changed.isdisjoint(parts):
                        continue
                    changed.add(node)
                self.values[node] = _value(node, [self.values[each] for each in parts], factor)


def constant(value: Any) -> Values:
    """`value`, which is a number or has the axes (mutant, point), without noise."""
    return np.ones((2, 1, 1)) * value


def sign(left: Values, right: Values) -> Values:
    """The sign of the difference, with the axes (mutant, point). It is 0 within the noise."""
    with np.errstate(all="ignore"):
        plain, noisy = left - right
        is_certain = abs(plain) > _MARGIN * abs(noisy - plain)
        return np.where(np.isfinite(plain + noisy), np.sign(plain) * is_certain, np.nan)


def _value(node: Scalar, parts: list[Values], factor: Values) -> Values:
    if isinstance(node, Named):
        return parts[0]
    if not parts:
        if node in (sympy.true, sympy.false):
            return constant(bool(node))
        number = complex(node)
        return constant(number if number.imag else number.real)
    if node.is_Add or node.is_Mul:
        return reduce(operator.add if node.is_Add else operator.mul, parts) * factor
    if node.is_Pow:
        power = parts[0] ** (float(node.exp) if node.exp.is_Rational else parts[1])
        return np.where(np.isfinite(power), power, np.nan) * factor
    if isinstance(node, Series):
        return parts[2]
    if isinstance(node, Where):
        condition, if_true, if_false = parts
        if_true = np.nan if isinstance(node, Guard) else if_true  # as in a proof
        return np.where(condition == 1, if_true, np.where(condition == 0, if_false, np.nan))
    if isinstance(node, sympy.Not):
        return 1 - parts[0]
    if getattr(node, "rel_op", None) in RELATIONS:
        found, is_tie = sign(*parts).real, (parts[0] == parts[1]).all(axis=0)
        is_certain = (abs(found) == 1) | is_tie
        return constant(np.where(is_certain, RELATIONS[node.rel_op](found, 0), np.nan))
    name = type(node).__name__
    function = getattr(np, _FUNCTIONS.get(name, name), None)
    if not isinstance(function, np.ufunc):
        raise unsupported(node)
    value = function(*parts) if function.nin == 1 else reduce(function, parts)
    return value * factor if isinstance(node, sympy.Expr) else value


def unknowns(roots: Iterable[Scalar]) -> list[Scalar]:
    """The free symbols of `roots`, and with a part of a unit vector the whole of it."""
    free = (node for node in nodes(roots) if node.is_Symbol and not isinstance(node, Named))
    return list({each: None for one in free for each in getattr(one, "sphere", ()) or [one]})


def draw(symbols: Iterable[Scalar], usual: int, wide: int) -> dict[Scalar, Values]:
    """Values of each symbol's kind, the same for one name in every claim and every run.

    At the `usual` points a symmetric matrix is a beam, and at every other one any square matrix
    has a heavy diagonal. At the `wide` ones, sizes span six decades.
    """
    return on_spheres({each: _draw(each.name, _role(each), usual, wide) for each in symbols})


def _role(symbol: Scalar) -> str:
    plain = "positive" if symbol.is_nonnegative else "negative" if symbol.is_nonpositive else "real"
    return getattr(symbol, "role", plain)


@lru_cache(maxsize=4096)
def _draw(name: str, role: str, usual: int, wide: int) -> Values:
    random = np.random.default_rng(list(name.encode()))
    low, high = {"real": (0.2, 1.5), "rapidity": (0.2, 1.5), "angle": (0.1, 3)}.get(role, (12, 22))
    sizes = random.uniform(low, high, usual), 10 ** random.uniform(-3, 3, wide)
    signs = {"positive": [1], "dominant": [1], "negative": [-1]}.get(role, [-1, 1])
    values = np.hstack(sizes) * random.choice(signs, usual + wide)
    if role == "real" and _DIAGONAL.search(name):
        values[:usual:2] = 12 + 6 * abs(values[:usual:2])
    return constant(np.clip(values, -10, 10) if role == "rapidity" else values)


def on_spheres(point: Mapping[Scalar, Values]) -> dict[Scalar, Values]:
    """`point`, with each unit vector scaled to length 1."""

    def length(symbol: Scalar) -> Values:
        sphere = getattr(symbol, "sphere", ())
        return np.sqrt(sum(point[each] ** 2 for each in sphere)) if sphere else 1

    return {symbol: values / length(symbol) for symbol, values in point.items()}
