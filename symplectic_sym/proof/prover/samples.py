"""Floating-point values of the variables at random points, which steer a proof.

Where samples show both signs, no search for one sign can succeed, and none is made. That is all
they do: a wrong sample could cost a proof, but never make one.
"""

from __future__ import annotations

from collections.abc import Iterable
from random import Random
from typing import Any, TypeAlias

import numpy as np

from .conditions import Atom, Condition, Signs
from .polynomials import Polynomial, terms
from .rules import Choice, Power, Reciprocal, Slot, System

Values: TypeAlias = Any  # for each point, a plain and a noisy value; NaN where there is none

_COUNT = 384
_NOISE, _MARGIN = 1e-11, 1000
_LONGEST = 3000  # terms


class Samples:
    def __init__(self, system: System) -> None:
        self._system, self._random = system, Random(0)
        self._variables: list[Values] = []
        self._signs: dict[str, Values] = {}

    def where(self, conditions: Iterable[Condition], defined: Iterable[int]) -> Values:
        """The points at which the `conditions` clearly hold, and these variables have values."""
        found = [self._truth(each) == 1 for each in conditions]
        self._catch_up()
        found += [np.isfinite(self._variables[x]).all(axis=0) for x in defined]
        return np.logical_and.reduce([np.ones(_COUNT, bool), *found])

    def signs(self, polynomial: Polynomial, points: Values) -> Signs:
        """Those that `polynomial` clearly takes at the `points`."""
        if not points.any():
            return frozenset()
        self._catch_up()
        found = self._sign(polynomial)[points]
        return frozenset(sign for sign in (1, -1) if (found == sign).any())

    def fails(self, condition: Condition, points: Values) -> bool:
        return bool((self._truth(condition)[points] == 0).any())

    def _catch_up(self) -> None:
        while len(self._variables) < len(self._system.slots):
            slot = self._system.slots[len(self._variables)]
            with np.errstate(all="ignore"):
                value = np.ones((2, _COUNT)) * self._variable(slot)
            for condition in slot.domain:
                value[:, self._truth(condition, known=True) != 1] = np.nan
            self._variables.append(value)
            for condition in slot.facts:
                value[:, self._truth(condition, known=True) == 0] = np.nan

    def _variable(self, slot: Slot) -> Values:
        rule = slot.rule
        if slot.is_complex:
            return np.nan
        if slot.function:
            name, *arguments = slot.function
            function: Any = getattr(np, name, np.nan)
            return function(*map(self._value, arguments)) if arguments else function
        if isinstance(rule, Choice):
            truth = self._truth(rule.condition, known=True)
            chosen = np.where(truth == 1, self._value(rule.if_true), self._value(rule.if_false))
            return chosen + 0 * truth
        if isinstance(rule, Reciprocal):
            return 1 / self._value(rule.value)
        if isinstance(rule, Power):
            size = self._value(rule.value) ** (1 / rule.degree)
            return (
                size if rule.degree == 1 or slot.is_principal_root else size * self._draw(slot)[1]
            )
        size, sign = self._draw(slot)
        return size * sign

    def _draw(self, slot: Slot) -> tuple[Values, Values]:
        """Sizes and signs. Half of the points make a symmetric matrix positive definite."""
        sizes = np.array([self._random.lognormvariate(-0.3, 1) for _ in range(_COUNT)])
        signs = np.array(self._random.choices(sorted(slot.signs - {0}) or [0], k=_COUNT))
        if slot.is_dominant:
            sizes[::2], signs[::2] = 3 + 5 * sizes[::2], 1
        return sizes, signs

    def _value(self, polynomial: Polynomial) -> Values:
        total = np.zeros((2, _COUNT))
        if len(polynomial) > _LONGEST:
            return total + np.nan
        with np.errstate(all="ignore"):
            for k, (monomial, coefficient) in enumerate(terms(polynomial)):
                size = float(coefficient) if coefficient.height_bits() < 1000 else np.nan
                part = np.array([[size], [size * (1 + _NOISE * np.sin(k + 1))]])
                for x, power in monomial:
                    # A condition on a variable may speak of a later one, which has no value yet.
                    value = self._variables[x] if x < len(self._variables) else np.nan
                    part = part * value**power
                total += part
        return total

    def _sign(self, polynomial: Polynomial) -> Values:
        if (key := str(polynomial)) not in self._signs:
            plain, noisy = self._value(polynomial)
            with np.errstate(all="ignore"):
                is_clear = abs(plain) > _MARGIN * abs(noisy - plain)
            self._signs[key] = np.where(is_clear, np.sign(plain), np.nan)
        return self._signs[key]

    def _truth(self, condition: Condition, *, known: bool = False) -> Values:
        """1 or 0; NaN where it is not clear. `known` says that its variables have their values."""
        if not known:
            self._catch_up()
        if isinstance(condition, Atom):
            sign = self._sign(condition.polynomial)
            return np.isin(sign, list(condition.signs)) + 0 * sign
        parts = (self._truth(each, known=True) for each in condition.parts)
        start = np.full(_COUNT, float(condition.needs_all))
        return (np.minimum if condition.needs_all else np.maximum).reduce([start, *parts])
