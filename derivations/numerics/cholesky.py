"""Factors of a beam.

With Σ = F Fᵀ, the skew matrix K = Fᵀ γ F has the eigenvalues ±iε of Σ γ. Unlike the components
of Σ, its entries all have the unit of an emittance, so no small one is lost in a sum. We write
chol(Σ) for the factor that Cholesky's recursion gives.
"""

from itertools import combinations

from sympy import sqrt

from symplectic_sym.algebra import Matrix, Scalar, Vector, called, let, symplectic_form, written_as
from symplectic_sym.algebra.kinds import Matrix4, Real, Symmetric4, Symmetric6
from symplectic_sym.algebra.notation import Notation, Operand
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula

from ..notation import described, spelled


def cholesky(sigma: Matrix) -> Matrix:
    """The lower triangular L with Σ = L Lᵀ."""
    order = sigma.shape[0]
    low: dict[tuple[int, int], Scalar] = {}
    for j in range(order):
        for i in range(j, order):
            rest = sigma[i, j] - sum(low[i, k] * low[j, k] for k in range(j))
            entry = sqrt(rest) if i == j else rest / low[j, j]
            low[i, j] = let(f"l{i + 1}{j + 1}", entry, f"L_{{{i + 1}{j + 1}}}")
    notation = Notation(r"\operatorname{chol}\left(", Operand(sigma.notation), r"\right)")
    whole = Matrix.build(order, order, lambda i, j: low.get((i, j), 0))
    whole = called("L", written_as(notation, whole))
    for (i, j), entry in low.items():  # in print, one definition serves them all
        if getattr(entry, "name", "") == f"l{i + 1}{j + 1}":
            entry.notation.definition = whole.notation.definition
    return whole


def areas(low: Matrix) -> list[Scalar]:
    """L₁₁L₂₂, L₃₃L₄₄, …. Their product is det L, which is the product of the emittances."""
    planes = range(low.shape[0] // 2)
    return [let(f"area{k + 1}", low[2 * k, 2 * k] * low[2 * k + 1, 2 * k + 1]) for k in planes]


def skew_form(f: Matrix) -> Matrix:
    """K = Fᵀ γ F, each entry of which is computed once."""
    full = f.T @ symplectic_form(f.shape[0] // 2) @ f
    upper = Matrix.build(*full.shape, lambda i, j: full[i, j] if i < j else 0)
    upper = let("k", written_as(full.notation, upper), "K")
    return called("K", written_as(full.notation, upper - upper.T))


@formula("cholesky-factor")
def cholesky6(sigma: Symmetric6) -> Matrix:
    """The lower triangular L with Σ = L Lᵀ, for a positive-definite 6×6 beam."""
    return cholesky(sigma)


def is_factor(low: Matrix, beam: Matrix, meaning: str, orders: str) -> Statements:
    """L Lᵀ = Σ, and L is a lower triangle with no negative diagonal entry."""
    low, indices = described("L", low, meaning), range(beam.shape[0])
    yield Equation(low @ low.T, described(r"\Sigma", beam, f"a beam of order {orders}"))
    above = Vector(*(low[pair] for pair in combinations(indices, 2)))
    yield Equation(spelled("(L_{ij})_{i<j}", above), 0)
    yield Inequality(*(spelled("L_{jj}", low[k, k]) >= 0 for k in indices))


@claim("cholesky-factor", "stable form")
def cholesky_factors(sigma: Symmetric4, s: Symmetric6) -> Statements:
    """Cholesky's recursion factors a beam.

    For each column j, from left to right:
    1. Lⱼⱼ = √(Σⱼⱼ − ∑ₖ Lⱼₖ²), where the sum is over k < j.
    2. Below it, Lᵢⱼ = (Σᵢⱼ − ∑ₖ LᵢₖLⱼₖ)/Lⱼⱼ. Above it, the entries are 0.
    """
    for beam, low in ((sigma, cholesky(sigma)), (s, cholesky6(s))):
        yield from is_factor(low, beam, "the result of these steps", "4 or 6")


@claim("skew-form", "stable form")
def skew_form_has_the_emittances(f: Matrix4, lam: Real) -> Statements:
    """K = Fᵀ γ F has the characteristic polynomial of Σ γ, for Σ = F Fᵀ."""
    return Equation((skew_form(f) - lam).det(), (f @ f.T @ symplectic_form(2) - lam).det())
