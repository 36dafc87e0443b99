"""Vectors of scalars, with the paper's products and projections."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeGuard

import numpy
import sympy

from .notation import Binding, Notation, Operand, Scalar
from .quantity import exact, infix, written_as
from .unsupported import ArrayAdvice


class Vector(ArrayAdvice):
    """A column of scalars, given one by one, as a list or as a SymPy matrix.

    Indices start at 0, so `v[0]` is the paper's v₁.
    """

    def __init__(self, *entries: Scalar) -> None:
        if len(entries) == 1 and _is_column(entries[0]):
            if is_sympy_matrix(entries[0]) and 1 not in entries[0].shape:
                raise ValueError("a vector has one row or one column; use Matrix for more")
            entries = tuple(entries[0])
        self.entries = exact(entries)

    @property
    def labels(self) -> list[str]:
        return [str(k + 1) for k in range(len(self))]

    def _spelled_out(self) -> Notation:
        parts = [part for entry in self for part in (", ", Operand(entry))][1:]
        return Notation(r"\left(", *parts, r"\right)")

    def _from_scalar(self, scalar: Scalar) -> Vector:
        if scalar != 0:
            raise TypeError("0 is the only number that can stand for a vector")
        return Vector(*[0] * len(self))

    def _space(self) -> str:
        return f"a {len(self)}-vector"

    def alike(self, other: Any) -> Vector:
        return super().alike(Vector(other) if _is_column(other) else other)

    def __rmatmul__(self, matrix: Any) -> Vector:
        if not is_sympy_matrix(matrix) or matrix.cols != len(self):
            raise TypeError(f"@ needs a matrix with {len(self)} columns before {self._space()}")
        return Vector(*(dot(Vector(row), self) for row in matrix.tolist()))

    def to_sympy(self) -> Scalar:
        return sympy.Matrix(self.expand().entries)

    def _decorate(self, letter: str) -> str:
        return rf"\vec{{{letter}}}"

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self.entries)

    def __getitem__(self, index: int) -> Scalar:
        return self.entries[index]

    def __repr__(self) -> str:
        return f"Vector{self._readable().entries}"


def is_sympy_matrix(value: object) -> TypeGuard[Any]:
    return isinstance(value, sympy.MatrixBase)


def _is_column(value: object) -> bool:
    return is_sympy_matrix(value) or isinstance(value, (list, tuple, numpy.ndarray))


def _as_vector(value: Any) -> Vector:
    if _is_column(value):
        return Vector(value)
    if not isinstance(value, Vector):
        raise TypeError(
            f"a {type(value).__name__} is no Vector; elements have x | y, x ^ y and x.norm()"
        )
    return value


def axis(k: int, length: int = 3) -> Vector:
    """The unit vector along the k-axis, counted from 1 as in the paper."""
    return Vector(*(int(k == each) for each in range(1, length + 1)))


def dot(a: Vector, b: Vector) -> Scalar:
    a = _as_vector(a)
    b = a.alike(_as_vector(b))
    total = sympy.Add(*(x * y for x, y in zip(a, b, strict=True)))
    if a.entries == b.entries and a.notation.fingerprint == b.notation.fingerprint:
        return written_as(_between_bars(a, "^{2}", Binding.POWER), total)
    return written_as(infix(a, r"\cdot ", b, Binding.DOT, Binding.PRODUCT), total)


def norm(a: Vector) -> Scalar:
    a = _as_vector(a)
    return written_as(_between_bars(a, "", Binding.ATOM), sympy.sqrt(dot(a, a)))


def _between_bars(a: Vector, power: str, binding: Binding) -> Notation:
    return Notation(r"\left|", Operand(a.notation), r"\right|" + power, binding=binding)


def cross(a: Vector, b: Vector) -> Vector:
    """The vector product, which the paper writes as ∧."""
    a, b = _as_vector(a), _as_vector(b)
    if not len(a) == len(b) == 3:
        raise ValueError("cross needs two 3-vectors; in other dimensions, use x ^ y of elements")
    (a1, a2, a3), (b1, b2, b3) = a, b
    product = Vector(a2 * b3 - a3 * b2, a3 * b1 - a1 * b3, a1 * b2 - a2 * b1)
    return written_as(infix(a, r"\wedge ", b, Binding.DOT, Binding.PRODUCT), product)


def parallel(a: Vector, e: Vector) -> Scalar:
    """The length of the part of `a` along the unit vector `e`."""
    notation = a.notation
    if len(notation.parts) == 1 and str(notation).startswith(r"\vec{"):  # a length has no arrow
        plain = str(notation).removeprefix(r"\vec")
        notation = Notation(plain, definition=notation.definition)
    return written_as(_subscript(notation, r"\parallel"), dot(e, a))


def perpendicular(a: Vector, e: Vector) -> Vector:
    """What is left of `a` without its part along the unit vector `e`."""
    return written_as(_subscript(a.notation, r"\perp"), a - e * dot(e, a))


def _subscript(notation: Notation, sign: str) -> Notation:
    operand = Operand(notation, Binding.POWER)
    return Notation("{", operand, f"}}_{{{sign}}}", binding=Binding.POWER)
