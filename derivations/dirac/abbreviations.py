"""Abbreviations that many topics use."""

from typing import TypeVar

from symplectic_sym.algebra import Multivector, Vector, called, cross, written_as
from symplectic_sym.algebra.dirac import Dirac

M = TypeVar("M", bound=Multivector)


def transport(r: M, sigma: M) -> M:
    """R Σ Rᵀ."""
    return r * sigma * r.T


def primed(sigma: M) -> M:
    """`sigma`, typeset as Σ′."""
    return called(r"{\Sigma'}", sigma)


def w(sigma: Dirac, m: int) -> Vector:
    """w⃗¹ = Σ⃗²∧Σ⃗³ − Σ⁰₀Σ⃗¹, and w⃗², w⃗³ in cyclic order."""
    second, third = sigma.vector(m % 3 + 1), sigma.vector((m + 1) % 3 + 1)
    prime = r"\prime " * ("'" in (sigma.letter or ""))
    return written_as(
        rf"\vec{{w}}^{{{prime}{m}}}", cross(second, third) - sigma.scalar * sigma.vector(m)
    )
