"""The road of a call: convert, choose the engine, fast pass, careful pass, raise."""

import contextlib
import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...generated._arrays import foreign_namespace, is_in_phase_space
from ...generated._binaries import COMPILED
from ...generated._engines import on_numpy
from ..coordinates.labels import in_standard_order
from ..errors import BeamError
from . import dask, libraries
from .arguments import (
    DOUBLE,
    Allowance,
    Array,
    EngineName,
    Errors,
    Ordering,
    Shape,
    check_matrices,
    check_options,
    common_stack,
    real_array,
)
from .conventions import from_xpxp, to_xpxp
from .passes import Pass, over_stack

_BEAMS = "sigma", "target"  # the arguments whose labels are read


@dataclass(frozen=True)
class Job:
    """What a public function computes.

    The fast pass is one of the `formulas`, by the order of the first argument. It gets the
    arguments, the `constants` and, if it has one more parameter, the tolerance. It returns the
    results, then a flag that is false where the `warning` is due, if there is one, and last the
    flag `regular`. The `careful` pass gets blocks of the other matrices in xpxp order, and an
    `Allowance`. It returns the same results and their `Causes`.
    """

    arguments: Mapping[str, int]  # each name, with the number of axes of one item
    careful: Pass
    formulas: Mapping[int, Any] = field(default_factory=dict)
    constants: tuple[float, ...] = ()
    orders: Sequence[int] = ()  # those that are allowed; by default any even one
    results: Mapping[int, tuple[int, ...]] = field(default_factory=dict)  # by order, if not all
    warning: str = ""
    # Where no formula fits: from `xxpp`, the tolerance and the arguments to results, or None.
    shortcut: Callable[..., Any] | None = None
    # It gets the road and the results of whole lines, and returns the final ones.
    along_line: Callable[..., Sequence[Array]] | None = None
    in_library: libraries.Policy = field(default_factory=libraries.Policy)


class Road:
    """A job with its options. Call it with the arguments, for the list of the results."""

    def __init__(self, describe: Callable[..., Job], *options: Any) -> None:
        self._recipe = describe, *options
        self.ordering, self.errors, self.engine, self.tolerance, *details = options
        check_options(ordering=self.ordering, errors=self.errors, engine=self.engine)
        self.tolerance = Allowance.of(self.tolerance).tolerance
        self.job = describe(*details)
        self._shortcut = self._lay_shortcut()

    def __reduce__(self) -> tuple[Any, ...]:
        return road, self._recipe

    def __call__(self, *arguments: Array) -> Sequence[Array]:
        return self._shortcut(*arguments) or self._whole(arguments)

    def _lay_shortcut(self) -> Callable[..., Any]:
        """The fast pass alone, for a few plain arrays. It gives None where more is needed."""
        job = self.job
        if job.along_line or not job.formulas:
            return _no_results
        flags, engines = 1 + bool(job.warning), {size: self._engine(size) for size in job.formulas}
        constants = self.constants(next(iter(engines)), self.tolerance)
        if COMPILED and self.engine != "numpy":
            ufuncs = tuple(engine.ufunc for engine in engines.values())
            return functools.partial(COMPILED.shortcut, (ufuncs, constants, flags))
        by_shapes = {tuple(e.kernel.takes[: len(job.arguments)]): e for e in engines.values()}
        numbers = list(map(np.array, constants))

        def on_one_matrix(*arrays: Array) -> Any:
            shapes = tuple([a.shape for a in arrays if type(a) is np.ndarray and a.dtype is DOUBLE])
            results = shapes in by_shapes and by_shapes[shapes](*arrays, *numbers)
            return results and all(results[-flags:]) and results[:-flags]

        return on_one_matrix

    def constants(self, size: int, tolerance: float) -> tuple[float, ...]:
        missing = len(self.job.formulas[size].kernel.takes) - len(self.job.arguments)
        return (*self.job.constants, tolerance)[:missing]

    def wanted(self, size: int) -> tuple[int, ...]:
        """The places of the job's results and of its flags, among those of the formula."""
        every = tuple(range(len(self.job.formulas[size].kernel.returns)))
        chosen = self.job.results.get(size)
        return (*chosen, *every[-1 - bool(self.job.warning) :]) if chosen else every

    def _engine(self, size: int) -> Any:
        kernel = self.job.formulas[size].kernel
        return kernel.engine(self.engine, self.wanted(size), self.ordering == "xxpp")

    def _whole(self, arguments: Sequence[Array]) -> Sequence[Array]:
        job = self.job
        shortcut = self.engine != "numpy" and not job.along_line and job.shortcut
        if shortcut and (results := shortcut(self.ordering == "xxpp", self.tolerance, *arguments)):
            return results
        arguments = [
            without_labels(each, self.ordering, name) if name in _BEAMS else each
            for name, each in zip(job.arguments, arguments, strict=True)
        ]
        if dask.is_dask(*arguments):
            items = list(zip(arguments, job.arguments.values(), strict=True))
            return dask.call_lazily(self.on_arrays, items, bool(job.along_line))
        if xp := foreign_namespace(*arguments):
            return libraries.solve(self, xp, arguments)
        return self.on_arrays(*arguments)

    def on_arrays(self, *arguments: Array) -> list[Array]:
        """The road for whatever NumPy can convert."""
        job = self.job
        arrays = list(map(real_array, arguments, job.arguments))
        size, stack = self.check_shapes([array.shape for array in arrays])
        allowance = Allowance.of(self.tolerance, *(array.dtype for array in arrays))
        axes = job.arguments.values()

        def fast(*stacks: Array) -> list[Array]:
            constants = map(np.float64, self.constants(size, allowance.tolerance))
            return list(self._engine(size)(*stacks, *constants))

        def careful(*blocks: Array) -> list[Any]:
            pairs = zip(blocks, axes, strict=True)
            ordered = (to_xpxp(each, self.ordering) if n > 1 else each for each, n in pairs)
            with running_on(self.engine):
                *results, causes = job.careful(*ordered, allowance)
            return [*(self._as_given(each, size) for each in results), causes]

        items = list(zip(arrays, axes, strict=True))
        first = fast if size in job.formulas else None
        results = over_stack(items, stack, self.errors, careful, first, job.warning)
        return list(job.along_line(self, *results)) if job.along_line else results

    def _as_given(self, block: Array, size: int) -> Array:
        """Maps and beams in the order of the arguments. A table by plane and mode is neither."""
        item = block.shape[1:]
        is_matrix = is_in_phase_space(item) and item[0] != size // 2
        return from_xpxp(block, self.ordering) if is_matrix else block

    def check_shapes(self, shapes: Sequence[Shape]) -> tuple[int, Shape]:
        """The order of the matrices, and the shape of the stack."""
        leader, size, stacks = next(iter(self.job.arguments)), 0, []
        for (name, axes), shape in zip(self.job.arguments.items(), shapes, strict=True):
            if axes > 1:
                check_matrices(shape, name, self.job.orders)
            size = size or shape[-1]
            if axes > 1 and shape[-1] != size:
                raise BeamError(f"{leader} of shape {shapes[0]} does not fit {name} of {shape}")
            if axes == 1 and shape[-1:] != (size // 2,):
                raise BeamError(f"{name} must have the shape (..., {size // 2}), not {shape}")
            stacks.append(shape[: len(shape) - axes])
        return size, common_stack(*stacks)


def _no_results(*_: Array) -> None:
    return None


def running_on(engine: EngineName) -> contextlib.AbstractContextManager[None]:
    """The context in which careful code calls generated functions."""
    return on_numpy() if engine == "numpy" else contextlib.nullcontext()


def without_labels(sigma: Array, ordering: Ordering = "xpxp", name: str = "sigma") -> Array:
    """A DataFrame as an array, in m and rad and in this `ordering`. Anything else stays."""
    if not hasattr(sigma, "columns"):
        return sigma
    labelled = in_standard_order(sigma)
    return real_array(sigma, name) if labelled is None else from_xpxp(labelled, ordering)


_known = functools.lru_cache(maxsize=1024, typed=True)(Road)


def road(
    describe: Callable[..., Job],
    ordering: Ordering,
    errors: Errors,
    engine: EngineName,
    tolerance: float,
    *details: Any,
) -> Road:
    """The road of the job `describe(*details)`. It is laid once for each set of options."""
    try:
        return _known(describe, ordering, errors, engine, tolerance, *details)
    except TypeError:  # an option that cannot be hashed gets its own message
        return Road(describe, ordering, errors, engine, tolerance, *details)
