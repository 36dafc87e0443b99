"""The steps of the recipes.

Each step takes a beam and gives the transformation, with the parameters that the paper prints.
Where those are 0/0, a boost is left out. A rotation that has no direction to go gets one.
"""

from sympy import And, Rational

from symplectic_sym.algebra import Scalar, Vector, axis, called, cross, dot, guarded, let, where
from symplectic_sym.algebra.dirac import Dirac, beta2, beta3, gamma1, zeta
from symplectic_sym.algebra.kinds import Beam
from symplectic_sym.algebra.multivectors import Units
from symplectic_sym.proof import formula

from ..dirac.abbreviations import transport, w
from ..dirac.half_angles import aligning, as_printed, boost, half_tangent, rotation
from ..notation import written_like
from ..tested import LOST, NO_DIRECTION

NOISE = Rational(1, 10**28)  # the square of what rounding leaves of a zero, beside Σ⁰₀
GAMMA1 = Units(r"\boldsymbol{\gamma}^{1}", [gamma1])


def after(r: Dirac, sigma: Dirac, letter: str = r"{\Sigma'}") -> Dirac:
    """Σ′ = R Σ Rᵀ."""
    return let("moved", transport(called("R", r), sigma), letter)


def nulling(units: Units[Dirac], sigma: Dirac, m: int, product: Scalar) -> Dirac:
    """The boost along w⃗ᵐ with tanh 2χ = product/|w⃗ᵐ|."""
    direction, product = let("w", w(sigma, m), shown=True), let("product", product, shown=True)
    square = let("w_squared", dot(direction, direction), shown=True)
    no_direction = let("no_direction", square - product**2 <= NOISE * sigma.scalar**4)
    ratio = let("ratio", guarded(product / square, when=no_direction, use=0), shown=True)
    return boost(units, written_like(direction * (product / square), direction * ratio))


@formula("beta2-null-21", "guard-boost", tested=NO_DIRECTION)
def null_21(sigma: Beam) -> Dirac:
    """The β² boost that makes Σ⃗² perpendicular to Σ⃗¹, equation (5.25)."""
    return nulling(beta2, sigma, 1, dot(sigma.v2, sigma.v1))


@formula("beta2-null-23", "guard-boost", tested=NO_DIRECTION)
def null_23(sigma: Beam) -> Dirac:
    """The β² boost that makes Σ⃗² perpendicular to Σ⃗³, equation (5.26)."""
    return nulling(beta2, sigma, 3, dot(sigma.v2, sigma.v3))


@formula("beta3-null-31", "guard-boost", tested=NO_DIRECTION)
def null_31(sigma: Beam) -> Dirac:
    """The β³ boost that makes Σ⃗³ perpendicular to Σ⃗¹, equation (5.30)."""
    return nulling(beta3, sigma, 1, dot(sigma.v3, sigma.v1))


@formula("beta3-null-32", "guard-boost", tested=NO_DIRECTION)
def null_32(sigma: Beam) -> Dirac:
    """The β³ boost that makes Σ⃗³ perpendicular to Σ⃗², equation (5.31)."""
    return nulling(beta3, sigma, 2, dot(sigma.v3, sigma.v2))


@formula("beta3-suppress")
def suppress_3(sigma: Beam) -> Dirac:
    """The β³ boost that removes Σ⃗³, equation (5.29)."""
    return boost(beta3, -sigma.v3 / sigma.scalar)


@formula("gamma-main-axes", "guard-rotation")
def main_axes(sigma: Beam) -> Dirac:
    """The γ rotation that makes Σ⃗² perpendicular to Σ⃗³, equation (5.21)."""
    v2, v3 = sigma.v2, sigma.v3
    opposite, adjacent = 2 * dot(v2, v3), dot(v2, v2) - dot(v3, v3)
    r = rotation(GAMMA1, half_tangent(Vector(opposite), adjacent), 1)
    return as_printed(r, r"\boldsymbol{\gamma}^{1}\phi", r"\tan 4\phi", opposite / adjacent)


def direction_of(sigma: Dirac, m: int) -> Vector:
    """A vector along Σ⃗ᵐ, and across the other two beam vectors, once Σ⃗ᵐ is across them.

    A short Σ⃗ᵐ has lost its direction to rounding, and the other two know it better. If they lie
    on one line and Σ⃗ᵐ is 0, this is the direction across them that is nearest to an axis.
    """
    v, a, b = (sigma.vector((m + k - 1) % 3 + 1) for k in range(3))
    vv, aa, bb = (let(f"square{k}", dot(each, each)) for k, each in enumerate((v, a, b)))
    a_is_longer = let("a_is_longer", aa >= bb)
    long, size = let("longer", where(a_is_longer, a, b)), let("size", where(a_is_longer, aa, bb))
    normal = let("normal", cross(a, b))
    area, noise = let("area", dot(normal, normal)), let("noise", NOISE * sigma.scalar**2)
    lead = where(let("v_is_surer", vv * size >= area), v, normal)
    spare = where(let("m_is_free", 2 * long[m - 1] ** 2 <= size), axis(m), axis(m % 3 + 1))
    lost = let("lost", And(let("short", vv <= noise), let("on_a_line", area <= noise * size)))
    lead = let("lead", guarded(lead, when=lost, use=spare))
    along = let("along", where(let("v_is_longest", vv >= size), 0, dot(lead, long) / size))
    return let("direction", lead - along * long, "d")


@formula("align-vector", "guard-alignment", tested=LOST)
def align_1(sigma: Beam) -> Dirac:
    """The ζ rotation that turns Σ⃗¹ onto the 1-axis, when it is across Σ⃗² and Σ⃗³."""
    return aligning(direction_of(sigma, 1), 1)


@formula("align-vector", "guard-alignment", tested=LOST)
def align_2(sigma: Beam) -> Dirac:
    """The ζ rotation that turns Σ⃗² onto the 2-axis, when it is across Σ⃗³ and Σ⃗¹."""
    return aligning(direction_of(sigma, 2), 2)


@formula("align-vector", "guard-alignment", tested=LOST)
def align_3(sigma: Beam) -> Dirac:
    """The ζ rotation that turns Σ⃗³ onto the 3-axis, when it is across Σ⃗¹ and Σ⃗²."""
    return aligning(direction_of(sigma, 3), 3)


@formula("diagonalize-step5", "twist")
def twist(sigma: Beam) -> Dirac:
    """The ζ₁ rotation that turns perpendicular Σ⃗² and Σ⃗³ onto their axes. The longer one leads."""
    second, third = Vector(sigma.at(2, 3), sigma.at(2, 2)), Vector(-sigma.at(3, 2), sigma.at(3, 3))
    second_leads = let("second_leads", dot(second, second) >= dot(third, third))
    opposite, adjacent = where(second_leads, second, third)
    r = rotation(zeta, axis(1) * opposite, adjacent)
    return as_printed(r, r"\boldsymbol{\zeta}_{1}\psi", r"\tan 2\psi", second[0] / second[1])


def then_twist(first: Dirac, sigma: Dirac) -> Dirac:
    """A ζ rotation, and the twist of the beam that it leaves, in one."""
    return let("both", twist(after(first, sigma)) * first, "R")


def least_turn(r: Dirac) -> Dirac:
    """Of ±R, ±ζ₁R, ±ζ₂R and ±ζ₃R, the ζ rotation with the smallest angle."""
    r0, r1, r2, r3 = (each**2 for each in (r.scalar, *r.v0))
    is_far = where(r2 > r3, r2, r3) > where(r0 > r1, r0, r1)
    r = let("near", where(let("is_far", is_far), zeta[1] * r, r), "R")
    r = let("nearer", where(let("is_far", r.v0[0] ** 2 > r.scalar**2), zeta[0] * r, r), "R")
    return where(let("is_negative", r.scalar < 0), -r, r)


@formula("least-frame")
def align_frame(sigma: Beam) -> Dirac:
    """The least ζ rotation that turns three perpendicular beam vectors onto their axes."""
    return least_turn(then_twist(align_1(sigma), sigma))
