"""Baumgarten's two recipes.

The paper's table says what each step achieves. The parameters here are worked out from that. B
is the general beam that the earlier steps leave.
"""

from symplectic_sym.algebra import Vector, axis, called, cross, dot
from symplectic_sym.algebra.dirac import Dirac, beta1, beta2, one
from symplectic_sym.algebra.kinds import Beam, Real, Symmetric4
from symplectic_sym.proof import Equation, Statements, claim, formula

from ..dirac.abbreviations import w
from ..dirac.half_angles import aligning, boost, principal, rotation, symplectic
from ..dirac.parameters import has_direction, nulls, product
from ..notation import described
from .diagonalizing import DIAGONAL, RESTRICTED, to_main_axes, twisted, twists
from .shapes import couplings
from .steps import GAMMA1, after, null_21, suppress_3, then_twist


@formula("baumgarten-recipe-1")
def align_v3_with_1(sigma: Beam) -> Dirac:
    """The ζ rotation that turns Σ⃗³ onto the 1-axis."""
    return aligning(sigma.v3, 1)


@formula("baumgarten-recipe-1")
def align_and_twist(sigma: Beam) -> Dirac:
    """The ζ rotation that turns Σ⃗¹ onto the 1-axis and Σ⃗² into the 1-2 plane, when Σ⃗³ = 0."""
    return then_twist(aligning(sigma.v1, 1), sigma)


@formula("baumgarten-recipe-1")
def suppress_21(sigma: Beam) -> Dirac:
    """The β²₁ boost that removes Σ²₁."""
    return boost(beta2, Vector(-sigma.at(2, 1) / sigma.scalar, 0, 0))


@claim("baumgarten-recipe-1", "B.3, column 1", lemmas=True)
def first_recipe(sigma: Beam) -> Statements:
    """Turn Σ⃗³ onto the 1-axis and remove it. Align Σ⃗¹, clear Σ²₃, and remove Σ²₁.

    Each step is proved for the general beam that the steps before it can leave, so they can be
    chained.
    """

    def both(beam: Dirac) -> Dirac:
        meaning = "the ζ rotation that turns the first vector onto the 1-axis, followed by `twist`"
        return described("R", align_and_twist(beam), meaning)

    s0, v1, v2 = sigma.scalar, sigma.v1, sigma.v2
    yield Equation(cross(axis(1), after(align_v3_with_1(sigma), sigma).v3), 0)
    yield Equation(after(suppress_3(sigma), sigma).v3, 0)
    second = called(RESTRICTED, s0 + beta1 @ v1 + beta2 @ v2)
    third = after(both(second), second)
    yield Equation(Vector(third.at(1, 2), third.at(1, 3), third.at(2, 3)), 0)
    yield Equation(third.v3, 0)
    third = called(RESTRICTED, s0 + beta1[0] * v1[0] + beta2[0] * v2[0] + beta2[1] * v2[1])
    yield Equation(couplings(after(suppress_21(third), third), DIAGONAL), 0)
    note = "On any beam, step 3 does this much:"
    yield Equation(cross(axis(1), after(both(sigma), sigma).v1), 0, note=note)
    note = "On any beam, step 4 does this much:"
    yield Equation(after(suppress_21(sigma), sigma).at(2, 1), 0, note=note)
    for step in (align_v3_with_1, both, suppress_21):
        yield from (symplectic(step(sigma)), principal(step(sigma)))


@first_recipe.provided("the beam is positive definite, and a rotation that is 0/0 is left out")
def first_recipe_when_round() -> Statements:
    """For the unit matrix, the first rotation has no axis."""
    return has_direction(one.v3)


@formula("baumgarten-recipe-2")
def gather(sigma: Beam) -> Dirac:
    """The γ rotation that makes Σ⃗³ perpendicular to Σ⃗¹."""
    return rotation(GAMMA1, Vector(product(sigma, "31")), product(sigma, "21"))


@formula("baumgarten-recipe-2")
def align_w(sigma: Beam) -> Dirac:
    """The ζ rotation that turns w⃗¹ = Σ⃗²∧Σ⃗³ − Σ⁰₀Σ⃗¹ onto the 1-axis."""
    return aligning(w(sigma, 1), 1)


@claim("baumgarten-recipe-2", "B.3, column 2", lemmas=True)
def second_recipe(sigma: Beam, s: Symmetric4, k: Real) -> Statements:
    """Clear Σ⃗³·Σ⃗¹, align w⃗¹ and clear Σ⃗²·Σ⃗¹. The planes are then decoupled, and 5.7 follows.

    Each step is proved for the general beam that the steps before it can leave, so they can be
    chained.
    """
    yield from nulls(gather, sigma, "31")
    turn = align_w(sigma)
    yield Equation(cross(axis(1), after(turn, beta1 @ w(sigma, 1)).v1), 0)
    yield from nulls(null_21, sigma, "21", "31")
    along = w(sigma, 1)
    yield Equation(
        cross(w(after(null_21(sigma), sigma), 1), along), 0, note="The boost keeps the line of w⃗¹."
    )
    v1, v2, v3 = sigma.v1, sigma.v2, sigma.v3
    for v in (v2, v3):
        yield Equation(dot(along, v), -sigma.scalar * dot(v, v1))
    yield Equation(
        cross(v1, along),
        v2 * dot(v3, v1) - v3 * dot(v2, v1),
        note="With both products 0, Σ⃗¹ is along w⃗¹, and Σ⃗² and Σ⃗³ are across it.",
    )
    yield from to_main_axes(s)
    yield twists(twisted(sigma, k))
    for step in (gather, align_w):
        yield from (symplectic(step(sigma)), principal(step(sigma)))


@second_recipe.provided("the emittances differ, and a rotation that is 0/0 is left out")
def second_recipe_with_equal_emittances() -> Statements:
    """The coupled beam 4 + β²₁ has equal emittances, and no w⃗¹ to align."""
    return has_direction(w(4 * one + beta2[0], 1))
