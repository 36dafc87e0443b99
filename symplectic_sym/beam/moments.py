"""The beam matrix of a set of particles, from partial sums that merge without cancellation."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .coordinates.labels import are_labels, find_coordinates, named_columns, warn_of_unknown
from .coordinates.signs import sign_warning
from .engine.arguments import ArrayLike, Errors, Floats, check_options, real_array
from .engine.dask import check_known, chunk_starts, in_whole_stack, is_dask
from .errors import BeamError, warn

# Particles summed at a time: few enough that the temporary arrays stay in the cache.
BLOCK = 16_384
# Partial sums merged by one Dask task.
_FAN_IN = 16
# Columns beyond which a few rows can only be coordinates: Σ would take gigabytes.
_WIDEST = 2**13


def moments(
    particles: ArrayLike | Mapping[str, ArrayLike],
    weights: ArrayLike | None = None,
    *,
    errors: Errors = "raise",
) -> Floats:
    """The beam matrix Σ of particles: (..., m, 2n) -> (..., 2n, 2n).

    The second moments are taken about the centroid and divided by the sum of the weights, with
    no Bessel correction. `weights` has shape (..., m). A particle of weight zero, or with a
    masked coordinate or weight, is left out. Dask arrays give a lazy result.

    The labels of a DataFrame, of a mapping of columns or of records work as in a file: the result
    is in (x, x′, y, y′, l, δ), in m and rad.
    """
    check_options(errors=errors)
    if (columns := named_columns(particles)) is not None:
        if are_labels(list(columns)):
            return _labelled_moments(columns, weights, errors)
        warn_of_unknown(list(columns))
    rows, factors = _real_array(particles, "particles"), None
    _check_shape(rows.shape)
    if weights is not None:
        rows, factors = _broadcast(rows, _real_array(weights, "weights"))
    if is_dask(rows, factors):
        return _lazy_moments(rows, factors, errors)
    return PartialMoments.of(rows, factors).sigma(errors)


@dataclass(frozen=True)
class PartialMoments:
    """The sums over some of the particles of each bunch in a stack.

    The centroid is `origin + offset`. Kept as two numbers, it resolves the distance between two
    centroids even when both are many beam sizes away from zero.
    """

    count: int
    weight: Floats
    origin: Floats
    offset: Floats
    scatter: Floats
    # The number of the first such particle, or infinity. They are reported only by `sigma`,
    # because a block does not know how many particles came before it.
    first_not_finite: Floats
    first_negative: Floats

    @classmethod
    def of(cls, particles: NDArray[Any], weights: NDArray[Any] | None = None) -> PartialMoments:
        """Sum particles of shape (..., m, 2n) with weights of shape (..., m)."""
        if weights is None:
            weights = np.broadcast_to(1.0, particles.shape[:-1])
        blocks = (slice(start, start + BLOCK) for start in range(0, weights.shape[-1] or 1, BLOCK))
        parts = (cls._of_block(particles[..., rows, :], weights[..., rows]) for rows in blocks)
        return functools.reduce(cls.merge, parts)

    @classmethod
    @np.errstate(all="ignore")
    def _of_block(cls, particles: NDArray[Any], weights: NDArray[Any]) -> PartialMoments:
        coordinates = np.array(particles.swapaxes(-1, -2), np.float64, order="C")
        weights = np.ma.filled(weights, 0).astype(np.float64)
        if np.ma.is_masked(particles):
            weights[np.ma.getmaskarray(particles).any(axis=-1)] = 0
        if not weights.all():
            np.copyto(coordinates, 0.0, where=weights[..., None, :] == 0)
        finite = np.isfinite(coordinates).all(axis=-2) & np.isfinite(weights)
        weight = weights.sum(axis=-1)
        shares = _share(weights, weight[..., None])[..., None]
        origin = coordinates @ shares
        if weights.size:
            # The mean of equal numbers is rounded, and would leave them a variance.
            member = np.take_along_axis(coordinates, weights.argmax(-1)[..., None, None], -1)
            origin = np.where(np.abs(origin - member) <= 1e-10 * np.abs(member), member, origin)
        coordinates -= origin
        offset = coordinates @ shares
        coordinates -= offset
        scatter = (coordinates * weights[..., None, :]) @ coordinates.swapaxes(-1, -2)
        firsts = _first(~finite), _first(weights < 0)
        return cls(weights.shape[-1], weight, origin[..., 0], offset[..., 0], scatter, *firsts)

    @np.errstate(all="ignore")
    def merge(self, later: PartialMoments) -> PartialMoments:
        """The sums over both sets: the two scatters, and that of the two centroids."""
        weight = self.weight + later.weight
        # Measure from the heavier set's origin, since a weightless set has none.
        origin = np.where((self.weight >= later.weight)[..., None], self.origin, later.origin)
        own = (self.origin - origin) + self.offset
        other = (later.origin - origin) + later.offset
        own_share, other_share = _share(self.weight, weight), _share(later.weight, weight)
        gap = (other - own) * np.sqrt(self.weight * other_share)[..., None]
        return PartialMoments(
            self.count + later.count,
            weight,
            origin,
            own * own_share[..., None] + other * other_share[..., None],
            self.scatter + later.scatter + gap[..., :, None] * gap[..., None, :],
            np.minimum(self.first_not_finite, self.count + later.first_not_finite),
            np.minimum(self.first_negative, self.count + later.first_negative),
        )

    @property
    def centroid(self) -> Floats:
        return self.origin + self.offset

    @np.errstate(all="ignore")
    def sigma(self, errors: Errors = "raise") -> Floats:
        """The beam matrices, exactly symmetric."""
        sigma: Floats = self.scatter / self.weight[..., None, None]
        sigma = (sigma + sigma.swapaxes(-1, -2)) / 2
        bad = ~np.isfinite(sigma).all(axis=(-2, -1)) | np.isfinite(self.first_negative)
        bad |= ~np.isfinite(self.weight)
        if errors == "raise" and bad.any():
            index = tuple(np.argwhere(bad)[0].tolist())
            raise BeamError(self._cause(index), index)
        sigma[bad] = np.nan
        return sigma

    def _cause(self, index: tuple[int, ...]) -> str:
        if np.isfinite(particle := self.first_not_finite[index]):
            return f"particle {particle:.0f} has a coordinate or weight that is not finite"
        if np.isfinite(particle := self.first_negative[index]):
            return f"particle {particle:.0f} has a negative weight"
        if self.count == 0:
            return "there are no particles"
        if self.weight[index] == 0:
            return "every weight is zero, or every particle is lost or masked"
        return "the second moments overflow"


def _share(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole == 0, 1.0, whole)


def _first(flags: NDArray[np.bool_]) -> Floats:
    """The position of the first true flag along the last axis, or infinity."""
    if not flags.any():
        return np.full(flags.shape[:-1], np.inf)
    return np.where(flags.any(axis=-1), flags.argmax(axis=-1), np.inf)


def _check_shape(shape: tuple[int, ...]) -> None:
    is_turned = len(shape) >= 2 and shape[-2] in (2, 4, 6) and shape[-1] > 6
    advice = f"; for {shape[-1]:,} particles in columns, pass the transpose" if is_turned else ""
    if len(shape) < 2 or shape[-1] % 2 or shape[-1] == 0 or (is_turned and shape[-1] > _WIDEST):
        raise BeamError(
            f"particles must have shape (..., m, 2n), one row each, not {shape}{advice}"
        )
    if is_turned:
        warn(f"the shape {shape} is taken as {shape[-2]} particles, one in each row{advice}")


def _labelled_moments(columns: Mapping[str, Any], weights: Any, errors: Errors) -> Floats:
    labels = list(columns)
    named = find_coordinates(labels)
    arrays = {k: _real_array(columns[labels[k]], f"column {labels[k]!r}") for k in named.used}
    if len(shapes := {array.shape for array in arrays.values()}) > 1 or len(min(shapes)) != 1:
        raise BeamError("the columns must be of one length, with one number for each particle")
    particles = np.ma.stack([arrays[column] for column in named.summed], axis=-1)
    if weights is None:
        weights = np.ones(len(particles)) if named.weight is None else arrays[named.weight]
    particles, weights = _broadcast(particles, _real_array(weights, "weights"))
    if named.state is not None:
        weights = np.ma.where(named.is_live(arrays[named.state]), weights, 0)
    sums = PartialMoments.of(particles, weights)
    sigma = named.standard(sums.sigma(errors), sums.centroid)
    warn(*named.warnings, *sign_warning(sigma, named.guess))
    return sigma


def _real_array(values: Any, name: str) -> Any:
    """A NumPy or Dask array of real numbers, which keeps its mask."""
    if isinstance(values, np.ma.MaskedArray):
        return np.ma.array(real_array(values.data, name), mask=values.mask)
    if not is_dask(values):
        return real_array(values, name)
    real_array(np.empty(0, values.dtype), name)
    return values


def _broadcast(particles: Any, weights: Any) -> tuple[Any, Any]:
    check_known(particles.shape + weights.shape)
    misfit = BeamError(
        f"weights of shape {weights.shape} do not fit particles of shape {particles.shape}"
    )
    if weights.shape[-1:] != particles.shape[-2:-1]:
        raise misfit
    try:
        shape = np.broadcast_shapes(particles.shape[:-1], weights.shape)
    except ValueError:
        raise misfit from None
    return _spread(particles, (*shape, particles.shape[-1])), _spread(weights, shape)


def _spread(array: Any, shape: tuple[int, ...]) -> Any:
    """Broadcast an array with its mask, which `broadcast_to` would drop."""
    if array.shape == shape:
        return array
    if is_dask(array):
        return array * np.broadcast_to(np.ones((), array.dtype), shape)
    if np.ma.is_masked(array):
        return np.ma.array(np.broadcast_to(array, shape), mask=np.broadcast_to(array.mask, shape))
    return np.broadcast_to(array, shape)


def _lazy_moments(particles: Any, weights: Any, errors: Errors) -> Floats:
    import dask
    import dask.array as da

    particles = da.asarray(particles).rechunk({-1: -1})
    *stack_chunks, _, (order,) = particles.chunks
    check_known((*particles.shape[:-2], order))
    inputs = [particles.to_delayed()[..., 0]]
    if weights is not None:
        inputs.append(da.asarray(weights).rechunk(particles.chunks[:-1]).to_delayed())
    starts = [chunk_starts(sizes) for sizes in stack_chunks]

    sigma = np.empty((*particles.numblocks[:-2], 1, 1), object)
    for chunk in np.ndindex(particles.numblocks[:-2]):
        blocks = zip(*(array[chunk] for array in inputs), strict=True)
        parts = [dask.delayed(PartialMoments.of)(*block) for block in blocks]
        while len(parts) > 1:
            groups = (parts[first : first + _FAN_IN] for first in range(0, len(parts), _FAN_IN))
            parts = [dask.delayed(functools.reduce)(PartialMoments.merge, g) for g in groups]
        start = tuple(axis[number] for axis, number in zip(starts, chunk, strict=True))
        shape = tuple(axis[number] for axis, number in zip(stack_chunks, chunk, strict=True))
        finished = dask.delayed(_chunk_sigma)(parts[0], errors, start)
        block = (*chunk, 0, 0)
        sigma[block] = da.from_delayed(finished, (*shape, order, order), np.float64)
    lazy: Floats = da.block(sigma.tolist())
    return lazy


def _chunk_sigma(sums: PartialMoments, errors: Errors, start: tuple[int, ...]) -> Floats:
    try:
        return sums.sigma(errors)
    except BeamError as error:
        raise in_whole_stack(error, start) from None
