"""The proof of comparisons under hypotheses: by reduction alone if possible, else by cases."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy

from ...algebra.notation import Scalar
from ...algebra.scalars import nodes
from ..statements import Comparison
from .cases import Case, Task
from .conditions import POSITIVE, RELATIONS, ZERO, Atom, Condition, Junction
from .equalities import Equalities
from .evaluation import Point
from .polynomials import Polynomial
from .reduction import reduces_to_zero
from .rewriting import ARCS, LOGARITHMS, Reading, Rewriting, in_a_ring

_BRIEF, _THOROUGH = 40, 5000


def are_identities(comparisons: Sequence[Comparison], reading: Reading) -> bool:
    """Whether all `comparisons` are equations that hold by the rules alone, whatever the signs."""
    if any(each.relation != "==" for each in comparisons):
        return False
    pairs = [(each.left, each.right) for each in comparisons if each.left != each.right]

    def work(rewriting: Rewriting) -> bool:
        differences = (rewriting[left] - rewriting[right] for left, right in pairs)
        return reduces_to_zero(rewriting.system, differences)

    return in_a_ring([side for pair in pairs for side in pair], reading, work)


def follow(
    comparisons: Sequence[Comparison],
    given: Sequence[Comparison],
    reading: Reading,
    difference: Scalar = None,
    effort: int = _THOROUGH,
) -> bool:
    """Whether the `comparisons` hold wherever they are defined and all that is `given` holds.

    `difference` is the larger side of the one comparison minus its smaller side, as the author
    wrote it.
    """
    roots = [side for each in (*comparisons, *given) for side in (each.left, each.right)]
    functions = tuple(type(node) for node in nodes(roots) if isinstance(node, ARCS + LOGARITHMS))

    def work(rewriting: Rewriting) -> bool:
        defined = [p for root in roots for p in _polynomials(rewriting[root])]
        hypotheses = [_condition(each, rewriting) for each in given]
        claimed = [_condition(each, rewriting) for each in comparisons]
        written = None if difference is None else rewriting[difference]
        goals = [_Goal(each, written, rewriting, functions) for each in claimed]

        def meets_all(case: Case) -> bool:
            equalities = Equalities(case)
            return all(goal.is_met(equalities) for goal in goals)

        return Task(rewriting.system, defined, hypotheses, meets_all, claimed).is_done(effort)

    hints = [] if difference is None else [difference]
    signed = (side for c in comparisons if c.relation != "==" for side in (c.left, c.right))
    powers = (node for node in nodes(signed) if node.is_Pow and node.base.is_Add)
    reading = replace(reading, conditions=True, factored={*nodes(hints), *powers})
    return in_a_ring(roots + hints, reading, work)


def cannot_hold(given: Sequence[Comparison], roots: Sequence[Scalar]) -> bool:
    """Whether it is proved that all that is `given` holds nowhere that `roots` have values."""
    roots = [*roots, *(side for each in given for side in (each.left, each.right))]

    def work(rewriting: Rewriting) -> bool:
        defined = [p for root in roots for p in _polynomials(rewriting[root])]
        hypotheses = [_condition(each, rewriting) for each in given]
        task = Task(rewriting.system, defined, hypotheses, lambda c: Equalities(c).is_impossible())
        return task.is_done(10 * _BRIEF)

    return in_a_ring(roots, Reading(conditions=True, guards=True), work)


def is_zero_at(value: Scalar, point: Point) -> bool:
    """Whether `value`, which is defined at `point`, is proved to vanish there."""
    comparisons = [Comparison("", value, sympy.S.Zero)]
    reading = Reading(guards=True, point=point)
    return are_identities(comparisons, reading) or follow(comparisons, [], reading, effort=_BRIEF)


def _polynomials(value: Polynomial | Condition) -> list[Polynomial]:
    if isinstance(value, (Atom, Junction)):
        return [atom.polynomial for atom in value.atoms()]
    return [value]


def _condition(comparison: Comparison, rewriting: Rewriting) -> Condition:
    _, left, right, relation = comparison
    if relation == "is":
        return rewriting[left]
    return Atom(rewriting[left] - rewriting[right], RELATIONS[relation])


class _Goal:
    """One comparison. Without a `difference`, an equation of inverse functions is undone."""

    def __init__(
        self,
        condition: Condition,
        difference: Polynomial | None,
        rewriting: Rewriting,
        functions: tuple[type, ...],
    ) -> None:
        self.condition, self.angles, self.functions = condition, rewriting.angles, functions
        self.written = self.gap = None  # the `gap` is to vanish
        if isinstance(condition, Atom) and difference is not None:
            self.written = Atom(
                difference if 1 in condition.signs else -difference, condition.signs
            )
            self.gap = condition.polynomial - self.written.polynomial
        elif isinstance(condition, Atom) and condition.signs == ZERO:
            self.gap = condition.polynomial
        if self.gap is not None and reduces_to_zero(rewriting.system, [self.gap]):
            self.gap *= 0

    def is_met(self, equalities: Equalities) -> bool:
        case, condition, written = equalities.case, self.condition, self.written
        if written and not (case.has_value(written.polynomial) and case.holds(written)):
            return False
        if self.gap is not None:
            return self._vanishes(self.gap, equalities)
        if case.holds(condition):
            return True
        if not isinstance(condition, Atom) or 0 not in condition.signs:
            return False
        return self._vanishes(condition.polynomial, equalities)

    def _vanishes(self, value: Polynomial, equalities: Equalities) -> bool:
        if not value or equalities.case.seen(value):
            return not value
        return equalities.vanishes(value) or self._is_undone(value, equalities)

    def _is_undone(self, value: Polynomial, equalities: Equalities) -> bool:
        """A real number is 0 if its exponential is 1, or if its cosine is 1 and it is below 2π."""
        case, angles = equalities.case, self.angles
        if case.system.is_complex(value):
            return False
        images: list[Any] = []
        if any(each in LOGARITHMS for each in self.functions):
            images.append((angles.growth(value)[0], []))
        if any(each in ARCS for each in self.functions):
            limits = [Atom(2 * angles.pi + sign * value, POSITIVE) for sign in (1, -1)]
            images.append((angles.turn(value)[0], limits))
        angles.refuse_stale()
        return any(
            case.has_value(image - 1 + angles.pi * bool(limits))
            and equalities.vanishes(image - 1)
            and all(map(case.holds, limits))
            for image, limits in images
        )
