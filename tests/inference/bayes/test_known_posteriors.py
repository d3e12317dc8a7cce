"""Posteriors that are known in closed form or by quadrature of a plain likelihood."""

import math

import numpy as np
import pytest
from posteriors import FLUID, FLUID_PRIORS, VAGUE, Grid, gamma
from scipy import integrate, optimize, special, stats
from support import data

import lifelaws
from lifelaws.inference.bayes import weighted
from lifelaws.inference.bayes.estimates import OfParameter


def assert_estimate(post, loss, name, expected):
    assert abs(post.estimates(loss)[name] - expected) < 4 * post.monte_carlo_errors(loss)[name]


@pytest.fixture(scope="module")
def conjugate():
    """Four failures in a total time of 20, so the rate is gamma with shape 6 and rate 23."""
    return lifelaws.posterior([1, 2, 3, 4, 10], "exponential", [1, 1, 1, 1, 0], priors={"rate": gamma(2, 3)})


def test_the_exponential_rate_is_gamma(conjugate):
    exact = stats.gamma(6, scale=1 / 23)
    assert (conjugate.status, conjugate.notes) == ("converged", ())
    assert_estimate(conjugate, "squared", "rate", 6 / 23)
    assert_estimate(conjugate, "absolute", "rate", exact.median())
    for c in (5, -5):
        assert_estimate(conjugate, f"linex({c})", "rate", 6 / c * math.log1p(c / 23))
    for q in (1, 2, -2):
        assert_estimate(conjugate, f"entropy({q})", "rate", special.poch(6, -q) ** (-1 / q) / 23)
    assert conjugate.log_evidence == pytest.approx(math.log(3**2 * 120 / 23**6), abs=0.015)
    tails = conjugate.summary(0.9, "equal_tailed").loc["rate", ["lower", "upper"]]
    assert list(tails) == pytest.approx(exact.interval(0.9), rel=0.03)
    below = optimize.minimize_scalar(lambda p: exact.ppf(p + 0.95) - exact.ppf(p), bounds=(0, 0.05)).x
    shortest = conjugate.summary().loc["rate", ["lower", "upper"]]
    assert list(shortest) == pytest.approx(exact.ppf([below, below + 0.95]), abs=0.015)


@pytest.mark.parametrize("loss", ["linex(-23)", "linex(-23.5)", "entropy(6)", "entropy(6.1)"])
def test_an_infinite_expectation_gives_no_estimate(conjugate, loss):
    with pytest.warns(UserWarning, match="estimate of rate does not exist"):
        assert math.isnan(conjugate.estimates(loss)["rate"])


def test_an_expectation_beyond_the_draws_is_sampled_for_itself(conjugate):
    assert_estimate(conjugate, "linex(-22)", "rate", 6 / 22 * math.log(23))
    assert_estimate(conjugate, "entropy(5.9)", "rate", special.poch(6, -5.9) ** (-1 / 5.9) / 23)
    row = conjugate.band("reliability", 500).iloc[0]
    mean, square = (23 / 523) ** 6, (23 / 1023) ** 6
    assert abs(row["estimate"] - mean) < 4 * row["mcse"] < 0.05 * mean
    assert row["sd"] == pytest.approx(math.sqrt(square - mean**2), rel=0.02)


def test_an_expectation_whose_tail_cannot_be_sampled_is_left_out(conjugate, monkeypatch):
    monkeypatch.setattr(weighted, "sample", lambda *_: None)
    with pytest.warns(UserWarning, match="depends on a tail that could not be sampled"):
        assert math.isnan(conjugate.estimates("linex(-21)")["rate"])


def test_the_mean_of_a_signed_parameter_with_heavy_tails():
    """Under these priors mu is Student's t on 2 degrees of freedom, about the mean log time."""
    post = lifelaws.posterior([1, 2, 9], "lognormal", priors={"mu": "flat", "sigma": "log_flat"}, draws=2000)
    found = OfParameter(post._sampled, "mu")._signed_mean_from_tails()
    assert abs(found.value - math.log(18) / 3) < 4 * found.mcse < 0.3


@pytest.mark.filterwarnings("ignore:The .* of the quantile")
@pytest.mark.parametrize(
    ("law", "priors", "at", "loss"),
    [
        # Given sigma, the mean of e^mu grows as exp(sigma^2/2n).
        ("lognormal", {"mu": "flat", "sigma": "log_flat"}, 0.01, "squared"),
        # At a large shape, the quantile grows faster with the scale than the prior falls.
        ("gamma", {"shape": gamma(2, 1), "scale": gamma(2, 1)}, 0.3, "linex(-1)"),
        # At a small beta, e^quantile is a high power of 1/alpha.
        ("gompertz", {"alpha": gamma(2, 1), "beta": gamma(2, 1)}, 0.3, "linex(-1)"),
    ],
)
def test_an_expectation_that_diverges_beside_the_traces_gives_no_estimate(law, priors, at, loss):
    post = lifelaws.posterior(stats.expon.ppf((np.arange(19) + 0.5) / 19), law, priors=priors, draws=2000)
    assert math.isnan(post.band("quantile", at, loss=loss)["estimate"][0])


@pytest.mark.filterwarnings("ignore:The .* of the quantile")
def test_a_lognormal_quantile_has_a_mean_while_the_prior_of_sigma_falls_faster():
    times, priors = [0.5, 1, 1.5, 2, 3, 4, 6, 9], {"mu": "normal(mu=0, sigma=2)", "sigma": gamma(2, 2)}

    def log_density(mu, sigma):
        loglik = sum(stats.norm.logpdf(math.log(time), mu, sigma) for time in times)
        return loglik + stats.norm.logpdf(mu, 0, 2) + np.log(sigma) - 2 * sigma

    grid = Grid(log_density, mu=(-6, 9, 150), sigma=(0.2, 30, 80))
    band = lifelaws.posterior(times, "lognormal", priors=priors, draws=4000).band(
        "quantile", special.ndtr([1, 2.1])
    )
    assert abs(band["estimate"][0] - grid.mean(np.exp(sum(grid.values.values())))) < 4 * band["mcse"][0]
    assert math.isnan(band["estimate"][1])


def test_functions_of_the_exponential_rate(conjugate):
    for function, at, loss, expected in [
        ("reliability", 2, "squared", (23 / 25) ** 6),
        ("reliability", 2, "entropy(1)", (21 / 23) ** 6),
        ("hazard", 7, "linex(2)", 3 * math.log1p(2 / 23)),
        ("quantile", 0.5, "squared", math.log(2) * 23 / 5),
    ]:
        row = conjugate.band(function, at, loss=loss).iloc[0]
        assert abs(row["estimate"] - expected) < 4 * row["mcse"]
    for function, at, loss in [("reliability", 24, "entropy(1)"), ("quantile", 0.5, "linex(-0.01)")]:
        with pytest.warns(UserWarning, match="does not exist"):
            assert math.isnan(conjugate.band(function, at, loss=loss)["estimate"][0])


def test_a_future_failure_is_lomax(conjugate):
    targets = [0.5, 0.025, 0.975]
    assert list(conjugate.predict().values()) == pytest.approx(
        stats.lomax(6, scale=23).ppf(targets), rel=0.03
    )
    first_of_four = 10 + stats.lomax(6, scale=23 / 4).ppf(targets)
    assert list(conjugate.predict(of=4, age=10).values()) == pytest.approx(first_of_four, rel=0.02)
    last = conjugate.predict(order=2, of=2)["median"]
    assert 1 - 2 * (1 + last / 23) ** -6 + (1 + 2 * last / 23) ** -6 == pytest.approx(0.5, abs=0.01)


def test_dic_and_waic_of_the_exponential(conjugate):
    times, failed, exact = np.array([1, 2, 3, 4, 10]), np.array([1, 1, 1, 1, 0]), stats.gamma(6, scale=1 / 23)
    p_dic = 8 * (math.log(6) - special.digamma(6))
    fitted = np.log((23 / (23 + times)) ** 6 * (6 / (23 + times)) ** failed).sum()
    p_waic = (failed * special.polygamma(1, 6) + times**2 * exact.var() - 2 * failed * times / 23).sum()
    dic = -2 * (4 * math.log(6 / 23) - 20 * 6 / 23) + 2 * p_dic
    expected = {"dic": dic, "p_dic": p_dic, "waic": -2 * (fitted - p_waic), "p_waic": p_waic}
    assert conjugate.criteria == pytest.approx(expected, abs=0.1)


@pytest.mark.filterwarnings("ignore:The linex")
def test_weibull_on_a_progressive_sample():
    post = lifelaws.posterior(FLUID, "weibull", priors=FLUID_PRIORS, seed=1)
    assert (post.status, post.notes) == ("converged", ())
    for loss, expected in {
        "squared": 0.92956,
        "linex(1)": 0.89916,
        "linex(-1)": 0.96301,
        "entropy(1)": 0.86153,
    }.items():
        assert_estimate(post, loss, "shape", expected)
    assert_estimate(post, "squared", "scale", 10.7883)
    for name, (sd, *limits) in {"shape": (0.25235, 0.47, 1.43), "scale": (4.3186, 4.45, 19.3)}.items():
        row = post.summary().loc[name]
        assert row["sd"] == pytest.approx(sd, rel=0.04)
        # An HPD limit has a Monte Carlo error of about 0.04 standard deviations at this effective size.
        assert list(row[["lower", "upper"]]) == pytest.approx(limits, abs=4 * 0.04 * sd)
    reliability = post.band("reliability", 2).iloc[0]
    assert abs(reliability["estimate"] - 0.78326) < 4 * reliability["mcse"]
    assert reliability["sd"] == pytest.approx(0.07610, rel=0.04)
    assert post.log_evidence == pytest.approx(-27.4490, abs=0.02)
    # The likelihood falls only as a power of log(scale), so the prior's rate of 0.2 decides.
    assert math.isnan(post.estimates("linex(-1)")["scale"])
    assert math.isnan(post.estimates("linex(-0.2)")["scale"])
    assert post.estimates("linex(-0.05)")["scale"] > 10.8


def test_gompertz_on_kevlar():
    post = lifelaws.posterior(
        data("kevlar"), "gompertz", priors=dict.fromkeys(["alpha", "beta"], gamma(1, 1))
    )
    assert post.status == "converged" and "decides" not in post.message
    assert_estimate(post, "squared", "alpha", 0.42056)
    assert_estimate(post, "squared", "beta", 0.11460)
    assert list(post.summary()["sd"]) == pytest.approx([0.06579, 0.05550], rel=0.04)
    assert post.log_evidence == pytest.approx(-129.9455, abs=0.02)


def test_a_vague_prior_puts_the_mass_where_the_likelihood_has_levelled_off():
    post = lifelaws.posterior(data("kevlar"), "gompertz", priors={"alpha": VAGUE, "beta": VAGUE})
    assert post.status == "converged"
    assert (post.draws["beta"] < 1e-6).mean() == pytest.approx(0.981, abs=0.007)
    assert (post.draws["beta"] == 0).mean() == pytest.approx(0.47, abs=0.03)  # below e^-745
    assert_estimate(post, "squared", "alpha", 0.50972)
    assert_estimate(post, "squared", "beta", 0.000843)
    assert post.log_evidence == pytest.approx(-135.2760, abs=0.02)
    assert "The prior, more than the data, decides beta." in post.notes
    assert "levelled off" in post.message


def test_three_parameters_on_a_ridge():
    times = data("repair_times")
    priors = dict.fromkeys(["c", "k", "scale"], gamma(2, 1))

    def log_density(c, k, scale):
        loglik = sum(stats.burr12.logpdf(time, c, k, scale=scale) for time in times)
        return loglik + sum(stats.gamma.logpdf(value, 2) for value in (c, k, scale))

    grid = Grid(log_density, c=(0.5, 20, 30), k=(0.02, 10, 36), scale=(0.15, 16, 30))
    grid.check(lifelaws.posterior(times, "burr_xii", priors=priors))


@pytest.mark.thorough
def test_a_threshold():
    times = 2 + stats.weibull_min(1.6).ppf((np.arange(15) + 0.5) / 15)
    priors = {"alpha": "uniform(lower=1, upper=5)", "lam": gamma(2, 2), "mu": "normal(mu=1, sigma=1)"}

    def log_density(alpha, lam, mu):
        loglik = sum(np.log(alpha * lam * (t - mu) ** (alpha - 1)) - lam * (t - mu) ** alpha for t in times)
        cut_normal = stats.norm.logpdf(mu, 1) - stats.norm.logsf(0, 1)
        return loglik - np.log(4) + stats.gamma.logpdf(lam, 2, scale=0.5) + cut_normal

    post = lifelaws.posterior(times, "shifted_weibull", priors=priors)
    Grid(log_density, alpha=(1, 5, 40), lam=(1e-3, 5, 40), mu=(0, times[0], 150)).check(post)
    assert "The prior of mu is cut to mu >= 0, where it has 84.1% of its mass" in post.message


@pytest.mark.parametrize("unit", [1e-9, pytest.param(1, marks=pytest.mark.thorough)])
def test_intervals_late_entry_and_counts_under_scipy_priors(unit):
    lower, upper = np.array([0, 1, 2, 3.5, 5, 2.5]), np.array([1, 2, 4, 3.5, np.inf, np.inf])
    count, entry = np.array([2, 5, 4, 1, 3, 2]), np.array([0, 0, 1, 2, 1, 0.5])
    sample = lifelaws.Data(lower=unit * lower, upper=unit * upper, count=count, entry=unit * entry)
    priors = {"mu": stats.t(4, loc=math.log(unit)), "sigma": stats.invgamma(4, scale=3)}

    def terms(mu, sigma):
        law = stats.lognorm(sigma, scale=np.exp(mu))
        for a, b, e in zip(lower, upper, entry, strict=True):
            yield (law.logpdf(a) - np.log(unit) if a == b else np.log(law.sf(a) - law.sf(b))) - law.logsf(e)

    def log_density(mu, sigma):
        loglik = sum(n * term for n, term in zip(count, terms(mu, sigma), strict=True))
        return loglik + stats.t.logpdf(mu, 4) + priors["sigma"].logpdf(sigma)

    grid, post = (
        Grid(log_density, mu=(-3, 4, 90), sigma=(0.2, 8, 60)),
        lifelaws.posterior(sample, "lognormal", priors=priors),
    )
    with np.errstate(all="ignore"):
        own = list(terms(**grid.values))
        waic = -2 * count @ [np.log(grid.mean(np.exp(t))) - grid.mean((t - grid.mean(t)) ** 2) for t in own]
    assert post.criteria["waic"] == pytest.approx(waic, abs=0.2)
    grid.values["mu"] += math.log(unit)
    grid.check(post)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_a_signed_parameter_of_a_typed_law_in_other_units(unit):
    domains = {"a": (0, np.inf), "b": (-np.inf, np.inf), "k": (0, np.inf)}
    law = lifelaws.define("signed", cumhazard="a*(exp(b*x^k) - 1)/b", parameters=domains)
    times, size = unit * np.round(stats.weibull_min(2, scale=3).ppf((np.arange(15) + 0.5) / 15), 2), unit**-2

    def log_density(a, b):
        loglik = sum(np.log(2 * a * t) + b * t**2 - a * np.expm1(b * t**2) / b for t in times)
        return loglik + stats.gamma.logpdf(a, 2, scale=size / 10) + stats.norm.logpdf(b, 0, size / 10)

    priors = {"a": gamma(2, 10 / size), "b": stats.norm(0, size / 10)}
    post = lifelaws.posterior(times, law, priors=priors, fixed={"k": 2}, draws=4000)
    Grid(log_density, a=(0.01 * size, size, 60), b=(-0.3 * size, 0.2 * size, 80)).check(post)
    assert post.notes == ()


def test_a_fixed_parameter_and_a_bayes_factor():
    times, priors = np.array([0.8, 1.1, 1.7, 2.0, 2.9]), {"scale": "lognormal(mu=0, sigma=1)"}

    def evidence(shape):
        return integrate.quad(
            lambda s: stats.weibull_min.pdf(times, shape, scale=s).prod() * stats.lognorm.pdf(s, 1), 0.1, 40
        )[0]

    two, one = (
        lifelaws.posterior(times, "weibull", priors=priors, fixed={"shape": k}, draws=4000) for k in (2, 1)
    )
    assert list(two.draws) == ["scale"]
    assert two.bayes_factor(one) == pytest.approx(evidence(2) / evidence(1), rel=0.03)
