"""The status must reject what is improper or missed, and accept the rest."""

import math
from dataclasses import replace

import numpy as np
import pytest
from posteriors import VAGUE, gamma
from support import THOROUGH, data

import lifelaws
from lifelaws.inference.bayes import checks, sampled, sampler
from lifelaws.inference.bayes.decay import Decay, integrable, measured
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.survey import survey
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue import family

TIMES = [1, 2, 3.5, 4, 6, 9]


def quick(times, law, priors, event=None, **options):
    if isinstance(priors, str):
        priors = dict.fromkeys(family(law).parameters, priors)
    return lifelaws.posterior(times, law, event, priors=priors, draws=2000, **options)


@pytest.mark.parametrize(
    ("law", "priors", "fewest"),
    [
        ("exponential", "log_flat", 1),
        ("exponential", "flat", 0),
        ("weibull", "log_flat", 2),
        pytest.param("weibull", {"shape": "flat", "scale": "log_flat"}, 1, marks=pytest.mark.thorough),
        ("lognormal", {"mu": "flat", "sigma": "log_flat"}, 2),
        pytest.param("lognormal", "flat", 3, marks=pytest.mark.thorough),
    ],
)
def test_a_flat_prior_needs_so_many_failures(law, priors, fewest):
    for failures in range(5) if THOROUGH else range(max(fewest - 1, 0), fewest + 1):
        status = quick(TIMES, law, priors, np.arange(6) < failures).status
        assert status == ("converged" if failures >= fewest else "improper"), failures


@pytest.mark.parametrize(
    ("law", "prior", "words"),
    [
        ("gompertz", "log_flat", "As beta goes to 0"),
        ("lomax", "log_flat", "goes to infinity"),  # along a ridge on which both parameters move
        ("weibull", "flat", "As scale goes to infinity"),  # the likelihood falls as a power of log(scale)
    ],
)
def test_an_improper_posterior_gives_no_number(law, prior, words):
    post = quick(data("kevlar"), law, prior)
    assert post.status == "improper" and words in post.notes[0]
    assert "improper" in repr(post) and "mean" not in repr(post) + post._repr_html_()
    with pytest.warns(UserWarning, match="This posterior is improper"):
        assert post.draws.empty
        tables = post.summary().drop(columns="status"), post.band("hazard", 1).drop(columns=["at", "status"])
        numbers = [*post.estimates("absolute").values(), *post.criteria.values(), *post.predict().values()]
        assert np.isnan([post.log_evidence, *numbers, *np.concatenate(tables, axis=None)]).all()
    for method in (post.plot, post.to_arviz):
        with pytest.raises(lifelaws.InputError, match="no draws"):
            method()


def test_a_proper_posterior_of_an_improper_prior_has_no_evidence_and_may_have_no_mean():
    post = quick(data("kevlar"), "weibull", "log_flat")
    assert post.status == "converged" and math.isnan(post.log_evidence)
    with pytest.warns(UserWarning, match="The mean of scale does not exist"):
        assert list(post.summary()["mean"].isna()) == [False, True]
    with pytest.raises(lifelaws.InputError, match="improper prior"):
        post.bayes_factor(post)


@pytest.mark.parametrize("size", [6, 600] if THOROUGH else [6])
def test_a_threshold_under_tied_first_failures_is_improper_if_the_density_can_spike(size):
    rest, priors = 2.5 + np.random.default_rng(0).weibull(2, size), dict.fromkeys(["lam", "mu"], gamma(2, 1))
    tied = quick([2, 2, *rest], "shifted_weibull", priors | {"alpha": gamma(2, 1)})
    assert tied.status == "improper" and "As mu goes to 2, the likelihood grows" in tied.message
    assert quick([2, *rest], "shifted_weibull", priors | {"alpha": gamma(2, 1)}).status == "converged"
    no_spike = priors | {"alpha": "uniform(lower=1, upper=9)"}
    assert quick([2, 2, *rest], "shifted_weibull", no_spike).status == "converged"


def test_a_group_without_failures_needs_a_proper_prior():
    sample = lifelaws.Data([*TIMES, 5, 8], [1] * 6 + [0, 0], covariates={"group": list("AAAAAABB")})
    flat, normal = (
        quick(sample, "exponential", {"rate": "log_flat", "group": prior}, effects="group")
        for prior in ("flat", "normal(mu=0, sigma=10)")
    )
    assert flat.status == "improper" and "time:group[T.B] goes to infinity" in flat.message
    assert normal.status == "converged" and "decides time:group[T.B]." in normal.message


def test_a_prior_decides_only_if_it_outweighs_the_data():
    for prior, decides in [
        (gamma(400, 400), True),
        ("uniform(lower=0, upper=0.3)", True),
        (gamma(2, 1), False),
        (VAGUE, False),
        ("uniform(lower=0, upper=10)", False),
        ("uniform(lower=0.4, upper=0.7)", False),  # its ends are two and three standard errors away
    ]:
        assert ("decides rate" in quick(data("kevlar"), "exponential", prior).message) == decides, prior


def test_a_prior_decides_if_it_alone_ends_a_tail():
    for failures, decides in ((1, True), (6, False)):
        post = quick(TIMES, "log_logistic", VAGUE, np.arange(6) < failures)
        assert ("decides scale" in post.message) == decides, failures


def test_a_wall_in_the_posterior_makes_it_unreliable(monkeypatch):
    loglik = Density.loglik

    def with_wall_at(edge):
        def walled(self, z, which=None):
            return np.where(z.sum(axis=1) > edge, np.nan, loglik(self, z, which))

        monkeypatch.setattr(Density, "loglik", walled)
        return quick(data("kevlar"), "weibull", gamma(2, 1))

    assert with_wall_at(2.0).status == "converged"
    cut = with_wall_at(1.3)
    assert cut.status == "unreliable" and "cannot be computed accurately" in cut.message
    assert "mean" not in repr(cut)
    with pytest.warns(UserWarning, match="This posterior is unreliable"):
        assert set(cut.summary()["status"]) == {"unreliable"}
    assert {axes.get_title() for axes in cut.plot().axes} == {"Unreliable"}


def test_mass_beyond_the_largest_shape_that_can_be_computed_is_not_cut_silently():
    priors = {"shape": "lognormal(mu=20, sigma=1)", "scale": "lognormal(mu=-20, sigma=3)"}
    assert quick(1 + 3e-5 * np.array([-1, 0, 1]), "gamma", priors).status == "unreliable"


def test_chains_that_agree_but_miss_a_ridge_are_caught():
    """Without the traces, the sampler is left as near the mode as a random walk would be."""
    model, sample = (
        PlainModel(family("gompertz")),
        Samples.of(lifelaws.model("gompertz")(alpha=0.4, beta=0.27).ppf((np.arange(76) + 0.5) / 76)),
    )
    density = sampled.posterior_density(model, sample, {"alpha": gamma(1, 1), "beta": gamma(1e-5, 1e-5)})
    (found,) = survey(density)
    blind = replace(found, traces=[trace for trace in found.traces if trace.side > 0])
    for seen, missed in ((blind, True), (found, False)):
        chains = sampler.sample(density, seen, 2000, np.random.default_rng(1))
        assert ("unseen" in [one.reason for one in checks.why_unreliable(density, found, chains)]) == missed


def test_the_form_of_a_tail_is_recognised():
    x = 3 * 2.0 ** np.arange(4)
    assert measured(x, 5 * x - 0.3 * np.exp(x)).rate == pytest.approx(0.3)
    assert measured(x, -(x**2)) == Decay(slope=math.inf)
    linear = measured(100 * x, -2 * 100 * x - 7 * np.log(x))
    assert (linear.slope, linear.power) == pytest.approx((2, 7))
    assert integrable(linear, Decay(slope=-2)) and not integrable(linear, Decay(slope=-2.1))
    assert integrable(Decay(power=1)) is None and integrable(Decay(power=0.5)) is False
