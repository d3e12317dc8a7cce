"""The engine's parts for typed formulas: the algebra of positive terms, quadrature, and compiled programs."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from printed_laws import FUNCTIONS
from scipy import special
from support import THOROUGH

from lifelaws.engine import graph as g
from lifelaws.engine import incomplete
from lifelaws.engine.arrays import Program
from lifelaws.engine.calculus import rounding_error, second_order
from lifelaws.engine.compiled import CompiledSums
from lifelaws.engine.cumulative_integrals import log_integrals
from lifelaws.engine.elementwise import CompiledProgram
from lifelaws.engine.graph import STATE
from lifelaws.engine.operations import expand
from lifelaws.engine.positive.terms import value_of
from lifelaws.engine.sums import pack, sums
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.chain import LOG_TIME
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.parameter import Parameter
from lifelaws.laws.core.steps import Typed
from lifelaws.laws.user_defined import typed_step

SPECS = (Parameter("a"), Parameter("p", upper=1), Parameter("r", -np.inf))
_WRAPPERS = [
    *(
        "(1 - exp(-{}))",
        "exp(-{})",
        "(exp({}) - 1)",
        "log(1 + {})",
        "log({})",
        "(1 - {})",
        "sqrt({})",
        "{}^2",
    ),
    *("(1 - 1/(1 + {}))", "sin(pi/2*{})", "cos(pi*{})", "tan(pi/4*{})", "atan({})", "tanh({})", "Phi({})"),
]
FORMULAS = st.recursive(
    st.sampled_from(["x", "x", "exp(-x)", "exp(-a*x)", "a", "p", "r", "1", "2", "0.5"]),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from("+--*/^"), inner),
        st.builds(lambda wrapper, part: f"({wrapper.format(part)})", st.sampled_from(_WRAPPERS), inner),
    ),
    max_leaves=8,
)


def real_only(function):
    def checked(value):
        if abs(value) > 300 or mp.im(result := function(value)):
            raise ArithmeticError
        return result

    return checked


@settings(max_examples=3000 if THOROUGH else 40, deadline=None, derandomize=True)
@given(FORMULAS, st.lists(st.sampled_from([-2.1, -0.9, -0.2, 0.3, 0.8, 1.7]), min_size=4, max_size=4))
def test_the_algebra_keeps_a_formula_its_complement_and_its_slope(text, point):
    functions = FUNCTIONS | {
        name: real_only(FUNCTIONS[name]) for name in ("exp", "log", "sqrt", "Phi", "tanh")
    }
    values = {spec.name: mp.mpf(float(spec.value(v))) for spec, v in zip(SPECS, point, strict=False)}
    code = text.replace("^", "**")

    def true(t):
        return mp.mpmathify(eval(code, functions, {"x": mp.exp(t), **values}))

    symbols = typed_step.coordinates(3)
    try:
        with mp.workdps(50):
            value = true(point[3])
            expected = [float(value), float(1 - value), float(mp.diff(true, point[3]))]
        form = typed_step.form(Layer("any", "Any", SPECS, (Typed("cdf", text),)), symbols)
    except (ArithmeticError, TypeError):  # undefined here, or such as 0^x
        return
    roots = [value_of(term) for term in (form.below, form.above, form.slope)]
    inputs = {STATE: point[3]} | {n.value: v for n, v in zip(symbols, point, strict=False)}
    *found, error = Program([*roots, sum(map(rounding_error, roots))])(inputs)
    if error < 1e-10 and np.abs(expected).max() < 1e6:
        assert found == pytest.approx(expected, rel=1e-8, abs=1e-9)


@pytest.mark.parametrize("rows", [False, True])
def test_integrals_and_their_derivatives_match_the_incomplete_gamma(rows):
    t, a = g.symbol(STATE), g.symbol("a")
    below, above = log_integrals(g.exp(a) * t - g.exp(t))
    states = np.array([-400, -20, -1, 0.5, 0.5, 3, 4])
    for log_shape in (-4.0, 0.3, 5.0):
        inputs = {STATE: states, "a": np.full((1, 1) if rows else (), log_shape)}
        found = Program(second_order(below - above, [STATE, "a"]))(inputs)
        expected = Program(second_order(incomplete.gamma_log_odds(t, a), [STATE, "a"]))(inputs)
        np.testing.assert_allclose(found[:3], expected[:3], rtol=1e-7, atol=1e-8)
        np.testing.assert_allclose(found[3:], expected[3:], rtol=1e-4, atol=1e-3)
        total = np.logaddexp(*Program([below, above])(inputs))
        np.testing.assert_allclose(total, special.gammaln(np.exp(log_shape)), rtol=1e-10, atol=1e-10)


def test_an_integral_does_not_depend_on_the_other_points():
    t, a = g.symbol(STATE), g.symbol("a")
    program, states = Program(log_integrals(a * t - g.exp(t))), np.linspace(-3, 2, 9)
    together = program({STATE: states, "a": 1.5})
    np.testing.assert_array_equal(np.transpose([program({STATE: one, "a": 1.5}) for one in states]), together)


@pytest.mark.parametrize(
    ("z", "a", "b"),
    [(0.3, 2, 3), (-30, 0.4, 2), (40, 2, 0.001), (-3, 400, 5), (-44, 0.6, 1e20), (-1, 300, 900)],
)
def test_shape_derivatives_of_the_incomplete_beta(z, a, b):
    def true(log_a, log_b):
        first, second, x = mp.exp(log_a), mp.exp(log_b), 1 / (1 + mp.exp(-z))
        lower = mp.betainc(first, second, 0, x, regularized=True)
        return mp.log(lower / (1 - lower))

    with mp.workdps(40):
        orders = [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
        expected = [float(mp.diff(true, (mp.log(a), mp.log(b)), order)) for order in orders]
    root = incomplete.beta_log_odds(g.const(z), g.symbol("a"), g.symbol("b"))
    found = Program(second_order(root, ["a", "b"]))({"a": np.log(a), "b": np.log(b)})[1:]
    assert found == pytest.approx(expected, rel=1e-7, abs=1e-8)


def test_compiled_programs_and_mixed_sums_agree_with_numpy():
    chain, rng = family("zografos_balakrishnan(lognormal)").chain, np.random.default_rng(1)
    outputs = second_order(chain.log_sf, chain.coordinates)
    values = chain.inputs(rng.normal(0, 0.5, (4, 3)))
    inputs = values | {LOG_TIME: rng.normal(0, 1, (5, 1))}
    np.testing.assert_allclose(CompiledProgram(outputs)(inputs), Program(outputs)(inputs), rtol=1e-9)
    arguments = pack(rng.integers(0, 3, (4, 70)), rng.normal(0, 1, (4, 70))), np.array([3, 0, 0, 2]), values
    mixed = sums(outputs, [LOG_TIME])
    assert CompiledSums(expand(outputs), [LOG_TIME]).foreign
    np.testing.assert_allclose(
        mixed(*arguments), sums(outputs, [LOG_TIME], compiled=False)(*arguments), rtol=1e-9
    )


def test_the_order_of_arguments_does_not_depend_on_which_came_first():
    first, second = g.symbol("never seen"), g.symbol("nor this")
    assert (first + second).args == (second * first).args
