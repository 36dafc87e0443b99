"""The four elementary transformations.

Each generator squares to ±1, so its exponential has two terms.
"""

from sympy import cos, cosh, sin, sinh

from symplectic_sym.algebra import exp
from symplectic_sym.algebra.dirac import Dirac, beta2, beta3, gamma1, one, zeta
from symplectic_sym.algebra.kinds import Angle, Direction, Rapidity
from symplectic_sym.proof import Equation, Statements, claim, formula

from ..notation import described
from .abbreviations import transport


@formula("elementary-exponentials")
def zeta_rotation(e: Direction, psi: Angle) -> Dirac:
    """exp(ζ⃗·e⃗ ψ), which turns all three beam vectors about e⃗ by 2ψ."""
    return one * cos(psi) + zeta @ e * sin(psi)


@formula("elementary-exponentials")
def gamma_rotation(phi: Angle) -> Dirac:
    """exp(γ¹ φ), which advances the phase by φ in both planes."""
    return one * cos(phi) + gamma1 * sin(phi)


@formula("elementary-exponentials")
def beta2_boost(e: Direction, chi: Rapidity) -> Dirac:
    """exp(β⃗²·e⃗ χ)."""
    return one * cosh(chi) + beta2 @ e * sinh(chi)


@formula("elementary-exponentials")
def beta3_boost(e: Direction, chi: Rapidity) -> Dirac:
    """exp(β⃗³·e⃗ χ)."""
    return one * cosh(chi) + beta3 @ e * sinh(chi)


@claim("elementary-exponentials", "5.5, (5.13)-(5.16)")
def elementary_exponentials(e: Direction, psi: Angle, phi: Angle, chi: Rapidity) -> Statements:
    """The elementary transformations in closed form. All four are symplectic."""
    cases = (
        (zeta @ e, psi, zeta_rotation(e, psi)),
        (gamma1, phi, gamma_rotation(phi)),
        (beta2 @ e, chi, beta2_boost(e, chi)),
        (beta3 @ e, chi, beta3_boost(e, chi)),
    )
    for generator, parameter, printed in cases:
        yield Equation(exp(generator * parameter), printed)
    for *_, printed in cases:
        r = described("R", printed, "any of the four")
        yield Equation(transport(r, gamma1), gamma1)
