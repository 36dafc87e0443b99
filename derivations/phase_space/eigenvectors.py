"""The normal form by eigenvectors, and the invariance group.

All matrices are general ones of order 6. Where N is symplectic, N⁻¹ stands for −γ Nᵀ γ.
"""

from sympy import I, sqrt

from symplectic_sym.algebra import (
    Matrix,
    called,
    diagonal,
    dot,
    exp,
    identity,
    pauli,
    symplectic_form,
    variable,
    written_as,
)
from symplectic_sym.algebra.kinds import Matrix2, Matrix6, Positive, Symmetric6
from symplectic_sym.algebra.notation import Notation
from symplectic_sym.proof import Equation, Fact, Statements, claim

from .forms import (
    EMITTANCES,
    MODES,
    Vector6,
    adjoint,
    blocks,
    conjugate,
    eigenvalues,
    from_columns,
    inverse,
    normal_form,
    q_of,
    similar,
)

gamma, q = symplectic_form(3), q_of(3)
normal, spectrum = normal_form(EMITTANCES), eigenvalues(EMITTANCES)


@claim("normal-similarity", "2.4, (2.9), (2.10)")
def normal_similarity(n: Matrix6) -> Statements:
    """If Σ = N Σ̃ Nᵀ with a symplectic N, then Σ γ is similar to Σ̃ γ."""
    yield from similar(n, normal)
    yield Equation(normal @ gamma, blocks(*(Matrix([[0, e], [-e, 0]]) for e in EMITTANCES)))


@claim("q-matrix", "2.4, (2.11)-(2.13)")
def q_matrix() -> Statements:
    """Q = (1 + iβ)/√2 is symplectic, and takes the matrix of eigenvalues to Σ̃ γ."""
    yield Equation(q, blocks(*[Matrix([[1, I], [I, 1]])] * 3) / sqrt(2))
    yield Equation(q @ gamma @ q.T, gamma)
    yield Equation(inverse(q) @ spectrum @ q, normal @ gamma)


@claim("eigen-n-real", "2.4, box, steps 3-4", lemmas=True)
def n_is_real(a: Vector6, b: Vector6) -> Statements:
    """Once the ordered eigenvectors E are symplectic, N = E Q is real.

    Q acts on each pair of columns apart, so one pair stands for all. Conjugate partners that are
    divided by the same root, as in appendix A, meet the condition.
    """
    pair, real = from_columns(a + I * b, -(I * (a - I * b))), from_columns(a, -b)
    return Equation(pair @ q_of(1), sqrt(2) * real, note="These are two columns of E and of N.")


@n_is_real.provided("the second eigenvector of each pair is −i times the conjugate of the first")
def scaled_apart(c: Positive) -> Statements:
    """Step 3 fixes only the product of the scales of two partners, and N is complex for most
    choices. Here E belongs to a bunch in normal form, and c is the scale that is left open.
    """
    e = called("E", inverse(q) @ diagonal(c, 1 / c, 1, 1, 1, 1))
    yield Equation(normal @ gamma @ e, e @ spectrum, note="Steps 1 and 2 are met.")
    yield Equation(e.T @ gamma @ e, gamma, note="Step 3 is met.")
    yield Equation(e @ q, conjugate(e @ q))


@claim("eigen-method", "2.4, box", lemmas=True)
def eigen_method(sigma: Symmetric6, u: Vector6, v: Vector6, e: Matrix6) -> Statements:
    """The eigenvector recipe gives Σ = N Σ̃ Nᵀ with a symplectic N.

    For eigenvectors u⃗ and v⃗ with the eigenvalues λ and μ, the first equation reads
    (λ + μ) u⃗·γv⃗ = 0. With distinct emittances only partners have λ + μ = 0, so scaling each pair
    makes E symplectic. The equations are polynomial, and hold for complex entries too.
    """
    yield Equation(dot(sigma @ gamma @ u, gamma @ v) + dot(u, gamma @ sigma @ gamma @ v), 0)
    n = called("N", e @ q)
    yield Equation(n @ gamma @ n.T, e @ gamma @ e.T, note="N = E Q is symplectic if E is.")
    yield Equation(
        n @ normal @ n.T @ gamma,
        e @ spectrum @ adjoint(e),
        note="For a symplectic E this is E Λ E⁻¹, and by step 1 it is Σ γ.",
    )


@eigen_method.provided("the emittances are distinct and not zero")
def equal_emittances() -> Statements:
    """With equal emittances a solver may return any basis of an eigenspace, and no scaling need
    make it symplectic. With a zero emittance there may be no basis of eigenvectors at all.

    The columns of E are ordered eigenvectors of a bunch with ε = 1, 1, 2. The first and the
    fourth are not partners, so step 3 needs their symplectic product to vanish.
    """
    x, x_prime, y, y_prime, length, delta = identity(6).columns
    parts = (x, x_prime), (x + y, x_prime + y_prime), (length, delta)
    e = called("E", Matrix(a + i * b for a, b in parts for i in (-I, I)).T)
    yield Equation(normal_form([1, 1, 2]) @ gamma @ e, e @ eigenvalues([1, 1, 2]))
    first, _, _, fourth, _, _ = e.columns
    yield Equation(dot(first, gamma @ fourth), 0)


def phase_rotations() -> Matrix:
    """exp(γᴵψᴵ + γᴵᴵψᴵᴵ + γᴵᴵᴵψᴵᴵᴵ), with arbitrary angles."""
    angles = (variable(f"psi_{m}", rf"\psi^{{\mathrm{{{m}}}}}", "angle") for m in MODES)
    rotations = blocks(*(exp(pauli.gamma * psi).matrix for psi in angles))
    exponent = " + ".join(
        rf"\boldsymbol{{\gamma}}^{{\mathrm{{{m}}}}}\psi^{{\mathrm{{{m}}}}}" for m in MODES
    )
    return called("T", written_as(Notation(rf"\exp({exponent})"), rotations))


@claim("invariance-3df", "2.5", lemmas=True)
def invariance(n: Matrix6, m: Matrix6, b: Matrix2) -> Statements:
    """The symplectic maps that keep Σ = N Σ̃ Nᵀ are N T N⁻¹, with T the three phase rotations.

    Conversely, a symplectic M that keeps Σ̃ commutes with Σ̃ γ by (2.7), and so with its square.
    That leaves one block B for each plane, which is symplectic and orthogonal: a rotation.
    """
    t = phase_rotations()
    yield Equation(t @ gamma @ t.T, gamma)
    yield Equation(
        (n @ t) @ normal @ (n @ t).T, n @ normal @ n.T, note="N T N⁻¹ takes N to N T, and keeps Σ."
    )
    square = normal @ gamma @ normal @ gamma
    gaps = Matrix.build(
        6, 6, lambda i, j: (EMITTANCES[i // 2] ** 2 - EMITTANCES[j // 2] ** 2) * m[i, j]
    )
    yield Equation(
        m @ square - square @ m,
        written_as(Notation(r"[(\epsilon_r^2 - \epsilon_s^2)\,\boldsymbol{M}_{rs}]"), gaps),
        note="The indices r and s count planes, and the entries on the right are 2×2 blocks.",
    )
    form = symplectic_form(1)
    keeps_both = [Equation(b @ form @ b.T, form), Equation(b @ b.T, 1)]
    yield Equation(b, b[0, 0] + form * b[0, 1], given=keeps_both)
    yield Equation(b[0, 0] ** 2 + b[0, 1] ** 2, 1, given=keeps_both)


@invariance.provided("the emittances are distinct and not zero")
def larger_group() -> Statements:
    """If two emittances are equal the group is larger: it also mixes their planes.

    The map M that exchanges (x, x′) and (y, y′) is symplectic and keeps such a bunch, but no
    phase rotation has its entry in row 1, column 3.
    """
    m = called("M", identity(6).take([2, 3, 0, 1, 4, 5], range(6)))
    bunch = normal_form([1, 1, 2])
    yield Equation(m @ gamma @ m.T, gamma)
    yield Equation(m @ bunch @ m.T, bunch)
    yield Fact("row 1, column 3 of M, against a phase rotation", m[0, 2], phase_rotations()[0, 2])
