"""Goodness of fit under censoring: the statistics by their definitions, and the tests' size and power."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

import lifelaws
from lifelaws.inference.testing.censored_goodness import distances
from lifelaws.inference.testing.goodness import edf_statistics


def one(lower, upper, counts):
    found = distances(*(np.atleast_2d(np.asarray(column, dtype=float)) for column in (lower, upper, counts)))
    return {name: value[0] for name, value in found.items()}


def test_a_complete_sample_has_the_classical_statistics():
    u = np.sort(np.random.default_rng(1).beta(1.3, 0.8, 30))
    assert one(u, u, np.ones(30)) == pytest.approx(edf_statistics(np.log(u / (1 - u))))
    assert one(u, u, np.ones(30))["ks"] == pytest.approx(stats.kstest(u, "uniform").statistic)


@pytest.mark.parametrize("seed", range(6))
def test_any_ranges_agree_with_quadrature(seed):
    generator = np.random.default_rng(seed)
    lower, upper = np.sort(generator.random((2, 12)), axis=0)
    lower[:2], upper[2:5], upper[9 + seed % 4 :] = 0, lower[2:5], 1
    counts = generator.integers(0, 4, 12) + (np.arange(12) > 8)
    knots = np.unique([0, *lower[counts > 0], *upper[counts > 0], 1])
    knots = knots[:-1] if (upper == 1).any() else knots

    def miss(u):
        shares = np.clip((u - lower) / np.maximum(upper - lower, 1e-200), 0, 1)
        return np.average(shares, weights=counts) - u

    def total(function):
        return counts.sum() * sum(integrate.quad(function, a, b)[0] for a, b in pairwise(knots))

    expected = {
        "ks": max(abs(miss(knot + side)) for knot in knots[1:] for side in (-1e-12, 1e-12)),
        "cvm": total(lambda u: miss(u) ** 2),
        "ad": total(lambda u: miss(u) ** 2 / (u * (1 - u))),
    }
    assert one(lower, upper, counts) == pytest.approx(expected)


def observed(kind, times, generator):
    n = len(times)
    if kind == "random":
        ends = generator.exponential(3, n)
        return lifelaws.Data(np.minimum(times, ends), times <= ends)
    if kind == "late":
        entry = generator.uniform(0, 1, n)
        return lifelaws.Data(times[times > entry], entry=entry[times > entry])
    if kind == "inspected":
        edges = np.array([0, 0.4, 0.8, 1.2, 1.6, 2.5, np.inf])
        cell = np.searchsorted(edges, times)
        return lifelaws.Data(lower=edges[cell - 1], upper=edges[cell])
    failures = np.sort(times.reshape(-1, 2).min(axis=1))[: n // 3]
    return lifelaws.Data.progressive(failures, [0] * (n // 3 - 1) + [n // 2 - n // 3], group_size=2)


KINDS = ["random", "late", "inspected", "progressive"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_wrong_law_is_rejected_in_any_unit(kind):
    generator = np.random.default_rng(2)
    data = observed(kind, 1.3 * generator.weibull(2.5, 90), generator)
    found = lifelaws.fit(data, "exponential").goodness_of_fit(99)
    assert [found[f"{name}_p_bootstrap"] for name in ("ks", "cvm", "ad")] == [0.01] * 3
    scaled = lifelaws.Data(
        lower=1e6 * data.lower, upper=1e6 * data.upper, count=data.count, entry=1e6 * data.entry
    )
    assert lifelaws.fit(scaled, "exponential").goodness_of_fit()["ad_censored"] == pytest.approx(
        found["ad_censored"]
    )


@pytest.mark.thorough
@pytest.mark.parametrize("kind", KINDS)
def test_the_p_values_of_a_true_law_are_uniform(kind):
    generator = np.random.default_rng(3)
    fits = (
        lifelaws.fit(observed(kind, generator.exponential(1, 48), generator), "exponential")
        for _ in range(20)
    )
    p = [fit.goodness_of_fit(39, seed)["ad_p_bootstrap"] for seed, fit in enumerate(fits)]
    assert stats.kstest(p, "uniform").pvalue > 0.01


def test_rare_failures_among_many_survivors_are_still_tested():
    times = [*np.linspace(0.9, 1, 12), 1.0]
    data = lifelaws.Data(times, [1] * 12 + [0], count=[1] * 12 + [10**7])
    found = lifelaws.fit(data, "exponential").goodness_of_fit(99)
    assert [found[f"{name}_p_bootstrap"] for name in ("ks", "cvm", "ad")] == [0.01] * 3


def test_a_law_that_fits_every_inspection_by_construction_is_not_tested():
    fit = lifelaws.fit(lifelaws.Data(lower=[0, 1, 2], upper=[1, 2, np.inf], count=[5, 9, 7]), "weibull")
    with pytest.warns(UserWarning, match="nothing is left to test"):
        assert "ad_p_bootstrap" not in fit.goodness_of_fit(99)
