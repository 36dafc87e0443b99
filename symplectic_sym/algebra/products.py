"""The products and duals of elements. Each product keeps some terms of the algebra's own."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import sympy

from .hints import note_if_general
from .matrices import raised
from .notation import Binding, Notation, Operand, Scalar
from .quantity import infix, written_as

if TYPE_CHECKING:
    from .multivectors import M

ZERO, ONE = sympy.S.Zero, sympy.S.One
Keep = Callable[[frozenset[int], frozenset[int]], bool]  # by the generators of two units


def _product(x: M, y: M, keep: Keep, notation: Notation) -> M:
    note_if_general(x)
    note_if_general(y)
    algebra = x.algebra
    right = [(j, b) for j, b in enumerate(y.entries) if b is not ZERO]
    terms: list[list[Scalar]] = [[] for _ in x.entries]
    for i, a in enumerate(x.entries):
        for j, b in right if a is not ZERO else ():
            sign, k = algebra.product(i, j)
            if sign and keep(algebra.factors[i], algebra.factors[j]):
                term = b if a is ONE else a if b is ONE else a * b
                terms[k].append(term if sign > 0 else -term)
    if any(entry.as_coeff_Mul()[0].is_Float for entry in x.entries + y.entries):
        terms = list(map(_without_opposites, terms))
    return x.with_entries((sympy.Add(*each) for each in terms), notation)


def _without_opposites(terms: list[Scalar]) -> list[Scalar]:
    """In a sum of floats they would leave a rounding error, where a grade should be absent."""
    kept: list[Scalar] = []
    for term in terms:
        if -term in kept:
            kept.remove(-term)
        else:
            kept.append(term)
    return kept


def _between(x: M, sign: str, y: M) -> Notation:
    """These products have no agreed precedence, so an operand that is one gets brackets."""
    left, right = (Operand(each.notation, Binding.PRODUCT) for each in (x, y))
    return Notation(left, sign, right, binding=Binding.DOT)


def geometric(x: M, y: M) -> M:
    return _product(x, y, lambda a, b: True, infix(x, r"\,", y, Binding.PRODUCT, Binding.PRODUCT))


def outer(x: M, y: M) -> M:
    return _product(x, y, frozenset.isdisjoint, _between(x, r"\wedge ", y))


def inner(x: M, y: M) -> M:
    """Hestenes' inner product: of grades j and k it keeps |j − k|, and of a scalar nothing."""
    return _product(
        x, y, lambda a, b: bool(a and b) and (a <= b or b <= a), _between(x, r"\cdot ", y)
    )


def left_contraction(x: M, y: M) -> M:
    return _product(x, y, frozenset.issubset, _between(x, r"\mathbin{\rfloor}", y))


def right_contraction(x: M, y: M) -> M:
    return _product(x, y, frozenset.issuperset, _between(x, r"\mathbin{\lfloor}", y))


def regressive(x: M, y: M) -> M:
    """The outer product of the complements, taken back. It needs no metric, and I is its unit."""
    product = _uncomplement(outer(_complement(x), _complement(y)))
    return written_as(_between(x, r"\vee ", y), product)


def dual(x: M) -> M:
    is_degenerate = 0 in x.algebra.squares
    return raised(x, r"\ast", _complement(x) if is_degenerate else x * _pseudoscalar(x))


def undual(x: M) -> M:
    is_degenerate = 0 in x.algebra.squares
    return raised(x, r"-\ast", _uncomplement(x) if is_degenerate else x * _pseudoscalar(x) ** 3)


def _pseudoscalar(x: M) -> M:
    return _complement(x.alike(1))


def _complement(x: M) -> M:
    pairs = map(x.algebra.complement, range(len(x.entries)))
    moved = {k: sign * entry for (sign, k), entry in zip(pairs, x.entries, strict=True)}
    return x.with_entries(moved[k] for k in range(len(moved)))


def _uncomplement(x: M) -> M:
    pairs = map(x.algebra.complement, range(len(x.entries)))
    return x.with_entries(sign * x.entries[k] for sign, k in pairs)
