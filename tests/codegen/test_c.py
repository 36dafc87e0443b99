"""The C header compiles cleanly as C and as C++, and computes what Python computes."""

import ctypes
import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import sympy

import symplectic_sym as ss
from symplectic_sym.codegen.driver import generate
from symplectic_sym.codegen.program import compile_formula
from symplectic_sym.codegen.syntaxes import C
from symplectic_sym.proof import load

pytestmark = pytest.mark.skipif(not shutil.which("g++"), reason="needs gcc and g++")

ROOT = Path(__file__).parents[2]
STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic"]
LANGUAGES = {
    "c99": ["gcc", "-xc", "-std=c99"],
    "gnu": ["gcc", "-xc"],
    "c++11": ["g++", "-xc++", "-std=c++11"],
    "c++20": ["g++", "-xc++", "-std=gnu++20"],
}
HARD_BEAMS = {
    name: beam
    for name, beam in json.loads((ROOT / "tests/data/hard_beams.json").read_text()).items()
    if beam["valid"] and len(beam["sigma"]) == 4 and min(beam["eigen_emittances"]) > 0
}


def compile_in(folder, *command):
    done = subprocess.run([*command, *STRICT], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module")
def folder(tmp_path_factory, rotors, awkward):
    """Three headers, and one source file that includes them all."""
    folder = tmp_path_factory.mktemp("c")
    headers = {
        "formulas.h": {"formulas.h": (ROOT / "generated/c/formulas.h").read_text("utf-8")},
        "rotors.h": generate(rotors, C),
        "awkward.h": generate(awkward, C),
    }
    for name, files in headers.items():
        (folder / name).write_text(files["formulas.h"], encoding="utf-8")
    (folder / "all.c").write_text("".join(f'#include "{name}"\n' for name in headers) * 2)
    return folder


@pytest.fixture(scope="module")
def call(folder, rotors, awkward):
    """A function that calls a formula in C by its name, and returns the list of its results."""
    formulas = {each.name: each for d in (load(), rotors, awkward) for each in d.formulas}
    pointers = "".join(f"void (*p_{n})(void) = (void (*)(void))ss_{n};\n" for n in formulas)
    (folder / "library.c").write_text('#include "all.c"\n' + pointers)
    compile_in(folder, "gcc", "-std=c99", "-O0", "-shared", "-fPIC", "library.c", "-lm", "-olib.so")
    library = ctypes.CDLL(str(folder / "lib.so"))
    programs = {name: compile_formula(formula) for name, formula in formulas.items()}

    def call(name, *arguments):
        arrays = [np.array(each, float) for each in arguments]
        outputs = [
            np.zeros(a.shape, np.intc if a.is_condition else float) for a in programs[name].outputs
        ]
        inputs = [each.ctypes if each.ndim else ctypes.c_double(each) for each in arrays]
        function = ctypes.CFUNCTYPE(None)(ctypes.c_void_p.in_dll(library, f"p_{name}").value)
        function.argtypes = None
        function(*inputs, *(each.ctypes for each in outputs))
        return outputs

    call.programs = programs
    return call


@pytest.mark.parametrize("language", LANGUAGES)
def test_headers_compile_without_a_warning(folder, language):
    compile_in(folder, *LANGUAGES[language], "-fsyntax-only", "all.c")


def test_a_header_needs_math_h_alone(folder):
    assert re.findall("#include.*", (folder / "formulas.h").read_text("utf-8")) == [
        "#include <math.h>"
    ]


def test_every_formula_agrees_with_python(call, functions):
    random = np.random.default_rng(0)

    def argument(shape):
        entries = random.uniform(0.1, 0.4, shape)
        is_square = len(shape) == 2 and shape[0] == shape[1]
        return entries + np.diag(np.arange(shape[0]) + 3.0) if is_square else entries

    for formula in load().formulas:
        arguments = [argument(array.shape) for array in call.programs[formula.name].inputs]
        in_python = functions[formula.name].kernel.engine("numpy")(*arguments)
        for ours, theirs in zip(call(formula.name, *arguments), in_python, strict=True):
            np.testing.assert_allclose(ours, theirs, rtol=1e-11, atol=1e-13, err_msg=formula.name)


def test_a_users_formulas_give_the_expected_values(call, awkward):
    (turned,) = call("rotate", [1, 0, 0], [0, 0, 1], np.pi / 2)
    np.testing.assert_allclose(turned, [0, 1, 0], atol=1e-15)
    template, mutable, flag = call("reserved_names", 2, [3, 0], 1, 4, [0, 0])
    assert (template, list(mutable), flag) == (98, [99, -10], 0)
    for point in ((1, 2), (3, 2), (-1, 4)):
        exact = awkward.formulas[1](*(sympy.Rational(each, 5) for each in point))
        (found,) = call("every_operation", *(each / 5 for each in point))
        np.testing.assert_allclose(found, [float(each) for each in exact], rtol=1e-14)


@pytest.mark.parametrize("name", HARD_BEAMS)
def test_hard_beams(call, name):
    sigma = np.array(HARD_BEAMS[name]["sigma"])
    scale = np.sqrt(np.outer(np.diag(sigma), np.diag(sigma)))
    tolerance = 10 * np.finfo(float).eps * np.linalg.cond(sigma / scale)
    (emittances,), (again, n) = call("emittances4", sigma), call("normal_form4", sigma)
    expected = sorted(HARD_BEAMS[name]["eigen_emittances"])
    for found in (emittances, again):
        np.testing.assert_allclose(sorted(found), expected, rtol=tolerance)
        np.testing.assert_allclose(found, ss.emittances(sigma), rtol=tolerance)

    form = np.kron(np.eye(2), [[0, 1], [-1, 0]])
    assert np.all(abs(n * again.repeat(2) @ n.T - sigma) <= tolerance * scale)
    assert np.all(abs(n.T @ form @ n - form) <= tolerance * (1 + abs(n).T @ abs(form) @ abs(n)))
    row_sizes = np.linalg.norm(n, axis=1, keepdims=True)
    assert np.all(abs(n - ss.normal_form(sigma).matrix) <= tolerance * row_sizes)


def test_a_6d_beam(call):
    rows = np.random.default_rng(0).normal(size=(6, 9))
    sigma, form = rows @ rows.T, np.kron(np.eye(3), [[0, 1], [-1, 0]])
    emittances, n = call("normal_form6", sigma)
    expected = np.sort(np.abs(np.linalg.eigvals(sigma @ form)))[::2]
    np.testing.assert_allclose(np.sort(emittances), expected, rtol=1e-13)
    np.testing.assert_allclose(n * emittances.repeat(2) @ n.T, sigma, atol=1e-13)
    np.testing.assert_allclose(n.T @ form @ n, form, atol=1e-14)


def test_the_example_in_the_docs_prints_what_the_page_says(folder):
    page = (ROOT / "docs" / "c.md").read_text("utf-8")
    source, printed = re.search(r"```c\n(.*?)```.*?```text\n(.*?)```", page, re.DOTALL).groups()
    (folder / "example.c").write_text(source)
    for language in ("c99", "c++11"):
        compile_in(folder, *LANGUAGES[language], "example.c", "-lm", "-oexample")
        assert subprocess.check_output(folder / "example", text=True) == printed
