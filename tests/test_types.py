"""What `help` and a type checker are told of the numeric functions."""

import dataclasses
import inspect
import re
import typing

import numpy as np
import pytest

import symplectic_sym as ss

PUBLIC = [getattr(ss, name) for name in ss.__all__]
RESULTS = [each for each in PUBLIC if inspect.isclass(each) and not issubclass(each, Exception)]


@pytest.mark.parametrize("public", [*filter(inspect.isfunction, PUBLIC), *RESULTS])
def test_nothing_is_typed_as_any(public):
    hints = typing.get_type_hints(public)
    assert hints and [name for name, hint in hints.items() if hint is typing.Any] == []


def examples():
    """A result of each type, for a stack of five and with k = 7, and its number of planes."""
    six = np.tile(np.diag([1.0, 2, 3, 4, 5, 6]), (5, 1, 1))
    four = six[:, :4, :4]
    maps = ss.invariance(six[:, None], np.linspace(0.2, 1.4, 7)[:, None] * [1, 0.7, 0.1])
    drifts = np.array([[[1, length], [0, 1]] for length in range(7)])
    sizes = ss.transport(drifts, six[:, None, :2, :2])[..., :1, :1]
    for function in (ss.normal_form, ss.twiss, ss.edwards_teng, ss.projected, ss.dispersion):
        yield function(six), 3
    yield ss.bloch_messiah(maps[:, 0]), 3
    yield ss.ring(maps[:, -1], maps), 3
    yield ss.fit_beam(drifts, sizes, 0.01), 1
    yield ss.decouple(four), 2
    yield ss.decouple(four).steps[0], 2
    lines = np.tile(four[0] * 1.25, (7, 1, 1))
    yield dataclasses.replace(ss.read(lines), positions=np.arange(7.0), rounding=0 * lines), 2


def test_a_result_has_the_shapes_that_its_help_shows():
    seen = set()
    for result, n in examples():
        lengths = {"...": 5, "k": 7, "n": n, "plane": n, "mode": n, "2n": 2 * n, "p": 3}
        lines = re.findall(r"^([\w, ]+) \((.+?)\)(?::|$)", inspect.getdoc(result), re.MULTILINE)
        shown = {
            name: tuple(lengths.get(axis) or int(axis) for axis in shape.split(", "))
            for names, shape in lines
            for name in names.split(", ")
        }
        for name in typing.get_type_hints(type(result)):
            if isinstance(value := getattr(result, name), np.ndarray):
                assert shown[name] == value.shape, (type(result), name)
        seen.add(type(result))
    assert seen == set(RESULTS)
