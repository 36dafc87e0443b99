"""The paper's recipes: decoupling, diagonalizing and normalizing, step by step."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .careful.recipes import follow_recipe
from .engine.arguments import (
    TOLERANCE,
    Allowance,
    Array,
    ArrayLike,
    EngineName,
    Errors,
    Floats,
    Ordering,
    check_choice,
)
from .engine.libraries import Policy
from .engine.recipe_names import RECIPES
from .engine.road import Job, road

Recipe = Literal["block", "direct", "baumgarten1", "baumgarten2"]
_Options = tuple[Ordering, Errors, EngineName, float]


class Step(NamedTuple):
    """One step of a recipe.

    name: what it does, in words
    matrix (..., 2n, 2n): its own symplectic map
    sigma (..., 2n, 2n): the beam that it leaves
    """

    name: str
    matrix: Floats
    sigma: Floats


@dataclass(frozen=True, eq=False)
class Transformation:
    """What a recipe makes of a beam.

    sigma (..., 2n, 2n): R Σ Rᵀ
    matrix (..., 2n, 2n): the symplectic R
    corrected (...): whether the printed steps missed their pattern, and were corrected or replaced
    steps: each `Step`, in their order
    """

    sigma: Floats
    matrix: Floats
    _find_steps: Callable[[], tuple[Step, ...]] = field(repr=False)
    corrected: NDArray[np.bool_] = field(default_factory=lambda: np.zeros((), bool))

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The steps, whose product is R. They take much memory, and are computed on request."""
        return self._find_steps()


def decouple(
    sigma: ArrayLike,
    coordinates: str = "x,x'",
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Transformation:
    """Remove the correlations of some `coordinates` with the rest.

    They are a pair, "x,x'", "x,y" or "x,y'", or one of "x", "x'", "y" and "y'".
    """
    if isinstance(coordinates, str) and coordinates not in RECIPES["decouple"][4]:
        names = coordinates.replace("′", "'").replace("’", "'").replace(" ", "").split(",")
        coordinates = ",".join(sorted(names))
    return _transform("decouple", coordinates, sigma, (ordering, errors, engine, tolerance))


def diagonalize(
    sigma: ArrayLike,
    recipe: Recipe = "block",
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Transformation:
    """Remove all correlations. The `recipe` is "block", "direct", "baumgarten1" or "baumgarten2".

    A 2×2 beam takes one rotation, under either of the first two names.
    """
    return _transform("diagonalize", recipe, sigma, (ordering, errors, engine, tolerance))


def normalize(
    sigma: ArrayLike,
    recipe: Recipe = "block",
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Transformation:
    """Diagonalize by the `recipe`, and scale to diag(ε₁, ε₁, ε₂, ε₂).

    The emittances come in the order in which the steps leave them. `normal_form` is faster.
    """
    return _transform("normalize", recipe, sigma, (ordering, errors, engine, tolerance))


def _transform(task: str, name: str, sigma: Array, options: _Options) -> Transformation:
    # `start` is a copy of the beam, so the steps do not change with the caller's array.
    beam, matrix, corrected, start = road(_recipe, *options, task, name, False)(sigma)
    return Transformation(beam, matrix, partial(_steps, task, name, start, options), corrected)


def _steps(task: str, name: str, start: Floats, options: _Options) -> tuple[Step, ...]:
    trail = road(_recipe, *options, task, name, True)(start)[4:]
    return tuple(map(Step, RECIPES[task][start.shape[-1]][name].steps, trail[::2], trail[1::2]))


def _recipe(task: str, name: str, with_steps: bool) -> Job:
    by_order, option = RECIPES[task], "coordinates" if task == "decouple" else "recipe"
    check_choice(option, name, list(by_order[4]))
    recipes = {size: each[name] for size, each in by_order.items() if name in each}

    def careful(given: Floats, allowance: Allowance) -> list[Any]:
        size = given.shape[-1]
        check_choice(option, name, list(by_order[size]))
        return follow_recipe(recipes[size].function, given, allowance, with_steps=with_steps)

    return Job(
        {"sigma": 2},
        careful,
        {size: each.function for size, each in recipes.items()},
        orders=(2, 4),
        # Result 4 is the pattern, and the steps follow it.
        results={
            size: (0, 1, 2, 3, *range(5, 5 + 2 * len(each.steps) * with_steps))
            for size, each in recipes.items()
        },
        in_library=Policy(keeps_kind=False),
    )
