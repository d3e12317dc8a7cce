import mpmath as mp
import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from lifelaws.engine import graph as g
from lifelaws.engine import incomplete
from lifelaws.engine.arrays import Program
from lifelaws.engine.calculus import second_order
from lifelaws.engine.compiled import CompiledSums
from lifelaws.engine.operations import expand
from lifelaws.engine.sums import pack, sums
from lifelaws.laws.catalogue import family
from lifelaws.laws.core import formula
from lifelaws.laws.core.chain import LOG_TIME


@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p"])
def test_compiled_functions_match_the_c_library(name):
    rng = np.random.default_rng(0)
    special = [0, 1, -1, np.inf, -np.inf, np.nan, 709.7, 709.9, -745, -746, 5e-324, 1e308]
    x = np.concatenate(
        [
            special,
            rng.uniform(-750, 750, 3000),
            rng.uniform(-2, 2, 3000),
            *(s * np.logspace(-300, 300, 999) for s in (1, -1)),
        ]
    )
    kernel = CompiledSums([g.node(name, g.symbol("x"))], ["x"])
    found = kernel(pack(np.ones(1), x[:, None]), np.arange(len(x)), {})[:, 0]
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(found, getattr(np, name)(x), rtol=9e-16, atol=1e-323)


@pytest.mark.parametrize(
    "name", ["exponentiated_generalized_nh", "mcdonald_gompertz", "alpha_power(lindley)"]
)
def test_compiled_and_numpy_sums_agree(name):
    chain, rng = family(name).chain, np.random.default_rng(1)
    outputs = expand(second_order(chain.log_pdf, chain.coordinates))
    data = pack(rng.integers(0, 3, (4, 70)), rng.normal(-1, 1, (4, 70)))
    arguments = data, np.array([3, 0, 0, 2]), chain.inputs(rng.normal(0, 0.5, (4, len(chain.coordinates))))
    np.testing.assert_allclose(
        CompiledSums(outputs, [LOG_TIME])(*arguments),
        sums(outputs, [LOG_TIME], compiled=False)(*arguments),
        rtol=1e-10,
        atol=1e-10,
    )


_FORMULAS = st.recursive(
    st.sampled_from(["x", "a", "1", "2", "0.5"]),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from("+*/^"), inner),
        st.builds(
            str.format,
            st.sampled_from(
                ["(1 - exp(-{}))", "log(1 + {})", "(exp({}) - 1)", "exp(-{})", "(1 - 1/(1 + {}))"]
            ),
            inner,
        ),
    ),
    max_leaves=6,
)


@given(_FORMULAS, st.floats(-1, 0.5), st.floats(-1, 0.5))
def test_rewriting_preserves_value_and_slope(text, t, a):
    exact = {"number": mp.mpf, "power": mp.power, "exp": mp.exp, "log": mp.log}

    def true(t):
        return mp.log(formula.read(text, {"x": mp.exp(t), "a": mp.exp(a)}, exact))

    root = g.log(formula.read(text, {"x": g.exp(g.symbol("t")), "a": g.exp(g.symbol("a"))}))
    with mp.workdps(60):
        expected = [float(mp.diff(true, t, order)) for order in range(3)]
    if abs(expected[0]) < 30:
        assert Program(second_order(root, ["t"]))({"t": t, "a": a}) == pytest.approx(
            expected, rel=1e-8, abs=1e-9
        )


@pytest.mark.parametrize(
    ("z", "a", "b"),
    [
        (0.3, 2, 3),
        (-900, 0.4, 2),
        (900, 2, 0.001),
        (-3, 400, 5),
        (-4, 3, 6e4),
        (-44, 0.6, 1e20),
        (-300, 1e-3, 1e130),
        (-1, 2000, 9000),
    ],
)
def test_incomplete_beta_far_out(z, a, b):
    with mp.workdps(700):
        x = 1 / (1 + mp.exp(-z))
        lower = reference.incomplete_beta(x, a, b)
        expected = float(mp.log(lower / (1 - lower)))
    found = Program([incomplete.beta_log_odds(*map(g.const, (z, np.log(a), np.log(b))))])({})[0]
    assert found == pytest.approx(expected, rel=1e-11)
