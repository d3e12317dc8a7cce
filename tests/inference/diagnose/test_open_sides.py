"""Normal limits stay open towards a ridge or a limit of the law that is near, and only there."""

import warnings

import numpy as np
import pytest

import lifelaws
from lifelaws.result import estimate_of

pytestmark = pytest.mark.filterwarnings("ignore:.*(left out|left open|profile likelihood)")


def gompertz_times(beta, seed, n=50):
    return lifelaws.model("gompertz")(alpha=0.4, beta=beta).rvs(n, random_state=seed)


def root_against_exponential(fit, times):
    return np.sqrt(2 * (fit.loglik + len(times) * (1 + np.log(times.mean()))))


def near(fit):
    return estimate_of(fit).open_sides


@pytest.mark.parametrize(
    ("name", "truth", "n", "sides"),
    [
        ("gompertz", {"alpha": 0.4, "beta": 3}, 50, {"beta": (True, False)}),
        ("lomax", {"shape": 1.5, "scale": 2}, 100, {"shape": (False, True), "scale": (False, True)}),
    ],
)
def test_a_limit_is_near_if_its_likelihood_ratio_is_small(name, truth, n, sides):
    """Both laws tend to the exponential, whose likelihood has a closed form."""
    seen = set()
    for seed in range(8):
        times = lifelaws.model(name)(**truth).rvs(n, random_state=seed)
        fit = lifelaws.fit(times, name)
        if (
            not estimate_of(fit).regularity.ridge
            and abs((root := root_against_exponential(fit, times)) - 6) > 0.1
        ):
            assert near(fit) == (sides if root < 6 else {})
            seen.add(root < 6)
    assert seen == {True, False}


def test_only_the_side_of_the_limit_is_open():
    fit = lifelaws.fit(gompertz_times(1.6, 0), "gompertz")
    spread = {
        name: np.exp(1.959964 * fit.standard_errors[name] / value) for name, value in fit.params.items()
    }
    with pytest.warns(UserWarning, match="left open .* for beta: the likelihood flattens"):
        wald = fit.intervals(method="wald")
    assert wald.lower.tolist() == pytest.approx([fit.params["alpha"] / spread["alpha"], 0])
    assert wald.upper.tolist() == pytest.approx([fit.params[name] * spread[name] for name in fit.params])
    with pytest.warns(UserWarning, match="Bootstrap intervals are left open"):
        resampled = fit.intervals(method="bootstrap", replicates=99)
    assert (resampled.lower > 0).tolist() == [True, False] and np.isfinite(resampled.upper).all()
    assert (fit.intervals().lower > 0).all()


def test_every_parameter_is_open_towards_a_near_ridge():
    """Along it the shape and the scale go one way, and the exponent the other."""
    times = np.random.default_rng(0).weibull(2, 2000)
    nearly, far = (lifelaws.fit(times[:n], "exponentiated(weibull)") for n in (300, 2000))
    assert near(nearly) == {"shape": (True, False), "scale": (True, False), "a": (False, True)}
    assert not near(far)


@pytest.mark.parametrize("name", ["exponential", "weibull", "lognormal", "gamma"])
def test_few_failures_make_no_limit(name):
    """The profile of a scale then falls slowly, but never levels off."""
    times = np.array([1.0, 2, 3, 4, 10, 11, 11, 11])
    assert not near(lifelaws.fit(times[:4], name))
    assert not near(lifelaws.fit(times, name, times < 11))


@pytest.mark.thorough
@pytest.mark.parametrize("unit", [1e-7, 1, 1e7])
def test_the_side_is_the_same_in_any_form_and_unit_and_under_effects(unit):
    typed = lifelaws.define("near_gompertz", hazard="alpha*exp(beta*x)", parameters=["alpha", "beta"])
    for beta, expected in ((1.6, {"beta": (True, False)}), (20, {})):
        times = unit * gompertz_times(beta, 0)
        event, dose = times < np.quantile(times, 0.9), np.arange(50) % 2 + 100.0
        observed = lifelaws.Data(times, event, entry=times / 20, covariates={"dose": dose})
        for law in ("gompertz", typed):
            assert near(lifelaws.fit(times, law)) == expected
            assert near(lifelaws.fit(observed, law, effects={"hazard": "dose"})) == expected


@pytest.mark.thorough
def test_a_mixture_has_the_same_open_sides_in_any_unit():
    law = lifelaws.define(
        "early_or_normal",
        sf="p*exp(-x/a) + (1 - p)*Phi((m - x)/s)/Phi(m/s)",
        parameters={"p": "unit", "a": "positive", "m": "real", "s": "positive"},
    )
    times = law(p=0.4, a=0.3, m=3, s=0.6).ppf(np.random.default_rng(0).random(60))
    first, *others = (near(lifelaws.fit(unit * times, law, method="mps")) for unit in (1, 1e-7, 1e-3, 1e7))
    assert first and others == [first] * 3


@pytest.mark.parametrize("beta", [0.1, 1.6])
def test_another_estimator_takes_the_likelihoods_band_near_a_limit(beta):
    times, shares = gompertz_times(beta, 0), [0.5, 0.98]
    fit = lifelaws.fit(times, "gompertz", method="ad")
    with pytest.warns(UserWarning, match="those of the profile likelihood"):
        band = fit.band("quantile", shares)
    assert (band.lower < band.estimate).all() and (band.estimate < band.upper).all()
    # With the quantile held, alpha follows from beta.
    betas, best = np.geomspace(1e-6, 10, 20_000)[:, None], lifelaws.fit(times, "gompertz").loglik
    for share, time in zip(shares * 2, [*band.lower, *band.upper], strict=True):
        alphas = -np.log1p(-share) * betas / np.expm1(betas * time)
        profile = (
            (np.log(alphas) + betas * times - alphas / betas * np.expm1(betas * times)).sum(axis=1).max()
        )
        assert best - profile == pytest.approx(1.959964**2 / 2, abs=0.01)


def test_far_from_the_limit_another_estimator_keeps_its_own_limits():
    fit = lifelaws.fit(gompertz_times(4, 0, n=200), "gompertz", method="ad")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert (fit.intervals(method="wald").lower > 0).all()
        band = fit.band("quantile", 0.5)
    assert (band.lower * band.upper).tolist() == pytest.approx((band.estimate**2).tolist())


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("name", "truth", "n", "method"),
    [("gompertz", {"alpha": 0.4, "beta": 0.3}, 50, "mle"), ("lomax", {"scale": 2, "shape": 3}, 60, "mps")],
)
def test_the_few_samples_that_get_an_interval_are_covered(name, truth, n, method):
    """With two finite limits, about a fifth and a half of them would be."""
    key, covered = list(truth)[-1], []
    for seed in range(200):
        fit = lifelaws.fit(lifelaws.model(name)(**truth).rvs(n, random_state=seed), name, method=method)
        lower, upper = fit.intervals(method="wald").loc[key, ["lower", "upper"]]
        covered += [] if np.isnan(lower) else [lower < truth[key] < upper]
    assert 15 < len(covered) < 70 and np.mean(covered) >= 0.9


def test_a_coefficient_of_a_power_is_open_on_the_side_to_which_the_power_takes_it():
    """Burr's k is open above. In a unit where the times are near c, b is b1 c^-k."""
    burr = lifelaws.define("near_burr", sf="(1 + b*x^k)^(-a)", parameters=["b", "k", "a"])
    times = burr(b=1, k=3, a=0.3).rvs(150, random_state=0)
    others = {"k": (False, True), "a": (True, False)}
    assert near(lifelaws.fit(times * 1e-6, burr)) == others | {"b": (False, True)}
    assert near(lifelaws.fit(times * 1e6, burr)) == others | {"b": (True, True)}


def test_no_note_denies_the_band_that_another_estimator_gets_on_a_ridge():
    fit = lifelaws.fit(np.random.default_rng(0).weibull(2, 30), "exponentiated(weibull)", method="ad")
    assert "Wald intervals and delta-method bands are left out" in fit.message
    assert np.isfinite(fit.band("quantile", 0.5).to_numpy()).all()
