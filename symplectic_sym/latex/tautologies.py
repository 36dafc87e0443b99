"""Equations that say nothing in print, though they may tie a formula to its value in a proof."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy

from ..algebra.notation import Notation, Scalar
from ..proof.statements import Equation
from .definitions import Needs
from .forms import Form, parts_of
from .letters import LARGEST, Alphabet, Letter, Names
from .symbols import plain, readable

_SHORT = 120  # letters and signs in a side that is searched for terms that cancel
_OPERATIONS: dict[str, Callable[..., Scalar]] = {
    "#": operator.pos,
    "-#": operator.neg,
    "# + #": operator.add,
    "# - #": lambda left, right: left + _distributed(-right),
    r"#\,#": operator.mul,
    r"\frac{#}{#}": operator.truediv,
}


class Tautology(NamedTuple):
    """An empty one is left out in print, and one that `repeats` a definition gives way to it."""

    flaw: str
    is_empty: bool = False
    repeats: Letter | None = None


def tautology(
    equation: Equation, alphabet: Alphabet, needed: Needs, names: Names
) -> Tautology | None:
    sides, empty = equation.sides, Tautology("the sides of an equation read the same", True)
    is_zero = all(each.left == 0 and each.right == 0 for each in equation.comparisons)

    def read_the_same(*letters: Letter) -> bool:
        with alphabet.writing_out(letters):
            sizes = {alphabet.size(each, LARGEST) for each in sides}
            may_be = (len(sizes) == 1 or is_zero) and max(sizes) <= LARGEST  # typesetting is slow
            return may_be and _look_alike([alphabet.tex(each, names) for each in sides])

    def cancel(*letters: Letter) -> bool:
        with alphabet.writing_out(letters):
            if len(sides) > 2 or any(alphabet.size(each, _SHORT) > _SHORT for each in sides):
                return False
            left, right = (alphabet.respelled(each, names) for each in sides)
            return _cancel(left, right, evaluate=not letters)

    if read_the_same():
        return empty
    if cancel():
        return Tautology("the sides of an equation differ only in their spelling")
    defined = [each for each in needed.defined if not (each.is_given or each.is_implicit)]
    for letter in (each for each in defined if each in needed.direct and cancel(each)):
        flaw = f"an equation only repeats the definition of {readable(names[letter])}"
        return Tautology(flaw, repeats=letter)
    return empty if defined and read_the_same(*defined) else None


def _look_alike(sides: Sequence[str]) -> bool:
    """As in x = x, or (0, 0) = 0."""
    bare = (plain(side).replace(r"\mathbf1", "1") for side in sides)
    return len({re.sub(r"^\(0(,0)*\)$", "0", side) for side in bare}) == 1


def _cancel(left: Form, right: Form, *, evaluate: bool) -> bool:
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
        operands = parts_of(form)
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
