"""What is known about signs in one case of a proof, and what plainly follows from it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from itertools import islice, product
from operator import mul
from typing import Any

from .conditions import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Condition,
    Signs,
    plus,
    raised,
    sign_of,
    times,
)
from .polynomials import (
    Monomial,
    Polynomial,
    coefficients,
    factors,
    holds,
    monic,
    term,
    terms,
    variables,
)
from .rules import Choice, Power, Reciprocal, System

_MOST_CONSEQUENCES = 100
_SHORT, _FACTORED = 40, 500  # terms


class ImpossibleError(Exception):
    """What is known contradicts itself: the case does not occur."""


class Knowledge:
    """Facts about polynomials that have a value. A fact is kept at every stage of its reduction.

    `zeros` are those that vanish. `questions` are the open conditions that were in the way.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.zeros: list[Polynomial] = []
        self.questions: list[Atom] = []
        self._facts: dict[str, Signs] = {}
        self._by_monomial: dict[Monomial, list[tuple[Atom, Any]]] = defaultdict(list)
        self._monomials: dict[Monomial, Signs] = {}
        self._is_stale = False
        self._learnt: set[object] = set()

    def _noted(self, p: Polynomial) -> Signs:
        if p.is_constant():
            return sign_of(p.leading_coefficient()) if p else ZERO
        return times(sign_of(p.leading_coefficient()), self._facts.get(str(monic(p)), ANY))

    def note(self, p: Polynomial, signs: Signs) -> None:
        """Keep a fact as it stands. `learn` draws conclusions from it."""
        signs &= self._noted(p)
        if not signs:
            raise ImpossibleError
        if not p.is_constant():
            self._facts[str(monic(p))] = times(sign_of(p.leading_coefficient()), signs)
            self._is_stale = True

    def refresh(self) -> None:
        """Let the signs of the variables profit from what was noted since they were worked out."""
        if self._is_stale:
            self._monomials.clear()
        self._is_stale = False

    def truth(self, condition: Condition) -> bool | None:
        """Whether `condition` holds, if that is noted."""
        if isinstance(condition, Atom):
            signs = self._noted(condition.polynomial)
            return True if signs <= condition.signs else None if signs & condition.signs else False
        found = [self.truth(part) for part in condition.parts]
        if (not condition.needs_all) in found:
            return not condition.needs_all
        return None if None in found else condition.needs_all

    def ask(self, condition: Condition) -> None:
        self.questions += [atom for atom in condition.atoms() if self.truth(atom) is None]

    def signs(self, p: Polynomial) -> Signs:
        """The signs that are noted, and that the terms allow."""
        if self.system.is_complex(p):
            return ANY
        return self._termwise(p) & self._noted(p)

    def _termwise(self, p: Polynomial) -> Signs:
        if len(p) > _FACTORED:
            return ANY
        total = ZERO
        for each in terms(p):
            total = plus(total, self.signs_of_term(*each))
            if total == ANY:
                break
        return total

    def signs_of_term(self, monomial: Monomial, coefficient: Any) -> Signs:
        if monomial not in self._monomials:
            if len(monomial) == 1 and monomial[0][1] == 1:
                found = self._signs_of_variable(monomial[0][0])
            else:
                each = (raised(self.signs_of_term(((x, 1),), 1), power) for x, power in monomial)
                found = reduce(times, each, POSITIVE)
            self._monomials[monomial] = found
        return times(sign_of(coefficient), self._monomials[monomial])

    def _signs_of_variable(self, x: int) -> Signs:
        slot = self.system.slots[x]
        found, rule = slot.signs & self._noted(self.system[x]), slot.rule
        if isinstance(rule, Choice):
            truth = self.truth(rule.condition)
            if truth is None:
                return found & (self.signs(rule.if_true) | self.signs(rule.if_false))
            rule = rule.taken(truth)
        if rule is None:
            return found if slot.signed_like is None else found & self.signs(slot.signed_like)
        if isinstance(rule, Power) and rule.degree > 1 and not slot.is_principal_root:
            return found
        signs = self.signs(rule.value)
        if slot.is_principal_root:
            signs = signs if signs == ZERO else signs | NONZERO
        return found & signs

    def facts_with_divisor_of(self, monomial: Monomial) -> Iterator[tuple[Atom, Monomial, Any]]:
        """Facts with a term that divides `monomial`; the quotient; and that term's coefficient."""
        for powers in product(*(range(power, -1, -1) for _, power in monomial[:6])):
            powers += (0,) * (len(monomial) - len(powers))
            pairs = list(zip(monomial, powers, strict=True))
            divisor = tuple((x, part) for (x, _), part in pairs if part)
            for fact, coefficient in self._by_monomial.get(divisor, ()):
                yield fact, tuple((x, n - part) for (x, n), part in pairs if n > part), coefficient

    def around_root(self, p: Polynomial) -> tuple[Polynomial, ...] | None:
        """a, b, r and a² − b² r², if `p` is a + b r, and r is a square root and its last stage."""
        x = next((x for x in variables(p) if self.system.slots[x].rule), None)
        rule = None if x is None else self.system.slots[x].rule
        if x is None or not isinstance(rule, Power) or rule.degree != 2 or holds(rule.value, x):
            return None
        a, b, *higher = coefficients(p, x)
        return None if higher else (a, b, self.system[x], a**2 - b**2 * rule.value)

    def reduced(self, p: Polynomial) -> Polynomial:
        """`p`, simplified by those zeros to which no rule applies."""
        for zero in self.zeros:
            if next(self.system.rules_of(zero), None) is None:
                p %= zero
        return p

    def learn(self, p: Polynomial, signs: Signs, longest: int) -> None:
        """Keep a fact, and those of its consequences that have at most `longest` terms."""
        pending = [(p, signs)]
        for p, signs in islice(pending, _MOST_CONSEQUENCES):
            if len(p) > longest or signs == ANY or self.system.is_complex(p):
                continue
            signs &= self.signs(p)
            self.note(p, signs)
            if len(p) == 1:
                self.refresh()
            if p.is_constant():
                continue
            p, signs = monic(p), times(signs, sign_of(p.leading_coefficient()))
            if (key := (str(p), signs, longest)) in self._learnt:
                continue
            self._learnt.add(key)
            if signs == ZERO and p not in self.zeros:
                self.zeros.append(p)
            if signs != NONZERO and 1 < len(p) <= _SHORT and not self._termwise(p) <= signs:
                for monomial, coefficient in terms(p):
                    self._by_monomial[monomial].append((Atom(p, signs), coefficient))
            pending += self._from_factors(p, signs) or self._from_rule(p, signs)
            pending += self._from_terms(p, signs)

    def _from_factors(self, p: Polynomial, signs: Signs) -> list[tuple[Polynomial, Signs]]:
        """A product without its factors of known sign, and without repeated ones."""
        constant, parts = factors(p) if len(p) <= _FACTORED else (1, [(p, 1)])
        if [power for _, power in parts] == [1]:
            return []
        found = [(factor, NONZERO) for factor, _ in parts if 0 not in signs]
        signs, rest = times(signs, sign_of(constant)), []
        for factor, power in parts:
            own = raised(self.signs(factor) - (ZERO - signs), power)
            if signs == ZERO:
                rest += [factor] * (0 in own)
            elif own in (POSITIVE, NEGATIVE):
                signs = times(signs, own)
            else:
                rest.append(factor**power)
        remaining = reduce(mul, rest, self.system.one)
        is_whole = monic(remaining) == monic(p)
        return found + (self._from_rule(remaining, signs) if is_whole else [(remaining, signs)])

    def _from_rule(self, p: Polynomial, signs: Signs) -> list[tuple[Polynomial, Signs]]:
        x, rule = next(self.system.rules_of(p), (0, None))
        if isinstance(rule, Choice):
            truth = self.truth(rule.condition)
            if truth is None:
                self.ask(rule.condition)
                return []
            rule = rule.taken(truth)
        if rule is None:
            return []
        opened, power = self.system.apply(rule, x, p)
        if isinstance(rule, Reciprocal) and power % 2 and signs not in (ZERO, NONZERO):
            scale = self.signs(rule.value) - ZERO
            return [
                (opened * rule.value, signs) if scale == NONZERO else (opened, times(signs, scale))
            ]
        return [(opened, signs)]

    def _from_terms(self, p: Polynomial, signs: Signs) -> list[tuple[Polynomial, Signs]]:
        """What follows for the terms of a sum, the square of a root, the argument of a function."""
        system, found = self.system, []
        if len(p) == 1 and p.total_degree() == 1:
            like = system.slots[variables(p)[0]].signed_like
            if like is not None:
                found.append((like, times(signs, sign_of(p.leading_coefficient()))))
        if signs == ZERO and 1 < len(p) <= _SHORT:
            each = frozenset().union(*(self.signs_of_term(*each) for each in terms(p)))
            if each <= NONNEGATIVE or each <= NONPOSITIVE:
                found += [(term(system.ring, monomial), ZERO) for monomial, _ in terms(p)]
        if signs in (POSITIVE, NEGATIVE) and 1 < len(p) <= _SHORT:
            sign, parts = min(signs), [(term(system.ring, *each), each) for each in terms(p)]
            helping = [part for part, each in parts if sign in self.signs_of_term(*each)]
            found += [(helping[0], signs)] if len(helping) == 1 else []
        if len(p) <= _SHORT and (split := self.around_root(p)):
            a, b, root, norm = split
            # The norm is p times a − b r.
            other = plus(self.signs(a), times(self.signs(-b), self.signs(root)))
            found.append((norm, times(signs, other)) if a else (-norm, raised(signs, 2)))
        return found
