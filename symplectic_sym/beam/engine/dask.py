"""Lazy evaluation of the numeric functions on Dask arrays, one task per chunk of the stack."""

import functools
import itertools
import math
import operator
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..errors import BeamError


def is_dask(*values: object) -> bool:
    """Is any of the values a Dask array? None can be unless the caller has imported Dask."""
    array_type = getattr(sys.modules.get("dask.array"), "Array", None)
    if array_type is not None:
        for value in values:
            if type(value) is array_type:
                return True
    return False


def chunk_starts(chunks: tuple[int, ...]) -> list[int]:
    """Where each chunk of a stack's axis begins."""
    return list(itertools.accumulate(chunks[:-1], initial=0))


def check_known(shape: tuple[float, ...]) -> None:
    """Refuse a Dask shape with lengths that only a computation would tell."""
    if any(math.isnan(length) for length in shape):
        raise BeamError(f"the shape {shape} is not fully known: call compute_chunk_sizes() first")


def in_whole_stack(error: BeamError, start: tuple[int, ...]) -> BeamError:
    """The error of a chunk that begins at `start`, with its index counted in the whole stack."""
    return BeamError(error.cause, tuple(map(operator.add, start, error.index)))


def call_lazily(
    function: Callable[..., Sequence[Any]],
    arguments: Sequence[tuple[Any, int]],
    whole_lines: bool = False,
) -> list[Any]:
    """The results of `function` for `arguments`, each given with the number of axes of one item.

    A result is an array, or None. The function must accept an empty stack: that call checks the
    options at once, and shows the shapes. With `whole_lines`, the last axis is not split.
    """
    import dask.array as da
    from dask.utils import funcname

    stacks = []  # each with the shape of one item
    for values, item_axes in arguments:
        stack = da.asarray(values)
        check_known(stack.shape)
        stacks.append((stack, stack.shape[max(stack.ndim - item_axes, 0) :]))
    samples = function(*(np.empty((0, *item), stack.dtype) for stack, item in stacks))

    chunks = _common_chunks([(stack, len(item)) for stack, item in stacks])
    if whole_lines and chunks:
        chunks = (*chunks[:-1], (sum(chunks[-1]),))
    axes = tuple(f"stack{axis}" for axis in range(len(chunks)))
    operands: list[Any] = []
    for axis, sizes in zip(axes, chunks, strict=True):
        operands += [da.from_array(np.array(chunk_starts(sizes)), chunks=1), (axis,)]
    for number, (stack, item) in enumerate(stacks):
        whole = da.broadcast_to(stack, (*map(sum, chunks), *item))
        own_axes = tuple(f"argument{number}.{axis}" for axis in range(len(item)))
        operands += [whole.rechunk((*chunks, *item)), axes + own_axes]
    results = da.blockwise(
        functools.partial(_call_on_chunk, function, len(axes)),
        axes,
        *operands,
        token=funcname(function),
        align_arrays=False,
        adjust_chunks=dict(zip(axes, chunks, strict=True)),
        concatenate=True,
        meta=np.empty((0,) * len(axes), object),
    )

    def pick(number: int, sample: np.ndarray[Any, Any]) -> Any:
        new_axes = {f"item{axis}": size for axis, size in enumerate(sample.shape[1:])}
        all_axes = (*axes, *new_axes)
        meta = np.empty((0,) * len(all_axes), sample.dtype)
        return da.blockwise(
            operator.itemgetter(number), all_axes, results, axes, new_axes=new_axes, meta=meta
        )

    return [None if sample is None else pick(k, sample) for k, sample in enumerate(samples)]


def _common_chunks(stacks: list[tuple[Any, int]]) -> tuple[tuple[int, ...], ...]:
    """The chunks of the broadcast stack, given each array and the number of axes of one item."""
    import dask.array as da

    leading = [stack[(...,) + (0,) * item_ndim] for stack, item_ndim in stacks]
    try:
        return tuple(da.broadcast_arrays(*leading)[0].chunks)
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in leading)
        raise BeamError(f"stacks of shapes {shapes} do not broadcast") from None


def _call_on_chunk(function: Callable[..., Sequence[Any]], axes: int, *operands: Any) -> list[Any]:
    """The operands are the chunk's start on each of the stack's `axes`, and then the arrays."""
    try:
        return [np.asarray(result) for result in function(*operands[axes:])]
    except BeamError as error:
        raise in_whole_stack(error, tuple(int(start[0]) for start in operands[:axes])) from None
