"""Transformations of the component matrix.

[Z] is the component matrix of Z. Beside it, a unit stands for its representative matrix. The
paper's free indices k and l are contracted with arbitrary vectors a⃗ and f⃗.
"""

from sympy import cosh, sinh

from symplectic_sym.algebra import Matrix, Scalar, Vector, exp
from symplectic_sym.algebra.dirac import Dirac, beta2, beta3, gamma, gamma1, zeta
from symplectic_sym.algebra.kinds import Angle, Direction, General, Rapidity, Vector3
from symplectic_sym.proof import Equation, Statements, claim

from .products import beta


@claim("alt-zeta-left", "5.10")
def zeta_left(z: General, a: Vector3) -> Statements:
    """ζ from the left of Z is ζ from the left of its component matrix."""
    return Equation((zeta @ a * z).components, (zeta @ a).matrix @ z.components)


@claim("alt-zeta-right", "5.10")
def zeta_right(z: General, a: Vector3) -> Statements:
    """ζ from the right of Z is −γ from the left of its component matrix."""
    return Equation((z * (zeta @ a)).components, -((gamma @ a).matrix @ z.components))


@claim("alt-gamma-left", "5.10")
def gamma_left(z: General, f: Vector3) -> Statements:
    """γ from the left of Z is −ζ from the right of its component matrix."""
    return Equation((gamma @ f * z).components, -(z.components @ (zeta @ f).matrix))


@claim("alt-gamma-right", "5.10")
def gamma_right(z: General, f: Vector3) -> Statements:
    """γ from the right of Z is γ from the right of its component matrix."""
    return Equation((z * (gamma @ f)).components, z.components @ (gamma @ f).matrix)


@claim("alt-beta-left", "5.10")
def beta_left(z: General, a: Vector3, f: Vector3) -> Statements:
    """β from the left of Z is a ζ on each side of its component matrix."""
    printed = -((zeta @ a).matrix @ z.components @ (zeta @ f).matrix)
    return Equation((beta(a, f) * z).components, printed)


@claim("alt-beta-right", "5.10")
def beta_right(z: General, a: Vector3, f: Vector3) -> Statements:
    """β from the right of Z is a γ on each side of its component matrix."""
    printed = -((gamma @ a).matrix @ z.components @ (gamma @ f).matrix)
    return Equation((z * beta(a, f)).components, printed)


@claim("alt-zeta-rotation", "5.10", lemmas=True)
def zeta_rotation(z: General, e: Direction, psi: Angle) -> Statements:
    """A ζ rotation multiplies the component matrix from the left, by exp((ζₖ + γᵏ) eₖ ψ).

    The two terms of the exponent commute, so the exponential is the product of theirs.
    """
    yield Equation((zeta @ e) * (gamma @ e), (gamma @ e) * (zeta @ e))
    rotated = exp(zeta @ e * psi) * z * exp(-(zeta @ e * psi))
    factor = exp(zeta @ e * psi) * exp(gamma @ e * psi)
    yield Equation(rotated.components, factor.matrix @ z.components)


@claim("alt-gamma-rotation", "5.10", lemmas=True)
def gamma_rotation(z: General, phi: Angle) -> Statements:
    """A γ rotation multiplies the component matrix from the right, by exp(−(ζ₁ + γ¹) φ).

    The two terms of the exponent commute, so the exponential is the product of theirs.
    """
    yield Equation(zeta[0] * gamma1, gamma1 * zeta[0])
    rotated = exp(gamma1 * phi) * z * exp(-(gamma1 * phi))
    factor = exp(-(zeta[0] * phi)) * exp(-(gamma1 * phi))
    yield Equation(rotated.components, z.components @ factor.matrix)


@claim("alt-j-matrices", "5.10")
def j_matrices() -> Statements:
    """ζₖ + γᵏ is twice the generator Jₖ of a rotation of the last three coordinates."""
    printed = (
        Matrix([[0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 1], [0, 0, -1, 0]]),
        Matrix([[0, 0, 0, 0], [0, 0, 0, -1], [0, 0, 0, 0], [0, 1, 0, 0]]),
        Matrix([[0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 0]]),
    )
    for k, j in enumerate(printed):
        yield Equation((zeta[k] + gamma[k]).matrix, 2 * j)


def boost(z: Dirac, e: Vector, chi: Scalar, m: int) -> Equation:
    """The paper's formula for the βᵐ boost, with m = 2 or 3."""
    c, units = z.components, {2: beta2, 3: beta3}[m]
    mirrored = beta(e, e).matrix @ c @ units[m - 1].matrix
    mixed = (zeta @ e).matrix @ c @ zeta[m - 1].matrix + (gamma @ e).matrix @ c @ gamma[
        m - 1
    ].matrix
    printed = (c - mirrored) / 2 + (c + mirrored) / 2 * cosh(2 * chi) - mixed / 2 * sinh(2 * chi)
    r = exp(units @ e * chi)
    return Equation((r * z * r).components, printed)


@claim("alt-beta2-boost", "5.10")
def beta2_boost(z: General, e: Direction, chi: Rapidity) -> Statements:
    """A β² boost, on the component matrix."""
    return boost(z, e, chi, 2)


@claim("alt-beta3-boost", "5.10")
def beta3_boost(z: General, e: Direction, chi: Rapidity) -> Statements:
    """A β³ boost, on the component matrix."""
    return boost(z, e, chi, 3)
