"""Procedures: formulas called one after another, and in bounded loops.

A procedure has no arithmetic of its own. Every number in it comes from a proved formula.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

from .claims import Formula, note_in_module
from .errors import DerivationError, caller

P = ParamSpec("P")
R = TypeVar("R")


class Procedure(Formula[P, R]):
    """It becomes one generated function."""

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        if not any(hasattr(each, "stand_in_call") for each in (*args, *kwargs.values())):
            message = f"only a procedure can call the procedure {self.name}; call its parts"
            raise DerivationError(message, caller(1))
        return super().__call__(*args, **kwargs)


def procedure(
    *, name: str = "", internal: bool = False
) -> Callable[[Callable[P, R]], Procedure[P, R]]:
    """Declare a procedure: a function that hands whole values from one formula to the next.

    It may call formulas and procedures, pass them constants, `repeat` one, and combine conditions
    with `&`, `|` and `~`. It returns one of their results, or a named tuple of these.
    """
    location = caller(1)

    def declare(function: Callable[P, R]) -> Procedure[P, R]:
        declared = Procedure(function, (), name or function.__name__, location, internal=internal)
        if not re.fullmatch(r"[A-Za-z_]\w*", declared.name, re.ASCII):
            raise DerivationError(f"the name {declared.name!r} is no identifier", location)
        return note_in_module(declared)

    return declare


def repeat(
    step: Formula[..., R], state: tuple[Any, ...], *fixed: Any, at_most: int, usual: int = 0
) -> R:
    """Replace `state` by the results of `step` until the last of them, a condition, holds.

    `step` gets the leading entries of the state, and then those that are `fixed`. The loop ends
    after `at_most` turns in any case, so the condition that it returns tells whether it is done.

    A state that holds only what `step` reads starts an iteration towards a fixed point. It takes
    at least one turn. A library that differentiates takes one more at the end, as the derivative
    of such an iteration settles one turn after its value. If it says how many turns are `usual`,
    the NumPy engine leaves out the test in all but the last two of them.
    """
    stand_ins = (each for each in state if hasattr(each, "stand_in_loop"))
    if not isinstance(state, tuple) or (stand_in := next(stand_ins, None)) is None:
        message = "repeat belongs in a @procedure, and its state is a tuple of values"
        raise DerivationError(message, caller(1))
    return cast(R, stand_in.stand_in_loop(step, state, fixed, at_most, usual))
