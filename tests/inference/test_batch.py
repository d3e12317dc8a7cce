import numpy as np
import pytest
from scipy import stats

import lifelaws
from lifelaws.engine.eigen import symmetric_eigen
from lifelaws.inference import batch
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.gauss_rule import POINTS, by_gauss_rule


@pytest.mark.parametrize("k", [1, 2, 4, 9])
def test_eigenpairs_agree_with_lapack_and_ignore_their_neighbours(k):
    generator = np.random.default_rng(k)
    scale = 10 ** generator.uniform(-6, 6, (37, k, 1))
    matrices = generator.normal(size=(37, k, k)) * scale * scale.mT
    matrices += matrices.mT
    matrices[:3] = np.zeros((k, k)), np.eye(k), np.ones((k, k))
    values, vectors = symmetric_eigen(matrices.transpose(1, 2, 0))
    size = np.abs(matrices).max(axis=(1, 2)) + 1e-300
    np.testing.assert_allclose(np.sort(values, 0) / size, np.linalg.eigvalsh(matrices).T / size, atol=1e-13)
    rebuilt = np.einsum("jar,jr,jbr->abr", vectors, values, vectors)
    np.testing.assert_allclose(rebuilt / size, matrices.transpose(1, 2, 0) / size, atol=1e-13)
    alone = symmetric_eigen(matrices[20:21].transpose(1, 2, 0))
    np.testing.assert_equal(alone, (values[:, 20:21], vectors[:, :, 20:21]))


@pytest.mark.parametrize("pieces", [1, 2, 4])
@pytest.mark.parametrize("decimals", [15, 1, 0])
def test_the_gauss_rule_has_the_samples_likelihood_even_with_ties(pieces, decimals):
    times = np.round(stats.gamma(2).rvs((5, 150), random_state=1), decimals) + 0.01
    times[0] = 3
    small = by_gauss_rule(Samples.of(times), pieces)
    law = stats.weibull_min(1.7, scale=2)
    assert small.times.shape == (5, POINTS)
    np.testing.assert_allclose(
        (small.weight * law.logpdf(small.times)).sum(axis=1), law.logpdf(times).sum(axis=1), rtol=1e-10
    )


@pytest.mark.parametrize(
    ("model", "truth"),
    [
        ("exponentiated_generalized_nh", {"alpha": 1.7, "lam": 1, "beta": 1, "gamma": 2}),
        ("burr_xii", None),
        ("flexible_weibull", {"alpha": 0.2, "beta": 0.1}),
    ],
)
def test_travelling_on_the_gauss_rule_loses_no_likelihood(model, truth, monkeypatch):
    law = lifelaws.model(model)
    truth = truth or dict.fromkeys(law.parameters, 0.7)
    samples = law(**truth).rvs((100, 120), random_state=2)
    quick = lifelaws.fit_many(samples, model, truth)
    monkeypatch.setattr(batch, "summable", lambda problem: np.arange(0))
    plain = lifelaws.fit_many(samples, model, truth)
    np.testing.assert_allclose(quick.loglik, plain.loglik, atol=1e-5)
    assert list(quick.status) == list(plain.status)
