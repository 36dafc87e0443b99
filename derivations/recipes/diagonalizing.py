"""Diagonalizing and normalizing.

Once the three beam vectors are perpendicular to each other, one ζ rotation turns them onto the
three axes. The beam is then diagonal, and a scaling takes it to its normal form. B and P are
general beams of the form that the earlier steps leave.
"""

from collections.abc import Iterator
from itertools import permutations

from sympy import exp as exponential
from sympy import sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    axis,
    called,
    cross,
    diagonal,
    dot,
    exp,
    let,
    symplectic_form,
)
from symplectic_sym.algebra.dirac import Dirac, beam, beta1, beta2, beta3, gamma1, one, zeta
from symplectic_sym.algebra.kinds import (
    Angle,
    Beam,
    Direction,
    Positive,
    Rapidity,
    Real,
    Symmetric4,
    Vector3,
)
from symplectic_sym.proof import Equation, Fact, Inequality, Statements, claim, formula

from ..dirac.abbreviations import w
from ..dirac.half_angles import doubled, principal, scalar_part, symplectic
from ..dirac.parameters import has_direction, nulls, product
from ..notation import described, entry_of, spelled
from .decoupling import first_pair
from .euler import frame, skew_part
from .shapes import couplings, shaped
from .steps import (
    after,
    align_frame,
    direction_of,
    least_turn,
    main_axes,
    null_21,
    null_31,
    twist,
)

DIAGONAL = "x|x'|y"
RESTRICTED = "B"  # a beam of the form that the steps so far leave


def block_diagonal(s: Matrix) -> Dirac:
    return called(RESTRICTED, shaped(s, "x,x'"))


def to_main_axes(s: Matrix) -> Iterator[Equation]:
    """Step 4 makes Σ⃗² perpendicular to Σ⃗³, and the beam stays block diagonal."""
    sigma = block_diagonal(s)
    yield from nulls(main_axes, sigma, "23")
    yield Equation(couplings(after(main_axes(sigma), sigma), "x,x'"), 0)


def twisted(sigma: Dirac, ratio: Scalar) -> Dirac:
    """The general block-diagonal beam with Σ⃗³ perpendicular to a Σ⃗² that is not 0."""
    v2 = Vector(0, sigma.at(2, 2), sigma.at(2, 3))
    v1, v3 = axis(1) * sigma.at(1, 1), ratio * cross(axis(1), v2)
    return called(RESTRICTED, beam(sigma.scalar, v1, v2, v3))


def twists(sigma: Dirac) -> Equation:
    return Equation(couplings(after(twist(sigma), sigma), DIAGONAL), 0)


@claim("diagonalize-step4-text", "5.7, first box, step 4")
def step4_text(s: Symmetric4) -> Statements:
    """The γ rotation clears Σ⃗¹·Σ⃗², and keeps Σ⃗²·Σ⃗³ and Σ⃗¹·Σ⃗³."""
    return nulls(main_axes, block_diagonal(s), "12", "23", "13")


@step4_text.corrected
def step4_text_corrected(s: Symmetric4) -> Statements:
    """Two products are mixed up in the text; the formula is right. The rotation clears Σ⃗²·Σ⃗³,
    and keeps Σ⃗¹·Σ⃗² = Σ⃗¹·Σ⃗³ = 0.
    """
    sigma = block_diagonal(s)
    moved = after(main_axes(sigma), sigma)
    yield Equation(product(moved, "23"), 0)
    for v in (moved.v2, moved.v3):
        yield Equation(spelled(r"#\cdot #", Vector(dot(moved.v1, v)), moved.v1, v), 0)


@claim("diagonalize-step5", "5.7, first box, step 5")
def step5(sigma: Beam, k: Real) -> Statements:
    """The ζ₁ rotation with tan 2ψ = Σ²₃/Σ²₂ = −Σ³₂/Σ³₃ leaves a diagonal beam."""
    sigma = twisted(sigma, k)
    tangent = sigma.at(2, 3) / sigma.at(2, 2)
    yield Equation(tangent, -sigma.at(3, 2) / sigma.at(3, 3))
    yield doubled(called("R", twist(sigma)), zeta[0] * tangent)
    yield twists(sigma)
    yield symplectic(twist(sigma))


@step5.provided("neither Σ⃗² nor Σ⃗³ is 0; if one is, the other quotient must be used")
def step5_without_v2() -> Statements:
    """For the beam 4 + β³₂ + β³₃, the first quotient is 0/0 and the second is −1."""
    sigma = 4 * one + beta3[1] + beta3[2]
    return Equation(sigma.at(2, 3) / sigma.at(2, 2), -sigma.at(3, 2) / sigma.at(3, 3))


@claim("twist", "5.7, first box, step 5")
def twist_of_any_beam(sigma: Beam) -> Statements:
    """On any beam, the generated step turns about the 1-axis, and clears Σ²₃ or Σ³₂."""
    r = called("R", twist(sigma))
    moved = after(r, sigma)
    yield Equation(r, r.scalar + zeta[0] * r.at(0, 1))
    yield Equation(moved.at(2, 3) * moved.at(3, 2), 0)
    yield from (symplectic(r), principal(r))


@claim("diagonalize-1", "5.7, first box", lemmas=True)
def diagonalize_1(sigma: Beam, s: Symmetric4, k: Real) -> Statements:
    """Three steps decouple the planes. A γ rotation and a ζ₁ rotation then diagonalize.

    Each step is proved for the general beam that the steps before it can leave, so they can be
    chained.
    """
    yield from first_pair(sigma)
    yield from to_main_axes(s)
    yield twists(twisted(sigma, k))


def orthogonalizes(sigma: Dirac) -> Iterator[Equation]:
    yield from nulls(null_21, sigma, "21")
    yield from nulls(null_31, sigma, "31", "21")
    moved = after(main_axes(sigma), sigma)
    yield Equation(product(moved, "23"), 0)
    yield Equation(
        product(moved, "21") ** 2 + product(moved, "31") ** 2,
        product(sigma, "21") ** 2 + product(sigma, "31") ** 2,
        note="It keeps the other two products at 0, since",
    )


@claim("diagonalize-2-orthogonal", "5.7, second box, steps 1-3", lemmas=True)
def diagonalize_2_orthogonal(sigma: Beam) -> Statements:
    """Two boosts and a γ rotation make the three beam vectors perpendicular to each other.

    Each step is proved for any beam, and keeps at 0 the products that the steps before it have
    cleared.
    """
    return orthogonalizes(sigma)


@claim("diagonalize-2", "5.7, second box", lemmas=True)
def diagonalize_2(sigma: Beam, n: Direction, theta: Angle, d: Vector3) -> Statements:
    """With the sign of its axis corrected, the fourth step diagonalizes.

    Three steps leave perpendicular vectors. By Euler's theorem these are dₖ times the columns
    of a rotation T by 2θ about some n⃗, and the fourth step is proved for all such beams.
    """
    yield from orthogonalizes(sigma)
    t = frame(n, theta)
    ready = beam(sigma.scalar, *(v * k for v, k in zip(t.columns, d, strict=True)))
    cosine, sine_axis = (t.trace() - 1) / 2, -skew_part(t, "T") / 2
    ready = described(RESTRICTED, ready, "a beam with those vectors")
    yield Equation(
        couplings(after(1 + cosine + zeta @ sine_axis, ready), DIAGONAL),
        0,
        note="With a multiple R of the step, which is 1 + cos 2θ + ζ⃗·n⃗ sin 2θ,",
    )


@diagonalize_2.provided("the emittances differ, and neither Σ⃗¹ nor Σ⃗² is 0 after step 3")
def frame_undefined() -> Statements:
    """The beam 4 + β¹₂ has perpendicular vectors already, and T⃗² is 0/0."""
    return has_direction((4 * one + beta1[1]).v2)


@claim("least-frame", "5.7, second box, step 4", lemmas=True)
def least_frame(sigma: Beam) -> Statements:
    """The generated fourth step diagonalizes, by the least of the rotations that do.

    The step is a ζ rotation. It turns d⃗, the direction of Σ⃗¹, onto the 1-axis, and leaves Σ⃗² in
    the 1-2 plane or Σ⃗³ in the 1-3 plane. If the three are perpendicular, each then lies on its
    axis. The other rotations that do so are ζₖR, whose scalar parts are the components of R⃗⁰.
    The step chooses among them by comparing sizes, so one example of each order covers all.
    """
    r = described("R", align_frame(sigma), "the step")
    d = described("d", direction_of(sigma, 1), "the direction of `align-vector`")
    yield Equation(r, r.scalar + zeta @ r.v0)
    yield Equation(r * r.T, 1)
    yield Equation(cross(axis(1), after(r, beta1 @ d, "D").v1), 0)
    moved = after(r, sigma)
    yield Equation(moved.at(2, 3) * moved.at(3, 2), 0)
    yield Inequality(scalar_part(r) >= 0)
    choices = (
        least_turn(first + zeta @ Vector(*rest)) for first, *rest in permutations((1, -2, 3, -4))
    )
    largest = sum(each.scalar == 4 for each in choices)
    yield Fact("the orders of four sizes in which the largest becomes the scalar part", largest, 24)


@claim("recipe-summary", "B.3, columns 3, 4")
def recipe_summary(sigma: Beam, s: Symmetric4, k: Real) -> Statements:
    """Each step of the two recipes does what the table says."""
    yield from orthogonalizes(sigma)
    yield from first_pair(sigma)
    yield from to_main_axes(s)
    yield twists(twisted(sigma, k))


@diagonalize_1.provided("the emittances differ, and no step is 0/0")
@diagonalize_2_orthogonal.provided("w⃗¹ ≠ 0; for a positive-definite beam, the emittances differ")
@recipe_summary.provided("the emittances differ, and no step is 0/0")
def with_equal_emittances() -> Statements:
    """The coupled beam 4 + β²₁ has equal emittances, and the first boost has no axis."""
    return has_direction(w(4 * one + beta2[0], 1))


def scaling(sigma: Matrix) -> Matrix:
    """diag(⁴√(Σ₂₂/Σ₁₁), ⁴√(Σ₁₁/Σ₂₂), …)."""
    planes = range(0, sigma.shape[0], 2)
    ratios = (sigma[k + 1, k + 1] / sigma[k, k] for k in planes)
    roots = (let("root", sqrt(sqrt(each)), f"r_{{{k}}}") for k, each in enumerate(ratios, 1))
    return diagonal(*(each for root in roots for each in (root, 1 / root)))


@formula("normalize", "scaling")
def scaling4(sigma: Symmetric4) -> Matrix:
    """The scaling that takes a diagonal beam to its normal form."""
    return scaling(sigma)


@claim("normalize", "5.8, box")
def normalize(a: Positive, b: Positive, c: Positive, d: Positive) -> Statements:
    """The fourth-root scaling is symplectic, and normalizes a diagonal beam."""
    sigma = diagonal(a, b, c, d)
    r = called("R", scaling4(sigma))
    x, y = sqrt(a * b), sqrt(c * d)
    yield Equation(r @ gamma1.matrix @ r.T, gamma1.matrix)
    yield Equation(r @ sigma @ r.T, diagonal(x, x, y, y))


@normalize.provided("neither emittance is 0")
def normalize_singular() -> Statements:
    """The beam diag(1, 0, 1, 1) has no normal form, and the scaling divides by 0."""
    r = scaling4(diagonal(1, 0, 1, 1))
    return Equation(r[0, 0] * r[1, 1], 1)


def balances(r: Matrix, sigma: Matrix) -> Statements:
    """R is a positive, symplectic scaling that makes the two variances of each plane equal."""
    r, order = called("R", r), sigma.shape[0]
    form, moved = symplectic_form(order // 2), called(r"{\Sigma'}", r @ sigma @ r.T)
    yield Equation(r @ form @ r.T, form)
    for k in range(0, order, 2):
        yield Equation(entry_of(moved, k, k), entry_of(moved, k + 1, k + 1))
        yield Inequality(entry_of(r, k, k) > 0, entry_of(r, k + 1, k + 1) > 0)


@claim("scaling", "5.8, box")
def scaling_of_any_beam(sigma: Symmetric4) -> Statements:
    """On any beam, the scaling makes the two variances of each plane equal."""
    return balances(scaling4(sigma), sigma)


@claim("double-boost", "5.8, comment")
def double_boost(s: Symmetric4, chi1: Rapidity, chi2: Rapidity) -> Statements:
    """The scaling has the form exp(β¹₁χ₁ + β²₂χ₂)."""
    for each in ((exp(beta1[0] * chi1) * exp(beta2[1] * chi2)).matrix, scaling4(s)):
        x, xp, y, yp = (entry_of(called("R", each), k, k) for k in range(4))
        yield Equation(x * yp, xp * y, note="Every matrix of that form has R₁₁R₄₄ = R₂₂R₃₃.")


@double_boost.corrected
def double_boost_corrected(chi2: Rapidity, chi3: Rapidity) -> Statements:
    """β¹₁ is no symplectic generator, and that form scales both planes alike. The scaling is
    exp(β²₂χ₂ + β³₃χ₃), which gives x the factor exp(χ₂ + χ₃) and y the factor exp(χ₂ − χ₃).
    """
    x, y = exponential(chi2 + chi3), exponential(chi2 - chi3)
    return Equation(
        (exp(beta2[1] * chi2) * exp(beta3[2] * chi3)).matrix, diagonal(x, 1 / x, y, 1 / y)
    )
