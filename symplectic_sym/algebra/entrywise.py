"""What vectors, matrices and elements do entry by entry, as SymPy's matrices would."""

from __future__ import annotations

from typing import Any, TypeVar

import sympy

from .calculus import derivative
from .notation import Binding, Notation, Operand, Scalar
from .quantity import Quantity
from .scalars import Guard, Named, children, nodes, unfold
from .series import Values, at

E = TypeVar("E", bound="Entrywise")

_READABLE = 2000  # letters and signs up to which names are shown as what they stand for


class Entrywise(Quantity):
    __array_ufunc__ = None  # a NumPy number leaves its operators to us

    def subs(self: E, *replacements: Any) -> E:
        """SymPy's `subs`. It gives the limit of exp and log where their closed forms are 0/0."""
        pairs = dict([replacements] if len(replacements) == 2 else replacements[0])
        entries: Values = self.entries
        for old, new in pairs.items():
            if getattr(old, "is_Symbol", False):
                entries = at(entries, {old: new})
            else:
                entries = [unfold(entry).subs(old, new) for entry in entries]
        return self.with_entries(entries)

    def diff(self: E, x: Scalar, *more: Scalar) -> E:
        """The derivative by the unknown x. As in SymPy, a count or further unknowns may follow."""
        if more and hasattr(more[0], "__index__"):
            if more[0] < 0:
                raise ValueError(f"the order of a derivative cannot be {more[0]}")
            unknowns = [x] * more[0] + list(more[1:])
            return self.diff(*unknowns) if unknowns else self
        operands = r"}{\partial ", Operand(x), r"}\,", Operand(self.notation, Binding.PRODUCT)
        notation = Notation(r"\frac{\partial", *operands, binding=Binding.DOT)
        result = self.with_entries((derivative(entry, x) for entry in self.entries), notation)
        return result.diff(*more) if more else result

    def simplify(self: E) -> E:
        return self.expand().map(sympy.simplify)

    def __pos__(self: E) -> E:
        return self

    def _readable(self: E) -> E:
        """This value without names of stages, unless it would fill pages."""
        size: dict[Scalar, int] = {}
        for node in nodes(self.entries):
            parts = children(node)[2:] if isinstance(node, Guard) else children(node)
            size[node] = 1 + sum(size[part] for part in parts)
        has_stages = any(isinstance(node, Named) and node.is_intermediate for node in size)
        is_short = sum(size[entry] for entry in self.entries) <= _READABLE
        return self.map(unfold) if has_stages and is_short else self

    def _latex(self, printer: object = None) -> str:
        return str(self._readable()._spelled_out())

    def _repr_latex_(self) -> str:
        return f"${self._latex()}$"
