"""The Octave program of appendix A.

Like LAPACK, Octave's `eig` returns the eigenvectors of a real matrix in conjugate pairs, first the
one whose eigenvalue has a positive imaginary part. The program relies on that.
"""

from sympy import I, expand, sqrt

from symplectic_sym.algebra import (
    Matrix,
    Vector,
    called,
    diagonal,
    dot,
    symplectic_form,
    written_as,
)
from symplectic_sym.algebra.kinds import Matrix4, Positive, Real, Symmetric4
from symplectic_sym.algebra.notation import Notation
from symplectic_sym.proof import Equation, Fact, Statements, claim

from .forms import EMITTANCES, Vector4, beta_of, conjugate, eigenvalues, from_columns, q_of

gam, bet = symplectic_form(2), beta_of(2)


def steps_2_to_4(first: tuple[Vector, Vector], second: tuple[Vector, Vector]) -> Matrix:
    """N, from the real and imaginary parts of the eigenvectors for iε_I and iε_II."""
    e = from_columns(*(a + i * b for a, b in (first, second) for i in (I, -I))) @ bet
    h = e.T @ gam @ e
    # h is imaginary, and the root of 2i is 1 + i.
    roots = ((1 + I) * sqrt(expand(z / (2 * I))) for z in (-h[1, 0], h[0, 1], -h[3, 2], h[2, 3]))
    e = written_as(Notation(r"\boldsymbol{E}"), e @ diagonal(*(1 / root for root in roots)))
    return e @ q_of(2)


@claim("octave-steps", "A, steps 2-4", lemmas=True)
def program_steps(
    sigma: Symmetric4, epsilon: Positive, a: Vector4, b: Vector4, c: Vector4, d: Vector4
) -> Statements:
    """Reordering, scaling and multiplying by Q give a real symplectic N.

    The eigenvectors of Σ γ for iε_I and iε_II are a⃗ + i b⃗ and c⃗ + i d⃗. For distinct emittances the
    symplectic product of a⃗ or b⃗ with c⃗ or d⃗ vanishes, as shown in `eigen-method`.
    E holds them after steps 2 and 3, and N has the columns N⃗₁ to N⃗₄.
    """
    spectrum = eigenvalues(EMITTANCES[:2])
    yield Equation(bet @ conjugate(spectrum) @ bet, spectrum, note="Step 2 sorts the eigenvalues.")
    yield Equation(
        epsilon * dot(a, gam @ b),
        dot(gam @ a, sigma @ gam @ a),
        given=[Equation(sigma @ gam @ a, -(epsilon * b))],
        note="This is positive if Σ is positive definite, so the roots below are real.",
    )
    n = called("N", steps_2_to_4((a, b), (c, d)))
    real = (w / sqrt(2 * dot(u, gam @ v)) for u, v in ((a, b), (c, d)) for w in (u - v, u + v))
    for k, (column, expected) in enumerate(zip(n.columns, real, strict=True), start=1):
        yield Equation(written_as(Notation(rf"\vec{{N}}_{{{k}}}"), column), expected)
    apart = [Equation(dot(u, gam @ v), 0) for u in (a, b) for v in (c, d)]
    yield Equation(n.T @ gam @ n, gam, given=apart)


@program_steps.provided("Σ is positive definite, with distinct emittances")
def indefinite_input() -> Statements:
    """For Σ = diag(−1, −1, 2, 2), which step 1 can return, two columns of N are imaginary.

    With equal emittances, `eig` may return eigenvectors that no scaling makes symplectic.
    """
    a, b, c, d = Vector(1, 0, 0, 0), Vector(0, -1, 0, 0), Vector(0, 0, 1, 0), Vector(0, 0, 0, 1)
    sigma = diagonal(-1, -1, 2, 2)
    yield Equation(sigma @ gam @ (a + I * b), I * (a + I * b))
    yield Equation(sigma @ gam @ (c + I * d), 2 * I * (c + I * d))
    n = called("N", steps_2_to_4((a, b), (c, d)))
    yield Equation(n, conjugate(n))


def step_1(sig: Matrix) -> Matrix:
    """Add the unit matrix until all eigenvalues of Σ γ are imaginary."""
    while True:
        sig = sig + 1
        if all(value.as_real_imag()[0] == 0 for value in (sig @ gam).to_sympy().eigenvals()):
            return sig


@claim("octave-random-beam", "A, step 1")
def random_beam() -> Statements:
    """The loop turns a random symmetric matrix into a beam matrix."""
    result = step_1(diagonal(-2, -2, 1, 1)).to_sympy()
    what = "from diag(−2, −2, 1, 1), the loop returns a positive semidefinite matrix"
    return Fact(what, result.is_positive_semidefinite, True)


@random_beam.corrected
def random_beam_as_product(m: Matrix4, x: Vector4, p: Real, q: Real, lam: Real) -> Statements:
    """The loop can stop at an indefinite matrix, such as diag(−1, −1, 2, 2) and all matrices near
    it: the eigenvalues of Σ γ do not show the sign of a mode. Take Σ = M Mᵀ with a random M.
    """
    yield Equation((diagonal(p, p, q, q) @ gam - lam).det(), (lam**2 + p**2) * (lam**2 + q**2))
    yield Equation(dot(x, m @ m.T @ x), dot(m.T @ x, m.T @ x), note="This is never negative.")
