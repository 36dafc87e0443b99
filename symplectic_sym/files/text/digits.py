"""How finely the numbers of a text were printed."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...beam.engine.arguments import Floats

SAMPLE = 2**14  # cells that are looked at

_PARTS = re.compile(r"[-+]?(\d*)[.,]?(\d*)([eEdD].*)?")
_FULL = 15  # digits that leave only the rounding of double precision


class Digits(NamedTuple):
    """The most `significant` digits of any number, and the most `decimals` if none has an exponent.

    Both are taken over the whole text, since formats such as %g drop zeros at the end.
    """

    significant: int
    decimals: int | None

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Digits":
        significant, decimals, has_exponent, are_whole = 0, 0, False, True
        for parts in filter(None, map(_PARTS.fullmatch, set(cells))):
            whole, fraction, exponent = parts.groups()
            if digits := (whole + fraction).lstrip("0"):
                significant, decimals = max(significant, len(digits)), max(decimals, len(fraction))
                has_exponent |= exponent is not None
                are_whole &= not fraction.strip("0")
        # Whole numbers, such as 166 and 4.0e-6, and single digits were typed and not rounded.
        is_exact = are_whole or significant < 2
        return cls(_FULL if is_exact else significant, None if has_exponent else decimals)

    @classmethod
    def of_values(cls, values: NDArray[Any]) -> "Digits":
        """For numbers whose text is gone: the shortest text that gives them."""
        return cls.of(map(repr, values.reshape(-1)[:SAMPLE].tolist()))

    def rounding(self, values: Floats) -> Floats | None:
        """Half a unit of the last digit of each value; None if they are exact."""
        if self.significant >= _FULL:
            return None
        with np.errstate(all="ignore"):
            places = np.floor(np.log10(np.abs(values))) + (1 - self.significant)
            unit = np.exp(np.log(10) * places)
        unit[~np.isfinite(unit)] = 0
        return np.maximum(unit, 0 if self.decimals is None else 10.0**-self.decimals) / 2
