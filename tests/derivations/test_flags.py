"""What is declared as tested has a test, which fails when a flag or a threshold is inverted."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from symplectic_sym import generated
from symplectic_sym.codegen.program import compile_formula
from symplectic_sym.derivations.tested import FLAGS
from symplectic_sym.proof import load
from symplectic_sym.proof.claims import parameters

ROOT = Path(__file__).parents[2]
FORMULAS = {formula.name: formula for formula in load().formulas}
DECLARED = [(f.name, flag, test) for f in FORMULAS.values() for flag, test in f.tested.items()]


def test_every_named_test_exists():
    for test in {test for *_, test in DECLARED}:
        file, _, function = test.partition("::")
        assert f"def {function or 'test_'}" in (ROOT / file).read_text("utf-8"), test


def benign(shape):
    return np.eye(*shape) if len(shape) == 2 else np.full(shape, np.prod(shape) ** -0.5)


@pytest.mark.parametrize(("name", "flag"), [each[:2] for each in DECLARED if each[2] == FLAGS])
def test_a_flag_is_true_for_the_unit_matrix_and_false_for_nan(name, flag, functions):
    """A flag is a conjunction, so the first fails if any part of it is inverted."""
    kinds = parameters(FORMULAS[name].function).values()
    stacks = [np.stack([benign(kind.shape), np.full(kind.shape, np.nan)]) for kind in kinds]
    with np.errstate(all="ignore"):
        results = functions[name](*stacks)
    names = [each.name for each in compile_formula(FORMULAS[name]).outputs]
    assert_array_equal(results[names.index(flag)] if len(names) > 1 else results, [True, False])


def beam(**components):
    """The unit matrix, plus components such as s21=0.1 for Σ²₁."""
    table = np.diag([1.0, 0, 0, 0])
    for (_, upper, lower), value in components.items():
        table[int(lower), int(upper)] = value
    return generated.from_components(table)


@pytest.mark.parametrize("step", ["null_21", "null_23", "null_31", "null_32"])
def test_a_boost_is_left_out_only_for_noise(step):
    first, second = step[-2:]
    for size, is_noise in ((1e-16, True), (1e-12, False)):
        sigma = beam(**{f"s{first}1": 0.25, f"s{second}1": size, f"s{second}2": size})
        is_left_out = np.array_equal(getattr(generated, step)(sigma), np.eye(4))
        assert is_left_out == is_noise


@pytest.mark.parametrize("m", [1, 2, 3])
def test_a_vector_is_aligned_unless_it_is_noise(m):
    for size, angle in ((1e-15, 0), (1e-12, np.pi / 8)):
        sigma = beam(**{f"s{m}{m}": size, f"s{m}{m % 3 + 1}": size})
        assert_allclose(np.trace(getattr(generated, f"align_{m}")(sigma)), 4 * np.cos(angle), 1e-4)
