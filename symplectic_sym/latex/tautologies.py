"""Equations that say nothing in print, though they may tie a formula to its value in a proof."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Sequence

import sympy

from ..algebra.notation import Notation, Operand, Scalar
from .letters import Form
from .symbols import plain

_OPERATIONS: dict[str, Callable[..., Scalar]] = {
    "#": operator.pos,
    "-#": operator.neg,
    "# + #": operator.add,
    "# - #": lambda left, right: left + _distributed(-right),
    r"#\,#": operator.mul,
    r"\frac{#}{#}": operator.truediv,
}


def read_the_same(sides: Sequence[str]) -> bool:
    """Whether the LaTeX `sides` look alike, as in x = x or (0, 0) = 0."""
    bare = (plain(side).replace(r"\mathbf1", "1") for side in sides)
    return len({re.sub(r"^\(0(,0)*\)$", "0", side) for side in bare}) == 1


def cancel(left: Form, right: Form, *, evaluate: bool) -> bool:
    """Whether two sides agree by collecting terms and factors, whatever their letters mean.

    Nothing is multiplied out, and only numbers commute. If roots and functions `evaluate`, then
    √(x²) is |x|.
    """

    def formal(form: Form, is_number: bool = False) -> Scalar:
        if hasattr(form, "notation"):
            return formal(form.notation, isinstance(form, sympy.Basic))
        if not isinstance(form, Notation):
            form = sympy.sympify(form)
            if not (form.args and isinstance(form, sympy.Expr)) or form.is_Piecewise:
                return form
            is_rational = form.is_Add or form.is_Mul or (form.is_Pow and form.exp.is_Integer)
            function = form.func if is_rational or evaluate else sympy.Function(f"_{form.func}")
            return function(*map(formal, form.args))
        operands = [part.value for part in form.parts if isinstance(part, Operand)]
        shape = "".join(part if isinstance(part, str) else "#" for part in form.parts)
        if operands and shape in _OPERATIONS:
            return _distributed(_OPERATIONS[shape](*(formal(each, is_number) for each in operands)))
        facts = {"real": True} if is_number else {"commutative": False}
        return sympy.Symbol(plain(str(form)), **facts)  # all else is known only by its looks

    return bool(formal(left) + _distributed(-formal(right)) == 0)


def _distributed(value: Scalar) -> Scalar:
    """A number times a sum, term by term. SymPy does so only for terms that commute."""
    number, rest = value.as_coeff_Mul()
    return sympy.Add(*(number * term for term in sympy.Add.make_args(rest)))
