"""One battery for every law."""

import zlib

import numpy as np
import pytest
import reference
from scipy import integrate, stats

from lifelaws.laws.baselines import BASELINES
from lifelaws.laws.catalogue import NAMED, family
from lifelaws.laws.generators import GENERATORS
from lifelaws.laws.member import Member

NAMES = [
    *BASELINES,
    *NAMED,
    *(f"{generator}(weibull)" for generator in GENERATORS),
    "marshall_olkin(exponentiated(lomax))",
    "kumaraswamy(lognormal)",
    "transmuted(beta(frechet))",
    "poisson_min(gamma)",
    "topp_leone(log_logistic)",
    "kumaraswamy(inverse(sine(gompertz)))",
    "inverse(power(beta(lomax)))",
]
TAILS = np.array([1e-100, 1e-20, 1e-6, 0.03, 0.4])
every_law = pytest.mark.parametrize("name", NAMES)


def member(name, draw=0, spread=0.7):
    law = family(name)
    theta = np.random.default_rng([zlib.crc32(name.encode()), draw]).uniform(
        -spread, spread, len(law.parameters)
    )
    return Member(law, law.values(theta))


def across(dist):
    """Points from far in the lower tail to far in the upper, as far as floating point holds them."""
    x = np.concatenate([dist.ppf(TAILS), dist.isf(TAILS)])
    return x[(x > 1e-300 + dist.shift * 1.001) & (x < 1e300)]


def assert_matches_reference(dist, x, digits=400):
    log_pdf, log_cdf, log_sf = np.array([reference.logs(dist.law.name, v, dist.params, digits) for v in x]).T
    expected = {
        "pdf": np.exp(log_pdf),
        "cdf": np.exp(log_cdf),
        "sf": np.exp(log_sf),
        "logcdf": log_cdf,
        "logsf": log_sf,
        "hazard": np.exp(log_pdf - log_sf),
        "cumhazard": -log_sf,
    }
    for method, values in expected.items():
        np.testing.assert_allclose(getattr(dist, method)(x), values, rtol=1e-9, atol=1e-305, err_msg=method)
    np.testing.assert_allclose(dist.logpdf(x), log_pdf, rtol=1e-9, atol=1e-9)


@every_law
def test_agrees_with_mpmath_in_both_tails(name):
    dist = member(name)
    assert_matches_reference(dist, across(dist), digits=600)


@every_law
def test_density_integrates_to_one(name):
    dist = member(name, 1)
    cuts = np.log(dist.ppf([1e-11, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-4, 1 - 1e-11]) - dist.shift * (1 - 1e-15))
    pieces = integrate.tanhsinh(
        lambda t: dist.pdf(np.exp(t) + dist.shift) * np.exp(t), cuts[:-1], cuts[1:], atol=1e-9
    )
    assert pieces.integral.sum() == pytest.approx(1, abs=1e-4 if dist.shift else 1e-8)


@every_law
@pytest.mark.parametrize("draw", range(3))
def test_quantile_inverts_the_cdf(name, draw):
    dist = member(name, draw, spread=2)
    for quantile, probability in ((dist.ppf, dist.cdf), (dist.isf, dist.sf)):
        x = quantile(TAILS)
        held = (x > 1e-300 + dist.shift * 1.001) & (x < 1e300)
        np.testing.assert_allclose(probability(x[held]), TAILS[held], rtol=1e-9)


@every_law
def test_density_is_the_slope_of_the_cdf(name):
    dist = member(name, 2)
    x = dist.ppf([0.1, 0.5, 0.9])
    slope = (dist.cdf(x * (1 + 1e-6)) - dist.cdf(x * (1 - 1e-6))) / (2e-6 * x)
    np.testing.assert_allclose(dist.pdf(x), slope, rtol=1e-6)


@every_law
def test_samples_pass_kolmogorov_smirnov(name):
    dist = member(name, 3)
    assert stats.kstest(dist.rvs(2000, random_state=1), dist.cdf).pvalue > 1e-3


@every_law
def test_ends_of_the_support(name):
    dist = member(name)
    x = [-1, 0, np.inf, np.nan]
    np.testing.assert_array_equal(dist.cdf(x), [0, 0, 1, np.nan])
    np.testing.assert_array_equal(dist.sf(x), [1, 1, 0, np.nan])
    np.testing.assert_array_equal(dist.pdf([-1, np.inf]), [0, 0])
    np.testing.assert_array_equal(dist.ppf([0, 1, 2]), [dist.shift, np.inf, np.nan])
    wide = np.logspace(-300, 300, 121)
    assert np.all(np.diff(dist.cdf(wide)) >= 0)
    assert not np.isnan(dist.logpdf(wide)).any()


@pytest.mark.parametrize("name", [name for name in NAMES if name not in ("chen", "lindley")])
def test_scale_families_absorb_a_change_of_unit(name):
    dist = member(name)
    theta = dist.law.chain.rescaled(dist.theta, np.log(1e6))
    rescaled = Member(dist.law, dist.law.values(theta, first=dist.first * 1e6))
    assert rescaled.ppf([0.1, 0.9]) == pytest.approx(1e6 * dist.ppf([0.1, 0.9]), rel=1e-9)
