"""Emittances, the normal form and the invariance group."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .. import generated
from ..generated import modes_formulas as formulas
from .careful.causes import Causes
from .careful.eigenvectors import by_eigenvectors
from .careful.modes import find_modes
from .engine import any_order, dask
from .engine.arguments import (
    TOLERANCE,
    Array,
    ArrayLike,
    EngineName,
    Errors,
    Floats,
    Order,
    Ordering,
    check_options,
    common_stack,
    matrices,
    real_array,
)
from .engine.conventions import (
    SIGNS,
    followed,
    from_xpxp,
    normalizing_matrix,
    symplectic_inverse,
    to_xpxp,
)
from .engine.libraries import Policy
from .engine.passes import over_stack
from .engine.road import Job, Road, road, without_labels
from .errors import BeamError


class NormalForm(NamedTuple):
    """Σ = N diag(ε₁, ε₁, ε₂, ε₂, …) Nᵀ.

    emittances (..., n)
    matrix (..., 2n, 2n): the symplectic N
    """

    emittances: Floats
    matrix: Floats


def emittances(
    sigma: ArrayLike,
    order: Order = "plane",
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Floats:
    """The eigen-emittances, or symplectic eigenvalues: (..., 2n, 2n) -> (..., n).

    In plane order, the k-th belongs to the mode that lives most in plane k. A singular beam has
    emittances that are 0.
    """
    return road(modes_of_beams, ordering, errors, engine, tolerance, order, False)(sigma)[0]


def normal_form(
    sigma: ArrayLike,
    order: Order = "plane",
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> NormalForm:
    """The emittances, and the symplectic N with Σ = N diag(ε₁, ε₁, ε₂, ε₂, …) Nᵀ.

    N has the Courant–Snyder phase: N[2k, 2k+1] = 0 and N[2k, 2k] ≥ 0. With `ordering="xxpp"`,
    both its rows and its columns are in that order. A singular beam has no normal form.
    """
    return NormalForm(
        *road(modes_of_beams, ordering, errors, engine, tolerance, order, True)(sigma)
    )


def normal_form_by_eigenvectors(
    sigma: ArrayLike,
    order: Order = "plane",
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    tolerance: float = TOLERANCE,
) -> NormalForm:
    """Like `normal_form`, from the eigenvectors of Σ J. It is slower, and less accurate.

    The eigenvectors of equal emittances are made symplectic to each other, which the paper's
    steps leave out. A result that is wrong by more than 1e-6 is refused.
    """
    return NormalForm(*road(_by_eigenvectors, ordering, errors, "auto", tolerance, order)(sigma))


def invariance(
    sigma: ArrayLike,
    phases: ArrayLike,
    order: Order = "plane",
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Floats:
    """N exp(Σ γₖ ψₖ) N⁻¹: the symplectic map that keeps Σ, and advances mode k by `phases[k]`."""
    modes = road(modes_of_beams, ordering, errors, engine, tolerance, order, True)
    find, sigma = partial(_invariance, modes), without_labels(sigma, ordering)
    if dask.is_dask(sigma, phases):
        phases = phases if dask.is_dask(phases) else np.atleast_1d(real_array(phases, "phases"))
        return dask.call_lazily(find, [(sigma, 2), (phases, 1)], order == "follow")[0]
    return find(sigma, phases)[0]


def _invariance(modes: Road, sigma: Array, phases: Array) -> list[Floats]:
    sigma, ordering = matrices(sigma), modes.ordering
    phases = _per_plane(phases, sigma.shape[-1] // 2)
    stack = common_stack(sigma.shape[:-2], phases.shape[:-1])

    def advance(n: Floats, phases: Floats) -> tuple[Floats, Causes]:
        causes = Causes(len(n))
        causes.require_finite(phases, "a phase")
        n = to_xpxp(n, ordering)
        by_mode = n.reshape(*n.shape[:2], phases.shape[1], 2).swapaxes(1, 2)
        turned = (by_mode @ generated.pauli_rotation(phases)).swapaxes(1, 2)
        return from_xpxp(turned.reshape(n.shape) @ symplectic_inverse(n), ordering), causes

    return over_stack([(modes(sigma)[1], 2), (phases, 1)], stack, modes.errors, advance)


def _per_plane(phases: Array, planes: int) -> Floats:
    array = real_array(phases, "phases").astype(np.float64)
    if array.shape[-1:] != (planes,) and (array.ndim, planes) != (0, 1):
        raise BeamError(f"phases must have the shape (..., {planes}), not {array.shape}")
    return np.atleast_1d(array)


def modes_of_beams(order: Order, with_matrix: bool) -> Job:
    """The emittances, and N if it is `with_matrix`."""
    check_options(order=order)
    sign = SIGNS[order]
    by_order: dict[int, Any] = {
        4: formulas.beam_emittances4,
        6: formulas.beam_emittances6,
        2: formulas.beam_emittances2,
    }
    if with_matrix:
        four = formulas.beam_normal_form4 if sign else formulas.plane_normal_form4
        by_order = {4: four, 6: formulas.beam_normal_form6, 2: formulas.beam_normal_form2}
    return Job(
        {"sigma": 2},
        partial(find_modes, order=order, with_matrix=with_matrix),
        by_order,
        constants=(sign,),
        shortcut=partial(any_order.attempt, sign, with_matrix),
        along_line=keep_labels if order == "follow" else None,
        in_library=Policy(proportional=[0], needs_definite=True),
    )


def _by_eigenvectors(order: Order) -> Job:
    check_options(order=order)
    return Job(
        {"sigma": 2},
        partial(by_eigenvectors, order),
        along_line=keep_labels if order == "follow" else None,
        in_library=Policy(keeps_kind=False),
    )


def keep_labels(way: Road, found: Floats, *matrices: Floats) -> Sequence[Floats]:
    """The emittances, and N if it is given, with the modes in the order of a line's first row."""
    sequence = followed(found, way.tolerance)
    results = [np.take_along_axis(found, sequence, axis=-1)]
    for n in matrices:
        rows = sequence.reshape(-1, found.shape[-1])
        flat = to_xpxp(n, way.ordering).reshape(len(rows), *n.shape[-2:])
        with np.errstate(all="ignore"):
            turned = normalizing_matrix(flat, np.ones(rows.shape), rows).reshape(n.shape)
        results.append(from_xpxp(turned, way.ordering))
    return results
