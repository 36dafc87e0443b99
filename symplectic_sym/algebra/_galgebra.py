"""galgebra, without what it does to the rest of the process."""

import builtins
import io
from collections.abc import Sequence
from contextlib import redirect_stdout
from typing import Any

from sympy.printing.defaults import Printable

_print, _repr = builtins.print, Printable.__repr__
from galgebra.ga import Ga  # noqa: E402
from galgebra.mv import Mv  # noqa: E402

__all__ = ["Mv", "generators", "is_multivector", "terms"]

builtins.print, Printable.__repr__ = _print, _repr


def generators(p: int, q: int, r: int = 0) -> tuple[Any, ...]:
    """The generators as galgebra multivectors: p that square to +1, then q to −1, then r to 0."""
    count = p + q + r
    squares = [1] * p + [-1] * q + [0] * r + [1] * (count == 1)  # galgebra needs two names
    names = " ".join(f"e{k + 1}" for k in range(len(squares)))
    with redirect_stdout(io.StringIO()):  # it remarks on a degenerate metric
        return tuple(Ga(names, g=squares).mv())[:count]


def is_multivector(value: object) -> bool:
    return isinstance(value, Mv)


def terms(value: Any) -> dict[Sequence[int], Any]:
    """The coefficients of a galgebra multivector, by the indices of their blades' generators."""
    pairs = zip(value.Ga.indexes.flat, value.blade_rep().blade_coefs(), strict=True)
    return {indices: coefficient for indices, coefficient in pairs if coefficient != 0}
