"""Boosts and rotations in one degree of freedom.

On the left, R Σ Rᵀ is multiplied out in the algebra. On the right stands the paper's law.
A prime marks what the transformation leaves.
"""

from sympy import cos, cosh, sin, sinh

from symplectic_sym.algebra import Scalar, Vector, called, dot, exp, norm, parallel, written_as
from symplectic_sym.algebra.kinds import (
    Angle,
    Beam2,
    Direction2,
    General2,
    Positive,
    Rapidity,
    Real,
    Vector2,
)
from symplectic_sym.algebra.notation import Binding, Notation
from symplectic_sym.algebra.pauli import Pauli, beta, beta1, gamma, one
from symplectic_sym.proof import Equation, Statements, claim

from ..dirac.abbreviations import primed, transport
from .cockle import bar, determinant


def normal_to(e: Vector) -> Vector:
    """n⃗ = (−e₂, e₁), equation (4.12)."""
    return called("n", Vector(-e[1], e[0]))


def across(v: Vector, e: Vector) -> Scalar:
    """The component n⃗·v⃗, which the paper marks with ⊥."""
    return dot(normal_to(e), v)


def clockwise(v: Vector, angle: Scalar) -> Vector:
    """The vector turned clockwise by `angle`, as in equation (4.17)."""
    quarter_turn = written_as(rf"\boldsymbol{{\epsilon}}{v.notation}", Vector(v[1], -v[0]))
    return v * cos(angle) + quarter_turn * sin(angle)


def boosted(sigma: Pauli, e: Vector, chi: Scalar) -> Pauli:
    return primed(transport(exp(beta @ e * chi), sigma))


@claim("pauli-boost-law", "4.4, (4.11)-(4.13)")
def boost_law(sigma: Beam2, e: Direction2, chi: Rapidity) -> Statements:
    """A boost mixes Σ₀ with the part of Σ⃗ along e⃗, by twice its parameter."""
    c, s = cosh(2 * chi), sinh(2 * chi)
    s0, along = sigma.scalar, parallel(sigma.vector, e)
    rest = normal_to(e) * across(sigma.vector, e)
    yield Equation(sigma.vector, e * along + rest)
    yield Equation(
        transport(exp(beta @ e * chi), sigma),
        one * (c * s0 + s * along) + beta @ (e * (c * along + s * s0) + rest),
    )


def scalar_of(moved: Pauli) -> Scalar:
    """The scalar part, typeset as Σ₀ or Σ′₀."""
    return written_as(Notation(f"{moved.letter}_{{0}}", binding=Binding.POWER), moved.scalar)


@claim("pauli-boost-invariants", "4.4, (4.14)")
def boost_invariants(sigma: Beam2, e: Direction2, chi: Rapidity) -> Statements:
    """A boost keeps the squared emittance, and the part of Σ⃗ across e⃗."""
    beams = boosted(sigma, e, chi), sigma
    yield Equation(*(scalar_of(each) ** 2 - dot(each.vector, each.vector) for each in beams))
    yield Equation(*(across(each.vector, e) for each in beams))


@claim("pauli-boost-hyperbola", "4.4, Fig. 1")
def hyperbola(x: Vector2, e: Direction2, chi: Rapidity) -> Statements:
    """A boost moves a phase vector on a hyperbola whose conjugate axis is e⃗.

    A boost stretches two perpendicular directions, so its hyperbolas are rectangular.
    """
    moved = called("x'", exp(beta @ e * chi).matrix @ x)
    return Equation(*(across(v, e) ** 2 - parallel(v, e) ** 2 for v in (moved, x)))


@hyperbola.corrected
def hyperbola_at_half_the_angle(x: Vector2, theta: Angle, chi: Rapidity) -> Statements:
    """Angles among phase vectors are half of those among beam vectors. If e⃗ is at the angle 2θ,
    the asymptotes u⃗ and n⃗ are at θ and θ + 90°, and the axes at θ ± 45°.

    For e⃗ = (1, 0), the direction of e⃗ is an asymptote. It is an axis only for e⃗ = (0, ±1).
    """
    e = called("e", Vector(cos(2 * theta), sin(2 * theta)))
    u = called("u", Vector(cos(theta), sin(theta)))
    moved = called("x'", (one * cosh(chi) + beta @ e * sinh(chi)).matrix @ x)
    yield Equation(dot(u, moved), (cosh(chi) + sinh(chi)) * dot(u, x))
    yield Equation(*(dot(u, v) * dot(normal_to(u), v) for v in (moved, x)))


@claim("pauli-parallel-boost", "4.4, (4.15)")
def parallel_boost(s0: Positive, s: Positive, e: Direction2, chi: Rapidity) -> Statements:
    """A boost along Σ⃗ keeps the line of Σ⃗.

    Here Σ₀ = s₀ and Σ⃗ = s e⃗.
    """
    moved = boosted(one * s0 + beta @ (e * s), e, chi)
    return Equation(moved.vector, e * (s * cosh(2 * chi) + s0 * sinh(2 * chi)))


@parallel_boost.provided("Σ⃗ is not zero; its sense is kept only while tanh 2χ > −|Σ⃗|/Σ₀")
def boost_past_zero() -> Statements:
    """A boost beyond the one that normalizes the beam reverses Σ⃗, as for Σ = 2 + β₁ and χ = −ln 2.

    A beam in normal form has no direction to boost along.
    """
    sigma = called(r"\Sigma", 2 + beta1)
    moved = primed(transport((5 - 3 * beta1) / 4, sigma))
    return Equation(moved.vector, norm(moved.vector) * sigma.vector)


@claim("pauli-rotation", "4.4, (4.17), (4.18), Fig. 2")
def rotation(sigma: Beam2, x: Vector2, psi: Angle) -> Statements:
    """A rotation turns a phase vector clockwise by ψ, and Σ⃗ by 2ψ. It keeps Σ₀ and |Σ⃗|."""
    r = exp(gamma * psi)
    moved = transport(r, sigma)
    yield Equation(moved, one * sigma.scalar + beta @ clockwise(sigma.vector, 2 * psi))
    yield Equation(r.matrix @ x, clockwise(x, psi))
    yield Equation(scalar_of(primed(moved)), sigma.scalar)
    yield Equation(*(dot(each.vector, each.vector) for each in (primed(moved), sigma)))


@claim("pauli-diagonal-group", "4.5, box")
def diagonal_group(d0: Real, d1: Real, chi: Rapidity) -> Statements:
    """A β₁ boost keeps a beam diagonal."""
    c, s = cosh(2 * chi), sinh(2 * chi)
    return Equation(
        transport(exp(beta1 * chi), one * d0 + beta1 * d1),
        one * (c * d0 + s * d1) + beta1 * (c * d1 + s * d0),
    )


@claim("pauli-invariance", "4.6, 4.7")
def invariance(n: General2, epsilon: Positive, psi: Angle) -> Statements:
    """Rotations keep the normal form, and I = N exp(γψ) N⁻¹ keeps the beam Σ = N ε Nᵀ."""
    rotation, normal = exp(gamma * psi), one * epsilon
    yield Equation(transport(rotation, normal), normal)
    sigma = called(r"\Sigma", transport(n, normal))
    i = called("I", n * rotation * bar(n) / determinant(n))
    yield Equation(transport(i, sigma), sigma)
