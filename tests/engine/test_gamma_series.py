import mpmath
import numpy as np
import pytest

from lifelaws.engine import gamma_series, incomplete
from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Program
from lifelaws.engine.calculus import second_order


def exact(t, log_a):
    def log_odds(u):
        a, x = mpmath.exp(u), mpmath.exp(t)
        return mpmath.log(mpmath.gammainc(a, 0, x)) - mpmath.log(mpmath.gammainc(a, x))

    with mpmath.workdps(25):
        return [float(value) for value in mpmath.diffs(log_odds, mpmath.mpf(log_a), 2)]


def compiled(t, log_a):
    found = (gamma_series.log_odds(t, log_a, incomplete.gamma_log_density, flag) for flag in (False, True))
    return np.vstack(list(found))


@pytest.mark.parametrize("shape", [0.05, 1.0, 2.7, 40.5])
def test_the_value_and_its_derivatives_on_both_sides_of_the_change_of_method(shape):
    change = shape + 2 + np.sqrt(shape)
    t, log_a = np.log([1e-3 * shape, shape, 0.99 * change, 1.01 * change, 30 * change]), np.log(shape)
    found, expected = compiled(t, log_a), np.array([exact(one, log_a) for one in t]).T
    np.testing.assert_allclose(found[0], expected[0], rtol=1e-12, atol=1e-13)
    np.testing.assert_allclose(found[1:], expected[1:], rtol=1e-9)


def test_it_agrees_with_scipy_and_leaves_it_what_it_cannot_do():
    rng = np.random.default_rng(1)
    log_a = rng.uniform(-14, 12, 4000)
    t = np.append(
        log_a[4:] + rng.standard_normal(3996) * 4 / np.sqrt(1 + np.exp(log_a[4:])), [-900, 200, 800, -np.inf]
    )
    log_a = np.roll(log_a, -4)
    assert 0.1 < np.isnan(compiled(t, log_a)[0]).mean() < 0.6
    graph = Program(second_order(incomplete.gamma_log_odds(g.symbol("t"), g.symbol("a")), ["a"]))
    with np.errstate(all="ignore"):
        expected = incomplete._gamma_log_odds(t, log_a)
    value, slope, bend = graph({"t": t, "a": log_a})
    np.testing.assert_allclose(value, expected, rtol=2e-11, atol=1e-11)
    assert np.isfinite(slope[:-2]).all() and np.isfinite(bend[:-2]).all()


def test_an_element_does_not_depend_on_its_neighbours():
    t, log_a = np.linspace(-3, 6, 50), np.linspace(5, -2, 50)
    alone = np.hstack([compiled(t[i : i + 1], log_a[i : i + 1]) for i in range(50)])
    np.testing.assert_array_equal(compiled(t, log_a), alone)
