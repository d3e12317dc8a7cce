"""The compiled integrator on limits that lie close together, and its drafts."""

import itertools
import math

import numpy as np
import pytest
from scipy import special

from lifelaws.engine import compiled
from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Program
from lifelaws.engine.calculus import derivative, second_order
from lifelaws.engine.cumulative_integrals import _CompiledIntegrals, log_integrals
from lifelaws.engine.graph import STATE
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
