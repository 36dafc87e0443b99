"""Whether a polynomial vanishes in one case of a proof: by its equations, or by its signs."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import mul

import flint

from .cases import Case
from .conditions import NONNEGATIVE, NONZERO, ZERO, Atom, Condition
from .ideals import Ideal
from .polynomials import Polynomial, factors, holds, square_root, substituted, variables
from .reduction import Goal
from .rules import Choice, Power, Reciprocal, TooLongError

_LONGEST = 3000  # terms of a radicand that is factored
_LARGEST = 2**100  # number that is factored


class _OpenError(Exception):
    """A condition has to be settled first."""


class Equalities:
    def __init__(self, case: Case) -> None:
        self.case, self.system, self.knowledge = case, case.system, case.knowledge
        self._ideals: dict[object, Ideal] = {}
        self._equations: dict[bool, list[Polynomial]] = {}
        self._plain: dict[int, Polynomial] = {}
        self._sizes: dict[str, Polynomial] = {}

    def vanishes(self, polynomial: Polynomial) -> bool:
        """`polynomial` must have a value in the case."""
        try:
            rest, divisors = self._normal(polynomial)
            if self._follows(rest, divisors, plainly=False):
                return True
        except _OpenError:
            return False
        try:
            if self._follows(*self._normal(self._with_plain_roots(rest)), plainly=True):
                return True
        except (_OpenError, TooLongError):
            pass
        return self.case.holds(Atom(rest, ZERO))

    def is_impossible(self) -> bool:
        """Whether the equations contradict each other, or make a denominator vanish."""
        rules = (self.system.slots[x].rule for x in sorted(self.case.live))
        divisors = [rule.value for rule in rules if isinstance(rule, Reciprocal)]
        return any(map(self.vanishes, [self.system.one, *divisors]))

    def _outcome(self, condition: Condition) -> bool:
        truth = self.knowledge.truth(condition)
        if truth is None:
            self.knowledge.ask(condition)
            raise _OpenError
        return truth

    def _normal(self, polynomial: Polynomial, below: int | None = None) -> Goal:
        """What remains under the rules `below` a variable. It is zero where `polynomial` is."""
        goal, slots = Goal(polynomial), self.system.slots
        for x in reversed(range(len(slots) if below is None else below)):
            rule = slots[x].rule
            if rule is None or not holds(goal.polynomial, x):
                continue
            if below is None and self.knowledge.signs_of_term(((x, 1),), 1) == ZERO:
                rule = Power(1, self.system.zero)
            if isinstance(rule, Choice):
                rule = rule.taken(self._outcome(rule.condition))
            goal = goal.after(self.system, rule, x)
        return goal

    def _zeros(self, plainly: bool) -> list[Polynomial]:
        """The equations of the case, reduced; `plainly`, with their roots rewritten as well."""
        if plainly not in self._equations:
            final = [z for z in self.knowledge.zeros if not next(self.system.rules_of(z), None)]
            found = []
            for each in self._zeros(False) if plainly else self.case.equations:
                try:
                    equation = self._with_plain_roots(each) if plainly else each
                    found.append(self._normal(equation, len(self.system.slots)).polynomial)
                except (_OpenError, TooLongError):
                    continue
            self._equations[plainly] = list(filter(None, found + final * (not plainly)))
        return self._equations[plainly]

    def _ideal(self, generators: list[Polynomial], goal: Polynomial) -> Ideal:
        """The ideal of the `generators`, and of the rules for the roots in them and in `goal`."""
        generators, roots = list(generators), set()
        pending = [x for each in (goal, *generators) for x in variables(each)]
        while pending:
            x = pending.pop()
            if isinstance(rule := self.system.slots[x].rule, Power) and x not in roots:
                roots.add(x)
                relation = self._normal(self.system[x] ** rule.degree - rule.value, x).polynomial
                generators.append(relation)
                pending += variables(relation)
        key = frozenset(map(str, generators))
        if key not in self._ideals:
            self._ideals[key] = Ideal(generators)
        return self._ideals[key]

    def _follows(self, rest: Polynomial, divisors: Sequence[Polynomial], *, plainly: bool) -> bool:
        if not rest or not (zeros := self._zeros(plainly)):
            return not rest
        scale = reduce(mul, divisors, self.system.one)
        ideal = self._ideal(zeros, rest * scale)
        return not (rest := ideal.reduced(rest)) or not ideal.reduced(rest * scale)

    def _with_plain_roots(self, polynomial: Polynomial) -> Polynomial:
        """An equal polynomial, in which each square root is that of a prime or an irreducible."""
        top, bottom = self._fraction(polynomial)
        return top * self.system.reciprocal(bottom)

    def _fraction(self, polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
        top, bottom = self.system.fraction(polynomial, self._outcome, _LONGEST)
        for x in sorted({*variables(top), *variables(bottom)}, reverse=True):
            if (plain := self._plain_root(x)) != self.system[x]:
                top, bottom = (substituted(each, x, plain) for each in (top, bottom))
                return self._fraction(top * self.system.reciprocal(bottom))
        return top, bottom

    def _plain_root(self, x: int) -> Polynomial:
        system, slot = self.system, self.system.slots[x]
        if not (slot.is_principal_root and isinstance(slot.rule, Power) and slot.rule.degree == 2):
            return system[x]
        if x not in self._plain:
            top, bottom = map(self._simplest, self._fraction(slot.rule.value))
            self._plain[x] = self._root_of_size(top) * system.reciprocal(self._root_of_size(bottom))
        return self._plain[x]

    def _simplest(self, polynomial: Polynomial) -> Polynomial:
        """`polynomial` under the equations that hold no root, unless it is a square as it is."""
        slots = self.system.slots
        zeros = [z for z in self._zeros(False) if not any(slots[x].rule for x in variables(z))]
        if not zeros or square_root(polynomial) is not None:
            return polynomial
        return self._ideal(zeros, self.system.one).reduced(polynomial)

    def _root_of_size(self, polynomial: Polynomial) -> Polynomial:
        """√|p|, factor by factor."""
        if not polynomial:
            return polynomial
        constant, parts = factors(polynomial)
        number = abs(constant.p) * constant.q
        primes = flint.fmpz(number).factor() if number < _LARGEST else [(number, 1)]
        root = self.system.one / constant.q
        for factor, power in [*((self.system.one * p, n) for p, n in primes), *parts]:
            size = factor if power % 4 == 0 else self._size(factor)
            root *= size ** (power // 2)
            if power % 2:
                root *= (plain := self.system.root(size))
                self._plain.update(dict.fromkeys(variables(plain), plain))
        return root

    def _size(self, factor: Polynomial) -> Polynomial:
        if (key := str(factor)) not in self._sizes:
            signs = self.case.search.signs(factor, strictly=False)
            is_open = signs >= NONZERO
            is_positive = self._outcome(Atom(factor, NONNEGATIVE)) if is_open else -1 not in signs
            self._sizes[key] = factor if is_positive else -factor
        return self._sizes[key]
