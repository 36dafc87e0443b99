"""The value of an expression at a point: a fraction where it is rational, else a tight ball."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, TypeAlias

import flint
import sympy
from flint import acb, arb, fmpq
from sympy.core.relational import Relational

from ...algebra.notation import Scalar
from ...algebra.scalars import Guard, Interior, Named, Series, Where, children, nodes
from ..errors import UnsupportedError, unsupported
from .conditions import RELATIONS

Point: TypeAlias = Mapping[Scalar, Scalar]
Value: TypeAlias = Any  # a fraction, a real or complex ball, a truth value, or UNDEFINED

# Division by zero, the root of a negative number, or a comparison too close to call.
UNDEFINED = object()

_BITS = 256
_ENTIRE = {"cos", "sin", "tan", "cot", "cosh", "sinh", "tanh", "coth", "exp"}
_REAL = {"log", "atan", "atan2", "asin", "acos", "atanh", "asinh", "acosh", "Abs"}
_CONSTANTS: dict[Scalar, Callable[[], Value]] = {
    sympy.pi: arb.pi,
    sympy.E: arb.const_e,
    sympy.I: lambda: acb(0, 1),
    sympy.true: lambda: True,
    sympy.false: lambda: False,
}


class Evaluation:
    """The values of `nodes`, which come after their parts, at `point`.

    Balls cannot show that a value is zero. Where that matters, `is_zero_at` is asked for a proof.
    """

    def __init__(
        self,
        nodes: Sequence[Scalar],
        point: Point,
        is_zero_at: Callable[[Scalar, Point], bool] = lambda *_: False,
    ) -> None:
        self.point = point
        self.values: dict[Scalar, Value] = {}
        self._is_zero_at = is_zero_at
        self._guards: list[Scalar] = []
        with flint.ctx.workprec(_BITS):
            for node in nodes:
                self.values[node] = self._evaluate(node)

    def guard_acts_in(self, roots: Sequence[Scalar]) -> bool:
        """Whether a guard acts that `roots` depend on, given the branches that are taken here."""

        def parts(node: Scalar) -> Sequence[Scalar]:
            if isinstance(node, Where):
                condition, if_true, if_false = node.args
                if isinstance(node, Series):
                    return (if_false,)
                return condition, if_true if self.values[condition] is True else if_false
            return (node.definition,) if isinstance(node, Named) else node.args

        return bool(self._guards) and not set(self._guards).isdisjoint(nodes(roots, parts))

    def difference(self, left: Scalar, right: Scalar) -> Value:
        with flint.ctx.workprec(_BITS):
            return _combine(operator.sub, [self.values[left], self.values[right]])

    def sign(self, difference: Value) -> int:
        """That of a value which is certainly not zero."""
        if isinstance(difference, acb):
            raise UnsupportedError("a comparison is supported for real values only", "I")
        return 1 if difference > 0 else -1

    def are_equal(self, left: Scalar, right: Scalar) -> bool:
        """Whether the two certainly are."""
        difference = self.difference(left, right)
        is_open = isinstance(difference, (arb, acb)) and not is_nonzero(difference)
        return is_zero(difference) or (is_open and self._is_zero_at(left - right, self.point))

    def _has_tie(self, condition: Scalar) -> bool:
        def parts(node: Scalar) -> Sequence[Scalar]:
            return () if isinstance(node, Relational) else children(node)

        tests = (each for each in nodes([condition], parts) if isinstance(each, Relational))
        return not all(is_nonzero(self.difference(*each.args)) for each in tests)

    def _alone(self, node: Scalar) -> Value:
        if isinstance(node, sympy.CRootOf):
            roots = flint.fmpz_poly(list(map(int, node.poly.all_coeffs()[::-1]))).complex_roots()
            return [root.real for root, _ in roots if root.imag.is_zero()][node.index]
        for part in node.args:
            self.values[part] = self._alone(part)
        return self._evaluate(node)

    def _evaluate(self, node: Scalar) -> Value:
        if isinstance(node, Named):
            is_edge = isinstance(node, Interior) and self._has_tie(node.definition)
            return UNDEFINED if is_edge else self.values[node.definition]
        if node.is_Symbol:
            return self._alone(self.point[node])
        if node.is_Rational:
            return fmpq(node.p, node.q)
        if not node.args:
            if node.is_Float:
                return self._evaluate(sympy.Rational(str(node)))
            return _CONSTANTS[node]() if node in _CONSTANTS else UNDEFINED
        parts = [self.values[part] for part in node.args]
        if isinstance(node, Where):
            return self._choice(node, *parts)
        if any(part is UNDEFINED for part in parts):
            return UNDEFINED
        if node.is_Add or node.is_Mul:
            return _combine(operator.add if node.is_Add else operator.mul, parts)
        if not isinstance(node, sympy.Expr):
            return self._truth(node, parts)
        value = self._power(node, parts[0]) if node.is_Pow else self._function(node, parts)
        return UNDEFINED if isinstance(value, (arb, acb)) and not value.is_finite() else value

    def _choice(self, node: Scalar, condition: Value, if_true: Value, if_false: Value) -> Value:
        if isinstance(node, Series):
            return if_false
        if condition is UNDEFINED:
            return UNDEFINED
        if not isinstance(condition, bool):
            raise UnsupportedError("a choice needs a condition, such as x > 0", "where")
        if condition and isinstance(node, Guard):
            self._guards.append(node)
        return if_true if condition else if_false

    def _at_edge(self, node: Scalar, *edges: int) -> Value:
        """The value of `node`, as an integer if it is provably one of the `edges`."""
        value = self.values[node]
        for edge in edges if isinstance(value, arb) else ():
            if value.contains(edge) and self._is_zero_at(node - edge, self.point):
                return fmpq(edge)
        return value

    def _power(self, node: Scalar, base: Value) -> Value:
        exponent = node.exp
        if not exponent.is_Rational:
            raise unsupported(node)
        if exponent.p < 0 and not is_nonzero(base):
            return UNDEFINED
        if exponent.q > 1:
            base = _root(self._at_edge(node.base, 0), exponent.q)
        if base is UNDEFINED or isinstance(base, fmpq):
            return base if base is UNDEFINED else base**exponent.p
        power = reduce(operator.mul, [base] * abs(exponent.p))  # `**` fails on a ball around 0
        return 1 / power if exponent.p < 0 else power

    def _function(self, node: Scalar, parts: list[Value]) -> Value:
        name, argument = type(node).__name__, parts[0]
        if name not in _ENTIRE | _REAL or node.func is not getattr(sympy, name):
            raise unsupported(node)
        if name in _REAL and any(isinstance(part, acb) for part in parts):
            raise UnsupportedError(f"{name} is supported for real values only", name)
        if name == "Abs":
            return abs(argument)
        if name == "atan2":
            y, x = self._at_edge(node.args[0], 0), parts[1]
            value = arb.atan2(_ball(y), _ball(x)) if is_nonzero(x) or is_nonzero(y) else UNDEFINED
        else:
            edges = (1, -1) if name in ("asin", "acos", "acosh") else ()
            value = getattr(_ball(self._at_edge(node.args[0], *edges)), name)()
        if isinstance(value, arb) and value.is_exact() and value.is_integer():
            return fmpq(value.unique_fmpz())
        return value

    def _truth(self, node: Scalar, parts: list[Value]) -> Value:
        if isinstance(node, sympy.Not):
            return not parts[0]
        if isinstance(node, (sympy.And, sympy.Or)):
            return all(parts) if isinstance(node, sympy.And) else any(parts)
        if not isinstance(node, Relational):
            raise unsupported(node)
        difference = _combine(operator.sub, parts)
        if is_nonzero(difference):
            return self.sign(difference) in RELATIONS[node.rel_op]
        return 0 in RELATIONS[node.rel_op] if self.are_equal(*node.args) else UNDEFINED


def is_zero(value: Value) -> bool:
    return isinstance(value, fmpq) and value == 0


def is_nonzero(value: Value) -> bool:
    """Whether `value` is certainly not zero."""
    if isinstance(value, fmpq):
        return bool(value != 0)
    return value is not UNDEFINED and not value.contains(0)


def exceeds(value: Value, bound: float) -> bool:
    return not abs(value) <= fmpq(*float(bound).as_integer_ratio())


def as_number(value: Value) -> Scalar:
    """A SymPy number for print: exact for a fraction, else rounded to 12 digits."""
    if isinstance(value, fmpq):
        return sympy.Rational(int(value.p), int(value.q))
    real, imaginary = (0 if part.contains(0) else float(part) for part in (value.real, value.imag))
    return sympy.N(real + sympy.I * imaginary, 12)


def _ball(value: Value) -> Value:
    return arb(value) if isinstance(value, fmpq) else value


def _combine(operation: Callable[[Any, Any], Any], parts: list[Value]) -> Value:
    if any(part is UNDEFINED for part in parts):
        return UNDEFINED
    if any(isinstance(part, bool) for part in parts):
        raise UnsupportedError("a condition is no number; write where(condition, 1, 0)", "let")
    if all(isinstance(part, fmpq) for part in parts):
        return reduce(operation, parts)
    if operation is operator.mul and any(map(is_zero, parts)):
        return fmpq(0)
    return reduce(operation, map(_ball, parts))


def _root(base: Value, degree: int) -> Value:
    if isinstance(base, fmpq) and base >= 0:
        guess = fmpq(base.p.root(degree), base.q.root(degree))
        if guess**degree == base:
            return guess
    return UNDEFINED if isinstance(base, acb) or not base > 0 else _ball(base).root(degree)
