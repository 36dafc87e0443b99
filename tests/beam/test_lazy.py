"""Dask arrays in, lazy Dask arrays out."""

import dask.array as da
import distributed
import numpy as np
import pandas as pd
import pytest

from symplectic_sym import beam
from symplectic_sym.beam.errors import BeamError

SIZES = np.arange(1.0, 31).reshape(5, 6)
STACK = SIZES[..., None, None] * np.diag([2, 0.5])  # β = 2
J = np.kron(np.eye(2), [[0, 1], [-1, 0]])


@pytest.mark.parametrize(
    ("sigma", "phases"),
    [
        (da.from_array(STACK, chunks=(2, 4, 1, 2)), 0.3),
        (da.from_array(STACK, chunks=(2, 4, 2, 2)), da.from_array(SIZES[0, :, None], chunks=3)),
        (STACK[0, 0], da.from_array(SIZES[..., None], chunks=2)),
        (da.from_array(STACK[0, 1]), [0.3]),
    ],
)
def test_results_are_lazy_and_broadcast(sigma, phases):
    result = beam.invariance(sigma, phases=phases)
    stack = np.broadcast_shapes(sigma.shape[:-2], np.shape(phases)[:-1])
    assert isinstance(result, da.Array) and result.shape == (*stack, 2, 2)
    sine = np.broadcast_to(np.sin(np.atleast_1d(np.asarray(phases))[..., 0]), stack)
    np.testing.assert_allclose(result.compute()[..., 0, 1], 2 * sine)


@pytest.mark.parametrize("function", [beam.invariance, beam.emittance_errors, beam.transport])
def test_a_bad_matrix_is_found_on_compute_and_counted_in_the_whole_stack(function):
    stack = STACK.copy()
    stack[3, 5, 0, 0] = np.nan
    other = 0.3 if function is beam.invariance else 1e-6 * np.eye(2)
    result = function(da.from_array(stack, chunks=(2, 4, 2, 2)), other)
    with pytest.raises(BeamError, match="not finite") as caught:
        result.compute()
    assert caught.value.index == (3, 5)


def test_bad_shapes_are_refused_at_once():
    stack = da.ones((6, 2, 2), chunks=2)
    with pytest.raises(BeamError, match="square"):
        beam.invariance(da.ones((6, 2, 3)), 1.0)
    with pytest.raises(BeamError, match="do not broadcast"):
        beam.invariance(stack, np.ones((5, 1)))
    with pytest.raises(BeamError, match="compute_chunk_sizes"):
        beam.invariance(stack[stack[:, 0, 0] > 0], 1.0)


def test_labels_are_read_beside_a_lazy_argument():
    frame = pd.DataFrame([[1.0, 0], [0, 4]], columns=["px [mrad]", "x [mm]"])
    moved = beam.transport(da.eye(2), frame).compute()
    np.testing.assert_allclose(moved, np.diag([4e-6, 1e-6]))
    quarter = beam.invariance(frame, da.full((1,), np.pi / 2)).compute()
    np.testing.assert_allclose(quarter, [[0, 2], [-0.5, 0]], atol=1e-15)
    np.testing.assert_allclose(beam.match(da.eye(2), frame).compute() ** 2, np.diag([2, 0.5]))


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as workers,
        distributed.Client(workers, set_as_default=False) as client,
    ):
        yield client


def test_particles_far_from_the_origin_on_a_cluster(cluster):
    rng = np.random.default_rng(0)
    near = rng.integers(-1000, 1000, (20_000, 4)) @ np.triu(np.ones((4, 4))) / 1024
    weights = rng.uniform(size=len(near))
    # Whole numbers of 1/1024, so that the shift is exact.
    sigma = beam.moments(da.from_array(near + 2.0**30, chunks=(1000, 4)), weights)
    lazy = beam.emittances(sigma, "descending")
    assert isinstance(lazy, da.Array)
    expected = np.cov(near.T, aweights=weights, bias=True)
    found, emittances = cluster.compute([sigma, lazy], sync=True)
    np.testing.assert_allclose(found, expected, rtol=1e-13)
    np.testing.assert_allclose(emittances, np.sort(abs(np.linalg.eigvals(expected @ J)))[::-2])


def test_matrices_on_a_cluster(cluster):
    factors = np.random.default_rng(1).normal(size=(12, 4, 8))
    stack = factors @ factors.mT
    lazy = da.from_array(stack, chunks=(5, 4, 4))

    def results(sigma):
        decoupled = beam.decouple(sigma, "x,x'")
        return [
            beam.normal_form(sigma).matrix,
            decoupled.matrix,
            decoupled.steps[0].sigma,
            beam.diagonalize(sigma, recipe="direct").sigma,
            beam.normalize(sigma).matrix,
            beam.invariance(sigma, [0.1, 0.2]),
            beam.twiss(sigma).beta,
            beam.emittance_errors(sigma, np.full((4, 4), 1e-6)),
            beam.transport(factors[0, :, :4], sigma),
            beam.from_components(beam.components(sigma)),
            beam.det(sigma),
            beam.inv(sigma),
        ]

    pending = results(lazy)
    assert all(isinstance(array, da.Array) for array in pending)
    for found, expected in zip(cluster.compute(pending, sync=True), results(stack), strict=True):
        np.testing.assert_allclose(found, expected, atol=1e-11)

    stack[7] *= -1
    with pytest.raises(BeamError) as caught:
        cluster.compute(beam.emittances(da.from_array(stack, chunks=(5, 4, 4))), sync=True)
    assert caught.value.index == (7,)


def test_samples_of_an_empty_stack():
    assert beam.sample(da.zeros((0, 4, 4)), 3).compute().shape == (0, 3, 4)
