"""A search for exact points at which given equations hold.

The equations are solved one unknown at a time, and the unknowns that they leave open get small
values. This only proposes points: each is then checked by evaluation.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from random import Random

import flint
import sympy

from ...algebra.notation import Scalar
from .conditions import ANY, Condition, Signs, sign_of
from .evaluation import Point
from .points import points
from .polynomials import Polynomial, coefficients, factors, substituted, terms, variables
from .rewriting import Reading, Rewriting, in_a_ring
from .rules import Power, TooLongError

_LONGEST = 5000  # terms
_SMALL = 0, 0, 1, 1, -1, 2, -2, 3, flint.fmpq(1, 2), flint.fmpq(3, 5), flint.fmpq(-4, 5)


def solutions(
    differences: Sequence[Scalar], unknowns: Sequence[Scalar], tries: int
) -> Iterator[Point]:
    """Points at which all `differences` are likely to vanish, the same in every run."""
    rewriting = in_a_ring(differences, Reading(guards=True), lambda each: each)
    random = Random(0)
    polynomials = [rewriting[each] for each in differences]
    equations: list[Polynomial] = []
    has_choices = True
    for rest in islice(points(unknowns, varied=True), tries):
        with suppress(TooLongError):
            if has_choices:
                equations, has_choices = _equations(rewriting, polynomials, random)
            values = _Solver(rewriting, random).solve(equations)
            if values is not None:
                yield _point(rewriting, values, rest)


def _equations(
    rewriting: Rewriting, polynomials: list[Polynomial], random: Random
) -> tuple[list[Polynomial], bool]:
    """The polynomials and the rules for their roots, reduced; and whether that took choices.

    The outcomes of those are random.
    """
    system, outcomes = rewriting.system, dict[Condition, bool]()

    def reduced(polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
        return system.fraction(
            polynomial, lambda test: outcomes.setdefault(test, random.random() < 0.5), _LONGEST
        )

    found = [reduced(each)[0] for each in polynomials]
    wanted = {x for each in found for x in variables(each)}
    wanted |= {x for _, _, (_, sine) in rewriting.angles.circles for x in variables(sine)}
    wanted |= {x for each in rewriting.unknowns.values() for x in variables(each)}
    for x in reversed(range(len(system.slots))):
        if x in wanted and isinstance(rule := system.slots[x].rule, Power):
            top, bottom = reduced(rule.value)
            found.append(system[x] ** rule.degree * bottom - top)
            wanted.update(variables(found[-1]))
    return found, bool(outcomes)


class _Solver:
    def __init__(self, rewriting: Rewriting, random: Random) -> None:
        self.system, self.random = rewriting.system, random
        self.steps: list[tuple[int, Polynomial]] = []  # a variable, and what it was replaced by
        self.values: dict[int, Scalar] = {}  # of the irrational ones

    def solve(self, equations: list[Polynomial]) -> dict[int, Scalar] | None:
        while equations := [each for each in equations if each]:
            unknowns = [[x for x in variables(p) if x not in self.values] for p in equations]
            if not all(unknowns):
                return None
            pairs = sorted(zip(equations, unknowns, strict=True), key=lambda pair: len(pair[1]))
            step = self._forced(*pairs[0]) if len(pairs[0][1]) == 1 else self._free(pairs)
            if step is None:
                return None
            x, relation = step
            if x in self.values:
                equations = [each % relation for each in equations]
            else:
                self.steps.append(step)
                equations = [substituted(each, x, relation) for each in equations]
        return self._back_substituted()

    def _signs(self, x: int) -> Signs:
        return self.system.slots[x].signs

    def _small(self, x: int) -> Polynomial:
        allowed = [each for each in _SMALL if sign_of(each) <= self._signs(x)]
        return self.system.one * self.random.choice(allowed)

    def _free(self, pairs: list[tuple[Polynomial, list[int]]]) -> tuple[int, Polynomial]:
        """Solve for an unknown that stands alone in its term, or else give one a value."""
        for equation, unknowns in pairs:
            for x in self.random.sample(unknowns, len(unknowns)):
                rest, slope, *higher = coefficients(equation, x)
                if not higher and slope.is_constant() and rest.total_degree() <= 1:
                    return x, -rest / slope
        x = self.random.choice(self.random.choice(pairs[:2])[1])
        return x, self._small(x)

    def _forced(self, equation: Polynomial, unknowns: list[int]) -> tuple[int, Polynomial] | None:
        """A rational root, or else a relation whose root has a closed form."""
        (x,) = unknowns
        parts = [each for each, _ in factors(equation)[1] if x in variables(each)]
        self.random.shuffle(parts)
        for factor in sorted(parts, key=lambda each: each.total_degree()):
            *lower, lead = coefficients(factor, x)
            if len(lower) == 1 and lead.is_constant():
                value = -lower[0] / lead
                if not value.is_constant() or _sign(self._number(value)) <= self._signs(x):
                    return x, value
                continue
            roots = _real_roots([self._number(each) for each in (*lower, lead)])
            if roots := [each for each in roots if _sign(each) <= self._signs(x)]:
                self.values[x] = self.random.choice(roots)
                return x, factor
        return None

    def _number(self, polynomial: Polynomial) -> Scalar:
        total = sympy.S.Zero
        for monomial, c in terms(polynomial):
            for x, _ in monomial:
                if x not in self.values:
                    self.values[x] = self._number(self._small(x))
            powers = (self.values[x] ** power for x, power in monomial)
            total += sympy.Mul(sympy.Rational(int(c.p), int(c.q)), *powers)
        return total

    def _back_substituted(self) -> dict[int, Scalar]:
        for x, value in reversed(self.steps):
            self.values[x] = self._number(value)
        return self.values


def _sign(number: Scalar) -> Signs:
    return sign_of(number) if number.is_comparable else ANY


def _real_roots(parts: list[Scalar]) -> list[Scalar]:
    """Those of a polynomial with these coefficients, if they are rational, or it is a quadratic."""
    constant, *middle, lead = parts
    if lead == 0:
        return []
    if not any(middle):
        degree, power = len(parts) - 1, -constant / lead
        size = sympy.root(abs(power), degree)
        return [sympy.sign(power) * size] if degree % 2 else [size, -size] * bool(power >= 0)
    if len(parts) == 3 and (square := middle[0] ** 2 - 4 * lead * constant) >= 0:
        return [(sign * sympy.sqrt(square) - middle[0]) / (2 * lead) for sign in (1, -1)]
    is_rational = all(each.is_Rational for each in parts)
    return sympy.Poly(parts[::-1], sympy.Symbol("x")).real_roots() if is_rational else []


def _point(rewriting: Rewriting, values: dict[int, Scalar], rest: Point) -> Point:
    def value(variable: Polynomial) -> Scalar:
        return values.get(variables(variable)[0])

    found = {str(x): value(x) for x in rewriting.unknowns.values()}
    for basic, step, (c, s) in rewriting.angles.circles:
        if value(c) is not None and value(s) is not None:
            found[str(basic.top)] = sympy.atan2(value(s), value(c)) / sympy.Rational(str(step))
    for basic, step, growth in rewriting.angles.spirals:
        if value(growth) is not None:
            found[str(basic.top)] = sympy.log(value(growth)) / sympy.Rational(str(step))
    solved = {unknown: found[str(x)] for unknown, x in rewriting.unknowns.items()}
    return {**rest, **{unknown: each for unknown, each in solved.items() if each is not None}}
