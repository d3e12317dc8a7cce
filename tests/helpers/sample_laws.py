"""A law of every kind, members of them at seeded values, and their check against mpmath."""

import zlib

import numpy as np
import reference

from lifelaws.laws.catalogue import NAMED, family
from lifelaws.laws.catalogue.baselines import BASELINES
from lifelaws.laws.catalogue.generators import GENERATORS
from lifelaws.laws.core.member import Member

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
