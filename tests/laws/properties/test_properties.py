"""Moments, entropies, information and shapes, against closed forms, SciPy and mpmath."""

import math

import numpy as np
import pytest
from mpmath import mp
from scipy import integrate, special, stats

from lifelaws.errors import InputError
from lifelaws.laws.catalogue import NAMED
from lifelaws.laws.catalogue.baselines import BASELINES
from lifelaws.laws.catalogue.generators import GENERATORS
from lifelaws.laws.properties.moments import information
from lifelaws.laws.public import family_of, member_of, model

INF = math.inf
EULER = np.euler_gamma


def law(name, *values):
    family = model(name)
    return family(**dict(zip(family.parameters, values, strict=True)))


def close(expected, rel=1e-8):
    return pytest.approx(expected, rel=rel, abs=0)


IN_SCIPY = [
    (("exponential", 2.5), stats.expon(scale=0.4)),
    (("weibull", 0.3, 1e6), stats.weibull_min(0.3, scale=1e6)),
    (("weibull", 12, 1e-9), stats.weibull_min(12, scale=1e-9)),
    (("gamma", 0.05, 3), stats.gamma(0.05, scale=3)),
    (("gamma", 400, 3), stats.gamma(400, scale=3)),
    (("lognormal", 1, 2.5), stats.lognorm(2.5, scale=math.e)),
    (("lomax", 4.5, 2), stats.lomax(4.5, scale=2)),
    (("frechet", 4.2, 2), stats.invweibull(4.2, scale=2)),
    (("log_logistic", 6, 2), stats.fisk(6, scale=2)),
    (("shifted_weibull", 2.5, 1, 7), stats.weibull_min(2.5, loc=7)),
]


@pytest.mark.parametrize(("member", "frozen"), IN_SCIPY)
def test_moments_and_entropy_match_scipy(member, frozen):
    dist = law(*member)
    mean, variance, skewness, excess = frozen.stats("mvsk")
    assert [dist.mean(), dist.var(), dist.skewness(), dist.kurtosis()] == close(
        [mean, variance, skewness, excess + 3], 1e-7
    )
    assert dist.entropy() == close(frozen.entropy())


@pytest.mark.parametrize("name", ["lomax", "frechet", "log_logistic"])
@pytest.mark.parametrize("shape", [1, 2, 3.7])
def test_heavy_tails_lose_their_moments_at_the_shape(name, shape):
    dist = law(name, shape, 2)
    assert [dist.moment(shape + extra) for extra in (0, 1e-3, 1)] == [INF] * 3
    for r in (shape / 2, shape - 1e-3):
        exact = {
            "lomax": shape * special.beta(r + 1, shape - r),
            "frechet": special.gamma(1 - r / shape),
            "log_logistic": special.beta(1 + r / shape, 1 - r / shape),
        }[name]
        assert dist.moment(r) == close(2**r * exact, 1e-6)


def test_what_rests_on_a_missing_moment():
    no_mean, no_variance, no_third = (law("lomax", shape, 1) for shape in (0.8, 1.5, 2.5))
    assert no_mean.mean() == no_mean.var() == no_mean.mean_deviation("median") == INF
    assert no_variance.std() == no_third.skewness() == no_third.kurtosis() == INF
    assert math.isnan(no_variance.skewness())
    assert no_mean.incomplete_moment(1, upper=5) == close(stats.lomax(0.8).expect(ub=5))
    assert no_mean.incomplete_moment(1, lower=5) == INF
    assert no_mean.order_statistic_moment(1, 3) == close(1 / 1.4)
    assert no_mean.order_statistic_moment(3, 3) == INF


def test_negative_and_high_orders():
    dist = law("weibull", 2, 3)
    for r in (-1.9, -0.5, 0, 0.5, 50, 150):
        assert dist.moment(r) == close(3.0**r * special.gamma(1 + r / 2))
    assert dist.moment(-2) == dist.moment(-3) == INF
    assert law("lognormal", 0, 6).moment(5) == close(math.exp(450))


def test_first_central_moment_is_zero():
    assert law("weibull", 2, 3).central_moment(1) == 0


@pytest.mark.parametrize("scale", [1e-120, 1e120])
def test_standardised_moments_do_not_depend_on_the_unit(scale):
    dist = law("gamma", 4, scale)
    assert [dist.skewness(), dist.kurtosis()] == close([1, 4.5])


def test_narrow_law_keeps_its_variance():
    assert law("lognormal", 3, 1e-5).var() == close(math.exp(6 + 1e-10) * math.expm1(1e-10), 1e-6)


def test_incomplete_moments():
    dist = law("gamma", 2.5, 1)
    for lower, upper in ((0, 1e-8), (0.5, 4), (3, INF), (200, INF), (-1, 2)):
        exact = mp.gammainc(4.5, max(lower, 0), upper) / mp.gamma(2.5)
        assert dist.incomplete_moment(2, lower, upper) == close(float(exact))
    assert dist.incomplete_moment(2, 3, 3) == 0


def test_a_limit_within_rounding_of_a_cut():
    for upper in math.log(1 + math.e) * (1 + np.arange(-3, 4) * 2.0**-52):  # where the log odds are 1
        assert law("exponential", 1).incomplete_moment(0, upper=upper) == close(special.expit(1))


def test_mgf_where_it_exists():
    for t in (-1e4, -3, 0, 0.2, 0.499):
        assert law("gamma", 3, 2).mgf(t) == close((1 - 2 * t) ** -3, 1e-7)
    assert law("beta(exponential)", 1, 2, 3).mgf(0.5) == close(special.beta(2, 2.5) / special.beta(2, 3))
    exact = mp.quad(lambda u: (1 + u / 0.5) ** 10 * mp.exp(-u), [0, 10, mp.inf])
    assert law("gompertz", 1, 2).mgf(20) == close(float(exact))
    assert law("lomax", 0.5, 1).mgf(-1) == close(stats.lomax(0.5).expect(lambda x: np.exp(-x)), 1e-7)


@pytest.mark.parametrize(
    ("member", "t"),
    [
        (("exponential", 2), 2),
        (("exponential", 2), 2.001),
        (("gamma", 0.5, 1), 1),
        (("gamma", 3, 1), 1.01),
        (("lindley", 0.7), 0.7),
        (("weibull", 0.9, 1), 1e-3),
        (("weibull", 0.999, 1), 0.01),
        (("lognormal", 0, 0.1), 1e-6),
        (("lomax", 50, 1), 1e-6),
        (("gompertz_lindley", 0.9, 4), 0.9),
    ],
)
def test_mgf_that_does_not_exist(member, t):
    assert law(*member).mgf(t) == INF


@pytest.mark.parametrize(
    ("rank", "n"), [(1, 1), (2, 5), (1, 10**6), (300, 1000), (37_000, 10**5), (5000, 5000)]
)
def test_exponential_order_statistics(rank, n):
    gaps = 1 / np.arange(n, n - rank, -1.0)
    dist = law("exponential", 1)
    assert dist.order_statistic_moment(rank, n) == close(gaps.sum())
    assert dist.order_statistic_moment(rank, n, 2) == close(gaps.sum() ** 2 + gaps @ gaps)


def test_renyi_entropy():
    for r in (0.05, 0.5, 2, 40):
        assert law("exponential", 3).renyi_entropy(r) == close(math.log(r) / (r - 1) - math.log(3))
    assert law("weibull", 0.5, 1).renyi_entropy(2) == -INF
    assert law("lomax", 1, 1).renyi_entropy(0.5) == INF
    dist = law("weibull", 1.7, 2)
    assert [dist.renyi_entropy(1 + step) for step in (-1e-12, 0, 1e-12)] == close([dist.entropy()] * 3, 1e-7)


def test_mean_deviations():
    dist = law("exponential", 0.5)
    assert dist.mean_deviation("mean") == close(4 / math.e)
    assert dist.mean_deviation("median") == close(2 * math.log(2))


def test_information_in_closed_form():
    k, s = 1.7, 2.5
    weibull = [[((1 - EULER) ** 2 + math.pi**2 / 6) / k**2, (EULER - 1) / s], [(EULER - 1) / s, (k / s) ** 2]]
    np.testing.assert_allclose(law("weibull", k, s).information(), weibull, rtol=1e-8)
    gamma = [[special.polygamma(1, k), 1 / s], [1 / s, k / s**2]]
    np.testing.assert_allclose(law("gamma", k, s).information(), gamma, rtol=1e-7)
    np.testing.assert_allclose(law("lognormal", -1, 2).information(), [[0.25, 0], [0, 0.5]], atol=1e-9)


@pytest.mark.parametrize("shape", [2.05, 2.3, 5])
def test_information_about_a_shift(shape):
    exact = (shape - 1) ** 2 * special.gamma(1 - 2 / shape)
    assert law("shifted_weibull", shape, 1, 3).information()[2, 2] == close(exact, 1e-6)


def test_an_irregular_shift_has_no_information():
    matrix = law("shifted_weibull", 1.5, 1, 3).information()
    assert np.isnan(matrix[2]).all()
    assert np.isfinite(matrix[:2, :2]).all()


@pytest.mark.parametrize("end", [0.01, 0.37, 1.234])
def test_information_under_censoring(end):
    dist = law("exponential", 2)
    assert information(member_of(dist), lambda x: np.exp(-end * x))[0, 0] == close(2 / (2 + end) / 4)
    assert information(member_of(dist), lambda x: 1.0 * (x < end))[0, 0] == close(dist.cdf(end) / 4, 1e-6)


@pytest.mark.parametrize(
    ("member", "density", "hazard"),
    [
        (("exponential", 1e-9), "decreasing", "constant"),
        (("weibull", 0.999, 1), "decreasing", "decreasing"),
        (("weibull", 3, 1e9), "unimodal", "increasing"),
        (("gamma", 1, 2), "decreasing", "constant"),
        (("gamma", 500, 2), "unimodal", "increasing"),
        (("lognormal", 0, 1), "unimodal", "unimodal"),
        (("lognormal", 0, 0.1), "unimodal", "increasing"),  # its peak lies past the stated window
        (("log_logistic", 1.01, 1), "unimodal", "unimodal"),
        (("chen", 1, 0.5), "decreasing", "bathtub"),
        (("gompertz", 1, 1e-9), "decreasing", "increasing"),
        (("flexible_weibull", 0.0685, 1.607), "unimodal", "increasing-decreasing-increasing"),
    ],
)
def test_shapes(member, density, hazard):
    dist = law(*member)
    assert (dist.density_shape(), dist.hazard_shape()) == (density, hazard)


@pytest.mark.parametrize(
    ("member", "mode"),
    [
        (("weibull", 2, 3), 3 / math.sqrt(2)),
        (("weibull", 0.5, 3), 0),
        (("exponential", 3), 0),
        (("gamma", 1.001, 2), 0.002),
        (("lognormal", 1, 0.5), math.exp(0.75)),
        (("lognormal", 0, 8), math.exp(-64)),
        (("gompertz", 0.1, 2), math.log(20) / 2),
        (("gompertz", 3, 2), 0),
        (("shifted_weibull", 2, 1, 5), 5 + math.sqrt(0.5)),
    ],
)
def test_mode(member, mode):
    assert law(*member).mode() == close(mode)


def test_glaser():
    x = np.array([0.1, 2, 30])
    np.testing.assert_allclose(law("gamma", 3, 2).glaser(x), 0.5 - 2 / x, rtol=1e-9)


def assert_sane(dist):
    """Against Gauss-Legendre quadrature of the quantile function, which shares none of the cuts."""
    low, median, high = dist.ppf([0.1, 0.5, 0.9])
    middle = integrate.fixed_quad(dist.ppf, 0.1, 0.9, n=200)[0]
    assert dist.incomplete_moment(1, low, high) == close(middle, 1e-6)
    mean, deviation = dist.mean(), dist.mean_deviation("median")
    if math.isfinite(mean):
        assert abs(mean - median) <= deviation <= dist.std()
    assert dist.stress_strength(dist) == close(0.5)
    assert median + dist.mean_residual_life(median) == close(dist.tail_value_at_risk(0.5), 1e-6)
    assert dist.renyi_entropy(0.9) > dist.entropy()
    assert dist.mgf(0.1 / median) >= math.exp(0.1 * mean / median)  # Jensen's inequality
    assert dist.pdf(dist.mode()) >= dist.pdf([low, median, high]).max()
    assert max(dist.hazard_shape().count("-"), dist.density_shape().count("-")) <= 4  # noise would give more
    regular = [name != member_of(dist).law.threshold for name in dist.law.parameters]
    matrix = dist.information()[np.ix_(regular, regular)]
    spread = np.sqrt(np.diag(matrix))
    assert np.linalg.eigvalsh(matrix / np.outer(spread, spread)).min() > -1e-9


@pytest.mark.parametrize("name", [*BASELINES, *NAMED, *(f"{generator}(weibull)" for generator in GENERATORS)])
def test_every_law_is_sane(name):
    inner = family_of(name)
    assert_sane(model(name)(**inner.values(np.linspace(0.4, -0.3, len(inner.parameters)))))


@pytest.mark.parametrize(
    "member",
    [
        ("marshall_olkin_gompertz", 0.8023, 1.3082, 59.89),
        ("mcdonald_gompertz", 7.15e-6, 8.09, 219.5, 0.45, 0.0423),
        ("beta_gompertz", 12.78, 3.51, 1e8, 8.6e-4),
        ("beta_generalized_exponential", 51.28, 0.1333, 0.0735, 1e8),
        ("exponentiated_generalized_nh", 0.0639, 3394, 10.74, 2404),
        ("exponentiated_nh", 0.1237, 4.76e7, 4389),
        ("flexible_weibull", 0.002835, 82.56),
    ],
)
def test_extreme_fits_are_sane(member):
    assert_sane(law(*member))


@pytest.mark.parametrize(
    "call",
    [
        lambda d: d.central_moment(1.5),
        lambda d: d.central_moment(math.nan),
        lambda d: d.mean_deviation("mode"),
        lambda d: d.order_statistic_moment(4, 3),
        lambda d: d.order_statistic_moment(1.5, 3),
        lambda d: d.renyi_entropy(0),
        lambda d: d.renyi_entropy(INF),
        lambda d: d.incomplete_moment(1, 3, 2),
        lambda d: d.moment(math.nan),
    ],
)
def test_impossible_requests_are_refused(call):
    with pytest.raises(InputError):
        call(law("weibull", 2, 3))
