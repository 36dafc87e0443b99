"""Components, determinants, inverses, transport and the elementary transformations."""

from __future__ import annotations

from functools import partial
from typing import Any, Literal

import numpy as np

from .. import generated
from ..generated import chaining_formulas as chaining
from .careful import matrices as careful
from .careful.causes import Causes
from .engine.arguments import (
    TOLERANCE,
    ArrayLike,
    EngineName,
    Errors,
    Floats,
    Ordering,
    check_choice,
    check_options,
    common_stack,
    real_array,
)
from .engine.libraries import Policy
from .engine.passes import over_stack
from .engine.road import Job, road
from .errors import BeamError

Kind = Literal["zeta", "gamma", "beta2", "beta3", "rotation", "boost"]

# The function, and the length of its direction.
_KINDS: dict[str, tuple[Any, int]] = {
    "zeta": (generated.zeta_rotation, 3),
    "gamma": (generated.gamma_rotation, 0),
    "beta2": (generated.beta2_boost, 3),
    "beta3": (generated.beta3_boost, 3),
    "rotation": (generated.pauli_rotation, 0),
    "boost": (generated.pauli_boost, 2),
}


def components(z: ArrayLike, *, errors: Errors = "raise", engine: EngineName = "auto") -> Floats:
    """The component matrix of a 4×4 matrix: row = lower index, column = upper index.

    For a 2×2 matrix it is [[Z₀, Z₁], [Z₂, Z₃]], the coefficients of 1, β₁, β₂ and γ.
    """
    functions = generated.pauli_components, generated.components
    return road(_linear, "xpxp", errors, engine, TOLERANCE, "z", *functions)(z)[0]


def from_components(
    c: ArrayLike, *, errors: Errors = "raise", engine: EngineName = "auto"
) -> Floats:
    """The matrix that has the component matrix `c`."""
    functions = generated.from_pauli_components, generated.from_components
    return road(_linear, "xpxp", errors, engine, TOLERANCE, "c", *functions)(c)[0]


def det(z: ArrayLike, *, errors: Errors = "raise", engine: EngineName = "auto") -> Floats:
    """The determinant of 2×2 or 4×4 matrices."""
    return road(_det, "xpxp", errors, engine, TOLERANCE)(z)[0]


def inv(z: ArrayLike, *, errors: Errors = "raise", engine: EngineName = "auto") -> Floats:
    """The inverse of 2×2 or 4×4 matrices. A singular one is an error."""
    return road(_inv, "xpxp", errors, engine, TOLERANCE)(z)[0]


def transport(
    r: ArrayLike,
    sigma: ArrayLike,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Floats:
    """R Σ Rᵀ, exactly symmetric. Σ must be a beam; R need not be symplectic.

    `ordering` is the order of R, into which a DataFrame with labels is put.
    """
    return road(_transport, ordering, errors, engine, tolerance)(r, sigma)[0]


def elementary(
    kind: Kind,
    parameter: ArrayLike,
    direction: ArrayLike | None = None,
    *,
    errors: Errors = "raise",
) -> Floats:
    """exp(generator × parameter), with an angle or a boost parameter.

    4×4: "zeta", "beta2" and "beta3" along a `direction` of shape (..., 3), and "gamma".
    2×2: "boost" along a `direction` of shape (..., 2), and "rotation".
    A direction may have any length but 0.
    """
    check_choice("kind", kind, list(_KINDS))
    check_options(errors=errors)
    function, length = _KINDS[kind]
    arguments = [(real_array(parameter, "parameter"), 0)]
    if direction is not None:
        arguments.append((real_array(direction, "direction"), 1))
    if not length and direction is not None:
        raise BeamError(f"{kind!r} takes no direction")
    if length and (direction is None or arguments[1][0].shape[-1:] != (length,)):
        raise BeamError(f"{kind!r} needs a direction of shape (..., {length})")

    def exponential(parameter: Floats, *directions: Floats) -> tuple[Floats, Causes]:
        causes, units = Causes(len(parameter)), []
        causes.require_finite(parameter, "the parameter")
        for vector in directions:
            causes.require_finite(vector, "the direction")
            causes.add(~vector.any(axis=1), "the direction is the zero vector")
            units.append(vector / np.hypot.reduce(vector, axis=1, keepdims=True))
        result = function(*units, parameter)
        causes.require_in_range(result)
        return result, causes

    stack = common_stack(*(array.shape[: array.ndim - axes] for array, axes in arguments))
    return over_stack(arguments, stack, errors, exponential)[0]


def _linear(name: str, *functions: Any) -> Job:
    convert = partial(careful.linear, name, dict(zip((2, 4), functions, strict=True)))
    return Job({name: 2}, convert, orders=(2, 4), in_library=Policy(keeps_kind=False))


def _det() -> Job:
    return Job({"z": 2}, careful.det, {4: generated.det4, 2: generated.det2}, orders=(2, 4))


def _inv() -> Job:
    return Job({"z": 2}, careful.inv, {4: generated.inverse4, 2: generated.inverse2}, orders=(2, 4))


def _transport() -> Job:
    formulas = {
        4: chaining.beam_transport4,
        6: chaining.beam_transport6,
        2: chaining.beam_transport2,
    }
    return Job({"r": 2, "sigma": 2}, careful.transport, formulas)
