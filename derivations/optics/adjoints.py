"""The two halves of a map.

The adjoint M̄ = −γ Mᵀ γ of a symplectic map is its inverse. So the even half (M + M̄)/2 holds the
cosines of the phase advances, and the odd half (M − M̄)/2 their sines. An odd matrix is a generator:
γ times a symmetric matrix.

In Cl(3,1), ten units are odd. An even element is a scalar plus five units that anticommute, so what
is left without its scalar squares to a number. All closed forms of the group rest on this. They are
written by entries, since components would add up entries that have different units.

A polynomial ∑ₙ cₙ (a + W)ⁿ with W² = d is h₀ + h₁W. Horner's scheme gives the two numbers: start
from (0, 0), and for each n from the highest down to 0, replace (h₀, h₁) by
        (h₀ a + h₁ d + cₙ, h₀ + h₁ a).
"""

from itertools import combinations

from sympy import And

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    called,
    dot,
    let,
    symplectic_form,
    where,
    written_as,
)
from symplectic_sym.algebra.dirac import gamma1
from symplectic_sym.algebra.kinds import Matrix4, Skew
from symplectic_sym.proof import Equation, Statements, claim

from ..notation import described, spelled, written_like
from ..phase_space import forms


def form_of(m: Matrix) -> Matrix:
    return symplectic_form(m.shape[0] // 2)


def adjoint(m: Matrix) -> Matrix:
    """M̄."""
    return spelled(r"\overline{#}", forms.adjoint(m), m)


def block(m: Matrix, i: int, j: int) -> Matrix:
    """The 2×2 block in the rows of plane i and the columns of plane j."""
    return m.take((2 * i, 2 * i + 1), (2 * j, 2 * j + 1))


def odd(name: str, m: Matrix, tex: str) -> Matrix:
    """Like `let`, for a matrix that is odd: only its independent entries are computed."""
    return _mirrored(name, m, tex, -1)


def even(name: str, m: Matrix, tex: str) -> Matrix:
    """Like `let`, for a matrix that is even. Its diagonal blocks are numbers."""
    return _mirrored(name, m, tex, 1)


def _mirrored(name: str, m: Matrix, tex: str, sign: int) -> Matrix:
    """M̄ holds ±Mᵢⱼ at (j′, i′), where a prime exchanges a position and its momentum."""

    def source(i: int, j: int) -> tuple[int, int]:
        return min((i, j), (j ^ 1, i ^ 1))

    def factor(i: int, j: int) -> int:
        if i ^ 1 == j and sign == 1:
            return 0
        return 1 if source(i, j) == (i, j) else sign * (-1) ** (i + j)

    sources = Matrix.build(*m.shape, lambda i, j: abs(factor(i, j)) * m[source(i, j)])
    named = let(name, written_as(m.notation, sources), tex)
    whole = Matrix.build(*m.shape, lambda i, j: factor(i, j) * named[i, j])
    return called(tex, written_as(m.notation, whole))


def even_half(m: Matrix) -> Matrix:
    return even("e", (m + adjoint(m)) / 2, "E")


def odd_half(m: Matrix, name: str = "o", tex: str = "O") -> Matrix:
    return odd(name, (m - adjoint(m)) / 2, tex)


def without_scalar(e: Matrix) -> tuple[Scalar, Matrix, Scalar]:
    """The number a, the matrix W and the number d in an even 4×4 matrix a + W, where W² = d."""
    t = let("t", (e[0, 0] - e[2, 2]) / 2)
    entries = Matrix.build(4, 4, lambda i, j: e[i, j] if i != j else t if i < 2 else -t)
    d = let("d", t**2 + block(e, 1, 0).det())
    a = let("a", (e[0, 0] + e[2, 2]) / 2)
    return a, called("W", written_like(e - a, entries)), d


@claim("even-elements", "the group")
def even_elements(a: Skew, m: Matrix4) -> Statements:
    """Without its scalar, an even element squares to a number."""
    w = called("V", gamma1 * a + a.at(1, 0))
    yield Equation(w * w, dot(a.v0, a.v0) - a.at(2, 0) ** 2 - a.at(3, 0) ** 2)
    scalar, rest, d = without_scalar(even_half(m))
    yield Equation((m + adjoint(m)) / 2 - scalar, Matrix(rest.rows), note="In entries,")
    yield Equation(rest @ rest, d)


@claim("halves-commute", "the group")
def halves_commute(m: Matrix4) -> Statements:
    """The halves of a map with M M̄ = M̄ M = 1 commute, and E² − O² = 1."""
    e, o, bar = even_half(m), odd_half(m), adjoint(m)
    yield Equation(2 * (o @ e - e @ o), m @ bar - bar @ m)
    yield Equation(2 * (e @ e - o @ o), m @ bar + bar @ m)


def power_series(coefficients: list[Scalar], a: Scalar, d: Scalar) -> tuple[Scalar, Scalar]:
    """The numbers x and y in Σ cₙ (a + W)ⁿ = x + y W, where W² = d, by Horner's scheme."""
    x, y = coefficients[-1], 0
    for coefficient in reversed(coefficients[:-1]):
        x, y = let("horner", Vector(a * x + d * y + coefficient, x + a * y), shown=True)
    return x, y


def series_holds(
    coefficients: list[Scalar], term: str, a: Scalar, w: Scalar, letter: str = "h"
) -> Equation:
    """`power_series` gives Σ cₙ (a + w)ⁿ if d = w². `term` is the LaTeX of cₙ."""
    meaning = "what Horner's scheme gives for the sum beside them, with d = w²"
    x, y = (
        described(f"{letter}_{{{k}}}", h, meaning)
        for k, h in enumerate(power_series(coefficients, a, w**2))
    )
    series = sum(c * (a + w) ** n for n, c in enumerate(coefficients))
    summed = rf"\sum_{{n=0}}^{{{len(coefficients) - 1}}} {term}\,\left(#\right)^{{n}}"
    return Equation(spelled(summed, series, a + w), x + y * w)


def is_symplectic(m: Matrix, tolerance: Scalar) -> Scalar:
    """Whether each entry of Mᵀ γ M − γ is within `tolerance` of 1, or of the size of its terms."""
    form, tests = form_of(m), []
    for i, j in combinations(range(m.shape[0]), 2):
        products = ((-1) ** k * m[k, i] * m[k ^ 1, j] for k in range(m.shape[0]))
        terms = let("term", Vector(*products), shown=True)
        size = let("size", sum(map(abs, terms)), shown=True)
        allowed = tolerance * where(size < 1, 1, size)
        tests.append(let("kept", abs(sum(terms) - form[i, j]) - allowed <= 0))
    return let("symplectic", And(*tests))
