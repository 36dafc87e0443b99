"""Determinants and inverses.

Any 4×4 matrix Z gives the skew matrix A = Z γ¹ Zᵀ, which has six components only. Its
determinant and inverse are short, and give those of Z.
"""

from sympy import sqrt

from symplectic_sym.algebra import Scalar, called, cross, dot, let, written_as
from symplectic_sym.algebra.dirac import Dirac, gamma, gamma1, gamma2, gamma3, zeta
from symplectic_sym.algebra.kinds import Beam, General, Skew
from symplectic_sym.proof import Equation, Statements, claim, formula

from ..notation import described, written_like
from .abbreviations import transport, w


def pfaffian(a: Dirac) -> Scalar:
    """(A¹₀)² + (A²₀)² + (A³₀)² − ‖A⃗⁰‖² of a skew matrix."""
    return a.at(1, 0) ** 2 + a.at(2, 0) ** 2 + a.at(3, 0) ** 2 - dot(a.v0, a.v0)


@formula("det-skew")
def det_skew(a: Skew) -> Scalar:
    """The determinant of a skew-symmetric matrix."""
    return pfaffian(a) ** 2


@claim("det-skew", "5.1, (5.2)")
def determinant_of_skew(a: Skew) -> Statements:
    """The determinant of a skew matrix is the square of a quadratic form."""
    return Equation(a.matrix.det(), det_skew(a))


@formula("a-of-sigma")
def skew_of_symmetric(sigma: Beam) -> Dirac:
    """A = Σ γ¹ Σ."""
    s0, v1, v2, v3 = sigma.scalar, sigma.v1, sigma.v2, sigma.v3
    return (
        gamma1 * (s0**2 + dot(v1, v1) - dot(v2, v2) - dot(v3, v3))
        + gamma2 * (2 * dot(v2, v1))
        + gamma3 * (2 * dot(v3, v1))
        + zeta @ (2 * w(sigma, 1))
    )


@claim("a-of-sigma", "5.1, before (5.3)")
def skew_of_sigma(sigma: Beam) -> Statements:
    """The components of A = Σ γ¹ Σ."""
    return Equation(sigma * gamma1 * sigma, skew_of_symmetric(sigma))


@formula("a-of-z")
def skew_of_general(z: General) -> Dirac:
    """A = Z γ¹ Zᵀ."""
    c0, c1, c2, c3 = (
        written_as(rf"Z^{{{m}}}_{{\mu}}", column) for m, column in enumerate(z.components.columns)
    )
    half = (
        z.at(1, 0) * z.v0
        - z.at(0, 0) * z.v1
        + cross(z.v0, z.v1)
        + z.at(3, 0) * z.v2
        - z.at(2, 0) * z.v3
        + cross(z.v2, z.v3)
    )
    return (
        gamma1 * (dot(c0, c0) + dot(c1, c1) - dot(c2, c2) - dot(c3, c3))
        + gamma2 * (2 * (dot(c2, c1) - dot(c0, c3)))
        + gamma3 * (2 * (dot(c0, c2) + dot(c3, c1)))
        + zeta @ (2 * half)
    )


@claim("a-of-z", "5.1, before (5.4)")
def skew_of_z(z: General) -> Statements:
    """The components of A = Z γ¹ Zᵀ. The index μ runs from 0 to 3."""
    return Equation(transport(z, gamma1), skew_of_general(z))


def a_of_sigma(sigma: Beam) -> Dirac:
    """A for print, where its components stand once."""
    return described("A", skew_of_symmetric(sigma), "Σ γ¹ Σ, in the components of `a-of-sigma`")


def a_of_z(z: General) -> Dirac:
    return described("A", skew_of_general(z), "Z γ¹ Zᵀ, in the components of `a-of-z`")


@formula("det-polynomial")
def det_symmetric(sigma: Beam) -> Scalar:
    """The determinant of a symmetric matrix, from the components of A = Σ γ¹ Σ."""
    return pfaffian(let("A", skew_of_symmetric(sigma)))


@formula("det-polynomial")
def det_general(z: General) -> Scalar:
    """The determinant of any matrix, from the components of A = Z γ¹ Zᵀ."""
    return pfaffian(let("A", skew_of_general(z)))


@claim("det-polynomial", "5.1, (5.3), (5.4)")
def determinant(sigma: Beam, z: General) -> Statements:
    """The determinant, sign included, is a quadratic form in the components of A."""
    yield Equation(
        sigma.matrix.det(), written_like(pfaffian(a_of_sigma(sigma)), det_symmetric(sigma))
    )
    yield Equation(z.matrix.det(), written_like(pfaffian(a_of_z(z)), det_general(z)))


@claim("det-square-root", "5.1, (5.3), (5.4)")
def determinant_as_root(z: General) -> Statements:
    """The determinant of Z is the square root of that of A = Z γ¹ Zᵀ."""
    return Equation(z.matrix.det(), sqrt(called("A", transport(z, gamma1)).matrix.det()))


@determinant_as_root.corrected
def determinant_squared(z: General) -> Statements:
    """The root loses the sign of a negative determinant. The squares are equal."""
    return Equation(z.matrix.det() ** 2, called("A", transport(z, gamma1)).matrix.det())


@formula("inverse-skew")
def inverse_skew(a: Skew) -> Dirac:
    """The inverse of a skew-symmetric matrix."""
    return (zeta @ a.v0 - gamma @ a.gammas) / let("pfaffian", pfaffian(a), shown=True)


@claim("inverse-skew", "5.1, (5.5)")
def inverse_of_skew(a: Skew) -> Statements:
    """The inverse of an invertible skew matrix has the signs of its γ part reversed."""
    return Equation(a * inverse_skew(a), 1)


@formula("inverse-general")
def inverse_symmetric(sigma: Beam) -> Dirac:
    """The inverse of a symmetric matrix: γ¹ Σ A⁻¹ with A = Σ γ¹ Σ."""
    a = let("A", skew_of_symmetric(sigma))
    return gamma1 * sigma * let("B", inverse_skew(a), "A^{-1}")


@formula("inverse-general")
def inverse_general(z: General) -> Dirac:
    """The inverse of any matrix: γ¹ Zᵀ A⁻¹ with A = Z γ¹ Zᵀ."""
    a = let("A", skew_of_general(z))
    return gamma1 * z.T * let("B", inverse_skew(a), "A^{-1}")


@claim("inverse-general", "5.1, (5.6), (5.7)")
def inverse(sigma: Beam, z: General) -> Statements:
    """The inverse of an invertible matrix follows from that of A."""
    cases = (sigma, sigma, a_of_sigma, inverse_symmetric), (z, z.T, a_of_z, inverse_general)
    for m, transposed, skew, inverted in cases:
        shown = gamma1 * transposed * called("A^{-1}", inverse_skew(skew(m)))
        yield Equation(m * written_like(shown, inverted(m)), 1)
