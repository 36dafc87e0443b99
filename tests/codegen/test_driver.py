"""The generated Python package: reproducible, clean, and in need of NumPy alone."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

from symplectic_sym.codegen.driver import generate
from symplectic_sym.codegen.syntaxes import NUMPY
from symplectic_sym.codegen.writing import write

ROOT = Path(__file__).parents[2]

EVERYTHING = """
import sys
from symplectic_sym import latex
from symplectic_sym.codegen import driver, syntaxes
from symplectic_sym.proof import load, verify
for derivations in map(load, sys.argv[1:]):
    results = {claim: verify(claim) for claim in derivations.claims.values()}
    print(ascii(latex.handbook(derivations, list(results.values()))))
    for target in syntaxes.TARGETS.values():
        print(ascii(driver.generate(derivations, target, results.get)))
"""

WITH_NUMPY_ALONE = """
import sys
sys.modules.update(dict.fromkeys(["symplectic_sym", "sympy", "numba", "jinja2", "scipy"]))
import numpy as np
import awkward, rotors

quarter_turns = rotors.rotate([1.0, 0, 0], [0, 0, 1.0], np.arange(3) * np.pi / 2)
np.testing.assert_allclose(quarter_turns, [[1, 0, 0], [0, 1, 0], [-1, 0, 0]], atol=1e-15)
template, mutable, flag = awkward.reserved_names(2.0, [3.0, 0], 1.0, 4.0, [0.0, 0])
assert (template, list(mutable), flag) == (98, [99, -10], False)
"""


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory, rotors, awkward):
    folder = tmp_path_factory.mktemp("elsewhere")
    for derivations in (rotors, awkward):
        write(generate(derivations, NUMPY), folder / derivations.name, NUMPY)
    return folder


@pytest.mark.slow
def test_output_is_the_same_for_every_hash_seed():
    sources = (
        "examples/rotors.py",
        "tests/data/awkward.py",
        "symplectic_sym.derivations.dirac.invariants",
    )
    first, second = (
        python("-c", EVERYTHING, *sources, cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert "def beta2_invariants(" in first
    assert first == second


def test_the_package_works_with_numpy_alone(folder):
    python("-W", "error", "-c", WITH_NUMPY_ALONE, cwd=folder)


def test_the_package_passes_ruff(folder):
    python("-m", "ruff", "check", "--no-cache", "--config", ROOT / "pyproject.toml", folder)


def test_the_package_passes_strict_mypy(folder):
    packages = "-p", "rotors", "-p", "awkward"
    python("-m", "mypy", "--config-file", ROOT / "pyproject.toml", *packages, cwd=folder)


def test_text_stays_text_in_docstrings(folder):
    tree = ast.parse((folder / "awkward" / "awkward_formulas.py").read_text("utf-8"))
    function = next(each for each in tree.body if isinstance(each, ast.FunctionDef))
    assert r'"awkward" text & names: 100% of #1, a_b, C:\new' in ast.get_docstring(tree)
    assert ast.get_docstring(function).count("a_b 5% & #1 \\input{x} \\N \"\"\" ''' */") == 2
