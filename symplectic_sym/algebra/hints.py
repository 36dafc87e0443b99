"""What the algebra notes for the prover. A hint chooses the way of a proof, not its verdict."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from .algebras import Algebra
from .notation import Scalar
from .scalars import Named
from .trace import record

if TYPE_CHECKING:
    from .multivectors import Multivector

_LARGE = 32  # units from which the powers of a general element have too many terms


class General(NamedTuple):
    """A factor of a product, each of whose coefficients is an unknown of its own."""

    algebra: Algebra
    unknowns: tuple[Scalar, ...]


class Staged(NamedTuple):
    """The divisor of an inverse whose stages are chosen to cancel early."""

    divisor: Scalar


def note_if_general(x: Multivector) -> None:
    if len(x.entries) >= _LARGE:
        unknowns = {each for each in x.entries if each.is_Symbol and not isinstance(each, Named)}
        if len(unknowns) == len(x.entries):
            record(General(x.algebra, x.entries))
