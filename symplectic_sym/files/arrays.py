"""What an array of numbers holds, judged by its shape: matrices or particles."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..beam.coordinates.signs import CODE_OPTION
from ..beam.errors import BeamError
from ..beam.moments import BLOCK
from .beams import Beams, concatenated
from .codes import Code
from .matrices import check_order, looks_like_a_beam
from .particles import Block, Table
from .tables import WIDTHS, counted_block, labels_of_particles, particle_beams

_WIDEST = 16  # of particles whose columns are named, or a code's
_PLAIN_LABELS = ["x", "px", "y", "py", "l", "delta"]


def holds_particles(shape: tuple[int, ...], is_named: bool = False) -> bool:
    """Are the rows particles? Odd widths take labels or a code."""
    if len(shape) < 2 or shape[-2] <= shape[-1]:
        return False
    return shape[-1] in WIDTHS or shape[-1] == 10 or (is_named and shape[-1] <= _WIDEST)


def array_beams(
    array: NDArray[Any],
    code: Code | None,
    weights: NDArray[Any] | None = None,
    labels: list[str] | None = None,
) -> Beams:
    """A matrix, a stack of matrices, particles, or a stack of bunches. `labels` name particles."""
    is_named = code is not None or labels is not None
    is_turned = array.ndim == 2 and holds_particles(array.shape[::-1], is_named)
    if is_turned and is_named:
        array = array.T
    if holds_particles(array.shape, is_named):
        if weights is not None and weights.shape != array.shape[:-1]:
            raise BeamError(f"weights of shape {weights.shape} do not fit {array.shape}")
        bunches = [
            unlabelled_beams(
                _blocks(array[k]), code, None if weights is None else weights[k], labels
            )
            for k in np.ndindex(array.shape[:-2])
        ]
        return concatenated(bunches) if bunches else Beams(np.empty((0, 2, 2)))
    if is_turned:
        raise BeamError(
            f"the shape {array.shape} has a particle in each column, as pyAT and Ocelot keep "
            f"them: {CODE_OPTION}, or transpose it"
        )
    if array.ndim < 2 or array.shape[-1] != array.shape[-2]:
        raise BeamError(
            f"the shape {array.shape} is neither (..., 2n, 2n) for matrices "
            "nor (..., m, 2n) for particles, with 2n = 2, 4 or 6 and m above 2n"
        )
    order = array.shape[-1]
    check_order(order)
    return Beams(array.astype(np.float64).reshape(-1, order, order))


def unlabelled_beams(
    blocks: Iterator[NDArray[Any]],
    code: Code | None,
    weights: NDArray[Any] | None = None,
    labels: list[str] | None = None,
) -> Beams:
    """The beam of particles that come in at least one block of rows."""
    first = next(blocks)
    width = first.shape[1]
    if labels is None and width > 2 and len(first) > width and looks_like_a_beam(first[:width]):
        raise BeamError(
            f"the rows begin with a symmetric matrix: give a stack the shape "
            f"(k, {width}, {width}), or name the columns if they are particles"
        )
    is_assumed = labels is None and code is None and width in WIDTHS
    if is_assumed:
        labels = _PLAIN_LABELS[:width]
    elif labels is None:
        labels, code = labels_of_particles(first, code)
    table = Table(
        labels if weights is None else [*labels, "weight"],
        lambda _: _numbered(chain([first], blocks), weights),
    )
    return replace(particle_beams(table, code), labelled=not is_assumed)


def _blocks(particles: NDArray[Any]) -> Iterator[NDArray[Any]]:
    return (particles[start : start + BLOCK] for start in range(0, len(particles), BLOCK))


def _numbered(blocks: Iterable[NDArray[Any]], weights: NDArray[Any] | None) -> Iterator[Block]:
    start = 0
    for block in blocks:
        columns = [*block.T] if weights is None else [*block.T, weights[start : start + len(block)]]
        yield counted_block(dict(enumerate(columns)), start)
        start += len(block)
