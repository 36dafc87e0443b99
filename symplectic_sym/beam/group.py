"""The symplectic group: exponentials, logarithms and factors of maps."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import generated
from .careful.causes import Causes
from .careful.defects import require_symplectic
from .careful.logarithms import logarithm
from .engine.arguments import (
    TOLERANCE,
    Allowance,
    ArrayLike,
    EngineName,
    Errors,
    Floats,
    Ordering,
)
from .engine.conventions import form
from .engine.libraries import Policy
from .engine.road import Job, road

_EXPONENTIALS = {4: generated.exponential4, 2: generated.exponential2}
_POLICY = Policy(only_regular=True)


class BlochMessiah(NamedTuple):
    """R = `left` · diag(e^s₁, e^−s₁, e^s₂, e^−s₂, …) · `right`, where s is `squeezing`.

    left, right (..., 2n, 2n): orthogonal and symplectic
    squeezing (..., n): descending, and not negative
    """

    left: Floats
    squeezing: Floats
    right: Floats


def expm(
    generator: ArrayLike,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Floats:
    """The symplectic map exp G, for a 2×2 or 4×4 generator G: J times a symmetric matrix."""
    return road(_expm, ordering, errors, engine, tolerance)(generator)[0]


def logm(
    r: ArrayLike,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Floats:
    """The generator G with exp G = R whose phase advances are in [−π, π], for 2×2 and 4×4.

    A map that has none is refused, such as one with a simple negative eigenvalue.
    """
    return road(_logm, ordering, errors, engine, tolerance)(r)[0]


def bloch_messiah(
    r: ArrayLike,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> BlochMessiah:
    """A symplectic map of any order as a rotation, a squeezing of each plane, and a rotation.

    With `ordering="xxpp"`, the diagonal is (e^s₁, e^s₂, …, e^−s₁, e^−s₂, …).
    """
    return BlochMessiah(*road(_bloch_messiah, ordering, errors, engine, tolerance)(r))


def _expm() -> Job:
    return Job({"generator": 2}, _exponential, _EXPONENTIALS, orders=(2, 4), in_library=_POLICY)


def _logm() -> Job:
    formulas = {4: generated.logarithm4, 2: generated.logarithm2}
    return Job({"r": 2}, _logarithm, formulas, orders=(2, 4), in_library=_POLICY)


def _bloch_messiah() -> Job:
    formulas = {4: generated.bloch_messiah4, 2: generated.bloch_messiah2}
    return Job({"r": 2}, _factors, formulas, in_library=_POLICY)


def _exponential(g: Floats, allowance: Allowance) -> tuple[Floats, Causes]:
    tolerance = allowance.tolerance
    causes = Causes(len(g))
    causes.require_finite(g, "generator")
    s = form(g.shape[-1]) @ (g / np.abs(g).max(axis=(1, 2), keepdims=True))
    defects = np.sqrt(((s - s.mT) ** 2).sum(axis=(1, 2)) / 2 / (s**2).sum(axis=(1, 2)))
    causes.add(
        defects > tolerance,
        lambda k: (
            f"generator is not J times a symmetric matrix: it misses by {defects[k]:.3g} of its "
            f"size; tolerance= allows {tolerance:g}"
        ),
    )
    # Where the terms of G² cancel, squaring exp(G/2ᵏ) loses fewer digits than the closed form.
    g = causes.replaced(g)
    cancellation = np.abs(g * g.mT).sum(axis=(1, 2)) / (
        1 + np.abs(np.linalg.eigvals(g)).max(axis=1) ** 2
    )
    halvings = np.ceil(np.log2(np.nan_to_num(cancellation).clip(1, 1e18)) / 3)[:, None, None]
    r = np.array(_EXPONENTIALS[g.shape[-1]](g / 2**halvings, tolerance)[0])
    for done in range(int(halvings.max(initial=0))):
        r = np.where(done < halvings, r @ r, r)
    causes.require_in_range(r)
    return r, causes


def _logarithm(r: Floats, allowance: Allowance) -> tuple[Floats, Causes]:
    causes = _checked(r, allowance.tolerance)
    return logarithm(r, allowance.tolerance, causes), causes


def _factors(r: Floats, allowance: Allowance) -> tuple[Floats, Floats, Floats, Causes]:
    """The stretched directions fix the rotations: J takes each to its squeezed partner."""
    causes, planes = _checked(r, allowance.tolerance), r.shape[-1] // 2
    r = causes.replaced(r)
    axes, stretches, _ = np.linalg.svd(r)
    left = _rotation(axes[:, :, :planes])
    right = _rotation(r.mT @ left[:, :, ::2]).mT
    return left, np.log(np.maximum(stretches[:, :planes], 1)), right, causes


def _rotation(directions: Floats) -> Floats:
    """The orthogonal and symplectic matrix that takes the positions along these directions.

    Without squeezing, one direction can be J times another. QR replaces it by a free one.
    """
    unitary, triangle = np.linalg.qr(directions[:, ::2] + 1j * directions[:, 1::2])
    unitary = unitary * np.where(triangle.diagonal(0, 1, 2).real < 0, -1, 1)[:, None]
    rotation = np.empty((*directions.shape[:2], directions.shape[1]))
    rotation[:, ::2, ::2] = rotation[:, 1::2, 1::2] = unitary.real
    rotation[:, 1::2, ::2], rotation[:, ::2, 1::2] = unitary.imag, -unitary.imag
    return rotation


def _checked(r: Floats, tolerance: float) -> Causes:
    causes = Causes(len(r))
    require_symplectic(r, "r", tolerance, causes)
    return causes
