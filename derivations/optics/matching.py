"""Matching and sampling.

N⁻¹ takes a beam to its normal form, and the T of a target takes that to a beam with the target's
optics. So the matching map is R = T N̄, which needs no division.

Any factor F with Σ = F Fᵀ takes particles whose second moments are the unit matrix to the beam Σ.
"""

from symplectic_sym.algebra import Matrix, symplectic_form
from symplectic_sym.algebra.kinds import (
    Matrix2,
    Matrix4,
    Matrix6,
    Positive,
    Real,
    Symmetric2,
    Symmetric4,
)
from symplectic_sym.proof import Equation, Statements, claim, formula, procedure

from ..notation import described
from ..numerics.cholesky import cholesky, cholesky6, is_factor
from ..numerics.modes import beam_normal_form2, beam_normal_form4, beam_normal_form6
from ..numerics.screening import Screened, definite_beam2, definite_beam4, definite_beam6
from ..phase_space.forms import adjoint
from .mode_optics import twiss_table4, twiss_table6


@formula("matching")
def matching_map2(n: Matrix2, t: Matrix2) -> Matrix:
    """T N⁻¹, from the symplectic N of a beam and the T of its target."""
    return t @ adjoint(n)


@formula("matching")
def matching_map4(n: Matrix4, t: Matrix4) -> Matrix:
    """T N⁻¹, from the symplectic N of a beam and the T of its target."""
    return t @ adjoint(n)


@formula("matching")
def matching_map6(n: Matrix6, t: Matrix6) -> Matrix:
    """T N⁻¹, from the symplectic N of a beam and the T of its target."""
    return t @ adjoint(n)


@claim("matching", "optics")
def matching(a: Matrix2, b: Matrix2, n: Matrix4, t: Matrix4, m: Matrix6, u: Matrix6) -> Statements:
    """The matching map R takes a symplectic N to T, as then Nᵀ γ N = γ. The order is 2, 4 or 6."""
    cases = (matching_map2, a, b), (matching_map4, n, t), (matching_map6, m, u)
    for matching_map, frame, target in cases:
        gamma = symplectic_form(frame.shape[0] // 2)
        r = described("R", matching_map(frame, target))
        frame, target = described("N", frame), described("T", target)
        yield Equation(r @ frame, -(target @ gamma @ (frame.T @ gamma @ frame)))


@procedure(internal=True)
def beam_match2(z: Matrix2, target: Matrix2, sign: Real, tolerance: Positive) -> Screened:
    """The map that gives a 2×2 matrix the optics of a target."""
    _, n, regular = beam_normal_form2(z, sign, tolerance)
    _, t, is_a_target = beam_normal_form2(target, sign, tolerance)
    return Screened(matching_map2(n, t), regular & is_a_target)


@procedure(internal=True)
def beam_match4(z: Matrix4, target: Matrix4, sign: Real, tolerance: Positive) -> Screened:
    """The map that gives a 4×4 matrix the optics of a target, if that fixes its modes."""
    _, n, regular = beam_normal_form4(z, sign, tolerance)
    emittances, t, is_a_target = beam_normal_form4(target, sign, tolerance)
    fixed = twiss_table4(target, emittances, t, tolerance).fixed
    return Screened(matching_map4(n, t), regular & is_a_target & fixed)


@procedure(internal=True)
def beam_match6(z: Matrix6, target: Matrix6, sign: Real, tolerance: Positive) -> Screened:
    """The map that gives a 6×6 matrix the optics of a target, if that fixes its modes."""
    _, n, regular = beam_normal_form6(z, sign, tolerance)
    emittances, t, is_a_target = beam_normal_form6(target, sign, tolerance)
    fixed = twiss_table6(target, emittances, t, tolerance).fixed
    return Screened(matching_map6(n, t), regular & is_a_target & fixed)


@formula("sampling")
def sampling_factor2(sigma: Symmetric2) -> Matrix:
    """The lower triangular L with Σ = L Lᵀ, for a positive-definite 2×2 beam."""
    return cholesky(sigma)


@formula("sampling")
def sampling_factor4(sigma: Symmetric4) -> Matrix:
    """The lower triangular L with Σ = L Lᵀ, for a positive-definite 4×4 beam."""
    return cholesky(sigma)


@claim("sampling", "optics")
def sampling(s: Symmetric2, sigma: Symmetric4) -> Statements:
    """The factor takes the unit beam to Σ. It is triangular, with no negative diagonal entry."""
    for beam, low in ((s, sampling_factor2(s)), (sigma, sampling_factor4(sigma))):
        yield from is_factor(low, beam, "the result of the steps in `cholesky-factor`", "2 or 4")


@procedure(internal=True)
def beam_factor2(z: Matrix2, tolerance: Positive) -> Screened:
    """A factor of a 2×2 matrix."""
    sigma, regular = definite_beam2(z, tolerance)
    return Screened(sampling_factor2(sigma), regular)


@procedure(internal=True)
def beam_factor4(z: Matrix4, tolerance: Positive) -> Screened:
    """A factor of a 4×4 matrix."""
    sigma, regular = definite_beam4(z, tolerance)
    return Screened(sampling_factor4(sigma), regular)


@procedure(internal=True)
def beam_factor6(z: Matrix6, tolerance: Positive) -> Screened:
    """A factor of a 6×6 matrix."""
    sigma, regular = definite_beam6(z, tolerance)
    return Screened(cholesky6(sigma), regular)
