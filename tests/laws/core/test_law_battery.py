"""One battery for every law."""

import numpy as np
import pytest
from sample_laws import NAMES, TAILS, across, assert_matches_reference, member
from scipy import integrate, stats

from lifelaws.laws.core.member import Member

every_law = pytest.mark.parametrize("name", NAMES)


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
