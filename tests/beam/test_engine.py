"""The compiled engine: any layout in memory, threads, interruption, and stale binaries."""

import _thread
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import symplectic_sym as ss
from benchmarks import beams
from symplectic_sym import generated
from symplectic_sym.generated import _engines
from symplectic_sym.generated._binaries import COMPILED

compiled = pytest.mark.skipif(not COMPILED, reason="the compiled engine is not built")


def layouts(stack):
    """The same numbers, stored in other ways."""
    yield np.asfortranarray(stack)
    yield np.ascontiguousarray(stack.mT).mT
    yield np.ascontiguousarray(stack[::-1, ::-1, ::-1])[::-1, ::-1, ::-1]
    yield np.pad(stack, [(0, 0), (1, 2), (3, 1)])[:, 1:-2, 3:-1]
    yield stack.repeat(3, axis=0)[::3]
    yield stack.astype(">f8")
    yield np.frombuffer(b"-" + stack.tobytes(), offset=1).reshape(stack.shape)
    packed = np.zeros(stack.shape, [("flag", "i1"), ("number", "f8")])
    packed["number"] = stack
    yield packed["number"]


@pytest.mark.parametrize("planes", [1, 2, 3, 4])
@pytest.mark.parametrize("count", [1, 2, 7, 21, 4100])
def test_any_strides_and_alignment(planes, count, random):
    sigma = np.resize(beams.ordinary(min(count, 50), planes), (count, 2 * planes, 2 * planes))
    r = random.normal(size=sigma.shape)
    expected = ss.normal_form(sigma).matrix
    for given, other in zip(layouts(sigma), layouts(r), strict=True):
        assert_array_equal(ss.normal_form(given).matrix, expected)
        assert_allclose(ss.transport(other, given), r @ sigma @ r.mT, atol=1e-16)
        assert_allclose(ss.transport(other[-1], given), r[-1] @ sigma @ r[-1].T, atol=1e-16)


@compiled
@pytest.mark.parametrize("planes", [1, 2, 3, 4])
def test_a_matrix_gives_the_same_bits_in_every_lane_and_stack(planes):
    sigma = beams.ordinary(60, planes)
    whole = ss.normal_form(np.tile(sigma, (2, 200, 1, 1))).matrix
    for k in (0, 13, 59):
        assert_array_equal(ss.normal_form(sigma[k]).matrix, whole[1, 60 + k])
        assert_array_equal(ss.normal_form(sigma[k:]).matrix[0], whole[0, k])
    assert_array_equal(
        ss.normal_form(np.broadcast_to(sigma[3], sigma.shape)).matrix[9], whole[0, 3]
    )


@compiled
def test_a_formula_is_a_generalized_ufunc():
    ufunc = generated.gamma_law.kernel.engine().ufunc
    assert isinstance(ufunc, np.ufunc) and ufunc.signature.replace(" ", "") == "(4,4),()->(4,4)"
    sigma, angles = beams.ordinary(5), np.arange(3.0)[:, None]
    (expected,) = generated.gamma_law.kernel.engine("numpy")(sigma, angles)
    assert_allclose(ufunc(sigma, angles), expected, atol=1e-18)
    with np.errstate(all="raise"):
        assert np.isnan(generated.emittances4(-np.tile(sigma, (2, 1, 1, 1)))).all()


@pytest.mark.parametrize(("limit", "most"), [("1", 1), ("2,1", 2), ("many", 99)])
def test_threads_keep_to_the_limit(limit, most, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", limit)
    threads, done = set(), np.zeros(1000, int)

    def task(rows):
        threads.add(_thread.get_ident())
        done[rows] += 1

    _engines.in_parts(task, len(done), 1e7)
    assert (done == 1).all() and len(threads) <= most


def test_a_call_waits_for_its_threads(monkeypatch):
    caller, both, done = _thread.get_ident(), threading.Barrier(2), []

    def task(rows):
        both.wait(60)
        time.sleep(0 if _thread.get_ident() == caller else 0.05)
        done.append(rows.start)

    monkeypatch.setattr(_engines, "most_threads", lambda: 2)
    _engines.in_parts(task, 2, 1e8)
    assert sorted(done) == [0, 1]


def test_without_threads_the_caller_does_all(monkeypatch):
    done = []
    monkeypatch.setattr(_engines, "most_threads", lambda: 3)
    monkeypatch.setattr(_thread, "start_new_thread", Mock(side_effect=RuntimeError))
    _engines.in_parts(lambda rows: done.append(rows.start), 5, 1e8)
    assert done == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("where", ["starting a thread", "own part", "another thread's part"])
@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_an_interrupt_or_an_error_ends_the_work_between_two_parts(where, error, monkeypatch):
    caller, parts, threads = _thread.get_ident(), [], []
    spawn = _thread.start_new_thread

    def reach(place):
        if place == where:
            raise error

    def start(function, arguments):
        threads.append(ended := threading.Event())
        spawn(lambda: (function(*arguments), ended.set()), ())
        reach("starting a thread")

    def task(rows):
        parts.append(rows)
        reach("own part" if _thread.get_ident() == caller else "another thread's part")
        time.sleep(0.002)

    monkeypatch.setattr(_engines, "most_threads", lambda: 3)
    monkeypatch.setattr(_thread, "start_new_thread", start)
    with pytest.raises(error):
        _engines.in_parts(task, 10_000, 1e8)
    assert all(ended.wait(60) for ended in threads) and len(parts) < 5000


def run(code, folder, **variables):
    command, environment = [sys.executable, "-c", code], os.environ | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@compiled
def test_a_binary_from_other_formulas_is_not_used(tmp_path):
    copy = shutil.copytree(Path(generated.__file__).parent, tmp_path / "copy_of_it")
    code = "import copy_of_it as g; print(bool(g._binaries.COMPILED), g.det2([[1, 2], [3, 4]])[0])"
    assert run(code, tmp_path) == "True -2.0\n"
    loader = copy / "_binaries.py"
    loader.write_text(loader.read_text().replace(COMPILED.digest, "other"))
    assert run(code, tmp_path) == "False -2.0\n"


def test_without_the_binary_numpy_serves_and_asking_for_it_is_an_error():
    code = (
        "import symplectic_sym as ss\n"
        "print(ss.emittances([[1, 0], [0, 4]], engine='numba'))\n"
        "try: ss.emittances([[1, 0], [0, 4]], engine='compiled')\n"
        "except ss.BeamError as error: print(error)"
    )
    printed = run(code, Path.cwd(), SYMPLECTIC_SYM_INSTRUCTIONS="none")
    assert printed.startswith("[2.]\nthe compiled engine is not built")
