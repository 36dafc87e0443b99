"""Identities about general elements, decided in the entries of their matrices.

With five generators, the divisor of an inverse has hundreds of thousands of terms in the element's
coefficients, and 576 in the entries of its complex matrices. An invertible linear change of the
unknowns makes no identity true or false, and Hadamard's is one whatever the blocks are.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce

import flint

from ...algebra.hints import General, Staged
from ...algebra.notation import Scalar
from ...algebra.scalars import Named, children, nodes
from ..statements import Comparison
from .polynomials import Polynomial
from .reduction import reduces_to_zero
from .rules import Power, Slot, System, TooLongError

_MOST_WORK = 10**8  # products of two terms; a few seconds


def hold_in_matrices(comparisons: Sequence[Comparison], written: Sequence[object]) -> bool:
    """Whether all `comparisons` are equations between equal rational functions.

    Whatever is not rational, such as a root, counts as one more unknown.
    """
    elements = [each for each in written if isinstance(each, General)]
    if not elements or any(each.relation != "==" for each in comparisons):
        return False
    needed = nodes((side for each in comparisons for side in (each.left, each.right)), _parts)
    divisors = {node.base for node in needed if _is_reciprocal(node)}
    if divisors and divisors <= {each.divisor for each in written if isinstance(each, Staged)}:
        return False  # their own stages are faster
    expansion = _Expansion(elements, needed)
    try:
        for node in needed:
            if not node.is_Mul:  # the terms of all sums together would fill the memory
                expansion.keep(node)
        differences = [expansion[each.left] - expansion[each.right] for each in comparisons]
    except TooLongError:
        return False
    return reduces_to_zero(expansion.system, differences)


def _is_reciprocal(node: Scalar) -> bool:
    return bool(node.is_Pow and node.exp.is_negative)


def _parts(node: Scalar) -> Sequence[Scalar]:
    if node.is_Pow:
        return [node.base] if node.exp.is_Integer else []
    return children(node) if node.is_Add or node.is_Mul or isinstance(node, Named) else []


class _Expansion:
    """Values multiplied out in the new unknowns, in i, and in reciprocals."""

    def __init__(self, elements: Sequence[General], needed: Sequence[Scalar]) -> None:
        changed = [x for each in elements for x in each.unknowns]
        leaves = {node for node in needed if not _parts(node) and not node.is_Rational}
        reciprocals = sum(map(_is_reciprocal, needed))
        self.system = System(1 + len(changed) + len(leaves - {*changed}) + reciprocals)
        self._i = self.system.variable("i", Slot(Power(2, -self.system.one)))
        self._values = {x: value for each in elements for x, value in self._changed(each)}
        self._work = 0

    def keep(self, node: Scalar) -> None:
        self._values[node] = self[node] % (self._i**2 + 1)

    def __getitem__(self, node: Scalar) -> Polynomial:
        if node in self._values:
            return self._values[node]
        if node.is_Rational:
            return self.system.ring.constant(flint.fmpq(node.p, node.q))
        parts = [self[each] for each in _parts(node)]
        if not parts:
            return self.system.variable(node, Slot())
        if node.is_Pow:
            parts = [self.system.reciprocal(*parts)] if node.exp < 0 else parts
            return reduce(self._times, parts * abs(node.exp.p))
        return reduce(self._times, sorted(parts, key=len)) if node.is_Mul else _sum(parts)

    def _times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        self._work += len(a) * len(b)
        if self._work > _MOST_WORK:
            raise TooLongError
        return a * b

    def _changed(self, element: General) -> Iterator[tuple[Scalar, Polynomial]]:
        """Each block of unknowns from as many new ones, by Hadamard's matrix and powers of i."""
        for block in element.algebra.blocks():
            new = [self.system.variable((element, k), Slot()) for k, _ in block]
            for row, (k, turns) in enumerate(block):
                total = sum((-1) ** (row & n).bit_count() * z for n, z in enumerate(new))
                yield element.unknowns[k], self._i**turns * total


def _sum(terms: Sequence[Polynomial]) -> Polynomial:
    """By halves, since each addition copies both its operands."""
    half = len(terms) // 2
    return _sum(terms[:half]) + _sum(terms[half:]) if half else terms[0]
