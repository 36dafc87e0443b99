"""What the elementary transformations keep.

Σ′ is the beam after the transformation that each claim names.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

from symplectic_sym.algebra import (
    Scalar,
    Vector,
    called,
    cross,
    dot,
    exp,
    let,
    parallel,
    perpendicular,
)
from symplectic_sym.algebra.dirac import Dirac, beta2, beta3, gamma, gamma1, zeta
from symplectic_sym.algebra.kinds import Angle, Beam, Direction, Rapidity
from symplectic_sym.proof import Equation, Statements, claim, formula
from symplectic_sym.proof.claims import Formula

from ..notation import spelled
from .abbreviations import transport, w


class ZetaInvariants(NamedTuple):
    scalar: Scalar
    dots: Vector
    parallels: Vector


class GammaInvariants(NamedTuple):
    scalar: Scalar
    vector: Vector
    cross: Vector
    squares: Scalar
    dots: Scalar


class BoostInvariants(NamedTuple):
    parallels: Vector
    perpendicular: Vector
    dot: Scalar
    squares: Vector
    quartic: Scalar


@formula("zeta-keeps-scalar", "zeta-keeps-dots", "zeta-keeps-parallel", "invariants-as-products")
def zeta_invariants(sigma: Beam, e: Direction) -> ZetaInvariants:
    """What a ζ rotation about e⃗ keeps. The scalar products come as 11, 12, 13, 22, 23, 33."""
    vectors = sigma.v1, sigma.v2, sigma.v3
    return ZetaInvariants(
        sigma.scalar,
        Vector(*(dot(a, b) for a, b in combinations_with_replacement(vectors, 2))),
        Vector(*(parallel(v, e) for v in vectors)),
    )


@formula(
    "gamma-keeps-scalar-vector",
    "gamma-keeps-cross",
    "gamma-keeps-squares",
    "gamma-keeps-dots",
    "invariants-as-products",
)
def gamma_invariants(sigma: Beam) -> GammaInvariants:
    """What a γ rotation keeps."""
    v1, v2, v3 = sigma.v1, sigma.v2, sigma.v3
    squares, dots = dot(v2, v2) + dot(v3, v3), dot(v2, v1) ** 2 + dot(v3, v1) ** 2
    return GammaInvariants(sigma.scalar, v1, cross(v2, v3), squares, dots)


def boost_invariants(sigma: Dirac, e: Vector, own: Vector, other: Vector) -> BoostInvariants:
    """`own` is the beam vector with the boost's index, and `other` the remaining one of Σ⃗², Σ⃗³."""
    v1, w1 = sigma.v1, w(sigma, 1)
    return BoostInvariants(
        Vector(parallel(v1, e), parallel(other, e)),
        perpendicular(own, e),
        dot(other, v1),
        Vector(sigma.scalar**2 - dot(own, own), dot(v1, v1) - dot(other, other)),
        dot(w1, w1) - dot(own, v1) ** 2,
    )


@formula(
    "beta2-keeps-linear",
    "beta2-keeps-dot",
    "beta2-keeps-squares",
    "beta2-keeps-quartic",
    "invariants-as-products",
)
def beta2_invariants(sigma: Beam, e: Direction) -> BoostInvariants:
    """What a β² boost along e⃗ keeps."""
    return boost_invariants(sigma, e, sigma.v2, sigma.v3)


@formula(
    "beta3-keeps-linear",
    "beta3-keeps-dot",
    "beta3-keeps-squares",
    "beta3-keeps-quartic",
    "invariants-as-products",
)
def beta3_invariants(sigma: Beam, e: Direction) -> BoostInvariants:
    """What a β³ boost along e⃗ keeps."""
    return boost_invariants(sigma, e, sigma.v3, sigma.v2)


LETTERS = {
    "zeta_invariants": r"R_{\zeta}",
    "gamma_invariants": r"R_{\gamma}",
    "beta2_invariants": "R_2",
    "beta3_invariants": "R_3",
}


def kept(
    invariants: Formula[..., Any], names: str, generator: Dirac, sigma: Dirac, *axis: Vector
) -> Iterator[Equation]:
    """The named invariants are the same after the transformation exp(generator) as before."""
    r = called(LETTERS[invariants.name], exp(generator))
    moved = let("moved", transport(r, sigma), r"{\Sigma'}")
    after, before = invariants(moved, *axis), invariants(sigma, *axis)
    for name in names.split():
        yield Equation(getattr(after, name), getattr(before, name))


@claim("zeta-keeps-scalar", "5.5, (5.18)")
def zeta_keeps_scalar(sigma: Beam, e: Direction, psi: Angle) -> Statements:
    """A ζ rotation keeps Σ⁰₀."""
    return kept(zeta_invariants, "scalar", zeta @ e * psi, sigma, e)


@claim("zeta-keeps-dots", "5.5, (5.18)")
def zeta_keeps_dots(sigma: Beam, e: Direction, psi: Angle) -> Statements:
    """A ζ rotation keeps the scalar products of the beam vectors."""
    return kept(zeta_invariants, "dots", zeta @ e * psi, sigma, e)


@claim("zeta-keeps-parallel", "5.5, (5.18)")
def zeta_keeps_parallel(sigma: Beam, e: Direction, psi: Angle) -> Statements:
    """A ζ rotation keeps the part of each beam vector along its axis."""
    return kept(zeta_invariants, "parallels", zeta @ e * psi, sigma, e)


@claim("gamma-keeps-scalar-vector", "5.5, (5.20)")
def gamma_keeps_scalar_vector(sigma: Beam, phi: Angle) -> Statements:
    """A γ rotation keeps Σ⁰₀ and Σ⃗¹."""
    return kept(gamma_invariants, "scalar vector", gamma1 * phi, sigma)


@claim("gamma-keeps-cross", "5.5, (5.20)")
def gamma_keeps_cross(sigma: Beam, phi: Angle) -> Statements:
    """A γ rotation keeps the vector product of Σ⃗² and Σ⃗³."""
    return kept(gamma_invariants, "cross", gamma1 * phi, sigma)


@claim("gamma-keeps-squares", "5.5, (5.20)")
def gamma_keeps_squares(sigma: Beam, phi: Angle) -> Statements:
    """A γ rotation keeps the summed squares of Σ⃗² and Σ⃗³."""
    return kept(gamma_invariants, "squares", gamma1 * phi, sigma)


@claim("gamma-keeps-dots", "5.5, (5.20)")
def gamma_keeps_dots(sigma: Beam, phi: Angle) -> Statements:
    """A γ rotation keeps the summed squares of Σ⃗²·Σ⃗¹ and Σ⃗³·Σ⃗¹."""
    return kept(gamma_invariants, "dots", gamma1 * phi, sigma)


@claim("beta2-keeps-linear", "5.5, (5.23)")
def beta2_keeps_linear(sigma: Beam, e: Direction, chi: Rapidity) -> Statements:
    """A β² boost keeps Σ⃗¹ and Σ⃗³ along its axis, and Σ⃗² across it."""
    return kept(beta2_invariants, "parallels perpendicular", beta2 @ e * chi, sigma, e)


@claim("beta2-keeps-dot", "5.5, (5.23)")
def beta2_keeps_dot(sigma: Beam, e: Direction, chi: Rapidity) -> Statements:
    """A β² boost keeps Σ⃗³·Σ⃗¹."""
    return kept(beta2_invariants, "dot", beta2 @ e * chi, sigma, e)


@claim("beta2-keeps-squares", "5.5, (5.23)")
def beta2_keeps_squares(sigma: Beam, e: Direction, chi: Rapidity) -> Statements:
    """A β² boost keeps two differences of squares."""
    return kept(beta2_invariants, "squares", beta2 @ e * chi, sigma, e)


@claim("beta2-keeps-quartic", "5.5, (5.23)")
def beta2_keeps_quartic(sigma: Beam, e: Direction, chi: Rapidity) -> Statements:
    """A β² boost keeps a form of degree four."""
    return kept(beta2_invariants, "quartic", beta2 @ e * chi, sigma, e)


@claim("beta3-keeps-linear", "5.5, (5.28)")
def beta3_keeps_linear(sigma: Beam, e: Direction, chi: Rapidity) -> Statements:
    """A β³ boost keeps Σ⃗¹ and Σ⃗² along its axis, and Σ⃗³ across it."""
    return kept(beta3_invariants, "parallels perpendicular", beta3 @ e * chi, sigma, e)


@claim("beta3-keeps-dot", "5.5, (5.28)")
def beta3_keeps_dot(sigma: Beam, e: Direction, chi: Rapidity) -> Statements:
    """A β³ boost keeps Σ⃗²·Σ⃗¹."""
    return kept(beta3_invariants, "dot", beta3 @ e * chi, sigma, e)


@claim("beta3-keeps-squares", "5.5, (5.28)")
def beta3_keeps_squares(sigma: Beam, e: Direction, chi: Rapidity) -> Statements:
    """A β³ boost keeps two differences of squares."""
    return kept(beta3_invariants, "squares", beta3 @ e * chi, sigma, e)


@claim("beta3-keeps-quartic", "5.5, (5.28)")
def beta3_keeps_quartic(sigma: Beam, e: Direction, chi: Rapidity) -> Statements:
    """A β³ boost keeps a form of degree four."""
    return kept(beta3_invariants, "quartic", beta3 @ e * chi, sigma, e)


def quaternion(sigma: Dirac, m: int) -> Dirac:
    """Qᵐ = ζ⃗·Σ⃗ᵐ, from products alone: γᵐ commutes with 1 and β⃗ᵐ, and βᵐₖγᵐ = −ζₖ."""
    unit = gamma[m - 1]
    return called(f"Q_{m}", unit * sigma.matrix.trace() / 4 - (sigma * unit + unit * sigma) / 2)


@claim("invariants-as-products", "5.5, beside (5.18)-(5.28)")
def invariants_as_products(sigma: Beam, e: Direction) -> Statements:
    """The values of the listed invariants, from products in the algebra and no components.

    That an invariant is kept says nothing of its sign or its scale. These equations fix both.
    In them, ⟨X, Y⟩ = −(X Y + Y X)/2.
    """
    s0, along = sigma.matrix.trace() / 4, zeta @ e
    q1, q2, q3 = q = [quaternion(sigma, m) for m in (1, 2, 3)]
    a = called("A", sigma * gamma1 * sigma)

    def inner(x: Dirac, y: Dirac) -> Dirac:
        return spelled(r"\left\langle #, #\right\rangle", -(x * y + y * x) / 2, x, y)

    scalar, dots, parallels = zeta_invariants(sigma, e)
    yield Equation(scalar, s0)
    for found, pair in zip(dots, combinations_with_replacement(q, 2), strict=True):
        yield Equation(found, inner(*pair))
    for found, each in zip(parallels, q, strict=True):
        yield Equation(found, inner(along, each))

    rotation = gamma_invariants(sigma)
    yield Equation(rotation.scalar, s0)
    yield Equation(zeta @ rotation.vector, q1)
    yield Equation(zeta @ rotation.cross, (q3 * q2 - q2 * q3) / 2)
    yield Equation(rotation.squares, -(q2**2 + q3**2))
    yield Equation(rotation.dots, inner(q1, q2) ** 2 + inner(q1, q3) ** 2)

    for m, invariants, own, other in ((2, beta2_invariants, q2, q3), (3, beta3_invariants, q3, q2)):
        boost = invariants(sigma, e)
        yield Equation(boost.parallels[0], inner(along, q1))
        yield Equation(boost.parallels[1], inner(along, other))
        yield Equation(zeta @ boost.perpendicular, (own + along * own * along) / 2)
        yield Equation(boost.dot, inner(other, q1))
        yield Equation(boost.squares[0], s0**2 + own**2)
        yield Equation(boost.squares[1], other**2 - q1**2)
        yield Equation(4 * boost.quartic, dot(a.v0, a.v0) - a.at(m, 0) ** 2)
