"""From a matrix to its modes.

These functions chain the formulas that test a matrix, solve for its modes, and sort them. A result
can be trusted where the flag `regular` is true.
"""

from typing import NamedTuple

from symplectic_sym.algebra import Matrix, Scalar, Vector
from symplectic_sym.algebra.kinds import (
    Matrix2,
    Matrix4,
    Matrix6,
    Positive,
    Real,
    Symmetric6,
    Vector3,
)
from symplectic_sym.proof import procedure

from .cholesky import cholesky6
from .jacobi import decoupled_factor6, live_emittances3
from .ordering import Matrix3, mode_keys3, sorted_emittances2, sorted_emittances3, sorted_factor6
from .phases import NormalForm, normalized_factor6, sorted_modes4
from .screening import (
    ASYMMETRY,
    Screened,
    definite_beam2,
    definite_beam4,
    definite_beam6,
    live_planes6,
)
from .stable import emittances2, emittances4, normal_form2, normal_form4

# `sign` is 0 for plane order, 1 for ascending emittances and −1 for descending ones. `tolerance` is
# the asymmetry that counts as rounding.


class ScreenedEmittances(NamedTuple):
    emittances: Vector
    regular: Scalar


class ScreenedNormalForm(NamedTuple):
    emittances: Vector
    matrix: Matrix
    regular: Scalar


@procedure(internal=True)
def beam_emittances2(z: Matrix2, sign: Real, tolerance: Positive) -> ScreenedEmittances:
    """The emittance of a 2×2 matrix."""
    sigma, regular = definite_beam2(z, tolerance)
    return ScreenedEmittances(emittances2(sigma), regular)


@procedure(internal=True)
def beam_emittances4(z: Matrix4, sign: Real, tolerance: Positive) -> ScreenedEmittances:
    """The emittances of a 4×4 matrix."""
    sigma, regular = definite_beam4(z, tolerance)
    return ScreenedEmittances(sorted_emittances2(emittances4(sigma), sign), regular)


@procedure(internal=True)
def beam_emittances6(z: Matrix6, sign: Real, tolerance: Positive) -> ScreenedEmittances:
    """The emittances of a 6×6 matrix. A plane with a variance of 0 has the emittance 0."""
    sigma, live, regular = live_planes6(z, tolerance)
    _, signed, shares, converged = decoupled_factor6(cholesky6(sigma))
    emittances = live_emittances3(signed, live)
    keys = mode_keys3(emittances, shares, sign)
    return ScreenedEmittances(sorted_emittances3(emittances, keys), regular & converged)


@procedure(internal=True)
def beam_normal_form2(z: Matrix2, sign: Real, tolerance: Positive) -> ScreenedNormalForm:
    """The emittance and N of a 2×2 matrix."""
    sigma, regular = definite_beam2(z, tolerance)
    return ScreenedNormalForm(*normal_form2(sigma), regular)


@procedure(internal=True)
def plane_normal_form4(z: Matrix4, sign: Real, tolerance: Positive) -> ScreenedNormalForm:
    """The emittances and N of a 4×4 matrix, in plane order whatever the sign."""
    sigma, regular = definite_beam4(z, tolerance)
    return ScreenedNormalForm(*normal_form4(sigma), regular)


@procedure(internal=True)
def beam_normal_form4(z: Matrix4, sign: Real, tolerance: Positive) -> ScreenedNormalForm:
    """The emittances and N of a 4×4 matrix."""
    emittances, n, regular = plane_normal_form4(z, sign, tolerance)
    return ScreenedNormalForm(*sorted_modes4(emittances, n, sign), regular)


@procedure(internal=True)
def arranged6(f: Matrix6, signed: Vector3, shares: Matrix3, sign: Real) -> NormalForm:
    """The emittances and N, from a factor whose modes are decoupled, and its survey."""
    keys = mode_keys3(live_emittances3(signed, Vector(1, 1, 1)), shares, sign)
    return normalized_factor6(*sorted_factor6(f, signed, keys))


@procedure(internal=True)
def beam_normal_form6(z: Matrix6, sign: Real, tolerance: Positive) -> ScreenedNormalForm:
    """The emittances and N of a 6×6 matrix."""
    sigma, regular = definite_beam6(z, tolerance)
    f, signed, shares, converged = decoupled_factor6(cholesky6(sigma))
    return ScreenedNormalForm(*arranged6(f, signed, shares, sign), regular & converged)


@procedure()
def emittances6(sigma: Symmetric6) -> Vector:
    """The emittances of a positive-definite 6×6 beam, in plane order."""
    return normal_form6(sigma).emittances


@procedure()
def normal_form6(sigma: Symmetric6) -> NormalForm:
    """The emittances and the symplectic N of a positive-definite 6×6 beam, in plane order.

    Σ = N diag(ε₁, ε₁, ε₂, ε₂, ε₃, ε₃) Nᵀ, in the Courant–Snyder phase.
    """
    f, signed, shares, _ = decoupled_factor6(cholesky6(sigma))
    return arranged6(f, signed, shares, 0)


@procedure()
def screened_emittances2(z: Matrix2) -> ScreenedEmittances:
    """`emittances2` of the symmetric part, and whether that result can be trusted."""
    return beam_emittances2(z, 0, ASYMMETRY)


@procedure()
def screened_emittances4(z: Matrix4) -> ScreenedEmittances:
    """`emittances4` of the symmetric part, and whether that result can be trusted."""
    return beam_emittances4(z, 0, ASYMMETRY)


@procedure()
def screened_emittances6(z: Matrix6) -> ScreenedEmittances:
    """`emittances6` of the symmetric part, and whether that result can be trusted.

    A plane with a variance of 0 has the emittance 0.
    """
    return beam_emittances6(z, 0, ASYMMETRY)


@procedure()
def screened_normal_form2(z: Matrix2) -> ScreenedNormalForm:
    """`normal_form2` of the symmetric part, and whether that result can be trusted."""
    return beam_normal_form2(z, 0, ASYMMETRY)


@procedure()
def screened_normal_form4(z: Matrix4) -> ScreenedNormalForm:
    """`normal_form4` of the symmetric part, and whether that result can be trusted."""
    return plane_normal_form4(z, 0, ASYMMETRY)


@procedure()
def screened_normal_form6(z: Matrix6) -> ScreenedNormalForm:
    """`normal_form6` of the symmetric part, and whether that result can be trusted."""
    return beam_normal_form6(z, 0, ASYMMETRY)


@procedure()
def screened_beam2(z: Matrix2) -> Screened:
    """The symmetric part, and whether it is plainly a beam."""
    return definite_beam2(z, ASYMMETRY)


@procedure()
def screened_beam4(z: Matrix4) -> Screened:
    """The symmetric part, and whether it is plainly a beam."""
    return definite_beam4(z, ASYMMETRY)


@procedure()
def screened_factor6(z: Matrix6) -> Screened:
    """The Cholesky factor of the symmetric part, and whether that result can be trusted."""
    sigma, regular = definite_beam6(z, ASYMMETRY)
    return Screened(cholesky6(sigma), regular)
