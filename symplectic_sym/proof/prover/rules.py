"""The variables of a proof, each with a rule that ties it to the variables before it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeAlias

from .conditions import ANY, NONNEGATIVE, NONZERO, Atom, Condition, Signs
from .polynomials import (
    Polynomial,
    coefficients,
    exact_quotient,
    generator,
    holds,
    ring,
    square_root,
    variables,
)


@dataclass(frozen=True)
class Power:
    """The variable to the power `degree` is `value`: a name if that is 1, else a root."""

    degree: int
    value: Polynomial


@dataclass(frozen=True)
class Reciprocal:
    value: Polynomial


@dataclass(frozen=True)
class Choice:
    condition: Condition
    if_true: Polynomial
    if_false: Polynomial

    def taken(self, truth: bool) -> Power:
        return Power(1, self.if_true if truth else self.if_false)


Rule: TypeAlias = Power | Reciprocal | Choice


@dataclass
class Slot:
    """What is known of one variable.

    It has a value exactly where the polynomials that it `uses` have one and its `domain` holds;
    a choice needs the chosen branch as well. There it has one of the `signs`, the sign of
    `signed_like`, and its `facts` hold.
    """

    rule: Rule | None = None
    signs: Signs = ANY
    uses: list[Polynomial] = field(default_factory=list)
    domain: list[Condition] = field(default_factory=list)
    facts: list[Condition] = field(default_factory=list)
    signed_like: Polynomial | None = None
    is_complex: bool = False
    # For samples alone: the name and the arguments of the function that it is; whether it is large.
    function: tuple[Any, ...] = ()
    is_dominant: bool = False

    @property
    def is_principal_root(self) -> bool:
        return isinstance(self.rule, Power) and self.rule.degree > 1 and self.signs == NONNEGATIVE


class CrowdedError(Exception):
    """The ring has no variable left. The work is done again in a larger one."""


class StaleError(Exception):
    """An angle needs a finer step than it was given. The work is done again with that."""


class TooLongError(Exception):
    """A polynomial has grown past what a step that is only an attempt may cost."""


class System:
    """A ring of a fixed `size`, whose variables are handed out in order. Equal things share one."""

    def __init__(self, size: int) -> None:
        self.ring = ring(size)
        self.zero, self.one = self.ring.constant(0), self.ring.constant(1)
        self.slots: list[Slot] = []
        self._shared: dict[object, Polynomial] = {}
        self._definitions: dict[str, str] = {}  # so that a name and its value share their root
        self._complex: list[int] = []

    def __contains__(self, key: object) -> bool:
        return key in self._shared

    def __getitem__(self, variable: int) -> Polynomial:
        return generator(self.ring, variable)

    def variable(self, key: object, slot: Slot) -> Polynomial:
        if key not in self._shared:
            if len(self.slots) == self.ring.nvars():
                raise CrowdedError
            if slot.is_complex or self.is_complex(*slot.uses):
                self._complex.append(len(self.slots))
                slot = Slot(slot.rule, uses=slot.uses, is_complex=True)
            self._shared[key] = self[len(self.slots)]
            self.slots.append(slot)
        return self._shared[key]

    def slot(self, variable: Polynomial) -> Slot:
        return self.slots[variables(variable)[0]]

    def is_complex(self, *polynomials: Polynomial) -> bool:
        return any(holds(each, x) for x in self._complex for each in polynomials)

    def name(self, value: Polynomial) -> Polynomial:
        if len(value) <= 1 and value.total_degree() <= 1:  # a number, or a variable as it is
            return value
        text = str(value)
        named = self.variable((1, text), Slot(Power(1, value), uses=[value]))
        self._definitions[str(named)] = self._definitions.get(text, text)
        return named

    def root(self, value: Polynomial, degree: int = 2) -> Polynomial:
        """The root that is not negative."""
        if degree > 2 and degree % 2 == 0:
            return self.root(self.root(value), degree // 2)
        if degree == 2 and value.is_constant() and (exact := square_root(value)) is not None:
            return exact if not exact or exact.leading_coefficient() > 0 else -exact
        slot = Slot(Power(degree, value), NONNEGATIVE, [value], [Atom(value, NONNEGATIVE)])
        return self.variable((degree, self._definitions.get(str(value), str(value))), slot)

    def reciprocal(self, value: Polynomial) -> Polynomial:
        if value and value.is_constant():
            return self.one / value
        slot = Slot(Reciprocal(value), NONZERO, [value], [Atom(value, NONZERO)])
        return self.variable((-1, str(value)), slot)

    def choice(self, condition: Condition, if_true: Polynomial, if_false: Polynomial) -> Polynomial:
        slot = Slot(
            Choice(condition, if_true, if_false),
            uses=[atom.polynomial for atom in condition.atoms()],
            is_complex=self.is_complex(if_true, if_false),
        )
        return self.variable((condition, str(if_true), str(if_false)), slot)

    def fraction(
        self, polynomial: Polynomial, outcome: Callable[[Condition], bool], longest: int
    ) -> tuple[Polynomial, Polynomial]:
        """A numerator and a denominator to which no rule applies.

        The denominator is not zero where `polynomial` is defined. `outcome` makes the choices.
        """
        top, bottom = polynomial, self.one
        while found := [*islice(self.rules_of(top), 1), *islice(self.rules_of(bottom), 1)]:
            x, rule = max(found, key=lambda each: each[0])
            rule = rule.taken(outcome(rule.condition)) if isinstance(rule, Choice) else rule
            (top, above), (bottom, below) = (self.apply(rule, x, each) for each in (top, bottom))
            top, bottom = top * rule.value**below, bottom * rule.value**above
            if max(len(top), len(bottom)) > longest or not bottom:
                raise TooLongError
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        return top, bottom

    def rules_of(self, polynomial: Polynomial) -> Iterator[tuple[int, Rule]]:
        """The rules that change `polynomial`, the last one first."""
        for x in variables(polynomial):
            rule = self.slots[x].rule
            degree = rule.degree if isinstance(rule, Power) else 1
            if rule and (degree == 1 or polynomial // self[x] ** degree):
                yield x, rule

    def apply(self, rule: Power | Reciprocal, x: int, goal: Polynomial) -> tuple[Polynomial, int]:
        """`goal` under the rule for `x`, and the power of the rule's value that multiplies it."""
        if isinstance(rule, Power):
            return goal % (self[x] ** rule.degree - rule.value), 0
        parts = coefficients(goal, x) or [goal]
        while len(parts) > 1 and (quotient := exact_quotient(parts[-1], rule.value)) is not None:
            parts[-2:] = [parts[-2] + quotient]  # what cancels need not be multiplied through
        result = self.zero
        for part in parts:
            result = result * rule.value + part
        return result, len(parts) - 1
