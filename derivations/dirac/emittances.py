"""Emittances from the characteristic polynomial.

These formulas are exact, and lose many digits in floating point on flat beams and at large β.
The numeric functions use `stable-emittances` instead.
"""

from sympy import sqrt

from symplectic_sym.algebra import Scalar, Vector, called, dot, let, written_as
from symplectic_sym.algebra.dirac import Dirac, gamma1
from symplectic_sym.algebra.kinds import Beam, Real
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula

from .determinants import skew_of_symmetric


def radicand(a: Dirac) -> Scalar:
    """‖A⃗⁰‖² − (A²₀)² − (A³₀)², which is the square of (ε_I² − ε_II²)/2."""
    return dot(a.v0, a.v0) - a.at(2, 0) ** 2 - a.at(3, 0) ** 2


@formula("charpoly-dirac")
def characteristic_polynomial(sigma: Beam, lam: Real) -> Scalar:
    """det(Σ γ¹ − λ)."""
    a = let("A", skew_of_symmetric(sigma))
    return (a.at(1, 0) + lam**2) ** 2 - radicand(a)


@claim("charpoly-dirac", "5.2, (5.10)")
def charpoly_in_components(sigma: Beam, lam: Real) -> Statements:
    """The characteristic polynomial of Σ γ¹, from the components of A = Σ γ¹ Σ."""
    polynomial = (sigma * gamma1 - lam).matrix.det()
    a = called("A", sigma * gamma1 * sigma)
    yield Equation(polynomial, characteristic_polynomial(sigma, lam))
    yield Equation(
        polynomial**2,
        (a + lam**2 * gamma1).matrix.det(),
        note="For a beam and real λ the polynomial is positive, so it is the root of this.",
    )


@formula("emittance-formula")
def textbook_emittances(sigma: Beam) -> Vector:
    """The emittances, the larger first, by the paper's closed form. Prefer `emittances4`."""
    a = let("A", skew_of_symmetric(sigma))
    root = let("root", sqrt(radicand(a)), shown=True)
    return Vector(sqrt(a.at(1, 0) + root), sqrt(a.at(1, 0) - root))


@claim("emittance-formula", "5.2, (5.9), (5.11)")
def emittance_formula(sigma: Beam, lam: Real) -> Statements:
    """The squared emittances solve a quadratic equation."""
    letters = r"\epsilon_{\mathrm{I}}", r"\epsilon_{\mathrm{II}}"
    first, second = map(written_as, letters, textbook_emittances(sigma))
    yield Equation((sigma * gamma1 - lam).matrix.det(), (lam**2 + first**2) * (lam**2 + second**2))
    yield Inequality(first >= second, second >= 0)
