"""The pictures show the right numbers."""

import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb

from symplectic_sym import plot
from symplectic_sym.beam import BeamError, decouple
from symplectic_sym.files import read

EXAMPLES = Path(__file__).parents[1] / "examples"
SIGMA = np.loadtxt(EXAMPLES / "coupled_beam.txt", skiprows=2)
# The paper's figure 3, to its one decimal: the scalar, and the vectors as columns.
SCALAR, VECTORS = 4.4, np.array([[-1.5, -1.6, 0.9], [-1.5, 0.7, -0.9], [1.7, -1.6, -2.6]])


@pytest.fixture(autouse=True)
def without_windows():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def vectors_in(axes):
    """The ends of the dotted lines, as columns red, green, blue in the paper's axes."""
    lines = [line for line in axes.lines if line.get_linestyle() == ":"]
    assert [np.argmax(to_rgb(line.get_color())) for line in lines] == [0, 1, 2]
    return np.array([np.array(line.get_data_3d())[[2, 0, 1], -1] for line in lines]).T


@pytest.mark.parametrize("scale", [1, 1e-6])
def test_the_beam_of_the_paper(scale):
    figure = plot.beam(SIGMA * scale)
    np.testing.assert_allclose(vectors_in(figure.axes[0]) * SCALAR, VECTORS, atol=0.06)
    shown = figure.get_suptitle().replace("−", "-").split()[2::3]
    products = (VECTORS.T @ VECTORS)[np.triu_indices(3, 1)]
    np.testing.assert_allclose(np.array(shown, float), products, atol=0.2)


def test_the_left_view_is_from_the_left():
    left, right = plot.beam(SIGMA, stereo=True).axes
    assert left.azim < right.azim


def test_steps_end_decoupled():
    result = decouple(SIGMA, "x,x'")
    panels = plot.steps(SIGMA, result).axes
    assert len(panels) == len(result.steps) + 1
    last = vectors_in(panels[-1])
    np.testing.assert_allclose([*last[0, 1:], *last[1:, 0]], 0, atol=1e-13)


def test_ellipses_are_at_one_standard_deviation():
    after = np.diag([1.0, 2, 3, 4])
    panels = plot.ellipses(SIGMA, after).axes
    names = ["$x$", "$x'$", "$y$", "$y'$"]
    pairs = [[names.index(axes.get_xlabel()), names.index(axes.get_ylabel())] for axes in panels]
    assert len(set(map(tuple, pairs))) == 6
    for axes, pair in zip(panels, pairs, strict=True):
        for patch, sigma in zip(axes.patches, (SIGMA, after), strict=True):
            points, inverse = patch.get_xy(), np.linalg.inv(sigma[np.ix_(pair, pair)])
            np.testing.assert_allclose(np.sum(points @ inverse * points, axis=1), 1)


def test_emittances_along_a_line():
    line = read(EXAMPLES / "madx_line.tfs")
    panels = plot.emittances(line.sigma, line.positions).axes
    assert len(panels) == 2
    for axes, k, emittance in zip(panels, (0, 2), (4, 1), strict=True):
        projected, eigen = axes.lines
        assert "10^{-6}" in axes.get_ylabel()
        np.testing.assert_array_equal(eigen.get_xdata(), line.positions)
        np.testing.assert_allclose(eigen.get_ydata(), emittance)
        areas = np.sqrt(np.linalg.det(line.sigma[:, k : k + 2, k : k + 2]))
        np.testing.assert_allclose(projected.get_ydata(), areas * 1e6)


def test_an_empty_beam_can_be_drawn():
    empty = np.zeros((1, 4, 4))
    for figure in (plot.beam(empty), plot.ellipses(empty), plot.emittances(empty)):
        figure.canvas.draw()
        assert np.isfinite(figure.axes[0].get_ylim()).all()


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (plot.beam, [np.eye(6)]),
        (plot.beam, [-SIGMA]),
        (plot.beam, [[SIGMA, SIGMA]]),
        (plot.ellipses, [SIGMA, np.eye(2)]),
        (plot.emittances, [SIGMA]),
        (plot.emittances, [[SIGMA], [0, 1]]),
    ],
)
def test_bad_input_leaves_no_figure_open(function, arguments):
    with pytest.raises(BeamError):
        function(*arguments)
    assert not plt.get_fignums()


def test_no_extra_is_loaded_before_it_is_needed():
    program = (
        "import sys, symplectic_sym.plot, symplectic_sym.files, symplectic_sym.cli;"
        "print({'matplotlib', 'pandas', 'h5py', 'dask'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_an_argument_of_the_wrong_kind_is_named():
    with pytest.raises(BeamError, match="result must be what decouple"):
        plot.steps(np.eye(4), np.eye(4))
    with pytest.raises(BeamError, match="sigma must be real numbers"):
        plot.ellipses(None, np.eye(4))
