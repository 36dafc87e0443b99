"""Signs, order and bounds of the stable emittances.

An equation in ε² leaves the sign of an emittance open, and a symmetric one their order. These
claims settle both, and say what the stable forms return where their guards act.
"""

from itertools import combinations

from sympy import sqrt

from symplectic_sym.algebra import (
    Matrix,
    Vector,
    called,
    dot,
    let,
    norm,
    symplectic_form,
)
from symplectic_sym.algebra.kinds import Real, Symmetric2, Symmetric4
from symplectic_sym.proof import Equation, Inequality, PositiveDefinite, Statements, claim

from ..notation import described
from ..phase_space.forms import blocks
from .cholesky import areas, cholesky, skew_form
from .ordering import TAU
from .phases import is_in_phase
from .stable import (
    emittances2,
    emittances4,
    lean,
    lengths,
    normal_form2,
    normal_form4,
    plane_determinants,
    skew_vectors,
    sorted_factor,
)

AS_BEFORE = "as in `stable-emittances`"


def emittances_of(sigma: Matrix) -> Vector:
    return described(r"\epsilon", let("epsilon", emittances4(sigma)), AS_BEFORE)


def vectors_of(k: Matrix) -> tuple[Vector, Vector]:
    a, b = skew_vectors(k)
    return described("a", a, AS_BEFORE), described("b", b, AS_BEFORE)


@claim("emittances-positive", "stable form")
def emittances_are_positive(s: Symmetric2, sigma: Symmetric4) -> Statements:
    """The emittances of a positive-definite beam are positive."""
    (only,), both = let("epsilon", emittances2(s)), emittances_of(sigma)
    yield Inequality(only > 0, given=[PositiveDefinite(s)])
    yield Inequality(*(each > 0 for each in both), given=[PositiveDefinite(sigma)])


@claim("emittances-order", "stable form")
def emittances_are_in_plane_order(sigma: Symmetric4) -> Statements:
    """The larger emittance goes to the plane with the larger projected one, and in a tie to x."""
    low = cholesky(sigma)
    a, b = vectors_of(k := skew_form(low))
    (x, y), (first, second) = plane_determinants(sigma), emittances_of(sigma)
    margin = TAU * norm(a) * norm(b)
    proof = {"difference": norm(a), "using": [Equation(lean(low, k), x - y)]}
    yield Inequality(first >= second, given=[y - x <= margin], **proof)
    yield Inequality(first <= second, given=[y - x > margin], **proof)


@claim("projected-emittances-bound", "stable form")
def coupling_raises_projected_emittances(sigma: Symmetric4) -> Statements:
    """The product of the projected emittances is at least that of the emittances.

    By Cauchy and Binet, det Σ_y is the sum of the squares of the 2×2 minors of the last two rows of
    L. The last of these minors alone gives det Σ.
    """
    low = cholesky(sigma)
    x, y = (
        let(f"epsilon_{n}", sqrt(d)) for n, d in zip("xy", plane_determinants(sigma), strict=True)
    )
    first, second = emittances_of(sigma)
    *minors, _ = (low.take((2, 3), columns).det() for columns in combinations(range(4), 2))
    excess = areas(low)[0] ** 2 * sum(minor**2 for minor in minors)
    return Inequality(
        x * y >= first * second,
        given=[PositiveDefinite(sigma)],
        difference=excess / (x * y + first * second),
    )


@claim("normal-form-phase", "stable form")
def normal_form_is_in_phase(s: Symmetric2, sigma: Symmetric4) -> Statements:
    """N is in the Courant–Snyder phase."""
    yield from is_in_phase(normal_form2(s).matrix)
    meaning = "the result of the steps for two planes"
    yield from is_in_phase(described("N", normal_form4(sigma).matrix, meaning))


@claim("normal-form-order", "stable form")
def normal_form_is_in_plane_order(sigma: Symmetric4, lam: Real) -> Statements:
    """The steps for two planes give the emittances, in plane order too."""
    low = sorted_factor(sigma)
    _, _, a, b, _ = lengths(k := skew_form(low))
    x, y = plane_determinants(sigma)
    first, second = described(
        "e", let("epsilon", normal_form4(sigma).emittances), "the pair of emittances after step 9"
    )
    a, b = (described(*each, "the lengths of a⃗ and b⃗ in step 4") for each in (("A", a), ("B", b)))
    yield Inequality(first >= 0, second >= 0)
    polynomial = (sigma @ symplectic_form(2) - lam).det()
    yield Equation(polynomial, (lam**2 + first**2) * (lam**2 + second**2))
    is_tied = abs(described(r"\Delta", lean(low, k), "that of step 7")) < TAU * a * b
    yield Inequality(first >= second, given=[(x >= y) | is_tied], difference=a)
    yield Inequality(first <= second, given=[x < y, ~is_tied], difference=a)


@claim("equal-emittances", "stable form")
def equal_emittances(sigma: Symmetric4) -> Statements:
    """Where a⃗ is 0 the guards act, and an emittance is |b⃗|/2.

    The example is a beam 9 R Rᵀ, whose two planes have the same emittance.
    """
    a, b = vectors_of(skew_form(cholesky(sigma)))
    first, second = emittances_of(sigma)
    product = (first - norm(b) / 2) * (second - norm(b) / 2)
    yield Equation(product, 0, given=[dot(a, a) <= 0], witness=[(sigma, 1)])
    r = called("R", blocks(Matrix([[4, 0], [3, 1]]) / 2, Matrix([[1, 0], [-5, 1]])))
    emittances, n = normal_form4(9 * r @ r.T)
    note = "The normal form of the example has the emittances n⃗ and the matrix N."
    yield Equation(described("n", emittances), Vector(9, 9), note=note)
    yield Equation(described("N", n), r)
