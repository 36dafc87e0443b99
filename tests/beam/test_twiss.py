"""What `twiss` and `edwards_teng` say where a beam does not fix its modes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symplectic_sym as ss
from benchmarks import beams

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("planes", [2, 3, 4])
@pytest.mark.parametrize("digits", [9, 11, 17])
def test_equal_emittances_leave_the_modes_open(planes, digits, engine, random):
    sizes = np.tile(np.arange(1.0, planes + 1), (30, 1))
    sizes[7:, 1] = 1
    sigma = np.round(beams.beams(random, sizes), digits)
    functions = [ss.twiss, ss.edwards_teng][: 2 if planes == 2 else 1]
    for function in functions:
        function(sigma[:7], engine=engine)
        with pytest.warns(ss.BeamWarning, match="index 7: two emit.* 22 more") as caught:
            function(sigma, engine=engine)
        assert len(caught) == 1 and caught[0].filename == __file__
        with pytest.warns(ss.BeamWarning, match="does not fix"):
            function(sigma[-1], engine=engine)
    uncoupled = beams.beams(random, sizes, coupling=0)
    assert_allclose(ss.twiss(uncoupled, engine=engine).beta[:, 0, 0], uncoupled[:, 0, 0])


def test_a_singular_beam_has_its_live_modes(madx, engine):
    table = madx("madx_line.tfs")
    with pytest.warns(ss.BeamWarning, match="singular"):
        found = ss.twiss(table["SIG"], engine=engine)
    for plane, mode in np.ndindex(2, 2):
        assert_allclose(
            found.beta[:, plane, mode], table[f"BETA{plane + 1}{mode + 1}"], 1e-9, 1e-12
        )
    assert np.isnan(found.beta[..., 2]).all()
    assert_allclose(found.coupling, ss.twiss(table["SIG"][:, :4, :4]).coupling, atol=1e-12)


@pytest.mark.parametrize("planes", [1, 2, 3, 4])
def test_twiss_in_any_order(planes, engine):
    sigma = beams.ordinary(20, planes)
    xxpp = np.r_[0 : 2 * planes : 2, 1 : 2 * planes : 2]
    for order in ("plane", "ascending", "descending"):
        found = ss.twiss(sigma[:, xxpp][..., xxpp], order, ordering="xxpp", engine=engine)
        assert_allclose(found.emittances, ss.emittances(sigma, order), 1e-11)
        assert_allclose(
            np.einsum("mpk,mk->mp", found.beta, found.emittances), sigma.diagonal(0, 1, 2)[:, ::2]
        )


def test_a_mode_without_a_plane(engine):
    sigma = np.diag([1.0, 1, 2, 2])
    assert_allclose(ss.edwards_teng(sigma, "ascending", engine=engine).beta, 1)
    with pytest.raises(ss.BeamError, match="no positive share"):
        ss.edwards_teng(sigma, "descending", engine=engine)


@pytest.mark.parametrize("scale", [1, 1e-60])
def test_edwards_teng_removes_the_dispersion(scale, engine, random):
    betatron, dispersion = beams.ordinary(9), random.normal(size=(9, 4))
    shear = np.tile(np.eye(6), (9, 1, 1))
    shear[:, :4, 5] = dispersion
    sigma = np.tile(1e-5 * np.eye(6), (9, 1, 1))
    sigma[:, :4, :4] = betatron
    found = ss.edwards_teng(scale * shear @ sigma @ shear.mT, engine=engine)
    for ours, expected in zip(found[:4], ss.edwards_teng(betatron), strict=False):
        assert_allclose(ours, expected, 1e-8, 1e-10)


@pytest.mark.parametrize("order", ["plane", "follow"])
@pytest.mark.parametrize("empty", [0, 1])
def test_edwards_teng_of_a_beam_with_an_empty_mode(order, empty, engine):
    """Σ = V diag(ε₁ T₁, ε₂ T₂) Vᵀ, with MAD-X's V and the Twiss matrices T."""
    r, adjugate = np.array([[2, 1], [-1, 3]]) / 8, np.array([[3, -1], [1, 2]]) / 8
    v = np.block([[np.eye(2), adjugate], [-r, np.eye(2)]])
    modes = np.array([[2, -1, 0, 0], [-1, 1, 0, 0], [0, 0, 5, 2], [0, 0, 2, 1.0]])
    live = np.arange(2) != empty
    sigma = v @ (modes * live.repeat(2)) @ v.T
    with pytest.warns(ss.BeamWarning, match="singular"):
        found = ss.edwards_teng([sigma, 0 * sigma], order, engine=engine)
    assert_allclose(found.r[0], r)
    assert_allclose(found.beta[0], np.where(live, [2, 5], np.nan))
    assert_allclose(found.alpha[0], np.where(live, [1, -2], np.nan))
    assert_allclose(found.emittances, [live * (1 + np.linalg.det(r)), [0, 0]])
    assert np.isnan(found.r[1]).all() and np.isnan(found.beta[1]).all()
