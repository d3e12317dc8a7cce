"""The compiled integrator: on limits that lie close together, with special functions, and as a draft."""

import itertools
import math

import numpy as np
import pytest
from scipy import special, stats

from lifelaws.engine import compiled
from lifelaws.engine import graph as g
from lifelaws.engine.approximations import APPROXIMATIONS
from lifelaws.engine.arrays import Program
from lifelaws.engine.calculus import derivative, second_order
from lifelaws.engine.cumulative_integrals import _CompiledIntegrals, log_integrals
from lifelaws.engine.graph import STATE
from lifelaws.engine.operations import OPERATIONS
from lifelaws.engine.quadrature import Integrand
from lifelaws.engine.sums import pack, sums

T, A, B = map(g.symbol, (STATE, "a", "b"))
LOG_HAZARD = A * (T - B)
WEIBULL = g.log(A) + LOG_HAZARD - g.exp(LOG_HAZARD)  # the log density of the log time
ORDERS = [(), (0,), (1,), (0, 0), (0, 1), (1, 1)]


def close_limits(points=30, count=200):
    generator = np.random.default_rng(20)
    shapes, places = 10 ** generator.uniform(-1, 1, (points, 1)), generator.normal(0, 1, (points, 1))
    limits = generator.normal(0, 0.5, (points, count))
    limits[:, 10:15] = limits[:, :1]
    return {STATE: limits, "a": shapes, "b": places}


def test_panels_that_span_many_limits_keep_both_tails_and_their_derivatives():
    inputs = close_limits()
    moderate = Program([LOG_HAZARD])(inputs)[0] < 4  # beyond, a difference of means cancels
    exact = g.log_1m_exp_exp(LOG_HAZARD), -g.exp(LOG_HAZARD)
    for integral, tail in zip(log_integrals(WEIBULL), exact, strict=True):
        found, expected = (Program(second_order(root, ["a", "b"]))(inputs) for root in (integral, tail))
        np.testing.assert_allclose(found[0], expected[0], rtol=1e-9, atol=1e-10)
        for one, other in zip(found[1:], expected[1:], strict=True):
            np.testing.assert_allclose(one[moderate], other[moderate], rtol=1e-7, atol=1e-7)


@pytest.mark.parametrize("width", [1e-2, 1e-4, 1e-7])
def test_a_narrow_bump_among_close_limits_counts_from_its_place_on(width):
    z, inputs = (T - B) / A, close_limits()
    inputs["a"] = np.full((30, 1), width)
    (found,) = Program(log_integrals(g.logaddexp(T, -(z * z) - g.log(A)), both=False))(inputs)
    bump = math.sqrt(math.pi) / 2 * special.erfc((inputs["b"] - inputs[STATE]) / width)
    np.testing.assert_allclose(np.exp(found), np.exp(inputs[STATE]) + bump, rtol=1e-8)


def test_padding_and_other_points_change_no_integral():
    (limits, *values), integrand = close_limits().values(), Integrand(WEIBULL)
    padded = _CompiledIntegrals(integrand, np.pad(limits, ((0, 0), (0, 56)), constant_values=np.nan), values)
    alone = _CompiledIntegrals(integrand, limits[7:8], [value[7:8] for value in values])
    for side, by in itertools.product((-1, 1), ORDERS):
        assert padded.log(side, by)[7, :200].tolist() == alone.log(side, by)[0].tolist()


def test_a_value_is_the_same_with_and_without_its_derivatives():
    below, inputs = log_integrals(WEIBULL)[0], close_limits()
    assert (
        Program([below])(inputs)[0].tolist() == Program([below, derivative(below, "a")])(inputs)[0].tolist()
    )


@pytest.mark.parametrize("name", APPROXIMATIONS)
def test_an_approximation_matches_the_library(name):
    generator = np.random.default_rng(20)
    sizes = np.concatenate([[0], generator.uniform(0, 9, 2000), 10 ** generator.uniform(-200, 6.9, 2000)])
    x = np.concatenate([sizes, -sizes, np.pi / 2 * np.arange(2000), [np.inf, -np.inf, np.nan]])
    (found,) = Program([APPROXIMATIONS[name](T)])({STATE: x})
    with np.errstate(invalid="ignore"):
        expected = OPERATIONS[name].value(x)
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-300)
    ordinary = (np.abs(x) > 0.01) & (np.abs(x) < 2)
    np.testing.assert_allclose(found[ordinary], expected[ordinary], rtol=1e-14)


def test_the_slope_of_the_normal_tail_has_no_noise_far_out():
    z = np.array([1, 99, 101, 1e4, 1e9, 1e100])
    (found,) = Program([derivative(g.node("log_Phi", T), STATE)])({STATE: -z})
    np.testing.assert_allclose(found, math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2)), rtol=1e-11)


def test_a_skew_normal_density_has_its_tails():
    log = math.log(2 / math.pi) / 2 - 0.5 * (T * T) + g.node("log_Phi", A * T)
    limits, skews = np.linspace(-0.01, 4, 50), np.array([[-2.0], [0.1], [3], [270]])
    below, above = Program(log_integrals(log))({STATE: limits, "a": skews})
    np.testing.assert_allclose(np.exp(below), stats.skewnorm.cdf(limits, skews), rtol=1e-8)
    np.testing.assert_allclose(np.exp(above[1:]), stats.skewnorm.sf(limits, skews[1:]), rtol=1e-8)


def test_a_term_that_overflows_where_nothing_counts_leaves_the_derivatives():
    steep, limits = g.exp(A - B * T), np.array([-1.0, 0, 2])
    integral = log_integrals(g.logaddexp(T, g.log(B * steep) - steep), both=False)[0]
    inputs = {STATE: limits, "a": np.zeros((2, 1)), "b": np.array([[0.8], [3]])}
    found, expected = (
        Program(second_order(n, ["a", "b"]))(inputs) for n in (integral, g.logaddexp(T, -steep))
    )
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-9)


def waving_integrals(log_hazard, periods, **values):
    """Of a batch, up to whole periods of the phase x + b."""
    inputs = {name: np.array(value, dtype=float)[:, None] for name, value in values.items()}
    limits = np.log(2 * np.pi * np.array(periods, dtype=float))
    return np.exp(Program(log_integrals(T + log_hazard, both=False))({STATE: limits, **inputs})[0])


def test_a_batch_counts_every_pulse_of_a_wave_or_fails():
    wave = A * (g.node("sin", g.exp(T) + B) - 1)
    # The last two are beyond the compiled sine, and beyond the periods that are followed.
    sharpness, periods = np.array([0.5, 300, 1e5, 2, 2]), np.outer([1, 1, 20, 1, 1e4], [1, 2, 3, 4, 16])
    found = waving_integrals(wave, periods, a=sharpness, b=[0, 1, 2, 2e7, 0])
    expected = 2 * np.pi * periods * special.i0e(sharpness)[:, None]
    np.testing.assert_allclose(found[:4], expected[:4], rtol=1e-7)
    assert np.isnan(found[4]).all()


def test_a_batch_skips_the_periods_of_a_wave_that_has_died_down():
    damped = g.plain_log(2 + g.node("sin", g.exp(T) + B)) - A * g.exp(T)
    found = waving_integrals(damped, [[20, 30], [20, 1e6]], a=[1, 1], b=[0, 0])
    np.testing.assert_allclose(found, 2.5, rtol=1e-10)


def test_a_draft_is_optimised_once_it_has_worked_enough_and_keeps_every_bit(monkeypatch):
    inputs, drafts, compile_it = close_limits(), [], compiled.function_address

    def noted(assembly, name, draft=False):
        drafts.append(draft)
        return compile_it(assembly, name, draft)

    monkeypatch.setattr(compiled, "function_address", noted)
    monkeypatch.setattr(compiled, "_WORK_OF_A_DRAFT", 10_000)  # between one call's and two
    data, values = pack(np.ones(1), inputs[STATE]), {name: inputs[name][:, 0] for name in "ab"}
    below = log_integrals(WEIBULL - A * 1e-3, both=False)[0]
    kernel = sums(second_order(below + WEIBULL, ["a", "b"]), [STATE], draft=True)
    first, second, third = (kernel(data, np.arange(30), values).tolist() for _ in range(3))
    assert first == second == third
    assert drafts == ([True, True, False, False] if compiled._DRAFTS_AGREE else [False, False])
