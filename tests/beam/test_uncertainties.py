import re
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import symplectic_sym as ss
from benchmarks import beams


def sampled(sigma, changes):
    rows, columns = np.triu_indices(len(sigma))
    samples = np.tile(sigma, (len(changes), 1, 1))
    samples[:, rows, columns] = samples[:, columns, rows] = sigma[rows, columns] + changes
    return ss.emittances(samples)


@pytest.mark.parametrize("planes", [1, 2, 3])
def test_agrees_with_sampling(planes, random):
    (sigma,) = beams.beams(random, [[1e-6, 4e-6, 2e-7][:planes]], coupling=0.5)
    rms, upper = np.sqrt(np.diag(sigma)), np.triu_indices(2 * planes)
    uncertainty = 1e-5 * np.outer(rms, rms)
    normal = random.normal(size=(40_000, len(upper[0])))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = ss.emittance_errors(sigma, uncertainty)
    assert_allclose(found, sampled(sigma, normal * uncertainty[upper]).std(axis=0), 0.02)
    mixing = random.normal(size=(len(upper[0]),) * 2) * uncertainty[upper]
    found = ss.emittance_errors(sigma, covariance=mixing.T @ mixing)
    assert_allclose(found, sampled(sigma, normal @ mixing).std(axis=0), 0.02)


def test_order_and_ordering():
    sigma, xxpp = beams.ordinary(4, 3), [0, 2, 4, 1, 3, 5]
    uncertainty = 1e-7 * np.abs(sigma)
    expected = ss.emittance_errors(sigma, uncertainty)
    shuffled = (each[:, xxpp][..., xxpp] for each in (sigma, uncertainty))
    assert_allclose(ss.emittance_errors(*shuffled, ordering="xxpp"), expected, 1e-9)
    ascending = np.take_along_axis(expected, ss.emittances(sigma).argsort(), axis=1)
    assert_allclose(ss.emittance_errors(sigma, uncertainty, order="ascending"), ascending, 1e-9)


@pytest.mark.parametrize("uncertainty", [np.eye(4), 1 - 0.7 * np.eye(4)])
def test_close_emittances_warn(uncertainty):
    with pytest.warns(ss.BeamWarning, match=r"closer than their errors \(first at index 1\)"):
        ss.emittance_errors(
            [np.diag([1, 1, 2, 2]), np.diag([1, 1, 1.01, 1.01])], 0.02 * uncertainty
        )


def bias_in_warning(sigma, **spread):
    with pytest.warns(ss.BeamWarning, match="second-order bias") as caught:
        ss.emittance_errors(sigma, **spread)
    assert caught[0].filename == __file__
    mode, bias = re.search(r"emittance (\d+) .* bias of (\S+)", str(caught[0].message)).groups()
    return int(mode) - 1, float(bias)


@pytest.mark.parametrize("correlated", [False, True])
@pytest.mark.parametrize("planes", [1, 2, 3])
def test_the_bias_in_the_warning_is_that_of_sampling(planes, correlated, random):
    """The errors lie off the diagonal, where first order hardly sees them."""
    (sigma,) = beams.beams(random, [[1.0, 3.0, 0.4][:planes]], coupling=1e-3, decades=0)
    sigma *= np.eye(2 * planes) if planes == 1 else 1
    upper = np.triu_indices(2 * planes)
    rms = np.sqrt(np.diag(sigma))
    own = np.eye(2) if planes == 1 else np.kron(np.eye(planes), np.ones((2, 2)))
    uncertainty = 0.01 * np.outer(rms, rms) * (1 - own)
    count = len(upper[0])
    factor = random.normal(size=(count, count)) / count**0.5 if correlated else np.eye(count)
    factor *= uncertainty[upper]
    spread = {"covariance": factor.T @ factor} if correlated else {"uncertainty": uncertainty}
    mode, bias = bias_in_warning(sigma, **spread)
    # Steps of ± one standard deviation along each principal direction have the same mean square.
    shifts = sampled(sigma, np.concatenate([factor, -factor])) - ss.emittances(sigma)
    assert bias == pytest.approx(shifts[:, mode].sum() / 2, rel=0.06)


def test_a_bar_that_sampling_widens_warns(random):
    """The emittances are many bars apart, and the coupling is known far worse than the planes."""
    sigma, upper = np.diag([33, 33, 25.7, 25.7]), np.triu_indices(4)
    uncertainty = np.where(np.kron(np.eye(2), np.ones((2, 2))), 0.24, 1.3)
    with pytest.warns(ss.BeamWarning, match="second-order"):
        bars = ss.emittance_errors(sigma, uncertainty)
    changes = random.normal(size=(5000, 10)) * uncertainty[upper]
    assert (sampled(sigma, changes).std(axis=0) > 1.4 * bars).all()


def test_shifts_that_cancel_in_the_mean_warn_too():
    """The middle emittance is pushed up by one neighbour as much as down by the other."""
    uncertainty = np.diag([0.2, 0.2, 1e-3, 1e-3, 0.2, 0.2])
    uncertainty[2:4, [0, 1, 4, 5]] = uncertainty[[0, 1, 4, 5], 2:4] = 0.05
    mode, bias = bias_in_warning(np.diag([99, 99, 100, 100, 101, 101]), uncertainty=uncertainty)
    assert mode == 1 and abs(bias) < 1e-4


@pytest.mark.parametrize("unit", [1e-140, 1e140])
def test_any_unit(unit):
    bars = ss.emittance_errors(unit * np.diag([1, 4]), unit * 0.01 * np.eye(2))
    assert_allclose(bars, unit * 0.01 * np.hypot(1, 1 / 4))


def test_errors_whose_squares_underflow():
    assert_allclose(ss.emittance_errors(np.eye(2), 1e-200 * np.eye(2)), 1e-200 / 2**0.5)


def test_labels_hold_for_the_uncertainty_too():
    pd, labels = pytest.importorskip("pandas"), ["x [mm]", "y", "px", "py"]
    sigma, uncertainty = (
        pd.DataFrame(np.diag([1e6, 4, 1, 4]) * part, labels, labels) for part in (1, 0.01)
    )
    assert_allclose(ss.emittance_errors(sigma, uncertainty), np.array([0.01, 0.04]) / 2**0.5)
    with pytest.raises(ss.BeamError, match="same labels"):
        ss.emittance_errors(sigma, uncertainty.to_numpy())


def test_many_modes():
    sigma = np.diag(np.arange(1.0, 71).repeat(2))
    assert_allclose(ss.emittance_errors(sigma, np.full(sigma.shape, 1e-4)), 1e-4 / 2**0.5)
    uncertainty = np.zeros(sigma.shape)
    uncertainty[2, 3] = uncertainty[3, 2] = 0.1  # ε = √(4 − Δ²)
    assert bias_in_warning(sigma, uncertainty=uncertainty) == (1, -0.0025)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "either"),
        ({"uncertainty": np.eye(2), "covariance": np.eye(3)}, "either"),
        ({"uncertainty": np.eye(4)}, "shape"),
        ({"uncertainty": -np.eye(2)}, "negative"),
        ({"uncertainty": [[1, 1], [0, 1]]}, "uncertainty is not symmetric"),
        ({"uncertainty": np.full((2, 2), np.nan)}, "not finite"),
        ({"covariance": np.eye(2)}, "shape"),
        ({"covariance": -np.eye(3)}, "covariance is indefinite"),
    ],
)
def test_bad_uncertainties(arguments, cause):
    with pytest.raises(ss.BeamError, match=cause):
        ss.emittance_errors(np.eye(2), **arguments)


def test_a_frame_of_nullable_numbers():
    frame = pd.DataFrame(np.diag([8.0, 2])).astype("Float64")
    assert ss.emittance_errors(frame, np.diag([0.08, 0])) == pytest.approx([0.02])
