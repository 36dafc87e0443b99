"""Inverses and norms of elements."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy

from .hints import Staged
from .matrices import raised
from .notation import Binding, Notation, Operand, Scalar
from .quantity import where, written_as
from .series import stage
from .trace import record
from .zeros import NoInverseError, is_zero, seems_zero

if TYPE_CHECKING:
    from .multivectors import M, Multivector


def generator_count(x: Multivector) -> int:
    """How many generators occur in `x`."""
    used = (each for each, entry in zip(x.algebra.factors, x.entries, strict=True) if entry != 0)
    return len(frozenset().union(*used))


def inverse(x: M) -> M:
    """x⁻¹, by factors on the right of x that leave fewer and fewer grades, and at last a scalar.

    With up to five generators, as Hitzer and Sangwine found, involutions give these factors:
    a = x x̃ has the grades 0, 1, 4 and 5. Its product b with a′, in which 1 and 4 are negated, has
    the grades 0 and 5. The product of b with b′, in which 5 is negated, is a scalar.
    """
    product = stage("x", x)
    factors: list[M] = []
    for name, negated in (("a", (2, 3, 6, 7)), ("b", (1, 4)), ("c", (5,))):
        if is_zero(product.entries[1:]):
            break
        factors.append(_negated(product, negated))
        product = stage(name, product * factors[-1])
    determinant = product.entries[0]
    if generator_count(x) > 5 and not is_zero(product.entries[1:]):
        adjugate, determinant = _by_traces(stage("x", x))
        factors = [adjugate]
    if seems_zero([determinant]):
        shown = repr(x) if len(repr(x)) < 60 else "this element"
        raise NoInverseError(f"{shown} has no inverse: it is 0, or a divisor of 0")
    record(Staged(determinant))
    result = x.alike(1 / determinant)
    for factor in reversed(factors):  # the shortest first
        result = factor * stage("f", result)
    return raised(x, "-1", result)


def _negated(x: M, grades: tuple[int, ...]) -> M:
    return x.with_entries(
        -entry if x.algebra.grade(k) in grades else entry for k, entry in enumerate(x.entries)
    )


def _by_traces(x: M) -> tuple[M, Scalar]:
    """An element whose product with x is a scalar, and that scalar, by Faddeev and LeVerrier.

    The algebra has matrices of this `order`, whose trace is `order` times the scalar part.
    """
    order = 2 ** ((generator_count(x) + 1) // 2)
    adjugate = x.alike(1)
    for k in range(1, order):
        product = stage(f"u{k}", x * adjugate)
        adjugate = product - product.entries[0] * sympy.Rational(order, k)
    return adjugate, stage("determinant", (x * adjugate).entries[0])


def _size(x: Multivector) -> tuple[Scalar, int]:
    """The scalar part of x x̃; and its sign, or 0 if that depends on the coefficients."""
    algebra = x.algebra
    signs = [algebra.square(k) * (-1) ** (algebra.grade(k) // 2) for k in range(len(x.entries))]
    terms = [(sign, entry) for sign, entry in zip(signs, x.entries, strict=True) if entry != 0]
    present = {sign for sign, _ in terms if sign}
    return sympy.Add(*(sign * entry**2 for sign, entry in terms)), sum(present)


def norm(x: Multivector) -> Scalar:
    size, sign = _size(x)
    notation = Notation(r"\left|", Operand(x.notation), r"\right|")
    return written_as(notation, sympy.sqrt(sign * size if sign else sympy.Abs(size)))


def normalized(x: M) -> M:
    """x over the root of ±x x̃ = s + W. If W² is a scalar w, that root is c + W / 2c."""
    size, sign = _size(x)
    rest = stage("W", x * ~x - size)
    rest = rest - rest.entries[0]
    if is_zero(rest.entries):
        if seems_zero([size]):
            raise NoInverseError("an element whose norm is 0 cannot be normalized")
        return x / norm(x)
    w, *others = (rest * rest).entries
    if not is_zero(others) or any(x.grade(1, 3, 5).entries):
        raise ValueError(
            "normalized needs x * ~x to be a scalar, or an even x with up to five generators; "
            "x / x.norm() divides by the scalar part alone"
        )
    s = stage("s", sign * size if sign else sympy.Abs(size))
    rest = rest * (sign or where(size < 0, -1, 1))
    modulus = stage("modulus", sympy.sqrt(s**2 - w)) if w != 0 else s
    c = stage("c", sympy.sqrt((s + modulus) / 2))
    root = r"}{\sqrt{\left|", Operand((x * ~x).notation), r"\right|}}"
    notation = Notation(r"\frac{", Operand(x.notation), *root, binding=Binding.PRODUCT)
    return written_as(notation, stage("f", (c - rest / (2 * c)) / modulus) * x)
