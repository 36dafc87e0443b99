"""In every family of the paper's claims, a flipped sign or a dropped term is found out.

A mutant is a statement that holds, with one term changed, at any depth. Not every term matters:
some cancel, or are multiplied by zero. Floating point, which the prover does not use, tells which.
"""

from itertools import islice
from random import Random

import pytest
import sympy

from symplectic_sym.algebra import Span
from symplectic_sym.algebra.scalars import Guard, Named, children, name_scalar, nodes
from symplectic_sym.proof import Equation, Fact, Near, load
from symplectic_sym.proof.decision import decide
from tests.proof.reduction import vanish

FAMILIES = {topic.name: topic.claims for topic in load().topics if topic.claims}
FACTORS = {"flipped sign": -1, "dropped term": 0}
MUTANTS = 3  # of each family and kind


def rebuilt(root, replacements):
    new = dict(replacements)
    for node in nodes([root]):
        parts = [new[child] for child in children(node)]
        if node in new or parts == list(children(node)):
            new.setdefault(node, node)
        elif isinstance(node, Named):
            new[node] = name_scalar(node.name, parts[0], node.notation, node.is_intermediate)
        else:
            new[node] = node.func(*parts)
    return new[root]


def size(expression, point):
    """The absolute value at `point`; NaN where there is none."""
    values = dict(point)
    try:
        for node in nodes([expression]):
            parts = [values[child] for child in children(node)]
            if isinstance(node, (Named, Guard)):  # a proof does not cover what a guard does
                parts, value = [], parts[-1]
            else:
                value = node.func(*parts) if parts else node
            values.setdefault(node, value.evalf() if parts and value.is_number else value)
        return abs(complex(values[expression]))
    except TypeError:
        return float("nan")


def admissible_point(statement, random):
    """Random floats that satisfy what is given, which takes zeros; None if there are none."""
    given = [c.left - c.right for each in getattr(statement, "given", ()) for c in each.comparisons]
    sides = [side for each in statement.comparisons for side in each[1:3]]
    unknowns = [n for n in nodes(sides + given) if n.is_Symbol and not isinstance(n, Named)]
    for share in [1, *[0.3] * 10]:
        point = {}
        for unknown in unknowns:
            is_large = getattr(unknown, "role", "") == "dominant"
            value = (
                random.uniform(9, 20) if is_large else random.random() * (random.random() < share)
            )
            point[unknown] = sympy.Float(value)
        for sphere in dict.fromkeys(getattr(unknown, "sphere", ()) for unknown in unknowns):
            direction = [random.random() for _ in sphere]
            length = sum(each**2 for each in direction) ** 0.5
            point |= {s: sympy.Float(d / length) for s, d in zip(sphere, direction, strict=True)}
        if all(size(each, point) < 1e-12 for each in given):
            return point
    return None


def mutants(statement, factor, random):
    point = admissible_point(statement, random)
    comparisons = random.sample(statement.comparisons, len(statement.comparisons))
    for _, left, right, _ in comparisons if point is not None else ():
        total = random.choice([node for node in nodes([left, right]) if node.is_Add] or [right])
        term = random.choice(sympy.Add.make_args(total))
        change = {total: total - term + factor * term}
        if total in nodes([right]):
            right = rebuilt(right, change)
        else:
            left = rebuilt(left, change)
        if size(left - right, point) > 1e-6 + getattr(statement, "within", 0):
            if isinstance(statement, Near):
                yield Near(left, right, within=statement.within)
            else:
                yield Equation(left, right, given=statement.given)


def is_mutable(statement):
    """A changed inequality may well be true. Those are tried in tests/fuzzing."""
    parts = (statement, *getattr(statement, "given", ()))
    return all(isinstance(each, (Equation, Fact, Near)) for each in parts)


def fact_mutants(fact, factor):
    expected = fact.expected
    if isinstance(expected, int) and expected != factor * expected:
        yield Fact(fact.what, fact.computed, factor * expected)
    elif isinstance(expected, Span):
        first, *others = expected
        yield Fact(fact.what, fact.computed, Span([first * factor + others[0], *others[1:]]))


@pytest.mark.slow
@pytest.mark.parametrize("mutation", FACTORS)
@pytest.mark.parametrize("family", FAMILIES)
def test_mutants_are_rejected(results, family, mutation):
    random, factor = Random(0), FACTORS[mutation]
    runs = (results[claim.id].holding for claim in FAMILIES[family])
    statements = [outcome.statement for run in runs for outcome in run.outcomes]
    statements = [each for each in statements if is_mutable(each)]
    random.shuffle(statements)
    statements.sort(key=lambda each: isinstance(each, Fact))
    candidates = (
        mutant
        for each in statements * MUTANTS
        for mutant in islice(
            fact_mutants(each, factor) if isinstance(each, Fact) else mutants(each, factor, random),
            1,
        )
    )
    found = list(islice(candidates, MUTANTS))
    assert len(found) == MUTANTS
    for mutant in found:
        assert decide(mutant).status in ("false", "undecided", "undefined")
        if isinstance(mutant, Equation) and not mutant.given:
            difference = mutant.sides[0] - mutant.sides[1]
            if sum(getattr(node, "is_intermediate", 0) for node in nodes([difference])) < 8:
                assert not vanish([difference]), "the reduction must not lean on the search"
