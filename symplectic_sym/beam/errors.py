"""What the numeric functions raise for bad input, and what they warn of."""

import sys
import warnings
from pathlib import Path

_PACKAGE = str(Path(__file__).parents[1])


class BeamError(ValueError):
    """Bad input. `cause` says what is wrong, and `index` where in the stack, if anywhere."""

    def __init__(self, cause: str, index: tuple[int, ...] = ()) -> None:
        super().__init__(cause, index)
        self.cause = cause
        self.index = index

    def __str__(self) -> str:
        if not self.index:
            return self.cause
        position = self.index[0] if len(self.index) == 1 else self.index
        return f"matrix at index {position}: {self.cause}"


class BeamWarning(UserWarning):
    """An answer is given, and something about it must be known."""


def warn(*messages: str) -> None:
    """Issue each as a `BeamWarning`, at the line that called into the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, BeamWarning, stacklevel=level)
