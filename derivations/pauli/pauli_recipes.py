"""Recipes for one degree of freedom."""

from sympy import cos, cosh, sin, sinh, sqrt

from symplectic_sym.algebra import Matrix, Vector, called, diagonal, exp, let, norm, symplectic_form
from symplectic_sym.algebra.kinds import (
    Angle,
    Beam2,
    Direction2,
    General2,
    Matrix2,
    Positive,
    Rapidity,
    Symmetric2,
)
from symplectic_sym.algebra.multivectors import Units
from symplectic_sym.algebra.pauli import Pauli, beta, beta1, gamma, one
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula

from ..dirac.abbreviations import primed, transport
from ..dirac.half_angles import doubled, principal, rotation
from ..dirac.parameters import has_direction
from ..notation import described
from ..recipes.diagonalizing import balances, scaling
from ..recipes.shapes import entry


@formula("pauli-components")
def pauli_components(z: Matrix2) -> Matrix:
    """The components [[Z₀, Z₁], [Z₂, Z₃]] of a 2×2 matrix."""
    z0, z1, z2, z3 = Pauli.from_matrix(z).entries
    return Matrix([[z0, z1], [z2, z3]])


@formula("pauli-components")
def from_pauli_components(c: Matrix2) -> Matrix:
    """The 2×2 matrix with the components [[Z₀, Z₁], [Z₂, Z₃]]."""
    return Pauli(c.entries).matrix


@claim("pauli-components", "4.1, (4.1)")
def components_round_trip(z: General2, m: Matrix2) -> Statements:
    """Projection on the units recovers the components, and every matrix is a sum of units."""
    found = described("C", pauli_components(z.matrix), "the table of those coefficients, for M = Z")
    yield Equation(m, from_pauli_components(pauli_components(m)))
    yield Equation(found, Matrix([z.entries[:2], z.entries[2:]]))


@formula("pauli-exponentials")
def pauli_boost(e: Direction2, chi: Rapidity) -> Pauli:
    """exp(β⃗·e⃗ χ)."""
    return one * cosh(chi) + beta @ e * sinh(chi)


@formula("pauli-exponentials")
def pauli_rotation(psi: Angle) -> Pauli:
    """exp(γ ψ)."""
    return one * cos(psi) + gamma * sin(psi)


@claim("pauli-exponentials", "4.4, (4.9), (4.10)")
def exponentials(e: Direction2, chi: Rapidity, psi: Angle) -> Statements:
    """The boost and the rotation in closed form."""
    yield Equation(exp(beta @ e * chi), pauli_boost(e, chi))
    yield Equation(exp(gamma * psi), pauli_rotation(psi))


@formula("pauli-diagonalize")
def diagonalizer2(sigma: Beam2) -> Pauli:
    """The rotation that diagonalizes a 2×2 beam."""
    first, second = sigma.vector
    return rotation(Units(r"\boldsymbol{\gamma}", [gamma]), Vector(second), first)


@claim("pauli-diagonalize", "4.5, box")
def diagonalize(sigma: Beam2) -> Statements:
    """The rotation with tan 2ψ = Σ₂/Σ₁ diagonalizes."""
    r, (first, second) = called("R", diagonalizer2(sigma)), sigma.vector
    yield doubled(r, gamma * (second / first))
    yield Equation(transport(r, gamma), gamma)
    yield principal(r)
    yield Equation(entry(primed(transport(r, sigma)), 0, 1), 0)


@formula("pauli-normalize", "pauli-scaling")
def scaling2(sigma: Symmetric2) -> Matrix:
    """The β₁ boost that takes a diagonal 2×2 beam to its normal form."""
    return scaling(sigma)


def normalizes(r: Matrix, sigma: Matrix) -> Statements:
    moved = called(r"{\Sigma'}", r @ sigma @ r.T)
    yield Equation(r @ symplectic_form(1) @ r.T, symplectic_form(1))
    yield Equation(moved, moved.trace() / 2)


@claim("pauli-normalize", "4.6, first box")
def normalize(a: Positive, b: Positive) -> Statements:
    """After the rotation, the β₁ boost with tanh 2χ = −Σ₁/Σ₀ normalizes."""
    matrix = called(r"\Sigma", diagonal(a, b))
    r = called("R", scaling2(matrix))
    yield doubled(Pauli.from_matrix(r), beta1 * ((b - a) / (a + b)))
    yield from normalizes(r, matrix)


@normalize.provided("the emittance is not 0")
def normalize_cold() -> Statements:
    """The beam diag(1, 0) has tanh 2χ = −1."""
    r = scaling2(diagonal(1, 0))
    return Equation(r[0, 0] * r[1, 1], 1)


@claim("pauli-scaling", "4.6, first box")
def scaling_of_any_beam(sigma: Symmetric2) -> Statements:
    """On any beam, the β₁ boost makes the two variances equal."""
    return balances(scaling2(sigma), sigma)


@formula("pauli-normalize-direct")
def normalizer2(sigma: Symmetric2) -> Matrix:
    """The one boost that normalizes a 2×2 beam. In entries, nothing cancels at large β."""
    emittance = let("emittance", sqrt(sigma.det()), r"\epsilon")
    adjugate = Matrix([[sigma[1, 1], -sigma[0, 1]], [-sigma[0, 1], sigma[0, 0]]])
    size = let("size", sqrt(emittance * (sigma.trace() + 2 * emittance)), shown=True)
    return (adjugate + emittance) / size


@claim("pauli-normalize-direct", "4.4, (4.16); 4.6, second box")
def normalize_directly(sigma: Beam2) -> Statements:
    """One boost along Σ⃗, with tanh 2χ = −|Σ⃗|/Σ₀, normalizes."""
    r, length = called("R", normalizer2(sigma.matrix)), norm(sigma.vector)
    yield doubled(Pauli.from_matrix(r), beta @ (sigma.vector / length) * (-length / sigma.scalar))
    yield from normalizes(r, sigma.matrix)
    yield Inequality(r.trace() > 0)


@diagonalize.provided("Σ⃗ ≠ 0")
@normalize_directly.provided("Σ⃗ ≠ 0, and the emittance is not 0")
def when_round() -> Statements:
    """For a round beam the parameters are 0/0, and no step is needed."""
    return has_direction(one.vector)
