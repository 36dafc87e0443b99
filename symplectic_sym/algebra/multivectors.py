"""Elements of Clifford algebras. Their operators mean what galgebra's do."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import add, mul
from typing import Any, Generic, TypeVar

import sympy

from . import _galgebra, algebras, exponentials, inverses, logarithms, products
from .algebras import Algebra, Unit
from .matrices import power, transposed
from .notation import Binding, Notation, Operand, Scalar
from .quantity import exact, infix, is_scalar, written_as
from .scalars import expand
from .unsupported import ElementAdvice
from .vectors import Vector

__all__ = ["Algebra", "Multivector", "Unit", "Units", "clifford"]

M = TypeVar("M", bound="Multivector")

# An element of the algebra that stands for each galgebra `Ga`, so that its elements mix.
_MODELS: dict[Any, Multivector] = {}


class Multivector(ElementAdvice):
    """An element of a Clifford algebra, by its coefficients.

    `*` is the algebra's product, `^` the outer, `|` the inner and `&` the regressive one. `<` and
    `>` are the contractions, `~x` is the reverse, and `x / y` is x y⁻¹.
    """

    def __init__(self, algebra: Algebra, coefficients: Sequence[Scalar]) -> None:
        if len(coefficients) != len(algebra.units):
            raise ValueError(f"an element of {algebra} has {len(algebra.units)} coefficients")
        self.algebra = algebra
        self.entries = exact(coefficients)

    @property
    def labels(self) -> list[str]:
        return ["scalar"] + [unit.name for unit in self.algebra.units[1:]]

    def _terms(self) -> list[tuple[Unit, Scalar]]:
        return [term for term in zip(self.algebra.units, self.entries, strict=True) if term[1] != 0]

    def _spelled_out(self) -> Notation:
        parts: list[str | Operand] = []
        for unit, coefficient in self._terms():
            is_negative = coefficient.could_extract_minus_sign()
            size = -coefficient if is_negative else coefficient
            parts += [" - " if is_negative else " + " if parts else ""]
            parts += [unit.tex] if size == 1 else [Operand(size, Binding.PRODUCT), r"\,", unit.tex]
        is_sum = len(self._terms()) > 1 or " - " in parts
        return Notation(*parts or ["0"], binding=Binding.SUM if is_sum else Binding.PRODUCT)

    def _from_scalar(self: M, scalar: Scalar) -> M:
        return self.with_entries([_commuting(scalar)] + [0] * (len(self.entries) - 1))

    def _space(self) -> object:
        return self.algebra

    def alike(self: M, other: Any) -> M:
        """`other`, which may be a number or a galgebra `Mv`, as an element of this algebra."""
        if _galgebra.is_multivector(other):
            return self._from_galgebra(other)
        theirs = getattr(other, "algebra", self.algebra)
        if theirs is not self.algebra and repr(theirs) == repr(self.algebra):
            raise TypeError(
                f"cannot combine elements of two algebras {theirs}: each call of clifford makes "
                "its own, so take all generators from one call"
            )
        if not is_scalar(other) and not isinstance(other, Multivector):
            raise TypeError(
                f"cannot combine {self.algebra} with a {type(other).__name__}: write "
                "Units(…) @ v for a Vector; arrays of numbers go into generated code"
            )
        return super().alike(other)

    # Parts

    def units(self: M, *grades: int) -> list[M]:
        """The units of this element's algebra, as elements: all, or those of the given grades."""
        count = len(self.entries)
        return [
            written_as(unit.tex, self.with_entries(int(j == k) for j in range(count)))
            for k, unit in enumerate(self.algebra.units)
            if not grades or self.algebra.grade(k) in grades
        ]

    @property
    def scalar(self) -> Scalar:
        """The coefficient of 1."""
        return self.entries[0]

    def coefficients(self, *units: Multivector | int) -> Vector:
        """The coefficients of the given units, each of which may have a sign or a factor."""
        found = []
        for unit in map(self.alike, units):
            terms = [(a, b) for a, b in zip(self.entries, unit.entries, strict=True) if b != 0]
            if len(terms) != 1:
                raise ValueError(f"{unit} is no multiple of one unit, such as e1 * e2")
            found.append(terms[0][0] / terms[0][1])
        return Vector(*found) if units else Vector(*self.entries)

    def _by_grade(self: M, factor: Callable[[int], int], *parts: str | Operand) -> M:
        factors = (factor(self.algebra.grade(k)) for k in range(len(self.entries)))
        # SymPy would search a long entry for infinities before it multiplies by 0.
        entries = (f and f * entry for f, entry in zip(factors, self.entries, strict=True))
        return self.with_entries(entries, Notation(*parts))

    def grade(self: M, grade: int | None = None, *more: int) -> M:
        """The part whose units are products of so many generators."""
        grades = grade, *more
        if not all(hasattr(each, "__index__") for each in grades):
            raise TypeError("name the grades to keep, as in x.grade(2) or x.grade(0, 2, 4)")
        closing = rf"\right\rangle_{{{','.join(map(str, grades))}}}"
        parts = r"\left\langle ", Operand(self.notation), closing
        return self._by_grade(lambda grade: int(grade in grades), *parts)

    def even(self: M) -> M:
        return self.grade(*range(0, len(self.algebra.squares) + 1, 2))

    def odd(self: M) -> M:
        return self.grade(*range(1, len(self.algebra.squares) + 1, 2))

    # Involutions and duals

    @property
    def T(self: M) -> M:
        """The transpose. Units are orthogonal, so it negates those that square to −1.

        It keeps a generator that squares to 0, and reverses products.
        """
        signed = (self.algebra.transposed(k) * entry for k, entry in enumerate(self.entries))
        return transposed(self, self.with_entries(signed))

    def reverse(self: M) -> M:
        """This element with the generators of every unit in the opposite order."""
        parts = r"\widetilde{", Operand(self.notation), "}"
        return self._by_grade(lambda grade: (-1) ** (grade // 2), *parts)

    def involute(self: M) -> M:
        """This element with every generator negated."""
        parts = r"\widehat{", Operand(self.notation), "}"
        return self._by_grade(lambda grade: (-1) ** grade, *parts)

    def conjugate(self: M) -> M:
        """The Clifford conjugate: the reverse of the involute."""
        parts = r"\overline{", Operand(self.notation), "}"
        return self._by_grade(lambda grade: (-1) ** ((grade + 1) // 2), *parts)

    __invert__ = rev = reverse
    g_invol, ccon = involute, conjugate  # galgebra's names

    def dual(self: M) -> M:
        """x I, with I = e₁e₂…eₙ. If I² = 0 it is the complement instead: u ∧ dual(u) = I."""
        return products.dual(self)

    def undual(self: M) -> M:
        """The element whose dual this is."""
        return products.undual(self)

    # Products

    def __mul__(self: M, other: M | Scalar) -> M:
        if is_scalar(other):
            return super().__mul__(_commuting(other))
        return products.geometric(self, self.alike(other))

    def __rmul__(self: M, other: Scalar) -> M:
        return super().__rmul__(_commuting(other)) if is_scalar(other) else self.alike(other) * self

    def __xor__(self: M, other: M | Scalar) -> M:
        return products.outer(self, self.alike(other))

    def __rxor__(self: M, other: Scalar) -> M:
        return self.alike(other) ^ self

    def __or__(self: M, other: M | Scalar) -> M:
        return products.inner(self, self.alike(other))

    def __ror__(self: M, other: Scalar) -> M:
        return self.alike(other) | self

    def __and__(self: M, other: M | Scalar) -> M:
        return products.regressive(self, self.alike(other))

    def __rand__(self: M, other: Scalar) -> M:
        return self.alike(other) & self

    def __lt__(self: M, other: M) -> M:
        if is_scalar(other):
            raise self.has_no_order()
        return products.left_contraction(self, self.alike(other))

    def __gt__(self: M, other: M) -> M:
        if is_scalar(other):
            raise self.has_no_order()
        return products.right_contraction(self, self.alike(other))

    def __truediv__(self: M, other: M | Scalar) -> M:
        if not is_scalar(other):
            return self * self.alike(other).inverse()
        return super().__truediv__(other)

    def __rtruediv__(self: M, other: Scalar) -> M:
        return self.inverse() if other == 1 else other * self.inverse()

    def __pow__(self: M, exponent: int) -> M:
        if not hasattr(exponent, "__index__"):
            raise ValueError(
                f"the exponent {exponent} is no integer; for a rotor R, write exp(t * log(R))"
            )
        return power(self, self.inverse() if exponent < 0 else self, exponent, mul)

    # Functions

    def inverse(self: M) -> M:
        """x⁻¹. It is a `ValueError` if there is none for any value of the unknowns."""
        return inverses.inverse(self)

    inv = inverse

    def exp(self: M) -> M:
        return exponentials.exp(self)

    def log(self: M) -> M:
        return logarithms.log(self)

    def norm(self) -> Scalar:
        """The root of the size of the scalar part of x x̃."""
        return inverses.norm(self)

    def normalized(self: M) -> M:
        """x / √|x x̃|. An even element with up to five generators becomes a rotor."""
        return inverses.normalized(self)

    # galgebra

    def to_galgebra(self) -> Any:
        _MODELS.setdefault(self.algebra.ga, self)
        terms = (expand(coefficient) * unit.blade for unit, coefficient in self._terms())
        return sum(terms, 0 * self.algebra.units[0].blade)

    @classmethod
    def from_galgebra(cls, value: Any) -> Multivector:
        """A galgebra `Mv` as an element. Those of one `Ga` become elements of one algebra."""
        if not _galgebra.is_multivector(value):
            raise TypeError(f"from_galgebra takes a galgebra Mv, not a {type(value).__name__}")
        if value.Ga not in _MODELS:
            _MODELS[value.Ga] = _zero(algebras.of_galgebra(value.Ga))
        return _MODELS[value.Ga].alike(value)

    def _from_galgebra(self: M, value: Any) -> M:
        algebra, terms = self.algebra, _galgebra.terms(value)
        if value.Ga.g != algebra.ga.g or any(frozenset(k) not in algebra.index for k in terms):
            raise TypeError(
                f"cannot combine {algebra} with a galgebra element whose metric is not "
                f"g={list(algebra.squares)}; Multivector.from_galgebra gives it its own algebra"
            )
        pairs = zip(algebra.signs, algebra.factors, strict=True)
        return self.with_entries(sign * terms.get(tuple(sorted(each)), 0) for sign, each in pairs)

    def __repr__(self) -> str:
        units = (sympy.Symbol(unit.name, commutative=False) for unit in self.algebra.units[1:])
        scalar, *others = self._readable().entries
        return str(sum(map(mul, others, units), scalar))


def _commuting(scalar: Scalar) -> Scalar:
    """The inner expression of a galgebra `Mv` looks like a scalar, but for this."""
    if getattr(scalar, "is_commutative", True) is False:
        raise TypeError(f"{scalar} does not commute, so it is no scalar; a galgebra Mv would do")
    return scalar


def _zero(algebra: Algebra) -> Multivector:
    return Multivector(algebra, [0] * len(algebra.units))


def clifford(p: int, q: int = 0, r: int = 0) -> tuple[Multivector, ...]:
    """The generators e₁, e₂, … of Cl(p,q,r): p that square to +1, then q to −1, then r to 0.

    The units are ordered by grade, and then by their indices: 1, e₁, e₂, e₃, e₁₂, e₁₃, ….
    """
    return tuple(_zero(algebras.of_signature(p, q, r)).units(1))


class Units(Generic[M]):
    """Units that the paper writes as one vector, such as ζ⃗. `zeta[0]` is ζ₁; `zeta @ a` is ζ⃗·a⃗."""

    def __init__(self, tex: str, units: Sequence[M]) -> None:
        self.notation = Notation(tex, binding=Binding.POWER)
        self._units = tuple(units)

    def __iter__(self) -> Iterator[M]:
        return iter(self._units)

    def __getitem__(self, index: int) -> M:
        return self._units[index]

    def __matmul__(self, vector: Vector) -> M:
        vector = Vector(*[0] * len(self._units)).alike(vector)
        total = reduce(add, (unit * c for unit, c in zip(self, vector, strict=True)))
        return written_as(infix(self, r"\cdot ", vector, Binding.DOT, Binding.PRODUCT), total)
