"""The units of a Clifford algebra, and their products as galgebra gives them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from operator import mul
from typing import Any, NamedTuple

from . import _galgebra

MOST_GENERATORS = 9


class Unit(NamedTuple):
    """A basis element: plus or minus a product of generators."""

    name: str
    tex: str
    blade: Any  # a galgebra multivector


class Algebra:
    """A Clifford algebra in a basis of `units`, of which the first is 1.

    Unit k is `signs[k]` times the product, in rising order, of the generators in `factors[k]`.
    `squares` holds the square of each generator.
    """

    def __init__(self, name: str, units: Sequence[Unit]) -> None:
        self.name = name
        self.units = tuple(units)
        self.ga = units[0].blade.Ga
        self.squares = tuple(self.ga.g.diagonal())[: len(units).bit_length() - 1]
        indices = dict(zip(self.ga.blades.flat, self.ga.indexes.flat, strict=True))
        signs, blades = zip(*(unit.blade.obj.as_coeff_Mul() for unit in units), strict=True)
        self.signs = tuple(map(int, signs))
        self.factors = tuple(frozenset(indices[blade]) for blade in blades)
        self.index = {factors: k for k, factors in enumerate(self.factors)}
        self._products: dict[tuple[int, int], tuple[int, int]] = {}

    def product(self, i: int, j: int) -> tuple[int, int]:
        """The sign and the index of the unit that is the product of units `i` and `j`.

        The sign is 0 if the two share a generator whose square is 0.
        """
        if (i, j) not in self._products:
            k = self.index[self.factors[i] ^ self.factors[j]]
            sign = (self.units[i].blade * self.units[j].blade).obj.as_coeff_Mul()[0]
            self._products[i, j] = int(sign) * self.signs[k], k
        return self._products[i, j]

    def square(self, k: int) -> int:
        return self.product(k, k)[0]

    def transposed(self, k: int) -> int:
        """The sign of unit `k` when reversed, with the generators negated that square to −1."""
        negated = sum(self.squares[each] == -1 for each in self.factors[k])
        return (-1) ** (self.grade(k) // 2 + negated)

    def grade(self, k: int) -> int:
        return len(self.factors[k])

    def complement(self, k: int) -> tuple[int, int]:
        """The sign and the index of the unit that completes unit `k`, on its right, to e₁e₂…eₙ."""
        other = self.index[frozenset(range(len(self.squares))) - self.factors[k]]
        sign, whole = self.product(k, other)
        return sign * self.signs[whole], other

    def blocks(self) -> list[list[tuple[int, int]]]:
        """The units in blocks, each as its index and the power of i that multiplies it.

        A block is one unit times all products of some commuting ones, whose squares i makes +1.
        With Hadamard's signs, the sums over a block are the matrix units of the algebra.
        """
        commuting: list[int] = []

        def block(first: int) -> list[tuple[int, int]]:
            members = [(first, 0)]
            for f in commuting:
                for k, turns in list(members):
                    sign, product = self.product(k, f)
                    members.append((product, (turns + 1 - sign + (self.square(f) < 0)) % 4))
            return members

        for k in range(len(self.units)):
            commutes = all(self.product(k, f) == self.product(f, k) for f in commuting)
            if commutes and self.square(k) and k not in dict(block(0)):
                commuting.append(k)
        blocks = (block(k) for k in range(len(self.units)))
        return [each for each in blocks if each[0] == min(each)]

    def __repr__(self) -> str:
        return self.name


def generated_by(generators: Sequence[Any]) -> Algebra:
    """The algebra of these galgebra vectors. Its units go by grade, and then by their indices."""
    units = [Unit("1", r"\mathbf{1}", generators[0] ** 0)]
    for grade in range(1, len(generators) + 1):
        for indices in combinations(range(len(generators)), grade):
            label = "".join(str(k + 1) for k in indices)
            blade = reduce(mul, (generators[k] for k in indices))
            units.append(Unit(f"e{label}", rf"\mathbf{{e}}_{{{label}}}", blade))
    squares = [(each * each).obj for each in generators]
    counts = [squares.count(1), squares.count(-1)] + [squares.count(0)] * (0 in squares)
    return Algebra(f"Cl({','.join(map(str, counts))})", units)


def of_signature(p: int, q: int, r: int) -> Algebra:
    if not all(hasattr(count, "__index__") for count in (p, q, r)):
        raise TypeError("clifford(p, q, r) takes the counts of generators with squares 1, −1 and 0")
    if min(p, q, r) < 0 or not 1 <= p + q + r <= MOST_GENERATORS:
        name = f"Cl({p},{q},{r})" if r else f"Cl({p},{q})"
        raise ValueError(f"{name} needs between 1 and {MOST_GENERATORS} generators")
    return generated_by(_galgebra.generators(p, q, r))


def of_galgebra(ga: Any) -> Algebra:
    """The algebra of a galgebra `Ga`, with its generators in their order."""
    if not ga.g.is_diagonal() or not {*ga.g.diagonal()} <= {1, -1, 0}:
        raise ValueError(
            "the metric must be diagonal, with entries 1, −1 or 0: give Ga such a list as g=, "
            "and write other vectors as combinations, such as (e5 - e4) / 2 for a null one"
        )
    if ga.n > MOST_GENERATORS:
        raise ValueError(f"an algebra has at most {MOST_GENERATORS} generators, not {ga.n}")
    return generated_by(ga.mv_basis)
