"""The places where SymPy or galgebra would misread our values, and offer no method to override.

SymPy's `diff`, `subs` and `xreplace` ask a name itself. Integrals, limits, sums and series take it
for a constant, so their argument is unfolded on the way in. galgebra takes our element for a
scalar, so that `mv | x` would be 0. Whatever holds no value of ours is left as it is.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

import sympy

from ._galgebra import Mv
from .calculus import derivative
from .multivectors import Multivector
from .scalars import Named, Variable, unfold


def _opened(value: Any) -> Any:
    if isinstance(value, sympy.MatrixBase):
        return value.applyfunc(_opened)
    is_named = isinstance(value, sympy.Basic) and not value.is_Poly and value.has(Named)
    return unfold(value) if is_named else value


def _unfolding(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def unfolding(*args: Any, **kwargs: Any) -> Any:
        return function(*map(_opened, args), **kwargs)

    return unfolding


def _of_real_value(function: Callable[..., Any]) -> Callable[..., Any]:
    """SymPy does not know that our unknowns are real."""

    @wraps(function)
    def slope(size: Any, x: Any) -> Any:
        return derivative(size, x) if size.has(Variable, Named) else function(size, x)

    return slope


def _in_our_algebra(name: str) -> Callable[..., Any]:
    theirs = getattr(Mv, name)

    @wraps(theirs)
    def operator(mv: Any, other: Any) -> Any:
        if not isinstance(other, Multivector):
            return theirs(mv, other)
        return other == mv if name == "__eq__" else getattr(other.alike(mv), name)(other)

    return operator


def install() -> None:
    for kind in (sympy.Integral, sympy.Limit, sympy.Sum, sympy.Product, sympy.Order):
        kind.__new__ = staticmethod(_unfolding(kind.__new__))
    for method in ("series", "nseries", "lseries", "leadterm", "as_leading_term"):
        setattr(sympy.Expr, method, _unfolding(getattr(sympy.Expr, method)))
    sympy.Abs._eval_derivative = _of_real_value(sympy.Abs._eval_derivative)
    for name in ("add", "sub", "mul", "truediv", "xor", "or", "lt", "gt", "eq"):
        setattr(Mv, f"__{name}__", _in_our_algebra(f"__{name}__"))
