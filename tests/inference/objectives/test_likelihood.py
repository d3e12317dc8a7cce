"""Censored, counted and truncated data, and the estimators that take counts."""

import mpmath
import numpy as np
import pytest
from life_data import expanded, from_r, inspected, mixed, plain_loglik
from scipy import optimize, stats

import lifelaws
from lifelaws.data import Data
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.objectives import ESTIMATORS, not_applicable
from lifelaws.inference.objectives.likelihood import log_likelihood
from lifelaws.inference.objectives.of_law import LawObjective
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.ranks import rank_nodes
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.member import Member

ROW = np.zeros(1, dtype=int)
INF = np.inf


def weibull(shape, scale):
    return stats.weibull_min(shape, scale=scale)


def shifted(shape, factor, start):
    return stats.weibull_min(shape, start, factor ** (-1 / shape))


def best(function, start):
    found = optimize.minimize(lambda t: function(*np.exp(t)), np.log(start), method="Nelder-Mead", tol=1e-8)
    return np.exp(found.x), found.fun


def test_weighted_and_censored_fits_match_survreg():
    data = mixed(1, late=False)
    expected = from_r(
        data,
        "for (law in c('weibull', 'lognormal')) { f <- survreg(Surv(l, u, type='interval2') ~ 1, d, "
        "weights=w, dist=law); cat(coef(f), f$scale, f$loglik[1], sqrt(diag(vcov(f))), '') }",
    )
    first, second = lifelaws.fit(data, "weibull"), lifelaws.fit(data, "lognormal")
    (shape, scale), (mu, sigma) = first.params.values(), second.params.values()
    errors = first.standard_errors | second.standard_errors
    found = [np.log(scale), 1 / shape, first.loglik, errors["scale"] / scale, errors["shape"] / shape]
    found += [mu, sigma, second.loglik, errors["mu"], errors["sigma"] / sigma]
    assert found == pytest.approx(expected, rel=1e-5)
    assert first.n == data.count.sum()
    assert first.bic == pytest.approx(2 * np.log(data.n) - 2 * first.loglik)


@pytest.mark.parametrize(
    ("name", "law", "data"),
    [
        ("weibull", weibull, mixed(2)),
        ("gamma", lambda shape, scale: stats.gamma(shape, scale=scale), mixed(3)),
        ("shifted_weibull", shifted, mixed(4, shift=3.0)),
    ],
)
def test_truncated_fits_match_a_plain_likelihood(name, law, data):
    fit = lifelaws.fit(data, name)
    values, deviance = best(lambda *v: -plain_loglik(data, law(*v)), np.array([*fit.params.values()]) * 0.98)
    assert fit.loglik == pytest.approx(-deviance, abs=1e-6)
    assert list(fit.params.values()) == pytest.approx(values, rel=1e-4)


def test_profile_limits_under_truncation_and_inspection():
    data = inspected(5, late=True)
    fit = lifelaws.fit(data, "weibull")
    for limit in fit.intervals().loc["shape", ["lower", "upper"]]:
        deviance = best(lambda scale, shape=limit: -plain_loglik(data, weibull(shape, scale)), [2.0])[1]
        assert 2 * (fit.loglik + deviance) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


@pytest.mark.parametrize(
    ("lower", "upper", "entry", "shape"),
    [
        (1e-60, 2e-60, 0, 2),
        (20, 21, 0, 2),
        (20, 21, 19.9, 2),
        (1, 1e140, 0, 3),
        (1.5, 1.5 + 2.0**-52, 0, 2),
        (1.5, 1.500001, 1, 2),
        (1.5, 1.5002, 0, 0.2),
        (0.99999, 1.00001, 0, 1e6),  # the law is narrower than the interval
    ],
)
def test_an_interval_keeps_its_digits(lower, upper, entry, shape):
    def exact(log_shape, log_scale):
        e, a, b = (
            (mpmath.mpf(x) / mpmath.exp(log_scale)) ** mpmath.exp(log_shape) for x in (entry, lower, upper)
        )
        return e - a + mpmath.log(-mpmath.expm1(max(a - b, -1000)))

    with mpmath.workdps(60):
        point = (mpmath.log(shape), 0)
        orders = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
        expected = [float(mpmath.diff(exact, point, order)) for order in orders]
    sample, dist = (
        Samples.between(lower, upper, entry=entry),
        Member(family("weibull"), {"shape": shape, "scale": 1}),
    )
    assert log_likelihood(dist, sample) == pytest.approx(expected[0], rel=1e-9)
    assert -LawObjective(dist.law, sample)(dist.theta[None], ROW)[0] == pytest.approx(
        expected, rel=1e-7, abs=1e-9
    )


@pytest.mark.parametrize("name", ["weibull", "lognormal", "gamma"])
def test_truncation_does_not_cancel_into_an_optimum(name):
    """On these data each law runs off, and Pareto's from the entry bounds them all."""
    logs = np.random.default_rng(1).exponential(size=40) ** 1.5
    fit = lifelaws.fit(Data(10 * np.exp(logs), entry=np.full(40, 10)), name)
    pareto = stats.pareto(1 / logs.mean(), scale=10).logpdf(10 * np.exp(logs)).sum()
    assert fit.status == "boundary"
    assert fit.loglik <= pareto
    assert name != "lognormal" or fit.loglik > pareto - 0.01


@pytest.mark.parametrize(
    ("data", "status", "words"),
    [
        (Data(lower=[0, 0], upper=[1, 2]), "failed", "first inspected"),
        (Data(lower=[0, 0], upper=[3, 5], entry=[1, 2]), "failed", "first inspected"),
        (Data(lower=[0, 3], upper=[3, INF], count=[4, 9]), "failed", "only 1 time"),
        (Data(lower=[1], upper=[2], count=[10]), "boundary", "together between 1 and 2"),
        (Data(lower=[0, 1], upper=[1, 2], count=[5, 5]), "boundary", "shape goes to infinity"),
        (Data([5], entry=[4]), "unbounded", "failure at 5"),
    ],
)
def test_degenerate_data_get_an_honest_status(data, status, words):
    fit = lifelaws.fit(data, "weibull")
    assert fit.status == status
    assert words in fit.message
    assert np.isnan(fit.standard_errors["shape"])


def test_one_inspection_determines_one_parameter():
    fit = lifelaws.fit(Data(lower=[0, 3], upper=[3, INF], count=[4, 9]), "exponential")
    assert fit.params["rate"] == pytest.approx(np.log(13 / 9) / 3)


def test_a_shift_is_no_spike_without_an_exact_first_failure():
    edges = np.arange(2.0, 12)
    counts = np.round(1e6 * np.diff(shifted(2, 0.1, 2.5).cdf(np.append(edges, INF))))
    fit = lifelaws.fit(Data(lower=edges, upper=np.append(edges[1:], INF), count=counts), "shifted_weibull")
    assert fit.status == "interior"
    assert list(fit.params.values()) == pytest.approx([2, 0.1, 2.5], rel=1e-3)


def test_a_unit_censored_as_it_enters_changes_nothing():
    plain = lifelaws.fit([1, 2, 4], "weibull")
    assert lifelaws.fit(
        Data([1, 2, 4, 1e9], [1, 1, 1, 0], entry=[0, 0, 0, 1e9]), "weibull"
    ).loglik == pytest.approx(plain.loglik)


def test_a_trillion_survivors_cost_one_term():
    fit = lifelaws.fit(Data([10, 30, 55, 100], [1, 1, 1, 0], [1, 1, 1, 1e12]), "exponential")
    assert (fit.n, fit.status) == (10**12 + 3, "interior")
    assert fit.params["rate"] == pytest.approx(3e-14, rel=1e-5, abs=0)
    assert fit.standard_errors["rate"] == pytest.approx(3e-14 / np.sqrt(3), rel=1e-5, abs=0)


def test_a_large_mixed_sample_has_a_faithful_gauss_rule():
    sample, law = Samples.from_data(mixed(6, rows=40_000)), family("weibull")
    small = sample.condensed(150)
    assert small.n == sample.n
    assert small.width < sample.width / 5
    found = [Problem(PlainModel(law), one).solve(np.zeros((1, 2)), ROW) for one in (sample, small)]
    assert found[1].theta == pytest.approx(found[0].theta, abs=3e-3)  # a standard error


def test_rows_of_a_batch_keep_to_themselves():
    edges, counts = np.array([0, 1, 2, 3, INF]), np.array([[0, 5, 9, 6], [4, 0, 16, 0]])
    batch, law, theta = Samples.between(edges[:-1], edges[1:], counts), family("weibull"), np.ones((2, 2))
    assert (list(batch.first_failure), list(batch.failures)) == ([2, 1], [14, 20])
    for row, value in zip(counts, LawObjective(law, batch).value(theta, np.arange(2)), strict=True):
        data = Data(lower=edges[:-1], upper=edges[1:], count=row)
        assert -value == pytest.approx(plain_loglik(data, weibull(np.e, np.e)))


COUNTED = Data([0.4, 0.9, 1.3, 1.7, 2.2, 2.9, 4.1], count=[3, 1, 12, 7, 2, 9, 1])


def textbook(method, x, dist):
    n, i, u = len(x), np.arange(1, len(x) + 1), dist.cdf(x)
    values, ties = np.unique(u, return_counts=True)
    return {
        "mle": lambda: -dist.logpdf(x).sum(),
        "mps": lambda: -np.append(ties, 1) @ np.log(np.diff(values, prepend=0, append=1)) / (n + 1),
        "ls": lambda: ((u - i / (n + 1)) ** 2).sum(),
        "wls": lambda: ((n + 1) ** 2 * (n + 2) / (i * (n - i + 1)) * (u - i / (n + 1)) ** 2).sum(),
        "cvm": lambda: 1 / (12 * n) + ((u - (2 * i - 1) / (2 * n)) ** 2).sum(),
        "ad": lambda: -n - ((2 * i - 1) * np.log(u * (1 - u[::-1]))).mean(),
        "rtad": lambda: n / 2 - 2 * u.sum() - ((2 * i - 1) * np.log(1 - u[::-1])).mean(),
        "ltad": lambda: -3 * n / 2 + 2 * u.sum() - ((2 * i - 1) * np.log(u)).mean(),
        "pce": lambda: ((x - dist.ppf(i / (n + 1))) ** 2).sum(),
    }[method]()


@pytest.mark.parametrize("method", ESTIMATORS)
def test_counted_data_give_exactly_the_results_of_their_units(method):
    units = np.sort(expanded(COUNTED).lower)
    counted, single = (lifelaws.fit(data, "weibull", method=method) for data in (COUNTED, units))
    assert (counted.params, counted.standard_errors) == (single.params, single.standard_errors)
    assert (counted.loglik, counted.notes) == (single.loglik, single.notes)
    assert counted.goodness_of_fit() == single.goodness_of_fit()
    # The criterion on the units, as it is printed, has its minimum there.
    values = np.array([*counted.params.values()])
    least = textbook(method, units, weibull(*values))
    for move in np.vstack([np.eye(2), -np.eye(2)]):
        assert textbook(method, units, weibull(*values * (1 + 1e-5 * move))) > least
    objective = LawObjective(family("weibull"), Samples.of(units), method)
    assert objective.textbook(np.log(values)[None], ROW)[0] == pytest.approx(least)


@pytest.mark.parametrize("method", ["wls", "pce"])
def test_a_billion_counted_units_are_fitted_by_rank(method):
    edges = np.linspace(0, 1, 2001)
    fit = lifelaws.fit(
        Data(weibull(2, 3).ppf(edges[1:] - 1 / 4000), count=np.full(2000, 5e5)), "weibull", method=method
    )
    assert list(fit.params.values()) == pytest.approx([2, 3], rel=2e-3)
    assert 0 < fit.standard_errors["shape"] < 1e-4


def test_rank_nodes_sum_as_the_ranks_do():
    counts = np.array([1.0, 40_000, 3, 59_000, 996])
    owner, rank, weight = rank_nodes(counts)
    expected = np.add.reduceat(1 / np.arange(1, 100_001), (np.cumsum(counts) - counts).astype(int))
    assert np.bincount(owner, weight / rank) == pytest.approx(expected, rel=1e-7)
    assert len(rank) < 1000


@pytest.mark.parametrize("method", ["pce", "rtad", "ltad"])
def test_standard_errors_are_the_spread_of_the_estimates(method):
    truth = {"shape": 2, "scale": 3}
    samples = weibull(2, 3).rvs((1500, 200), random_state=1)
    spread = lifelaws.fit_many(samples, "weibull", truth, method=method)[list(truth)].std()
    typical = lifelaws.fit(weibull(2, 3).ppf(np.arange(1, 201) / 201), "weibull", method=method)
    assert list(typical.standard_errors.values()) == pytest.approx(list(spread), rel=0.07)


def test_other_estimators_say_why_they_do_not_apply():
    late = Data([2, 3, 5], entry=[1, 0, 0])
    assert "late entries" in not_applicable("cvm", Samples.from_data(late))
    assert not_applicable("cvm", Samples.from_data(COUNTED)) is None
    for data in (late, inspected(1)):
        with pytest.raises(lifelaws.InputError, match="complete samples only"):
            lifelaws.fit(data, "weibull", method="mps")
