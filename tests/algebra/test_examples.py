"""The motor example, the general inverse and the notebook."""

import ast
import importlib
import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from typer.testing import CliRunner

from symplectic_sym.algebra import clifford, kinds
from symplectic_sym.algebra.trace import tracing
from symplectic_sym.cli import app
from symplectic_sym.proof import Equation
from symplectic_sym.proof.decision import decide
from symplectic_sym.proof.prover.frames import hold_in_matrices

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    return tmp_path


def test_the_motor_is_established_and_moves_points_as_a_matrix_exponential_does(folder):
    source = shutil.copy(EXAMPLES / "motor.py", folder)
    done = CliRunner().invoke(app, ["generate", source, "--out", "motor_code", "--strict"])
    assert done.exit_code == 0, done.output
    code, random = importlib.import_module("motor_code"), np.random.default_rng(0)
    for screw in [np.zeros(6), [0, 0, 0, 1, 2, 3], *random.uniform(-1, 1, (5, 6))]:
        x, y, z, *shift = screw
        twist = np.c_[[[0, -z, y], [z, 0, -x], [-y, x, 0], [0, 0, 0]], [*shift, 0]]
        expected, points = scipy.linalg.expm(2 * twist)[:3], random.normal(size=(20, 3))
        motor = code.motor(screw)
        assert_allclose(code.motor_matrix(motor), expected, atol=1e-13)
        assert_allclose(code.move(motor, points), points @ expected[:, :3].T + expected[:, 3])
        assert_allclose(code.screw(3 * motor), screw, atol=1e-13)
    # One item beside a stack is worked on apart, unless it divides by 0.
    motors = np.tile(motor, (20, 1))
    assert_allclose(code.move(motors, points), code.move(motor, points), atol=1e-14)
    assert_allclose(code.move(motors, points[0]), code.move(motors, points[[0] * 20]), atol=1e-14)
    assert np.isnan(code.move(0 * motor, points)).all()
    step = 1e-6 * np.eye(8)
    slopes = (code.move(motor + step, points[0]) - code.move(motor - step, points[0])) / 2e-6
    assert_allclose(code.move_jacobian(motor, points[0]), slopes.T, atol=1e-7)


def test_the_general_inverse_with_five_generators_is_proved():
    u = kinds.span(*clifford(4, 1)[0].units()).general("u")
    inverse = u**-1
    assert decide(Equation(u * inverse, inverse * u, 1)).status == "proved"


def test_so_is_the_closed_form_as_hitzer_and_sangwine_write_it():
    u = kinds.span(*clifford(4, 1)[0].units()).general("u")
    with tracing() as hints:
        first = u.conjugate() * u.involute() * ~u
        product = u * first
        second = product - 2 * product.grade(1, 4)
        inverse = first * second / (product * second).scalar
        true = Equation(inverse * u, 1)
        false = Equation(inverse * u, 1 + (product.e1 - second.e1) * u.e2)
    assert decide(true, hints).status == "proved"
    assert not hold_in_matrices(false.comparisons[:1], list(hints))  # without the counterexample


def run_cell(source, namespace):
    """As Jupyter would, for Python, `%%writefile` and `!symplectic-sym`. Returns what it shows."""
    first, _, rest = source.partition("\n")
    if first.startswith("%%writefile "):
        return str(Path(first.split()[1]).write_text(rest, "utf-8"))
    if first.startswith("!symplectic-sym "):
        done = CliRunner().invoke(app, source.split()[1:])
        assert done.exit_code == 0, done.output
        return done.output
    tree = ast.parse(source)
    last = tree.body.pop().value
    exec(compile(tree, "tour.ipynb", "exec"), namespace)
    value = eval(compile(ast.Expression(last), "tour.ipynb", "eval"), namespace)
    return value._repr_latex_() if hasattr(value, "_repr_latex_") else repr(value)


def test_the_notebook_runs(folder, capsys):
    cells, namespace = json.loads((EXAMPLES / "tour.ipynb").read_text("utf-8"))["cells"], {}
    sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    shown = "".join(run_cell(source, namespace) for source in sources)
    assert "the statement is false: at" in capsys.readouterr().out
    assert "1 proved formula" in shown and r"\cosh" in shown and r"\begin{align*}" in shown
    assert r"\begin{document}" in (folder / "boost.tex").read_text("utf-8")
