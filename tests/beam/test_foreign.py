import array_api_strict as strict
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import symplectic_sym as ss
from benchmarks import beams

jax.config.update("jax_platforms", "cpu")
jax.config.update("jax_enable_x64", True)
# The newest JAX for Python 3.10 has it among its experiments.
enable_x64 = (jax if hasattr(jax, "enable_x64") else jax.experimental).enable_x64

FUNCTIONS = {
    "emittances": ss.emittances,
    "descending": lambda s: ss.emittances(s, "descending", ordering="xxpp"),
    "normal_form": lambda s: ss.normal_form(s).matrix,
    "ascending": lambda s: ss.normal_form(s, "ascending", ordering="xxpp").matrix,
    "det": ss.det,
    "inv": ss.inv,
    "transport": lambda s: ss.transport(s @ s, s),
}
each_function = pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
each_size = pytest.mark.parametrize("planes", [1, 2])


@each_function
@each_size
def test_strict_arrays_keep_their_kind_and_device(function, planes):
    sigma, device = 1e6 * beams.ordinary(6, planes), strict.Device("device1")
    for given in (sigma, sigma[0], sigma[:0]):
        found = function(strict.asarray(given, device=device))
        assert found.__array_namespace__() is strict and found.device == device
        found = np.asarray(found.to_device(strict.Device("CPU_DEVICE")))
        assert_allclose(found, function(given), 1e-9, 1e-11)


@each_function
@each_size
def test_jit_vmap_and_grad(function, planes, random):
    sigma = 1e6 * beams.ordinary(3, planes)
    found = jax.jit(jax.vmap(function))(jnp.asarray(sigma))
    assert isinstance(found, jax.Array)
    assert_allclose(found, function(sigma), 1e-9, 1e-11)
    if function in (FUNCTIONS["ascending"],):
        return
    change = random.normal(size=sigma.shape[1:])
    change += change.T
    for beam in (sigma[0], np.diag([1.0, 2, 3, 5][: 2 * planes])):
        gradient = jax.grad(lambda s: function(s).sum())(jnp.asarray(beam))
        difference = (function(beam + 1e-7 * change) - function(beam - 1e-7 * change)).sum() / 2e-7
        assert_allclose((gradient * change).sum(), difference, 1e-5, 1e-7)


def test_gradient_of_an_uncoupled_beam_with_equal_emittances():
    jacobian = jax.jacrev(ss.emittances)(jnp.eye(4))
    assert_allclose(jacobian, [np.diag([0.5, 0.5, 0, 0]), np.diag([0, 0, 0.5, 0.5])], atol=1e-15)
    assert np.isfinite(jax.jacrev(lambda s: ss.normal_form(s).matrix)(jnp.eye(4))).all()


def test_an_optimiser_lowers_an_emittance():
    sigma, change = jnp.diag(jnp.array([4.0, 4, 1, 1])), jnp.diag(jnp.array([0.0, 0, 1, 1]))
    slope = jax.jit(jax.grad(lambda k: ss.emittances(sigma + (k - 0.3) ** 2 * change)[1]))
    k = 1.0
    for _ in range(40):
        k -= 0.25 * slope(k)
    assert_allclose(k, 0.3)


@pytest.mark.parametrize("name", ["emittances", "normal_form", "transport"])
@pytest.mark.parametrize("bad", [-np.eye(4), np.eye(4) + np.eye(4, k=1) / 9, 1.5 - np.eye(4)])
def test_a_bad_matrix_raises_or_is_nan_under_tracing(name, bad):
    stack = np.array([np.eye(4), bad])
    for library in (jnp, strict):
        with pytest.raises(ss.BeamError, match="index 1"):
            FUNCTIONS[name](library.asarray(stack))
    found = jax.jit(FUNCTIONS[name])(jnp.asarray(stack))
    assert np.isfinite(found[0]).all() and np.isnan(found[1]).all()


def test_what_the_formulas_flag_goes_through_numpy():
    device = strict.Device("device1")
    for diagonal, expected in (([0.0, 0, 2, 2], [0, 2]), ([1.0, 1, 2, 2, 3, 3], [1, 2, 3])):
        assert_allclose(ss.emittances(jnp.asarray(np.diag(diagonal))), expected)
        assert ss.emittances(strict.asarray(np.diag(diagonal), device=device)).device == device
    with pytest.raises(ss.BeamError, match="can be traced"):
        jax.jit(ss.emittances)(jnp.eye(8))
    with pytest.raises(ss.BeamError, match="real numbers"):
        ss.emittances(jnp.eye(4) + 0j)


@each_function
def test_single_precision(function):
    sigma = beams.beams(np.random.default_rng(0), [[1, 3], [2, 1]], 0.2, 0)
    with enable_x64(False):
        found = jax.jit(function)(jnp.asarray(sigma))
        tiny = jax.jit(ss.emittances)(jnp.asarray(1e-20 * sigma))
    assert found.dtype == np.float32
    assert_allclose(found, function(sigma), 1e-3, 1e-3)
    assert_allclose(tiny, [[1e-20, 3e-20], [2e-20, 1e-20]], 1e-4)


@pytest.mark.slow
def test_a_6d_beam_under_jit_vmap_and_grad(random):
    sigma = 1e6 * beams.ordinary(3, 3)
    # With x and z alone coupled, one sweep finds N, but not its derivative.
    sigma[0, 2:4, [0, 1, 4, 5]] = sigma[0, [0, 1, 4, 5], 2:4] = 0
    change = random.normal(size=(6, 6))
    change += change.T

    def total(beam):
        emittances, n = ss.normal_form(beam)
        return emittances @ np.arange(1.0, 4) + n.sum()

    values, gradients = jax.jit(jax.vmap(jax.value_and_grad(total)))(jnp.asarray(sigma))
    assert_allclose(values, list(map(total, sigma)), 1e-10)
    slopes = [(total(s + 1e-7 * change) - total(s - 1e-7 * change)) / 2e-7 for s in sigma]
    assert_allclose((gradients * change).sum(axis=(1, 2)), slopes, 1e-5)


def test_single_precision_knows_a_singular_beam():
    rows = [[166, -106, -100, -10], [-106, 81, 67, 15], [-100, 67, 61, 7], [-10, 15, 7, 75]]
    with enable_x64(False):
        sigma = jnp.asarray(rows, jnp.float32)
        with pytest.raises(ss.BeamError, match="singular"):
            ss.normal_form(sigma)
        assert ss.emittances(sigma).min() == 0
        assert np.isnan(jax.jit(ss.normal_form)(sigma).emittances).all()


@pytest.mark.parametrize("planes", [1, 2, 3])
def test_torch_tensors_keep_their_gradients(planes):
    torch = pytest.importorskip("torch")
    sigma = 1e6 * beams.ordinary(2, planes)
    functions = [*FUNCTIONS.values(), lambda s: ss.twiss(s).beta]
    for function in (f for f in functions if planes < 3 or f not in (ss.det, ss.inv)):
        for needs_gradient in (False, True):
            tensor = torch.tensor(sigma, requires_grad=needs_gradient)
            found = function(tensor)
            assert_allclose(found.detach().numpy(), function(sigma), 1e-9, 1e-11)
        found.sum().backward()
        difference = (function(sigma * (1 + 1e-6 * np.eye(2 * planes))) - function(sigma)).sum()
        assert_allclose(np.einsum("mii,mii", tensor.grad, sigma), difference / 1e-6, 1e-3, 1e-5)
    with pytest.raises(ss.BeamError, match="indefinite"):
        ss.emittances(-tensor)
    cold = torch.diag(torch.tensor([0.0, 0] + [2.0] * (2 * planes - 2), requires_grad=True))
    assert_allclose(ss.emittances(cold).detach(), [0] + [2] * (planes - 1))


def test_a_function_that_needs_numpy_says_so():
    with pytest.raises(ss.BeamError, match=r"one_turn .* cannot be traced"):
        jax.jit(ss.ring)(jnp.eye(2))
