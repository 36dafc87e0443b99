"""The sign of the longitudinal plane, on which codes differ."""

import numpy as np

from ..engine.arguments import Floats
from ..engine.conventions import rough_emittances

# The factors that take a longitudinal position and its momentum to l and δ.
Signs = tuple[int, int]

CODE_OPTION = "name the code that wrote it (--code, or code= of read)"

_NOTICEABLE = 1e-3  # a relative change of an emittance


def orientation(position: str, momentum: str, is_momentum_first: bool) -> tuple[Signs, str | None]:
    """The signs that the names suggest, and the guess if codes differ on them."""
    if position == "positiont":
        return (-1, -1), None
    if position in ("l", "z", "zeta") or (position, momentum) in (("t", "pt"), ("tau", "ptau")):
        return (1, 1), None
    if position in ("t", "s"):
        return (1, 1), f"{position} is taken to grow towards the head of the bunch"
    guess = f"{position} is taken to grow towards the tail of the bunch"
    return (-1, 1), None if is_momentum_first else guess


def sign_warning(sigma: Floats, guess: str | None) -> tuple[str, ...]:
    """A warning, if the longitudinal sign is a `guess` and the other one changes an emittance."""
    if guess is None or sigma.shape[-1] < 4:
        return ()
    stack = sigma.reshape(-1, *sigma.shape[-2:])
    stack = stack[:: len(stack) // 256 + 1]
    stack = stack[np.isfinite(stack).all(axis=(1, 2))]
    flip = np.r_[np.ones(sigma.shape[-1] - 1), -1]
    taken, other = rough_emittances(stack), rough_emittances(stack * np.outer(flip, flip))
    # An emittance that is rounding beside the largest cannot be compared.
    size = np.maximum(np.maximum(taken, other), 1e-7 * taken[:, -1:])
    change = (np.abs(taken - other) / np.where(size > 0, size, 1)).max(initial=0)
    if change < _NOTICEABLE:
        return ()
    effect = f"the other sign changes an emittance by {100 * change:.2g} %"
    return (f"{guess}, and {effect}: {CODE_OPTION}",)
