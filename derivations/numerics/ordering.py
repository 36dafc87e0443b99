"""The order of the modes.

The share of a mode in a plane is the determinant of that 2×2 block of N. Plane order is the
assignment of modes to planes with the largest sum of shares. Round beams and beams at 45° have
two such assignments, and rounding must not choose between them. So each share gets a tiny bonus,
which in a tie gives the larger emittance to the earlier plane.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations
from typing import Annotated, NamedTuple, TypeAlias

from sympy import Rational

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    dot,
    let,
    symplectic_form,
    where,
    written_as,
)
from symplectic_sym.algebra.kinds import Matrix6, Real, Vector2, Vector3, matrix
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula

from ..notation import applied, described, spelled
from ..phase_space.forms import Vector6

Matrix3: TypeAlias = Annotated[Matrix, matrix(3)]

# Two shares that differ by less are tied. Seven printed digits move a share by less.
TIE = Rational(1, 10**5) + 1000 * ROUNDING
TAU = written_as(r"\tau", TIE)  # the same in print
ASSIGNMENTS = list(permutations(range(3)))
SORT = r"\operatorname{sort}"
NEIGHBOURS = (0, 1), (1, 2), (0, 1)  # exchanging these where needed sorts three things


class SortedFactor(NamedTuple):
    factor: Matrix
    signed: Vector


@formula("tie-rule")
def plane_score(share: Real, place: Real, rank: Real) -> Scalar:
    """What a mode adds to the sum that plane order makes largest: its share, and the bonus.

    `place` runs from 0 for the first plane to 1 for the last, and `rank` from 0 for the largest
    emittance to 1 for the smallest.
    """
    return share + 2 * TIE * place * rank**2


@claim("tie-rule", "stable form")
def tie_rule(s: Real, p: Real, q: Real, a: Real, b: Real) -> Statements:
    """Of two modes the larger goes to x, unless its share s there is below that in y by τ.

    f(s, p, a) is the score of a mode with the share s and the rank a, in the plane at the place p.
    Places run from 0 for the first plane to 1, and ranks from 0 for the largest emittance to 1.
    """

    def f(*arguments: Scalar) -> Scalar:
        return applied("f", plane_score(*arguments), *arguments)

    yield Equation(f(s, p, a), s + 2 * TAU * p * a**2)
    yield Equation(
        f(s, 0, 0) + f(s, 1, 1) - f(1 - s, 1, 0) - f(1 - s, 0, 1),
        2 * (s - (1 - s) + TAU),
        note="With two planes, the larger mode gains this by staying in x:",
    )
    yield Equation(
        f(s, p, a) + f(s, q, b) - f(s, p, b) - f(s, q, a),
        2 * TAU * (q - p) * (b**2 - a**2),
        note="Among equal shares, exchanging two modes that are in descending order loses this:",
    )


def scores_of(emittances: Vector, shares: Matrix) -> Matrix:
    """By plane and mode. The `shares` are those of a factor: a mode's add up to ±ε."""
    totals = [let("total", sum(column)) for column in shares.columns]
    larger = [[where(e > own, 1, 0) for e in emittances if e is not own] for own in emittances]
    ranks = let("rank", Vector(*(sum(each) / 2 for each in larger)))

    def score(plane: int, k: int) -> Scalar:
        return plane_score(shares[plane, k] / totals[k], Rational(plane, 2), ranks[k])

    return let("score", Matrix.build(3, 3, score), "S")


def best_planes(scores: Matrix) -> tuple[Vector, Scalar]:
    """The plane of each mode in the assignment with the largest sum of scores, and that sum."""
    sums = (sum(scores[plane, k] for k, plane in enumerate(planes)) for planes in ASSIGNMENTS)
    return best_of([let("sum", each) for each in sums])


def best_of(totals: Sequence[Scalar]) -> tuple[Vector, Scalar]:
    planes, best = Vector(*ASSIGNMENTS[0]), totals[0]
    for k, (each, total) in enumerate(zip(ASSIGNMENTS[1:], totals[1:], strict=False), 2):
        is_better = let("is_better", total > best)
        planes = let("plane", where(is_better, Vector(*each), planes), "p")
        best = let("best", where(is_better, total, best), f"b_{{{k}}}")
    return planes, best


@formula("mode-keys", internal=True)
def mode_keys3(emittances: Vector3, shares: Matrix3, sign: Real) -> Vector:
    """A key for each of three modes, by which to sort them.

    With `sign` = 1 the emittances then ascend, with −1 they descend, and with 0 the key is the
    mode's plane.
    """
    planes, _ = best_planes(scores_of(emittances, shares))
    return where(sign**2 > 0, sign * emittances, planes)


@claim("mode-keys", "stable form")
def mode_keys(epsilon: Vector3, m: Matrix3, s: Real) -> Statements:
    """In plane order, the keys of three modes are 0, 1 and 2 in some order."""
    meaning = "the list of the modes' planes, counted from 0, in the assignment of `best-planes`"
    planes = described("p", mode_keys3(epsilon, m, 0), meaning)
    for power, total in enumerate((3, 5, 9), 1):
        yield Equation(sum(each**power for each in planes), total)
    keys = described(
        "k", mode_keys3(epsilon, m, s), "the list of the keys by which they are sorted"
    )
    yield Equation(keys, where(s**2 > 0, s * epsilon, planes))


@claim("best-planes", "stable form", lemmas=True)
def best_assignment(s: Matrix3, t: Vector6) -> Statements:
    """No assignment of the modes to the planes has a larger sum of scores than the chosen one.

    The sum that is kept is that of the chosen planes. Whatever the six sums are, it never falls,
    and is at least the one that was last compared: bₖ is the best of the sums t₁ to tₖ. So at the
    end it is the largest.
    """
    planes, best = best_planes(s)
    # For p = 0, 1 or 2, these three polynomials pick out the entry p of a column.
    picks = (Vector((p - 1) * (p - 2) / 2, p * (2 - p), p * (p - 1) / 2) for p in planes)
    chosen = zip(map(dot, picks, s.columns), "123", strict=True)
    yield Equation(
        described("b", best),
        sum(spelled(f"S_{{j_{k}{k}}}", score) for score, k in chosen),
        note="Mode k has the score Sⱼₖ in plane j, and gets the plane jₖ. The sum that is kept:",
    )
    so_far = [best_of(t.entries[:count])[1] for count in range(1, 7)]
    for (before, after), total in zip(pairwise(so_far), t.entries[1:], strict=True):
        yield Inequality(after >= before, after >= total, note="For any six sums,")


def sorted_by(keys: Vector, items: list[Vector]) -> list[Vector]:
    """The `items` in the order of their keys. Equal keys keep their order."""
    rows = [Vector(key, *item) for key, item in zip(keys, items, strict=True)]
    for a, b in NEIGHBOURS:
        exchange = let("exchange", rows[a][0] > rows[b][0])
        early, late = where(exchange, rows[b], rows[a]), where(exchange, rows[a], rows[b])
        rows[a], rows[b] = let("early", early), let("late", late)
    return [Vector(*row.entries[1:]) for row in rows]


@formula("sorted-emittances", internal=True)
def sorted_emittances2(emittances: Vector2, sign: Real) -> Vector:
    """Ascending for a positive `sign`, descending for a negative one, and as they are for 0."""
    first, second = emittances
    return where(let("exchange", sign * (first - second) > 0), Vector(second, first), emittances)


@formula("sorted-emittances", internal=True)
def sorted_emittances3(emittances: Vector3, keys: Vector3) -> Vector:
    """Three emittances, in the order of their keys."""
    return Vector(*(each[0] for each in sorted_by(keys, [Vector(e) for e in emittances])))


def orders(keys: Vector) -> Iterator[tuple[tuple[int, ...], list[Scalar]]]:
    """Each order of three things, and when the keys ask for it. Equal keys keep their order."""
    for order in permutations(range(3)):
        yield (
            order,
            [keys[a] <= keys[b] if a < b else keys[a] < keys[b] for a, b in pairwise(order)],
        )


@claim("sorted-emittances", "stable form")
def sorted_emittances(a: Vector2, s: Real, b: Vector3, k: Vector3) -> Statements:
    """Sorting keeps the set of the emittances, and puts them in the order that is asked for.

    Two are sorted by the sign of s. Three are sorted by their keys k⃗, which we write as sort(b⃗, k⃗).
    """
    first, second = pair = let("epsilon", sorted_emittances2(a, s))
    yield Equation(first + second, a[0] + a[1])
    yield Equation(first * second, a[0] * a[1])
    yield Inequality(s * (second - first) >= 0)
    yield Equation(pair, a, given=[Equation(s, 0)])
    found = applied(SORT, sorted_emittances3(b, k), b, k)
    for order, conditions in orders(k):
        yield Equation(found, Vector(*(b[j] for j in order)), given=conditions)


@formula("sorted-factor", internal=True)
def sorted_factor6(f: Matrix6, signed: Vector3, keys: Vector3) -> SortedFactor:
    """A factor and its signed emittances, with the modes in the order of their keys."""
    modes = [Vector(signed[k], *f.columns[2 * k], *f.columns[2 * k + 1]) for k in range(3)]
    found = [mode.entries for mode in sorted_by(keys, modes)]
    columns = [mode[start : start + 6] for mode in found for start in (1, 7)]
    return SortedFactor(Matrix(columns).T, Vector(*(mode[0] for mode in found)))


@claim("sorted-factor", "stable form")
def sorted_factor(f: Matrix6, epsilon: Vector3, k: Vector3) -> Statements:
    """Each mode moves as a whole, with its emittance, so the beam and the form stay.

    A matrix with three columns is sorted row by row.
    """
    g, after = sorted_factor6(f, epsilon, k)
    meaning = "the factor and its emittances after the sorting"
    g, form = described("G", g, meaning), symplectic_form(3)
    yield Equation(g @ g.T, f @ f.T)
    yield Equation(g @ form @ g.T, f @ form @ f.T)
    in_order = applied(SORT, sorted_emittances3(epsilon, k), epsilon, k)
    yield Equation(described(r"\epsilon'", after, meaning), in_order)
    for half in (range(0, 6, 2), range(1, 6, 2)):
        before = f.take(range(6), half)
        each_sorted = Matrix(sorted_emittances3(row, k) for row in before.rows)
        yield Equation(g.take(range(6), half), applied(SORT, each_sorted, before, k))
