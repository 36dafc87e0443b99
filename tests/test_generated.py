"""The committed code: fresh, and on every engine equal to the formula that it comes from."""

import inspect
from fractions import Fraction
from pathlib import Path

import array_api_strict as strict
import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose, assert_array_equal

import symplectic_sym as ss
from symplectic_sym import generated
from symplectic_sym.algebra.scalars import nodes
from symplectic_sym.codegen import driver, writing
from symplectic_sym.codegen.program import compile_formula
from symplectic_sym.codegen.syntaxes import NUMPY
from symplectic_sym.generated._binaries import COMPILED
from symplectic_sym.proof import load
from symplectic_sym.proof.prover.evaluation import UNDEFINED, Evaluation, as_number

ROOT = Path(__file__).parents[1]
EVERY = {formula.name: formula for formula in load().formulas}
FORMULAS = {name: formula for name, formula in EVERY.items() if formula.proved_by}


def test_generated_is_not_stale(results):
    files = driver.generate(load(), NUMPY, lambda claim: results[claim.id])
    assert writing.stale_files(files, ROOT / "generated", NUMPY) == [], "run make generate"


def arguments(program, random, count, *, maps=False):
    """Dyadic numbers. Square matrices get a heavy diagonal, which makes them beams; or are maps."""
    arrays = []
    for array in program.inputs:
        values = random.integers(1, 64, (count, *array.shape)) / 64
        if len(array.shape) == 2 and len(set(array.shape)) == 1 and "skew" not in array.meaning:
            values = values + values.mT + np.diag(random.permutation(array.shape[0]) + 7)
            if maps and array.shape[0] % 2 == 0:
                values = ss.invariance(values, [1, 2, 0.5][: array.shape[0] // 2])
        arrays.append(values)
    return arrays


def exact_values(program, stacks):
    """Of the last item of the stacks."""
    point = {
        symbol: sympy.Rational(Fraction(value))
        for array, stack in zip(program.inputs, stacks, strict=True)
        for symbol, value in zip(array.entries, stack[-1].flat, strict=True)
    }
    return Evaluation(nodes(e for array in program.outputs for e in array.entries), point).values


def listed(results):
    return list(results) if isinstance(results, tuple) else [results]


@pytest.mark.parametrize("name", FORMULAS)
def test_a_function_gives_the_value_of_its_formula(name, functions):
    program, function = compile_formula(FORMULAS[name]), functions[name]
    for seed in range(20):
        stacks = arguments(program, np.random.default_rng(seed), 20, maps=seed % 2)
        values = exact_values(program, stacks)
        if all(values[e] is not UNDEFINED for array in program.outputs for e in array.entries):
            break
    ways = (
        [each[-1] for each in listed(function(*stacks))],
        [each[-1] for each in function.kernel.engine("numpy")(*stacks)],
        function.kernel.engine("numpy")(*(stack[-1] for stack in stacks)),
        listed(function(*(stack[-1] for stack in stacks))),
        [np.asarray(each)[-1] for each in listed(function(*map(strict.asarray, stacks)))],
    )
    for array, *found in zip(program.outputs, *ways, strict=True):
        exact = [values[e] if array.is_condition else as_number(values[e]) for e in array.entries]
        for each in found:
            assert each.shape == array.shape
            assert_allclose(each.ravel(), np.array(exact, float), 1e-9, 1e-10)


@pytest.mark.parametrize("name", ["zeta_law", "inverse_general", "gamma_invariants", "align_frame"])
def test_compiled_functions_agree_and_broadcast(name):
    function = getattr(generated, name)
    first, *others = arguments(compile_formula(FORMULAS[name]), np.random.default_rng(1), 70)
    given = first.reshape(2, 35, 4, 4), *(other[0] for other in others)
    on_numpy = function.kernel.engine("numpy")(*given)
    pairs = zip(listed(generated.compiled(function)(*given)), on_numpy, strict=True)
    for found, expected in pairs:
        assert found.shape[:2] == (2, 35)
        assert_allclose(found, expected, 1e-11, 1e-13)


@pytest.mark.skipif(not COMPILED, reason="the compiled engine is not built")
@pytest.mark.parametrize("count", [3, 8, 37, 300])
def test_no_layout_of_the_arguments_changes_a_bit(count, functions):
    """A light formula reads each layout in its own way, and the end of a stack in another."""
    random = np.random.default_rng(count)
    for name in FORMULAS:
        function = functions[name]
        stacks = [random.uniform(0.1, 1, (count, *shape)) for shape in function.kernel.takes]
        repeated = [stacks[0][[0] * count], *stacks[1:]]
        strided = listed(function(*(each.repeat(2, axis=0)[::2] for each in repeated)))
        cases = [repeated, list(map(np.asfortranarray, repeated))]
        cases += [[stacks[0][0], *stacks[1:]]] * (len(stacks) > 1)
        for given in cases:
            for found, expected in zip(listed(function(*given)), strided, strict=True):
                assert_array_equal(found, expected, name)


def test_the_listing_begins_with_the_paper_and_leaves_out_what_is_internal(functions):
    place = generated.__doc__.index
    assert place("gamma_law") < place("not in the paper") < place("normal_form4")
    assert "any_beam4" in functions and not hasattr(generated, "any_beam4")


def test_a_function_is_documented_and_checks_shapes():
    text = inspect.getdoc(generated.gamma_law)
    assert "(..., 4, 4)" in text and "gamma-law: 5.5, (5.19)" in text and "operations" in text
    with pytest.raises(ValueError, match=r"expects the shape \(\.\.\., 4, 4\)"):
        generated.gamma_law(np.eye(3), 0.1)
