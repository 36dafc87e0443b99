"""From SymPy expressions to machine operations, each of which is done once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import sympy

from ..algebra.notation import Scalar
from ..algebra.precision import ROUNDING
from ..algebra.scalars import Named, Where, children
from ..proof.errors import unsupported

_TRANSCENDENTAL = "cos sin tan cosh sinh tanh exp acos asin atan atan2 acosh asinh atanh log"
FUNCTIONS = {name: getattr(sympy, name) for name in _TRANSCENDENTAL.split()} | {"abs": sympy.Abs}
COMPARISONS = "<", "<=", ">", ">="


@dataclass(frozen=True, eq=False)
class Operation:
    """An operator or function on `operands`; or an input, a constant or the rounding unit."""

    name: str
    operands: tuple[Operation, ...] = ()
    value: Scalar = None

    @property
    def is_condition(self) -> bool:
        return self.name in (*COMPARISONS, "&", "|", "logical_not")


class Lowering:
    """The operation for each of `nodes`, which come after their parts."""

    def __init__(self, nodes: Sequence[Scalar]) -> None:
        self.operation: dict[Scalar, Operation] = {}
        self._known: dict[object, Operation] = {}
        self._named: set[Operation] = set()
        self._uses = Counter(child for node in nodes for child in children(node))
        for node in nodes:
            self.operation[node] = self._lower(node)

    def _do(self, name: str, *operands: Operation, value: Scalar = None) -> Operation:
        key = name, frozenset(operands) if name in ("+", "*") else operands, value
        return self._known.setdefault(key, Operation(name, operands, value))

    def _fold(self, name: str, operands: Sequence[Operation]) -> Operation:
        return reduce(lambda left, right: self._do(name, left, right), operands)

    def _constant(self, value: Scalar) -> Operation:
        return self._do("constant", value=sympy.sympify(value))

    def _lower(self, node: Scalar) -> Operation:
        parts = [self.operation[child] for child in children(node)]
        if node == ROUNDING:
            return self._do("rounding")
        if isinstance(node, Named):
            if node.is_intermediate:
                self._named.add(parts[0])
            return parts[0]
        if node.is_Symbol:
            return self._do("input", value=node)
        if node.is_Rational or node.is_NumberSymbol:
            return self._constant(node)
        if node.is_Add or node.is_Mul:
            return self._sum(sympy.Add.make_args(node))
        if node.is_Pow:
            return self._power(node, parts[0])
        if isinstance(node, Where):
            return self._do("where", *parts)
        if isinstance(node, (sympy.And, sympy.Or)):
            return self._fold("&" if isinstance(node, sympy.And) else "|", parts)
        if isinstance(node, sympy.Not):
            return self._do("logical_not", *parts)
        if getattr(node, "rel_op", None) in COMPARISONS:
            return self._do(node.rel_op, *parts)
        name = type(node).__name__
        if name.lower() in FUNCTIONS:
            return self._do(name.lower(), *parts)
        raise unsupported(node, "generated code")

    def _sum(self, terms: Sequence[Scalar]) -> Operation:
        """Terms whose coefficients have one size are added up first, and scaled once."""
        groups: dict[Scalar, list[tuple[bool, Operation]]] = {}
        for term in terms:
            coefficient, rest = term.as_coeff_Mul()
            size, factors = abs(coefficient), sympy.Mul.make_args(rest)
            if term.is_Rational:
                size, factors = sympy.S.One, [size]
            elif all(map(self._is_divisor, factors)):
                size, factors = sympy.S.One, [size, *factors]
            magnitude = self._product(factors)
            is_negative = bool(coefficient < 0)
            if magnitude.name == "negative" and magnitude not in self._named:
                is_negative, magnitude = not is_negative, magnitude.operands[0]
            groups.setdefault(size, []).append((is_negative, magnitude))
        scaled = []
        for size, group in groups.items():
            is_negative, total = self._signed_sum(group)
            scaled.append((is_negative, self._scale(size, total)))
        is_negative, total = self._signed_sum(scaled)
        if is_negative and total.name == "-":
            return self._do("-", *reversed(total.operands))
        return self._do("negative", total) if is_negative else total

    def _signed_sum(self, terms: list[tuple[bool, Operation]]) -> tuple[bool, Operation]:
        added = [term for is_negative, term in terms if not is_negative]
        subtracted = [term for is_negative, term in terms if is_negative]
        if not added:
            return True, self._fold("+", subtracted)
        return False, self._fold("-", [self._fold("+", added), *subtracted])

    def _scale(self, size: Scalar, operand: Operation) -> Operation:
        return operand if size == 1 else self._do("*", self._constant(size), operand)

    def _is_divisor(self, factor: Scalar) -> bool:
        """One that serves three times or more becomes a reciprocal instead."""
        return bool(factor.is_Pow and factor.exp < 0 and self._uses[factor] < 3)

    def _product(self, factors: Sequence[Scalar]) -> Operation:
        """With one division at most."""
        above, below = [], []
        for factor in factors:
            operation = self.operation.get(factor) or self._constant(factor)
            if self._is_divisor(factor):
                below.append(operation.operands[1])
            else:
                above.append(operation)
        product = self._fold("*", above or [self._constant(1)])
        return self._do("/", product, self._fold("*", below)) if below else product

    def _power(self, node: Scalar, base: Operation) -> Operation:
        exponent = node.exp
        if not exponent.is_Rational or exponent.q & (exponent.q - 1):
            raise unsupported(node, "generated code")
        for _ in range(exponent.q.bit_length() - 1):
            base = self._do("sqrt", base)
        power = base
        for bit in bin(abs(exponent.p))[3:]:
            power = self._do("*", power, power)
            power = self._do("*", power, base) if bit == "1" else power
        return self._do("/", self._constant(1), power) if exponent < 0 else power
