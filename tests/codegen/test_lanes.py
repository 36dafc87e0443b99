"""The compiled engine remembers its last call of a slow function. No result may show that."""

import importlib
import itertools
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from symplectic_sym.codegen.driver import generate
from symplectic_sym.codegen.syntaxes import NUMPY
from symplectic_sym.codegen.writing import write
from symplectic_sym.proof import load

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")

# 0 comes first, since that is what the memory holds before any call.
NUMBERS = 0.0, -0.0, 0.7, -0.7, np.nan


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lanes") / "compiled_angles"
    source = Path(__file__).parents[1] / "data" / "angles.py"
    write(generate(load(str(source)), NUMPY), folder, NUMPY)
    subprocess.run([sys.executable, folder / "_build.py"], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder.parent)
        return importlib.import_module(folder.name).angles.kernel.engine("compiled").ufunc


def by_numpy(y, x):
    return np.stack(np.broadcast_arrays(np.cos(y), np.arctan2(y, x), np.sin(np.sin(x))), axis=-1)


@pytest.mark.parametrize("run", [1, 3, 8, 37])
def test_runs_of_equal_arguments(compiled, run):
    y, x = np.array([*itertools.product(NUMBERS, repeat=2)]).repeat(run, axis=0).T
    for pair in [(y, x), (x, y), *((n, x) for n in NUMBERS), *((y, n) for n in NUMBERS)]:
        assert_allclose(compiled(*pair), by_numpy(*pair), rtol=1e-14)
