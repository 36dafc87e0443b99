"""Symplectic transport in three degrees of freedom.

All matrices are general ones of order 6. Where R is symplectic, R⁻¹ stands for −γ Rᵀ γ.
"""

from sympy import I, Rational, solve

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    called,
    diagonal,
    dot,
    symplectic_form,
    written_as,
)
from symplectic_sym.algebra.kinds import Matrix2, Matrix6, Real, Symmetric6
from symplectic_sym.algebra.matrices import applied
from symplectic_sym.proof import Equation, Fact, Statements, claim

from .forms import (
    EMITTANCES,
    Column6,
    Vector6,
    adjoint,
    alpha_of,
    beta_of,
    eigenvalues,
    normal_form,
    similar,
)

alpha, beta, gamma = alpha_of(3), beta_of(3), symplectic_form(3)


@claim("six-units", "2.2, (2.1), (2.2)")
def six_units() -> Statements:
    """α and β are bireal units, and their product γ is a complex unit."""
    yield Equation(alpha @ beta, gamma)
    yield Equation(alpha @ alpha, beta @ beta, 1)
    yield Equation(gamma @ gamma, -1)


@claim("moment-transport", "2.2, (2.3)", lemmas=True)
def moment_transport(r: Matrix6, x: Column6, y: Column6, p: Real, q: Real) -> Statements:
    """If every particle moves as R X, the centre moves likewise and the second moments as R Σ Rᵀ.

    A mean is a weighted sum over particles, so it is enough to follow its terms.
    """
    yield Equation(p * (r @ x) + q * (r @ y), r @ (p * x + q * y), note="R commutes with a mean.")
    yield Equation(
        (r @ x - r @ y) @ (r @ x - r @ y).T,
        r @ ((x - y) @ (x - y).T) @ r.T,
        note="With Y the centre, this is what one particle adds to Σ.",
    )


def pfaffian(a: Matrix) -> Scalar:
    """The Pfaffian of a skew matrix, expanded along its first row. That of γ is 1."""

    def of(indices: list[int]) -> Scalar:
        if not indices:
            return 1
        first, *rest = indices
        return sum(
            (-1) ** k * a[first, j] * of(rest[:k] + rest[k + 1 :]) for k, j in enumerate(rest)
        )

    return written_as(applied(r"\operatorname{Pf}", a), of(list(range(a.shape[0]))))


@claim("symplectic-forms", "2.2, (2.4)", lemmas=True)
def symplectic_forms(r: Matrix6) -> Statements:
    """The three symplectic conditions are equivalent, and imply that volume is kept.

    The first makes −γ Rᵀ γ a right inverse of R, and the second a left inverse. For a square
    matrix, either one is the inverse.
    """
    yield Equation(r @ adjoint(r) - 1, (gamma - r @ gamma @ r.T) @ gamma)
    yield Equation(adjoint(r) @ r - 1, gamma @ (gamma - r.T @ gamma @ r))
    yield Equation(
        pfaffian(r @ gamma @ r.T) / pfaffian(gamma),
        r.det(),
        note="Pf is the Pfaffian. For a symplectic R the left side is 1.",
    )


@claim("exp-is-symplectic", "2.2, (2.6)", lemmas=True)
def exp_is_symplectic(s: Symmetric6, m: Matrix6) -> Statements:
    """γ times a symmetric matrix is γ-symmetric, and its exponential is symplectic.

    M = exp(r t) starts at 1 and has the derivative M r. The derivative of M γ Mᵀ then vanishes,
    so M γ Mᵀ stays γ.
    """
    for product in (gamma @ s, s @ gamma):
        yield Equation(product, gamma @ product.T @ gamma)
    r = called("r", gamma @ s)  # S γ is of this form too, with γᵀ S γ in place of S
    yield Equation(gamma @ r + r.T @ gamma, r @ gamma + gamma @ r.T, 0)
    yield Equation((m @ r) @ gamma @ m.T + m @ gamma @ (m @ r).T, 0)


@claim("log-is-gamma-symmetric", "2.2, (2.5), (2.6); (4.8), (5.12)", lemmas=True)
def logarithm(a: Matrix6, b: Matrix6, r: Matrix6) -> Statements:
    """The logarithm r of a symplectic matrix is γ-symmetric.

    The map M ↦ −γ Mᵀ γ is linear, keeps 1 and reverses products, so it commutes with polynomials
    and hence with the principal logarithm. It takes R to R⁻¹, and therefore r to −r.
    """
    yield Equation(adjoint(a @ b), adjoint(b) @ adjoint(a))
    yield Equation(r @ adjoint(r), 1, given=[Equation(r @ gamma @ r.T, gamma)])


@logarithm.provided("R has no negative eigenvalue, and r is its principal logarithm")
def no_real_logarithm(q: Matrix2) -> Statements:
    """Not every symplectic matrix is an exponential: diag(−4, −1/4) has no real logarithm.

    If it had one, exp(r/2) would be a real square root. Two exponentials give this matrix: a
    boost and a half turn.
    """
    roots = solve((q @ q - diagonal(-4, -Rational(1, 4))).entries, q.entries)
    has_real_root = any(all(entry.is_real for entry in root) for root in roots)
    return Fact("the matrix diag(−4, −1/4) has a real square root", has_real_root, True)


@claim("similarity", "2.3, (2.7)")
def similarity(r: Matrix6, sigma: Symmetric6) -> Statements:
    """Symplectic transport changes Σ γ by a similarity transformation."""
    return similar(r, sigma)


@claim("charpoly-even", "2.3, before (2.8)")
def charpoly_even(sigma: Symmetric6, lam: Real) -> Statements:
    """The characteristic polynomial of Σ γ is even."""
    return Equation(
        (sigma @ gamma - lam).det(),
        (sigma + lam * gamma).det(),
        (sigma - lam * gamma).det(),
        (sigma @ gamma + lam).det(),
    )


@claim("charpoly-emittances", "2.3, (2.8); (5.9)", lemmas=True)
def charpoly_emittances(m: Matrix6, a: Vector6, b: Vector6, lam: Real) -> Statements:
    """The eigenvalues of Σ γ are ±iε, with the real emittances ε of the normal form.

    Second moments are positive semidefinite, so Σ = M Mᵀ with a real M. Then Σ γ has the
    eigenvalues of K = Mᵀ γ M. They are imaginary, and come in pairs as the polynomial is even.
    """
    k = called("K", m.T @ gamma @ m)
    yield Equation(
        dot(a - I * b, k @ (a + I * b)),
        2 * I * dot(a, k @ b),
        note="For an eigenvector a⃗ + i b⃗ of length 1, the left side is its eigenvalue.",
    )
    first, second, third = (lam**2 + emittance**2 for emittance in EMITTANCES)
    yield Equation(
        (normal_form(EMITTANCES) @ gamma - lam).det(),
        first * second * third,
        (eigenvalues(EMITTANCES) - lam).det(),
    )
