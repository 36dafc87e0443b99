"""The four real Pauli matrices.

galgebra multiplies the units of Cl(2,0), the Cockle quaternions. Determinants and transposes are
those of the 2×2 matrices.
"""

from itertools import combinations

from sympy import sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    diagonal,
    dot,
    let,
    symplectic_form,
    written_as,
)
from symplectic_sym.algebra.kinds import Beam2, General2, Real
from symplectic_sym.algebra.pauli import Pauli, beta, beta1, beta2, gamma, one
from symplectic_sym.proof import Equation, Fact, Statements, claim

from ..phase_space.forms import matrix_of


def bar(z: Pauli) -> Pauli:
    """Z̄, the conjugate of equation (4.3)."""
    z0, z1, z2, z3 = z.entries
    return written_as(rf"\bar{{{z.notation}}}", one * z0 - beta1 * z1 - beta2 * z2 - gamma * z3)


def determinant(z: Pauli) -> Scalar:
    """Equation (4.2)."""
    z0, z1, z2, z3 = z.entries
    return z0**2 - z1**2 - z2**2 + z3**2


@claim("pauli-table", "4.1")
def multiplication_table() -> Statements:
    """The products of β₁, β₂ and γ. Any two different ones anticommute."""
    units = beta1, beta2, gamma
    printed = [one, gamma, beta2], [-gamma, one, -beta1], [-beta2, beta1, -one]
    for left, row in zip(units, printed, strict=True):
        for right, product in zip(units, row, strict=True):
            yield Equation(left * right, product)
    pairs = [f"{a} {b}" for a, b in combinations([one, *units], 2) if a * b == -(b * a)]
    yield Fact("the pairs that anticommute", pairs, ["beta1 beta2", "beta1 gamma", "beta2 gamma"])


@claim("pauli-representation", "4.1, (4.1), (4.4); 4.2, (4.5), (4.7)")
def representation(y: General2, z: General2, sigma: Beam2, epsilon: Real) -> Statements:
    """The matrix of a Cockle quaternion, and its symmetric, skew and diagonal parts."""
    z0, z1, z2, z3 = z.entries
    s0, s1, s2, _ = sigma.entries
    matrix = z.matrix
    yield Equation(matrix_of(y * z), matrix_of(y) @ matrix_of(z))
    yield Equation(
        (one * z0 + beta @ z.vector + gamma * z3).matrix,
        Matrix([[z0 + z1, z2 + z3], [z2 - z3, z0 - z1]]),
    )
    yield Equation((matrix + matrix.T) / 2, (one * z0 + beta1 * z1 + beta2 * z2).matrix)
    yield Equation((matrix - matrix.T) / 2, (gamma * z3).matrix)
    yield Equation(gamma.matrix, Matrix(symplectic_form(1).rows), note="γ is the symplectic form.")
    yield Equation(diagonal(matrix[0, 0], matrix[1, 1]), (one * z0 + beta1 * z1).matrix)
    yield Equation((one * s0 + beta @ sigma.vector).matrix, Matrix([[s0 + s1, s2], [s2, s0 - s1]]))
    yield Equation((one * epsilon).matrix, diagonal(epsilon, epsilon))


@claim("pauli-det-eigenvalues", "4.1, (4.2)")
def determinant_and_eigenvalues(z: General2, lam: Real) -> Statements:
    """The determinant is Z Z̄, and the eigenvalues are Z₀ ± √(Z₁² + Z₂² − Z₃²)."""
    z0, z1, z2, z3 = z.entries
    root = sqrt(z1**2 + z2**2 - z3**2)
    yield Equation(z.matrix.det(), z * bar(z), determinant(z))
    yield Equation((z - lam).matrix.det(), (z0 + root - lam) * (z0 - root - lam))


@claim("pauli-inverse", "4.1, (4.3)")
def inverse(z: General2) -> Statements:
    """The inverse of an invertible matrix is its conjugate over its determinant."""
    printed = (bar(z) / determinant(z)).matrix
    return Equation(z.matrix @ printed, printed @ z.matrix, 1)


@claim("pauli-emittance", "4.2, (4.6)")
def emittance(sigma: Beam2, lam: Real) -> Statements:
    """The emittance is the root of the determinant."""
    epsilon = let("epsilon", sqrt(sigma.scalar**2 - dot(sigma.vector, sigma.vector)))
    yield Equation(sqrt(sigma.matrix.det()), epsilon)
    yield Equation(
        (sigma * gamma - lam).matrix.det(),
        lam**2 + epsilon**2,
        note="So this is the emittance that (2.8) defines.",
    )


@claim("pauli-symplectic", "4.3, (4.8)")
def symplectic(r: General2, z: General2) -> Statements:
    """Symplectic means det R = 1, and the γ-symmetric matrices are the sums of β₁, β₂ and γ."""
    form = gamma.matrix
    yield Equation(r.matrix @ form @ r.matrix.T, form * r.matrix.det(), form * determinant(r))
    yield Equation(
        z.matrix - form @ z.matrix.T @ form,
        2 * z.scalar,
        note="So Z is γ-symmetric exactly if Z₀ = 0.",
    )
