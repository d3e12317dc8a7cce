"""Priors as written, seeds, records, batches and effects."""

import copy
import pickle

import numpy as np
import pytest
from posteriors import FLUID, FLUID_PRIORS, VAGUE, Grid, gamma
from scipy import stats
from support import data

import lifelaws
from lifelaws.inference.bayes.batch import posterior_batch
from lifelaws.inference.bayes.estimates import OfFunction, OfParameter
from lifelaws.inference.bayes.losses import parse_loss
from lifelaws.inference.bayes.priors import parse_prior
from lifelaws.inference.bayes.records import PosteriorRecord, posterior_record
from lifelaws.inference.bayes.sampled import sample_posterior
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples import Samples
from lifelaws.io.serialisation import read_record, write_record
from lifelaws.laws.catalogue import family


def fluid(**options):
    return lifelaws.posterior(FLUID, "weibull", **{"priors": FLUID_PRIORS, "draws": 2000} | options)


@pytest.mark.parametrize(
    ("prior", "words"),
    [
        ("gamma(2, 1)", "papers mean a rate and SciPy a scale"),
        ("gamma(shape=2, rate=1, scale=1)", r"gamma\(shape=, rate=\) or"),
        ("gamma(shape=0, rate=0)", "shape must be positive"),
        ("gama(shape=2, rate=1)", "Did you mean 'gamma'"),
        ("normal(mu=a, sigma=1)", "mu must be a number"),
        ("uniform(lower=2, upper=1)", "less than upper"),
        ("uniform(lower=-2, upper=-1)", "no chance to shape > 0"),
        (2.0, "a prior is text"),
        (stats.gamma, "a prior is text"),
        (stats.poisson(2), "a prior is text"),
        (stats.gamma(-1), "valid arguments"),
    ],
)
def test_a_bad_prior_is_refused(prior, words):
    with pytest.raises(lifelaws.InputError, match=words):
        fluid(priors=FLUID_PRIORS | {"shape": prior})


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"priors": {"shape": "flat"}}, r'needs a prior for scale.*"scale": "lognormal\(mu=, sigma=\)"'),
        ({"priors": None}, "needs a prior for shape, scale"),
        ({"priors": FLUID_PRIORS | {"rate": "flat"}}, "there is a prior for 'rate'"),
        ({"fixed": {"shape": 1}}, "shape has a prior, and is fixed too"),
        ({"draws": 10}, "at least 1000"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_bad_arguments_are_refused(options, words):
    with pytest.raises(lifelaws.InputError, match=words):
        fluid(**options)


@pytest.mark.parametrize("loss", ["linex", "linex(0)", "entropy(x)", "squared(2)", "quadratic", None])
def test_a_bad_loss_is_refused(loss):
    with pytest.raises(lifelaws.InputError, match="loss"):
        parse_loss(loss)


def test_one_prior_has_several_spellings():
    spellings = ["gamma(shape=2, rate=4)", " Gamma( scale = 1/4, shape=2 )", stats.gamma(2, scale=0.25)]
    assert {str(parse_prior(one)) for one in spellings} == {spellings[0]}
    prior = parse_prior(spellings[0])
    assert prior.latex("k") == r"k \sim \mathrm{Gamma}(2, 4)"
    assert prior.kernel_latex("k") == r"k \, e^{-4 k}"


def test_a_seed_decides_the_draws_and_a_copy_keeps_them():
    post = fluid(seed=3)
    assert post.draws.equals(fluid(seed=3).draws) and not post.draws.equals(fluid(seed=4).draws)
    for other in (copy.deepcopy(post), pickle.loads(pickle.dumps(post))):
        assert other.summary().equals(post.summary()) and other.criteria == post.criteria
    chains = post.to_arviz()["posterior"]["scale"]
    assert chains.shape == (4, 500) and (chains.to_numpy().ravel() == post.draws["scale"]).all()
    assert len(post.plot().axes) == 4


def test_a_record_is_stored_whole(tmp_path):
    priors = FLUID_PRIORS | {"shape": stats.invgamma(3, scale=2)}
    post = sample_posterior(PlainModel(family("weibull")), Samples.from_data(FLUID), priors, draws=1000)
    record = posterior_record(post, [parse_loss("linex(-1)")], 0.9)
    assert record.parameters["scale"].estimates["linex(-1)"].flaw == "infinite"
    write_record(tmp_path / "posterior.json", record)
    assert repr(read_record(PosteriorRecord, tmp_path / "posterior.json")) == repr(record)


def test_a_replicate_does_not_depend_on_its_batch():
    times = np.random.default_rng(2).weibull(1.5, (4, 12))
    event = np.array([[1], [0], [1], [1]]) * (times < np.array([[9], [9], [1], [0.7]]))
    samples, priors = Samples.of(times, event), {"shape": gamma(2, 1), "scale": "log_flat"}

    def batch(numbers):
        problem = Problem(PlainModel(family("weibull")), samples[numbers.start : numbers.stop], "mle", {})
        return list(posterior_batch(problem, priors, 5, None, numbers))

    whole, parts = batch(range(4)), batch(range(1)) + batch(range(1, 4))
    assert [one.status for one in whole] == ["converged", "improper", "converged", "converged"]
    assert min(ess for one in whole for ess in one.ess.values()) >= 1000
    for one, other in zip(whole, parts, strict=True):
        np.testing.assert_array_equal(one.z, other.z)
        for quantity in (
            lambda post: OfParameter(post, "shape"),
            lambda post: OfFunction(post, "hazard", 1.0),
        ):
            assert len({repr(quantity(post).estimate(parse_loss("linex(1)"))) for post in (one, other)}) == 1


@pytest.mark.thorough
def test_the_monte_carlo_error_is_the_spread_between_seeds():
    posts = [fluid(seed=seed) for seed in range(100)]
    for loss in ("squared", "absolute", "entropy(1)"):
        spread = np.std([post.estimates(loss)["shape"] for post in posts], ddof=1)
        claimed = np.mean([post.monte_carlo_errors(loss)["shape"] for post in posts])
        assert abs(np.log(spread / claimed)) < 3 / np.sqrt(2 * len(posts))


@pytest.mark.parametrize(
    "slope_prior",
    [
        "normal(mu=0, sigma=0.05)",
        pytest.param("uniform(lower=-0.06, upper=0.02)", marks=pytest.mark.thorough),
    ],
)
def test_priors_under_effects_are_on_the_reported_parameters(slope_prior):
    rng = np.random.default_rng(4)
    age = rng.normal(30, 12, 25)
    times, priors = rng.exponential(np.exp(-0.03 * age)), {"rate": gamma(2, 2), "age": slope_prior}

    def log_density(rate, **rest):
        rates = rate[..., None] * np.exp(-rest["time:age"][..., None] * age)
        prior = stats.gamma.logpdf(rate, 2, scale=0.5) + parse_prior(slope_prior).distribution().logpdf(
            *rest.values()
        )
        return (np.log(rates) - rates * times).sum(axis=-1) + prior

    grid = Grid(log_density, rate=(0.03, 12, 80), **{"time:age": (-0.12, 0.04, 160)})
    post = lifelaws.posterior(
        lifelaws.Data(times, covariates={"age": age}), "exponential", effects="age", priors=priors, draws=8000
    )
    grid.check(post)
    row = post.band("hazard", 1, given={"age": 40}).iloc[0]
    assert (
        abs(row["estimate"] - grid.mean(grid.values["rate"] * np.exp(-40 * grid.values["time:age"])))
        < 4 * row["mcse"]
    )
    with pytest.raises(lifelaws.InputError, match="given="):
        post.band("hazard", 1)


@pytest.mark.parametrize("cure", ["cure", "promotion_cure"])
def test_a_cured_share(cure):
    times, survivors = np.array([0.2, 0.3, 0.5, 0.9, 1.0, 1.4, 2.2]), 5

    def log_density(rate, cured):
        def terms(t):
            cdf = -np.expm1(-rate * t)
            sf = 1 - (1 - cured) * cdf if cure == "cure" else cured**cdf
            return sf, rate * (1 - cdf) * (1 - cured if cure == "cure" else -np.log(cured) * sf)

        loglik = sum(np.log(terms(t)[1]) for t in times) + survivors * np.log(terms(4)[0])
        return loglik + stats.gamma.logpdf(rate, 2) + stats.beta.logpdf(cured, 2, 3)

    sample = lifelaws.Data([*times, 4], [1] * 7 + [0], [1] * 7 + [survivors])
    post = lifelaws.posterior(
        sample, f"{cure}(exponential)", priors={"rate": gamma(2, 1), "cured": "beta(a=2, b=3)"}, draws=8000
    )
    Grid(log_density, rate=(0.01, 6, 100), cured=(0, 1, 200)).check(post)
    assert post.predict()["upper"] == np.inf


def test_dic_is_left_out_where_the_means_lie_off_the_ridge():
    """Only the product of the two exponents is identified, so the posterior follows a hyperbola."""
    law, priors = "exponentiated(exponentiated(exponential))", dict.fromkeys(["rate", "a", "a2"], gamma(2, 1))
    found = lifelaws.posterior(data("kevlar"), law, priors=priors, draws=1000).criteria
    assert np.isnan(found["dic"]) and found["p_dic"] < 0 < found["p_waic"]


def test_a_typed_law_has_the_posterior_of_the_law_that_it_spells():
    typed = lifelaws.define("spelled_gompertz", cumhazard="a/b*(exp(b*x) - 1)", parameters=["a", "b"])
    post = lifelaws.posterior(data("kevlar"), typed, priors={"a": VAGUE, "b": VAGUE}, draws=4000)
    assert post.status == "converged" and post.log_evidence == pytest.approx(-135.2760, abs=0.03)
