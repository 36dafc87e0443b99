"""What users of galgebra, kingdon and SymForce type, and what to write here instead."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, TypeVar

import sympy

from .entrywise import Entrywise
from .notation import Scalar
from .quantity import is_scalar

A = TypeVar("A", bound="ArrayAdvice")


def _refusal(message: str) -> Any:
    def refuse(*arguments: object) -> NoReturn:
        raise TypeError(message)

    return refuse


def _by_name(ways: dict[str, str]) -> dict[str, str]:
    return {name: way for names, way in ways.items() for name in names.split()}


class _NoScalarError(sympy.SympifyError, TypeError):  # type: ignore[misc]
    """SymPy's operators catch this and leave the operation to us. Its functions pass it on."""

    def __str__(self) -> str:
        return str(self.expr)


class _Advice(Entrywise):
    """`_INSTEAD` has the way round for each name that other libraries offer."""

    _OTHERWISE: ClassVar[str]
    _INSTEAD: ClassVar[dict[str, str]] = _by_name(
        {
            "xreplace trigsimp factor collect evalf applyfunc": "x.map(lambda c: f(expand(c)))",
            "jacobian": "jacobian(x, v)",
            "values to_storage": "x.entries",
        }
    )

    def _missing(self, name: str) -> AttributeError:
        advice = f"write {self._INSTEAD[name]}" if name in self._INSTEAD else self._OTHERWISE
        return AttributeError(f"a {type(self).__name__} has no attribute {name!r}; {advice}")

    __mod__ = __floordiv__ = _refusal("% and // are for integers; / divides")


class ElementAdvice(_Advice):
    _OTHERWISE = "x.units() lists the names of its coefficients, and x.to_galgebra() is an Mv"
    _INSTEAD: ClassVar[dict[str, str]] = _Advice._INSTEAD | _by_name(
        {
            "gp": "x * y",
            "op wedge": "x ^ y",
            "ip dot": "x | y",
            "rp vee meet join": "x & y for the regressive product, and x ^ y for the outer one",
            "lc rc": "x < y or x > y",
            "sp": "(x * y).scalar",
            "cp acp": "(x * y - y * x) / 2 or (x * y + y * x) / 2",
            "sw rotate_multivector reflect_in_blade": "r * x * ~r",
            "proj project_in_blade": "(x | b) / b",
            "norm2 normsq qform mag2 mag": "(x * ~x).scalar, or x.norm()",
            "sqrt": "exp(log(r) / 2) for a rotor, or sympy.sqrt(x.scalar)",
            "hodge unhodge polarity unpolarity": "x.dual() or x.undual()",
            "hitzer_inverse shirokov_inverse": "x.inverse()",
            "get_grade": "x.grade(k)",
            "blade_coefs get_coefs": "x.coefficients(e1, e1 * e2), or x.entries",
            "e": "x.scalar",
            "I pss": "x.units()[-1]",
            "is_zero is_scalar": "x == 0 or x == x.scalar",
        }
    )

    if not TYPE_CHECKING:  # a type checker would accept every name

        def __getattr__(self, name):
            """The coefficient of the unit of this name, such as `x.e12`."""
            units = vars(self)["algebra"].units if "algebra" in vars(self) else ()
            for unit, entry in zip(units, vars(self).get("entries", ()), strict=False):
                if unit.name == name:
                    return entry
            raise self._missing(name)

    def _sympy_(self) -> NoReturn:
        raise _NoScalarError(
            "an algebra element is no SymPy scalar: take x.scalar, x.expand() or x.map(f), or use "
            "exp and log of symplectic_sym.algebra"
        )

    @staticmethod
    def has_no_order() -> TypeError:
        return TypeError("elements have no order; compare x.scalar, or write x < y to contract")

    def __le__(self, other: object) -> NoReturn:
        raise self.has_no_order()

    __ge__ = __le__
    __rshift__ = __rrshift__ = _refusal(
        "libraries differ on >>: write r * x * ~r for kingdon's sandwich, and "
        "(x * y - y * x) / 2 for galgebra's commutator"
    )
    __lshift__ = __rlshift__ = _refusal(
        "libraries differ on <<: write (x * y + y * x) / 2 for galgebra's anticommutator, and "
        "x < y for the left contraction"
    )
    __matmul__ = __rmatmul__ = _refusal(
        "elements have no @: write x * y for their product, or (x | b) / b for a projection"
    )
    __getitem__ = __call__ = _refusal(
        "write x.grade(k) for a grade, x.e12 or x.coefficients(e1 * e2) for a coefficient, and "
        "x.entries for all"
    )
    __float__ = __int__ = __complex__ = _refusal("an algebra element is no number: take x.scalar")
    __abs__ = _refusal("write x.norm() for the size of an element")
    __rpow__ = _refusal("an element is no exponent; write exp(x)")


class ArrayAdvice(_Advice):
    _OTHERWISE = "x.to_sympy() has the methods of a SymPy matrix"
    _INSTEAD: ClassVar[dict[str, str]] = _Advice._INSTEAD | _by_name(
        {
            "dot squared_norm": "dot(a, b)",
            "cross": "cross(a, b)",
            "norm": "norm(a)",
            "normalized": "a / norm(a)",
            "T transpose": "m.T for a matrix, and Matrix([a]) for a vector as a row",
            "shape": "len(a)",
            "x y z": "a[0], a[1] and a[2]",
        }
    )
    _op_priority = 100  # a SymPy matrix leaves its operators to us

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            raise self._missing(name)

    def _scalar(self, factor: Scalar) -> Scalar:
        if not is_scalar(factor):
            raise TypeError(
                f"cannot multiply {self._space()} by a {type(factor).__name__}: * and / take "
                "scalars; write m @ n, m @ a, dot(a, b), or Units(…) @ a for an algebra element"
            )
        return factor

    def __mul__(self: A, factor: Scalar) -> A:
        return super().__mul__(self._scalar(factor))

    def __rmul__(self: A, factor: Scalar) -> A:
        return super().__rmul__(self._scalar(factor))

    def __truediv__(self: A, divisor: Scalar) -> A:
        return super().__truediv__(self._scalar(divisor))

    __xor__ = __or__ = __and__ = __invert__ = _refusal(
        "^, |, & and ~ are for algebra elements; vectors have dot(a, b) and cross(a, b)"
    )
    __pow__ = _refusal("a vector has no powers; write dot(a, a), or a.map(f) for each entry")
    __matmul__ = _refusal("write dot(a, b) for two vectors, or m.T @ a for a vector times a matrix")
    __rtruediv__ = _refusal("write m.inverse() to divide by a matrix; a vector has no inverse")
    __abs__ = _refusal("write norm(a) for a length, or a.map(abs) for the size of each entry")
