"""Formulas typed as they are printed are as good as built-in laws. LIFELAWS_THOROUGH=1 tries them all."""

import pickle
import zlib
from itertools import product

import numpy as np
import pytest
from printed_laws import BASELINES, GENERATORS, LAWS, definition, exact, typed_out
from support import THOROUGH, data

import lifelaws
from lifelaws.laws.public import family_of, member_of

# One for each way in which a formula is rewritten, mended or integrated.
KINDS = [
    *("exponentiated_lindley", "amarendra", "power_gompertz_ratio", "odd_lomax_rayleigh", "alpha_logarithm"),
    *("exponentiated_weighted", "cubic_transmuted", "sine_frechet", "trigonometric_ratio", "arctangent"),
    *("birnbaum_saunders", "maxwell", "generalized_gamma", "muth", "bathtub", "unit_weibull", "stretched"),
    *("exponentiated_pareto", "pareto_density"),
]
FITTED = ("weibull", "lomax", "gompertz", "lindley")


def defined(name):
    return lifelaws.define("printed", **definition(name)) or lifelaws.model("printed(exponential)")


@pytest.mark.parametrize("name", LAWS if THOROUGH else KINDS)
def test_agrees_with_mpmath_from_1e_14_to_a_survival_of_1e_20(name):
    law = defined(name)
    theta = np.random.default_rng(zlib.crc32(name.encode())).uniform(-1.5, 1.5, len(law.parameters))
    values = family_of(law).values(theta)
    dist = law(**values | ({"rate": 1} if "rate" in values else {}))
    x, (start, end) = np.concatenate([dist.ppf([1e-14, 0.4]), dist.isf([1e-20])]), member_of(dist).support()
    assert dist.cdf(x[1]) == pytest.approx(0.4)
    x = np.clip(x, max(start * (1 + 1e-12), 1e-300), min(end * (1 - 1e-12), 1e300))
    found = np.transpose([dist.pdf(x), dist.cdf(x), dist.sf(x), dist.hazard(x)])
    np.testing.assert_allclose(found, [exact(name, dist, one) for one in x], rtol=1e-8)


def test_every_generator_on_every_baseline_has_the_built_in_values():
    pairs = product(GENERATORS, BASELINES) if THOROUGH else zip(GENERATORS, 2 * [*BASELINES], strict=False)
    for generator, baseline in pairs:
        own = family_of(lifelaws.define("printed", **typed_out(generator, baseline))).chain
        built_in = family_of(f"{generator}({baseline})").chain
        theta = np.random.default_rng(1).uniform(-2, 2, len(own.coordinates))
        t = np.clip(built_in.invert(np.array([-33.0, 0, 46]), theta), -700, 700)
        for function in ("log_pdf", "log_odds", "log_hazard"):
            expected = built_in.evaluate(function, t, theta)
            assert own.evaluate(function, t, theta) == pytest.approx(expected, abs=1e-8), (
                generator,
                baseline,
            )


@pytest.mark.parametrize(
    ("generator", "baseline"),
    list(product(GENERATORS, FITTED))
    if THOROUGH
    else [("kumaraswamy", "weibull"), ("transmuted", "lindley")],
)
def test_a_typed_out_composition_fits_like_the_built_in_one(generator, baseline):
    times, event = data("kevlar"), np.arange(76) % 5 > 0
    own = lifelaws.fit(times, lifelaws.define("printed", **typed_out(generator, baseline)), event)
    expected = lifelaws.fit(times, f"{generator}({baseline})", event)
    assert own.loglik == pytest.approx(expected.loglik, abs=2e-3)
    # So far out on a flat ridge, rounding decides between `interior` and `boundary`.
    assert own.status == expected.status or max(expected.params.values()) > 1e100


def test_a_hazard_that_only_cancellation_made_unimodal():
    dist = defined("power_gompertz_ratio")(a=1, b=1, c=2, d=0.2)
    assert (dist.hazard(1.9), dist.hazard_shape()) == (pytest.approx(140.471, abs=1e-3), "increasing")


@pytest.mark.parametrize(
    "formula",
    [{"pdf": "k/s*(x/s)^(k - 1)*exp(-(x/s)^k)"}, {"hazard": "k/s*(x/s)^(k - 1)"}, {"sf": "exp(-(x/s)^k)"}],
    ids=lambda formula: next(iter(formula)),
)
def test_any_kind_of_formula_fits_censored_and_truncated_data(formula):
    times, kind = np.sort(data("kevlar"))[::3], np.arange(26) % 4
    lower = np.choose(kind, [times, times, 0.8 * times, 0 * times])
    upper = np.choose(kind, [times, np.inf * times, times, times])
    observed = lifelaws.Data(lower=lower, upper=upper, entry=0.3 * lower)
    law = pickle.loads(pickle.dumps(lifelaws.define("printed", parameters=["k", "s"], **formula)))
    own, expected = lifelaws.fit(observed, law), lifelaws.fit(observed, "weibull")
    assert (own.status, own.loglik) == ("interior", pytest.approx(expected.loglik, abs=1e-8))
    np.testing.assert_allclose(own.covariance, expected.covariance, rtol=1e-5)


def test_a_law_on_a_fixed_range_has_its_closed_form_estimate():
    times = np.array([0.2, 0.5, 0.7, 0.9, 0.95, 1 - 1e-12])
    law = lifelaws.define("printed", sf="(1 - x)^a", parameters=["a"], support=(0, 1))
    assert lifelaws.fit(times, law).params["a"] == pytest.approx(-1 / np.log1p(-times).mean())
    dist = law(a=1)
    np.testing.assert_allclose(dist.pdf([-1, 0, 0.5, 1, 2]), [0, 1, 1, 1, 0])
    np.testing.assert_array_equal([dist.cdf([-1, 0, 1, 2]), dist.ppf([0, 0, 1, 1])], 2 * [[0, 0, 1, 1]])
    for times, message in (([0.5, 1.5], "1.5 lies outside the support"), ([0.5, 1], "At the end itself")):
        with pytest.raises(lifelaws.InputError, match=message):
            lifelaws.fit(times, law)


def test_a_threshold_is_estimated_at_the_first_failure():
    times, event = np.array([1.5, 2.0, 2.2, 3.1, 4.0, 7.5, 9.0]), np.array([0, 1, 1, 1, 0, 1, 1])
    law = defined("pareto")
    expected = {"K": 2.0, "c": 5 / np.log(times[1:] / 2).sum()}
    for fixed in (None, {"K": 2.0}):
        assert lifelaws.fit(times, law, event, fixed=fixed).params == pytest.approx(expected)
    assert not family_of(law).spikes_at_threshold({})
    assert family_of("exponentiated(printed)").spikes_at_threshold({})
    assert not family_of("exponentiated(printed)").spikes_at_threshold({"a": 2.0})


@pytest.mark.parametrize("name", ["exponentiated_pareto", "truncated_pareto", "stretched"])
def test_gradients_at_a_fixed_time_follow_the_support(name):
    law, first, times, odds = (
        family_of(defined(name)),
        np.array([3.0]),
        np.array([3.5, 4.5]),
        np.array([-1, 2.0]),
    )
    theta = np.linspace(-0.3, 0.4, len(law.parameters))[None]
    steps = 1e-6 * np.eye(theta.size)
    for function in (
        lambda at: law.gradient_at("log_hazard", times, at, first),
        lambda at: law.log_quantile(odds, at, first),
    ):
        slopes = [(function(theta + step)[0] - function(theta - step)[0]) / 2e-6 for step in steps]
        np.testing.assert_allclose(function(theta)[1], np.stack(slopes, axis=-1), rtol=1e-6, atol=1e-8)
