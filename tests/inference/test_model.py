"""A model that is no law, in plain NumPy, goes through the search, statuses, profile and bootstrap."""

import re

import numpy as np
import pytest
from scipy import optimize, stats

from lifelaws.inference.batch import fit_batch
from lifelaws.inference.fitting import fit_sample
from lifelaws.inference.model import Model
from lifelaws.inference.objectives import Objective
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.bootstrap import likelihood_ratio
from lifelaws.inference.uncertainty.bootstrap_intervals import bootstrap_intervals
from lifelaws.inference.uncertainty.intervals import limits
from lifelaws.laws.core.parameter import Parameter
from lifelaws.pipeline.runner.imports import PACKAGE

END = 8.0  # of follow-up


def terms(theta, times):
    """The log density and log survival of S = cured + (1 - cured) exp(-rate t)."""
    rate, odds = theta[..., :1], theta[..., 1:]
    with np.errstate(all="ignore"):
        at_risk = -np.logaddexp(0, odds) - np.exp(rate) * times
        return at_risk + rate, np.logaddexp(-np.logaddexp(0, -odds), at_risk)


class CuredObjective(Objective):
    def value(self, theta, which):
        return self(theta, which)[:, 0]

    @np.errstate(all="ignore")
    def __call__(self, theta, which):
        samples = self.samples[which]
        log_pdf, log_sf = terms(theta, samples.times)
        hazard, cured = np.exp(theta[:, :1]) * samples.times, 1 / (1 + np.exp(-theta[:, 1:]))
        risk = np.where(samples.event, 1, np.exp(log_pdf - theta[:, :1] - log_sf))  # of not being cured
        spread = risk * (1 - risk)
        columns = (
            -np.where(samples.event, log_pdf, log_sf),
            risk * hazard - samples.event,
            cured - (1 - risk),
            risk * hazard - spread * hazard**2,
            -spread * hazard,
            cured * (1 - cured) - spread,
        )
        return np.column_stack([(samples.weight * column).sum(axis=1) for column in columns])


class Cured(Model):
    name = title = "cured exponential"
    parameters = ("rate", "cured")
    specs = (Parameter("rate", time_power=-1), Parameter("cured", upper=1))
    distribution = linked = None  # nothing here asks for them

    def objective(self, samples, method="mle"):
        return CuredObjective(samples, 2)

    def at(self, function, times, theta, samples):
        return terms(theta, times)[function == "log_sf"]

    def contributions(self, params, sample):
        return np.where(sample.event[0], *terms(self.coordinates(params), sample.times[0]))

    def in_unit_of(self, samples, offsets, which):
        return offsets - np.outer(samples.log_unit[which], [1, 0])

    def resamples(self, params, sample, replicates, seed):
        yield drawn(**params, shape=(replicates, sample.n), seed=seed)


def drawn(rate, cured, shape, seed):
    generator = np.random.default_rng(seed)
    times = np.where(generator.random(shape) < cured, np.inf, generator.exponential(1 / rate, shape))
    return Samples.of(np.minimum(times, END), times < END)


SAMPLE = drawn(0.7, 0.3, (1, 200), 1)


def loglik(rate, cured):
    times, failed = SAMPLE.times[0], SAMPLE.event[0]
    law = stats.expon(scale=1 / rate)
    return np.log(np.where(failed, (1 - cured) * law.pdf(times), cured + (1 - cured) * law.sf(times))).sum()


@pytest.fixture(scope="module")
def fit():
    return fit_sample(Cured(), SAMPLE)


def test_the_search_finds_the_maximum(fit):
    best = optimize.minimize(lambda p: -loglik(*p), [1, 0.5], method="Nelder-Mead", tol=1e-10)
    assert (fit.status, fit.loglik) == ("interior", pytest.approx(-best.fun))
    assert list(fit.params.values()) == pytest.approx(best.x, rel=1e-5)


def test_the_profile_drops_by_the_cut_at_each_limit(fit):
    for cured in limits(fit, 0.95, "profile")["cured"]:
        best = optimize.minimize_scalar(lambda rate, c=cured: -loglik(rate, c), bounds=(0.1, 3))
        assert 2 * (fit.loglik + best.fun) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


def test_the_bootstrap_agrees_with_the_profile(fit):
    found = bootstrap_intervals(fit, replicates=399)
    for name, ends in limits(fit, 0.95, "profile").items():
        assert found.limits[name] == pytest.approx(ends, abs=0.6 * fit.standard_errors[name])


def test_a_held_parameter_is_tested(fit):
    test = likelihood_ratio(fit_sample(Cured(), SAMPLE, fixed={"cured": 0.5}), fit)
    assert test.method == "chi-square" and test.p_value == pytest.approx(stats.chi2.sf(test.statistic, 1))


def test_no_cure_is_a_boundary():
    none = fit_sample(Cured(), Samples.of(np.array([0.3, 1, 1.4, 2.2, 4])))
    assert (none.status, none.boundary) == ("boundary", {"cured": 0})
    assert none.params["rate"] == pytest.approx(5 / 8.9)


def test_a_batch_centres_on_the_truth():
    fits = fit_batch(Problem(Cured(), drawn(0.7, 0.3, (300, 200), 2)), {"rate": 0.7, "cured": 0.3})
    assert set(fits.status) == {"interior"} and fits.params["cured"].mean() == pytest.approx(0.3, abs=0.01)


def test_only_models_and_objectives_know_a_laws_chain():
    files = [
        file for file in (PACKAGE / "inference").rglob("*.py") if re.search(r"\.chain\b", file.read_text())
    ]
    assert {file.parent.name for file in files} == {"models", "objectives"}
