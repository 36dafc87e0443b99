"""From expressions to polynomials.

Whatever is not a polynomial (a named intermediate, a root, a reciprocal, a sine, a choice)
becomes a variable of the ring, with a rule that ties it to the variables before it.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from math import prod
from operator import add, mul
from typing import Any, TypeVar

import flint
import sympy
from sympy.core.relational import Relational

from ...algebra.notation import Scalar
from ...algebra.scalars import (
    Guard,
    Named,
    Series,
    Where,
    bare,
    children,
    is_condition,
    nodes,
    signs_of,
)
from ..errors import UnsupportedError, inexact, unsupported
from .angles import Angles
from .conditions import NONNEGATIVE, POSITIVE, RELATIONS, ZERO, Atom, Condition, Junction
from .polynomials import Polynomial, monic
from .rules import CrowdedError, Power, Slot, StaleError, System

T = TypeVar("T")

_LONG = 10_000  # terms of a product whose factors become stages, as if `let` had named them

CIRCULAR = sympy.cos, sympy.sin, sympy.tan, sympy.cot
HYPERBOLIC = sympy.cosh, sympy.sinh, sympy.tanh, sympy.coth
LOGARITHMS = sympy.log, sympy.atanh, sympy.asinh, sympy.acosh
ARCS = sympy.atan, sympy.atan2, sympy.asin, sympy.acos


@dataclass(frozen=True)
class Reading:
    """How expressions are taken.

    `written` lists intermediates in the order of the derivation, which keeps polynomials small.
    Without `conditions`, a condition is only a label for a choice. With `guards`, a guard is a
    choice like any other. Unknowns and names that have a value at the `point` stand for it.
    The products and powers that are `factored` are not multiplied out, so that their signs show.
    """

    written: Iterable[object] = ()
    conditions: bool = False
    guards: bool = False
    factored: Container[Scalar] = ()
    point: Mapping[Scalar, Scalar] = field(default_factory=dict)

    def parts(self, node: Scalar) -> tuple[Scalar, ...]:
        if node.is_Symbol and node in self.point:
            return (self.point[node],)
        if not isinstance(node, Where):
            return () if isinstance(node, sympy.CRootOf) else children(node)
        if isinstance(node, Series):
            return (node.args[2],)
        is_general = isinstance(node, Guard) and not self.guards
        return (*node.args[: int(self.conditions)], *node.args[1 + is_general :])


def in_a_ring(roots: Sequence[Scalar], reading: Reading, work: Callable[[Rewriting], T]) -> T:
    """The result of `work` on the rewritten `roots`, in a ring that proves large enough."""
    needed = nodes(roots, reading.parts)
    ordered = nodes([*filter(set(needed).__contains__, reading.written), *needed], reading.parts)
    size = sum(map(_variables_for, ordered)) + 16 * reading.conditions
    steps: list[Any] = []
    while True:
        try:
            rewriting = Rewriting(System(size - size % 8 + 8), steps, reading, ordered)
            rewriting.angles.refuse_stale()
            return work(rewriting)
        except StaleError:
            continue
        except CrowdedError:
            size += size // 2 + 16


def _variables_for(node: Scalar) -> int:
    if node.is_Add or node.is_Mul or node.is_Rational:
        return 0
    if node.is_Pow:
        return int(not (node.exp.is_Integer and node.exp.p > 0))
    return int(getattr(node, "is_intermediate", True))


class Rewriting:
    """The polynomial or the condition for each of `ordered`, which come after their parts."""

    def __init__(
        self, system: System, steps: list[Any], reading: Reading, ordered: Sequence[Scalar]
    ) -> None:
        self.system, self.reading = system, reading
        self.angles = Angles(system, steps)
        self.unknowns: dict[Scalar, Polynomial] = {}
        self._values: dict[Scalar, Any] = {}
        self._labels: dict[Scalar, Condition] = {}
        for node in ordered:
            self._values[node] = self._rewrite(node, [self._values[p] for p in reading.parts(node)])

    def __getitem__(self, node: Scalar) -> Any:
        return self._values[node]

    def _rewrite(self, node: Scalar, parts: list[Any]) -> Any:
        system = self.system
        if node.is_Rational:
            return system.ring.constant(flint.fmpq(node.p, node.q))
        if isinstance(node, Where):
            return self._choice(node, parts)
        if isinstance(node, Named):
            is_stage = node.is_intermediate and not isinstance(parts[0], (Atom, Junction))
            return system.name(parts[0]) if is_stage else parts[0]
        if node.is_Symbol:
            return parts[0] if parts else self._unknown(node)
        if not isinstance(node, sympy.Expr):
            return self._condition(node, parts)
        if any(isinstance(part, (Atom, Junction)) for part in parts):
            raise UnsupportedError("a condition is no number; write where(condition, 1, 0)", "let")
        power = min(node.exp.p, 4) if node.is_Pow and node.exp.is_Integer else int(node.is_Mul)
        if power > 0 and (node in self.reading.factored or prod(map(len, parts)) ** power > _LONG):
            parts = list(map(self._as_stage, parts))
        if node.is_Add or node.is_Mul:
            return reduce(add if node.is_Add else mul, parts)
        if node.is_Pow:
            return self._power(node, parts[0])
        return self._function(node, parts) if parts else self._constant(node)

    def _as_stage(self, value: Polynomial) -> Polynomial:
        if len(value) < 2:
            return value
        return self.system.name(monic(value)) * value.leading_coefficient()

    def _unknown(self, node: Scalar) -> Polynomial:
        if node not in self.unknowns:
            slot = Slot(signs=signs_of(node), is_dominant=getattr(node, "role", "") == "dominant")
            if (sphere := getattr(node, "sphere", ())) and node == sphere[-1]:
                square = self.system.one - sum(self._unknown(each) ** 2 for each in sphere[:-1])
                slot = Slot(Power(2, square), uses=[square])
            self.unknowns[node] = x = self.system.variable(node, slot)
            bounds = [Atom(1 + sign * x, NONNEGATIVE) for sign in (1, -1)]
            slot.facts += [*bounds, *self._within_sphere(sphere, node)] if sphere else []
        return self.unknowns[node]

    def _within_sphere(self, sphere: tuple[Scalar, ...], node: Scalar) -> list[Atom]:
        """That the squares of the components up to `node` add up to at most 1."""
        parts = sphere[: sphere.index(node) + 1]
        return [Atom(1 - sum(self._unknown(each) ** 2 for each in parts), NONNEGATIVE)]

    def _constant(self, node: Scalar) -> Polynomial:
        system = self.system
        if node is sympy.pi:
            return self.angles.pi
        if node is sympy.E:
            return self.angles.growth(system.one)[0]
        if node is sympy.I:
            return system.variable(node, Slot(Power(2, -system.one), is_complex=True))
        if isinstance(node, sympy.CRootOf):  # a coordinate of a witness
            x = system.variable(node, Slot(is_complex=not node.is_real, function=("nan",)))
            _, *lower = (flint.fmpq(c.p, c.q) for c in node.poly.monic().all_coeffs())
            value = -reduce(lambda total, c: total * x + c, lower, system.zero)
            system.slot(x).rule = Power(len(lower), value)
            return x
        if node.is_NumberSymbol:
            return system.variable(node, Slot(signs=POSITIVE, function=("nan",)))
        if node.is_Float:
            raise inexact(node)
        return system.reciprocal(system.zero)  # NaN or an infinity: no value

    def _power(self, node: Scalar, base: Polynomial) -> Polynomial:
        exponent = node.exp
        if not exponent.is_Rational:
            raise unsupported(node)
        base = self.system.root(base, exponent.q) if exponent.q > 1 else base
        return (self.system.reciprocal(base) if exponent.p < 0 else base) ** abs(exponent.p)

    def _choice(self, node: Scalar, parts: list[Any]) -> Any:
        system = self.system
        if len(parts) == 1:
            return parts[0]
        if not self.reading.conditions:
            test = bare(node.args[0], stages=True)
            label = self._labels.setdefault(test, Atom(system.zero, ZERO))
            return system.choice(label, *parts)
        condition, *branches = parts
        if isinstance(branches[-1], (Atom, Junction)):
            if len(branches) == 1:
                return branches[0]
            cases = zip((condition, ~condition), branches, strict=True)
            return Junction(tuple(Junction(each, needs_all=True) for each in cases), False)
        if len(branches) == 2:
            return system.choice(condition, *branches)
        uses = [*branches, *(atom.polynomial for atom in condition.atoms())]
        return system.variable(node, Slot(Power(1, *branches), uses=uses, domain=[~condition]))

    def _condition(self, node: Scalar, parts: list[Any]) -> Condition:
        if isinstance(node, Relational):
            self._refuse_complex(node, parts)
            return Atom(parts[0] - parts[1], RELATIONS[node.rel_op])
        if isinstance(node, sympy.Not):
            return ~parts[0]
        if isinstance(node, (sympy.And, sympy.Or)) or not parts:
            return Junction(tuple(parts), isinstance(node, sympy.And) or node is sympy.true)
        raise unsupported(node)

    def _function(self, node: Scalar, parts: list[Polynomial]) -> Polynomial:
        system, argument = self.system, parts[0]
        if isinstance(node, sympy.exp):
            return self.angles.growth(argument)[0]
        if isinstance(node, CIRCULAR):
            return self._ratio(CIRCULAR.index(node.func), *self.angles.turn(argument))
        if isinstance(node, HYPERBOLIC):
            up, down = self.angles.growth(argument)
            return self._ratio(HYPERBOLIC.index(node.func), (up + down) / 2, (up - down) / 2)
        if not isinstance(node, (sympy.Abs, *LOGARITHMS, *ARCS)):
            raise unsupported(node)
        self._refuse_complex(node, parts)
        if isinstance(node, sympy.Abs):
            return system.root(argument**2)
        return self.angles.inverse(type(node).__name__, parts)

    def _ratio(self, which: int, even: Polynomial, odd: Polynomial) -> Polynomial:
        """The cosine, sine, tangent or cotangent, counted from 0."""
        if which < 2:
            return (even, odd)[which]
        top, bottom = (odd, even) if which == 2 else (even, odd)
        return top * self.system.reciprocal(bottom)

    def _refuse_complex(self, node: Scalar, parts: list[Polynomial]) -> None:
        if self.system.is_complex(*parts):
            name = "a comparison" if is_condition(node) else type(node).__name__
            raise UnsupportedError(f"{name} is supported for real values only", type(node).__name__)
