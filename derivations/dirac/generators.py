"""Laws and invariants, derived from the generators.

A generator G changes the beam at the rate δΣ = G Σ + Σ Gᵀ. Solving that differential equation
gives its law, and the polynomials that δ annihilates are its invariants. Nothing of the paper
goes into either; its laws and lists are compared with the results.
"""

from collections.abc import Iterable
from typing import Any

from symplectic_sym.algebra import (
    Multivector,
    Vector,
    dot,
    exp,
    invariants,
    let,
    pauli,
    perpendicular,
    transformation_law,
)
from symplectic_sym.algebra.dirac import beta2, beta3, gamma1, zeta
from symplectic_sym.algebra.kinds import Angle, Beam, Beam2, Direction, Direction2, Rapidity
from symplectic_sym.proof import Equation, Fact, Statements, claim

from .abbreviations import transport, w
from .invariants import beta2_invariants, beta3_invariants, gamma_invariants, zeta_invariants
from .laws import beta2_law, beta3_law, gamma_law, zeta_law


@claim("derived-laws", "5.5, (5.17), (5.19), (5.22), (5.27)")
def derived_laws(sigma: Beam, e: Direction, psi: Angle, phi: Angle, chi: Rapidity) -> Statements:
    """The laws that follow from the four generators are the printed ones."""
    yield Equation(transformation_law(zeta @ e, sigma, psi), zeta_law(sigma, e, psi))
    yield Equation(transformation_law(gamma1, sigma, phi), gamma_law(sigma, phi))
    yield Equation(transformation_law(beta2 @ e, sigma, chi), beta2_law(sigma, e, chi))
    yield Equation(transformation_law(beta3 @ e, sigma, chi), beta3_law(sigma, e, chi))


def in_span(listed: Iterable[Any], generator: Multivector, sigma: Multivector, degree: int) -> Fact:
    """The `listed` scalars and vectors lie in the span of the generator's invariants.

    That span holds those up to `degree`, and the linear ones that depend on the axis e⃗.
    """
    found = invariants(generator, sigma, degree) + invariants(generator, sigma, 1, axis_degree=2)
    scalars = [part for each in listed for part in (each if isinstance(each, Vector) else [each])]
    what = f"the derived invariants span {len(found)} dimensions. Listed components among them"
    return Fact(what, sum(each in found for each in scalars), len(scalars))


@claim("derived-pauli-invariants", "4.4, (4.14), (4.18)")
def derived_pauli_invariants(sigma: Beam2, e: Direction2) -> Statements:
    """The invariants listed for one degree of freedom are among the derived ones."""
    s0, v = sigma.scalar, sigma.vector
    yield in_span([s0**2 - dot(v, v), perpendicular(v, e)], pauli.beta @ e, sigma, 2)
    yield in_span([s0, dot(v, v)], pauli.gamma, sigma, 2)


@claim("derived-zeta-invariants", "5.5, (5.18)")
def derived_zeta_invariants(sigma: Beam, e: Direction) -> Statements:
    """The invariants listed for the ζ rotation are among the derived ones."""
    return in_span(zeta_invariants(sigma, e), zeta @ e, sigma, 2)


@claim("derived-gamma-invariants", "5.5, (5.20)")
def derived_gamma_invariants(sigma: Beam) -> Statements:
    """The invariants listed for the γ rotation are among the derived ones."""
    return in_span(gamma_invariants(sigma), gamma1, sigma, 4)


@claim("derived-beta2-invariants", "5.5, (5.23)")
def derived_beta2_invariants(sigma: Beam, e: Direction) -> Statements:
    """The invariants listed for the β² boost are among the derived ones."""
    return in_span(beta2_invariants(sigma, e), beta2 @ e, sigma, 4)


@claim("derived-beta3-invariants", "5.5, (5.28)")
def derived_beta3_invariants(sigma: Beam, e: Direction) -> Statements:
    """The invariants listed for the β³ boost are among the derived ones."""
    return in_span(beta3_invariants(sigma, e), beta3 @ e, sigma, 4)


@claim("boosts-keep-w", "5.5, beside (5.23), (5.28)")
def boosts_keep_w(sigma: Beam, e: Direction, chi: Rapidity) -> Statements:
    """Both boosts also keep the part of Σ⃗²∧Σ⃗³ − Σ⁰₀Σ⃗¹ across e⃗, which the lists leave out."""
    for generator in (beta2 @ e, beta3 @ e):
        moved = let("moved", transport(exp(generator * chi), sigma), r"{\Sigma'}")
        yield Equation(perpendicular(w(moved, 1), e), perpendicular(w(sigma, 1), e))
