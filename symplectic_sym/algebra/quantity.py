"""What vectors, matrices and algebra elements share: entries, notation and linear operations."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable
from functools import lru_cache
from numbers import Number
from typing import Any, TypeVar, cast

import sympy

from .equality import refuse_decided, told_apart
from .notation import (
    Binding,
    Definition,
    Guarded,
    Notation,
    Operand,
    Scalar,
    atom,
    cases,
    letter,
    spelled,
)
from .scalars import Guard, Named, Series, Where, as_condition, expand, is_condition, name_scalar
from .trace import record
from .zeros import cancels

Q = TypeVar("Q", bound="Quantity")
V = TypeVar("V")  # a quantity, a scalar or a condition

_LONG = 7  # terms


class Quantity:
    """An immutable tuple of scalar `entries`, with the notation that it was written in."""

    entries: tuple[Scalar, ...]
    letter: str | None = None  # see `called`
    _written: Notation | None = None

    @property
    def labels(self) -> list[str]:
        """One suffix for each entry, such as `12` for row 1 and column 2."""
        raise NotImplementedError

    def _spelled_out(self) -> Notation:
        raise NotImplementedError

    def _from_scalar(self: Q, scalar: Scalar) -> Q:
        """What a bare number means beside this quantity."""
        raise NotImplementedError

    def _space(self) -> object:
        """Two quantities can be added if this is the same for both."""
        raise NotImplementedError

    def _decorate(self, letter: str) -> str:
        return rf"\boldsymbol{{{letter}}}"

    def as_array(self) -> tuple[tuple[int, ...], tuple[Scalar, ...]]:
        """The shape and the entries of the array that stands for this in generated code."""
        return (len(self.entries),), self.entries

    @property
    def notation(self) -> Notation:
        return self._written or self._spelled_out()

    def with_entries(self: Q, entries: Iterable[Scalar], notation: Notation | None = None) -> Q:
        twin = copy.copy(self)
        twin.entries = exact(entries)
        twin.letter, twin._written = None, notation
        return twin

    def map(self: Q, function: Callable[[Scalar], Scalar]) -> Q:
        return self.with_entries(map(function, self.entries))

    def expand(self: Q) -> Q:
        """The same quantity, with plain SymPy expressions, multiplied out, as its entries."""
        return self.map(expand)

    def alike(self: Q, other: Q | Scalar) -> Q:
        """`other` as a quantity of the same space as this one."""
        if is_scalar(other):
            return written_as(Notation(Operand(other)), self._from_scalar(other))
        if not isinstance(other, Quantity) or other._space() != self._space():
            theirs = other._space() if isinstance(other, Quantity) else type(other).__name__
            raise TypeError(f"cannot combine {self._space()} with {theirs}")
        return other  # type: ignore[return-value]

    def __add__(self: Q, other: Q | Scalar) -> Q:
        other = self.alike(other)
        pairs = zip(self.entries, other.entries, strict=True)
        notation = infix(self, " + ", other, Binding.SUM, Binding.SUM)
        return self.with_entries((a + b for a, b in pairs), notation)

    def __radd__(self: Q, other: Scalar) -> Q:
        return self if other == 0 else self.alike(other) + self

    def __sub__(self: Q, other: Q | Scalar) -> Q:
        other = self.alike(other)
        pairs = zip(self.entries, other.entries, strict=True)
        notation = infix(self, " - ", other, Binding.SUM, Binding.DOT)
        return self.with_entries((a - b for a, b in pairs), notation)

    def __rsub__(self: Q, other: Scalar) -> Q:
        return self.alike(other) - self

    def __neg__(self: Q) -> Q:
        notation = Notation("-", Operand(self.notation, Binding.DOT), binding=Binding.SUM)
        return self.with_entries((-entry for entry in self.entries), notation)

    def __mul__(self: Q, factor: Scalar) -> Q:
        return self._scaled(factor, infix(self, r"\,", factor, Binding.PRODUCT, Binding.PRODUCT))

    def __rmul__(self: Q, factor: Scalar) -> Q:
        return self._scaled(factor, infix(factor, r"\,", self, Binding.PRODUCT, Binding.PRODUCT))

    def __truediv__(self: Q, divisor: Scalar) -> Q:
        parts = r"\frac{", Operand(self.notation), "}{", Operand(divisor), "}"
        return self._scaled(sympy.S.One / divisor, Notation(*parts, binding=Binding.PRODUCT))

    def _scaled(self: Q, factor: Scalar, notation: Notation) -> Q:
        if not is_scalar(factor):
            raise TypeError(f"cannot multiply {self._space()} by {type(factor).__name__}")
        factor = sympy.sympify(factor)
        return self.with_entries((times(factor, entry) for entry in self.entries), notation)

    def __eq__(self, other: object) -> bool:
        """Whether the entries agree as rational functions. Use a claim for roots and angles."""
        try:
            other = self.alike(other)
        except TypeError:
            return NotImplemented
        pairs = [(a, b) for a, b in zip(self.entries, other.entries, strict=True) if a != b]
        if any(a.is_Rational and b.is_Rational for a, b in pairs):
            return False
        return cancels(a - b for a, b in pairs) or told_apart(self, other, False)


def is_scalar(value: object) -> bool:
    return isinstance(value, (Number, sympy.Expr)) and not getattr(value, "is_Matrix", False)


def ours(value: Any) -> Any:
    """`value` as a quantity, if it is an element of galgebra or a matrix of SymPy."""
    from .conversion import as_quantity  # which imports the subclasses of Quantity

    return as_quantity(value)


def times(a: Scalar, b: Scalar) -> Scalar:
    """a b. For a factor 0, SymPy would first ask, at length, whether the other one is finite."""
    zero = sympy.S.Zero
    if (a is zero and not b.is_Atom) or (b is zero and not a.is_Atom):
        return zero
    return a * b


def exact(entries: Iterable[Scalar]) -> tuple[Scalar, ...]:
    values = (e if isinstance(e, sympy.Basic) else sympy.sympify(e, strict=True) for e in entries)
    return tuple(_shared(each) if len(each.args) > _LONG else each for each in values)


@lru_cache(maxsize=1 << 12)
def _shared(value: Scalar) -> Scalar:
    """The first of equal values. SymPy compares copies as trees, which takes exponential time."""
    return value


def infix(left: Any, sign: str, right: Any, binding: Binding, right_needs: Binding) -> Notation:
    left, right = (getattr(each, "notation", each) for each in (left, right))
    return Notation(Operand(left, binding), sign, Operand(right, right_needs), binding=binding)


def written_as(notation: Notation | str, value: V) -> V:
    """`value`, typeset as the given LaTeX. This changes neither proofs nor generated code."""
    if isinstance(notation, str):
        notation = atom(notation, value := ours(value))
    if isinstance(value, Quantity):
        return value.with_entries(value.entries, notation)
    return cast(V, name_scalar(getattr(value, "name", ""), value, notation, is_intermediate=False))


def called(letter: str, value: Q) -> Q:
    """`value`, typeset as the LaTeX `letter` in bold or with an arrow; its parts follow suit."""
    value = ours(value)
    named = written_as(value._decorate(letter), value)
    named.letter = f"{{{letter}}}" if {*letter} & {*"_^"} else letter  # its parts add indices
    return named


def let(name: str, value: V, tex: str | None = None, *, shown: bool = False) -> V:
    """Name an intermediate result. It is typeset as `tex`, or is `shown` as it was written.

    Generated code computes it once, under this name. A proof opens the names from the last to
    the first, so that what cancels at one stage never meets the stages before it.
    """
    if not name.isidentifier():
        raise ValueError(f"the name {name!r} is no identifier")
    value = ours(value)
    if isinstance(value, bool) or is_condition(value):
        refuse_decided(value)
    if not isinstance(value, Quantity):
        notation = spelled(value) if shown else atom(tex or letter(name), value)
        return cast(V, _intermediate(name, value, notation))
    whole = Definition(value._decorate(tex or letter(name)), value)
    first: dict[Scalar, Scalar] = {}  # equal entries, as in a symmetric matrix, share a name
    for label, entry in zip(value.labels, value.entries, strict=True):
        if entry not in first:
            gap = "" if len(name) == 1 and label[0].isdigit() else "_"
            notation = atom(f"{{{tex or letter(name)}}}_{{{letter(label)}}}", entry)
            notation.definition = notation.definition if shown else whole
            first[entry] = _intermediate(name + gap + label, entry, notation)
    named = value.with_entries(map(first.get, value.entries), value.notation)
    return named if shown else called(tex or letter(name), named)


def _intermediate(name: str, value: Scalar, notation: Notation) -> Scalar:
    named = name_scalar(name, _by_order(value), notation, is_intermediate=True)
    if isinstance(named, Named):
        record(named)
    return named


def where(condition: Scalar, if_true: V, if_false: V) -> V:
    """A choice between two values. A proof must hold for both."""
    return _choose(Where, condition, if_true, if_false)


def guarded(value: V, *, when: Scalar, use: V | int) -> V:
    """`value`, except that code will `use` something else `when` it is 0/0 or out of range.

    A proof covers the inputs on which the guard does not act. State the exception apart, `given`
    what makes it act; or cover both with `guards=True`.
    """
    return _choose(Guard, when, use, value)


def approximated(value: V, *, when: Scalar, use: V) -> V:
    """`value`, for which code will `use` a series `when` that agrees with it within rounding.

    Proofs take `value` everywhere. That the series is right is for a test to show.
    """
    return _choose(Series, when, use, value)


def _by_order(value: Any) -> Any:
    """`value` with each `Eq` and `Ne` as two comparisons, which every code target has."""
    if isinstance(value, (sympy.And, sympy.Or, sympy.Not)):
        return value.func(*map(_by_order, value.args))
    if not isinstance(value, (sympy.Eq, sympy.Ne)):
        return value
    a, b = value.args
    both = sympy.And(a <= b, a >= b) if isinstance(value, sympy.Eq) else sympy.Or(a < b, a > b)
    return name_scalar("", both, spelled(value), is_intermediate=False)


def _choose(node: type[Where], condition: Scalar, if_true: Any, if_false: Any) -> Any:
    condition, if_true, if_false = _by_order(as_condition(condition)), ours(if_true), ours(if_false)
    if isinstance(if_true, Quantity):
        if_false = if_true.alike(if_false)
    if not isinstance(if_false, Quantity):
        return node(condition, if_true, if_false)
    if_true = if_false.alike(if_true)
    pairs = zip(if_true.entries, if_false.entries, strict=True)
    notation = if_false.notation
    if node is Where:
        notation = cases(condition, if_true.notation, notation)
    elif node is Guard:
        notation = Guarded(condition, if_true.notation, notation)
    return if_false.with_entries((node(condition, a, b) for a, b in pairs), notation)
