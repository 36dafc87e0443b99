"""Arrays of other libraries, through the array API.

The generated formulas run in the array's own library. Matrices that they flag go through NumPy,
which gives the same results and errors as for a NumPy array. Under tracing that is impossible,
and such a matrix gives NaN unless the formulas could handle it after all.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...generated import screening_formulas
from ...generated._arrays import NOT_CONCRETE, as_foreign, foreign_namespace, is_in_phase_space
from ..errors import BeamError, warn
from .arguments import Array
from .conventions import from_xpxp, to_xpxp

if TYPE_CHECKING:
    from .road import Road

_IS_A_BEAM = {
    2: screening_formulas.any_beam2,
    4: screening_formulas.any_beam4,
    6: screening_formulas.any_beam6,
}


class Policy(NamedTuple):
    """How a job treats them."""

    # Whether it returns the library's arrays where it could also return NumPy's.
    keeps_kind: bool = True
    # The results that are proportional to `sigma`, if the others do not depend on its size.
    proportional: Sequence[int] = ()
    # Whether the formulas give nonsense for a singular `sigma`.
    needs_definite: bool = False
    # Whether they give nonsense for every matrix that they flag.
    only_regular: bool = False


def solve(road: Road, xp: Any, arguments: Sequence[Array]) -> list[Array]:
    job, policy = road.job, road.job.in_library
    try:
        arrays = as_foreign(xp, *arguments)
    except TypeError as error:
        raise BeamError(f"the entries must be real numbers: {error}") from None
    size, _ = road.check_shapes([tuple(array.shape) for array in arrays])
    formula = None if job.along_line else job.formulas.get(size)
    keeps_kind = policy.keeps_kind or hasattr(arrays[0], "__torch_function__")

    # A library runs a loop operation by operation, which only a gradient or a trace is worth.
    if not formula or formula.kernel.has_loop or not keeps_kind:
        if plain := _to_numpy(arguments):
            results = road.on_arrays(*plain)
            return _like(xp, results, arrays[0]) if keeps_kind else results
        if not formula:
            sizes = ", ".join(f"{n}×{n}" for n in job.formulas if not job.along_line)
            able = f"only {sizes} matrices can" if sizes else "this call cannot"
            raise BeamError(f"{able} be traced or differentiated")

    floats = (a.dtype for a in arguments if foreign_namespace(a))
    coarsest = max([0, *(xp.finfo(t).eps for t in floats if xp.isdtype(t, "real floating"))])
    tolerance = max(road.tolerance, 16 * float(coarsest))
    *results, regular, sigma = _attempt(road, xp, arrays, size, tolerance)
    is_sure = results.pop() if job.warning else regular
    try:
        is_regular = bool(xp.all(regular))
        if is_regular and not bool(xp.all(is_sure)):
            warn(job.warning)
    except NOT_CONCRETE:
        return _with_nan(xp, results, regular, sigma, policy, tolerance)
    if is_regular:
        return results
    if plain := _to_numpy(arguments):
        return _like(xp, road.on_arrays(*plain), arrays[0])

    # A gradient is being taken. It comes from the formulas, wherever they give numbers.
    results = _with_nan(xp, results, regular, sigma, policy, tolerance)
    if plain := _to_numpy([a.detach() if hasattr(a, "detach") else a for a in arguments]):
        pairs = zip(results, _like(xp, road.on_arrays(*plain), arrays[0]), strict=True)
        return [xp.where(xp.isfinite(own), own, exact) for own, exact in pairs]
    return results


def _attempt(road: Road, xp: Any, arrays: list[Array], size: int, tolerance: float) -> list[Array]:
    """The results and the flags of the fast pass, and then the beam that it was given, if any."""
    job, scale = road.job, None
    kernel = job.formulas[size].kernel
    named = {
        name: to_xpxp(array, road.ordering, xp) if axes > 1 else array
        for (name, axes), array in zip(job.arguments.items(), arrays, strict=True)
    }
    if job.in_library.proportional:
        # Single precision cannot hold the squares of emittances in every unit.
        largest = xp.max(xp.abs(named["sigma"]), axis=(-2, -1))
        scale = xp.where(largest > 0, largest, xp.ones_like(largest))
        with np.errstate(all="ignore"):
            named["sigma"] = named["sigma"] / scale[..., None, None]
    found = kernel.in_library(xp, *named.values(), *road.constants(size, tolerance))
    results = [
        from_xpxp(found[k], road.ordering, xp) if is_in_phase_space(kernel.returns[k]) else found[k]
        for k in road.wanted(size)
    ]
    for k in job.in_library.proportional:
        results[k] = results[k] * _beside(scale, results[k])
    return [*results, named.get("sigma")]


def _to_numpy(arrays: Sequence[Array]) -> list[Array] | None:
    """None if one of them is being traced or differentiated."""

    def convert(array: Array) -> Array:
        try:
            return np.asarray(array) if foreign_namespace(array) else array
        except (RuntimeError, ValueError, TypeError):  # on another device, which asarray keeps to
            return np.from_dlpack(array, device="cpu")

    try:
        return list(map(convert, arrays))
    except (*NOT_CONCRETE, BufferError):
        return None


def _like(xp: Any, results: Sequence[Array], model: Array) -> list[Array]:
    device = getattr(model, "device", None)
    return [
        xp.asarray(
            np.asarray(each), dtype=xp.bool if each.dtype == bool else model.dtype, device=device
        )
        for each in results
    ]


def _beside(per_matrix: Array, result: Array) -> Array:
    return per_matrix[(...,) + (None,) * (result.ndim - per_matrix.ndim)]


@np.errstate(all="ignore")
def _with_nan(
    xp: Any, results: list[Array], regular: Array, sigma: Array, policy: Policy, tolerance: float
) -> list[Array]:
    def in_each(test: Any, values: Array) -> Array:
        return test(values, axis=tuple(range(regular.ndim, values.ndim)))

    good = (xp.zeros_like if policy.only_regular else xp.ones_like)(regular)
    if sigma is not None and not policy.only_regular:
        is_a_beam = _IS_A_BEAM[sigma.shape[-1]]
        sigma, good = is_a_beam(
            sigma / xp.max(xp.abs(sigma), axis=(-2, -1), keepdims=True), tolerance
        )
        if policy.needs_definite:
            is_definite = is_a_beam(sigma, -16 * float(xp.finfo(sigma.dtype).eps))[1]
            good = good & (is_definite | in_each(xp.any, results[0] == 0))
    numbers = [each.dtype != xp.bool for each in results]
    for result in (each for each, is_number in zip(results, numbers, strict=True) if is_number):
        is_finite = xp.isfinite(result)
        good = good & (in_each(xp.all, is_finite) if result.ndim > regular.ndim else is_finite)
    # A factor, unlike a choice, makes the gradient NaN too.
    factor = xp.astype(xp.where(regular | good, 1.0, xp.nan), results[0].dtype)
    pairs = zip(results, numbers, strict=True)
    return [each * _beside(factor, each) if is_number else each for each, is_number in pairs]
