"""Our sampler against two others that move points in batches: python benchmarks/samplers.py

Each is judged by its worst coordinate's mean squared error over seeds, in posterior variances, against a long
run. One over that is an effective number of draws, which counts bias too.
"""

import time
from pathlib import Path

import numpy as np
import pandas as pd

import lifelaws
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.sampled import posterior_density
from lifelaws.inference.bayes.sampler import sample
from lifelaws.inference.bayes.survey import Survey, survey
from lifelaws.inference.models.building import model_and_sample

SEEDS = 6


def _moved(z, heights, log_density, rng):
    """Differential evolution: each half steps along differences between points of the other."""
    halves = np.array_split(rng.permutation(len(z)), 2)
    for own, other in (halves, halves[::-1]):
        size = np.where(rng.random(len(own)) < 0.1, 1, 1.7 / np.sqrt(z.shape[1]))[:, None]
        trial = z[own] + size * (z[rng.choice(other, len(own))] - z[rng.choice(other, len(own))])
        found = log_density(trial)
        accepted = found - heights[own] > -rng.standard_exponential(len(own))
        z[own[accepted]], heights[own[accepted]] = trial[accepted], found[accepted]


def mixture(density: Density, found: Survey, rng: np.random.Generator) -> np.ndarray:
    return sample(density, found, 20_000, rng).z


def ensemble(density: Density, found: Survey, rng: np.random.Generator) -> np.ndarray:
    """256 walkers from the modes, for 400 steps of which half are warm-up."""
    modes = found.modes[rng.integers(len(found.modes.z), size=256)]
    z = modes.z + np.einsum("nij,nj->ni", modes.factor, rng.standard_normal(modes.z.shape))
    heights, kept = np.nan_to_num(density(z), nan=-np.inf), []
    for _ in range(400):
        _moved(z, heights, density, rng)
        kept.append(z.copy())
    return np.vstack(kept[200:])


def tempering(density: Density, found: Survey, rng: np.random.Generator) -> np.ndarray:
    """Sequential Monte Carlo: 2,000 particles from the prior, with 8 moves at each temperature."""
    z = np.empty((2000, len(density.axes)))
    for i, axis in enumerate(density.axes):
        z[:, i] = axis.coordinate(axis.prior.distribution().rvs(len(z), random_state=rng), density.first)
        if axis.prior.family == "gamma":  # on the log scale, as a vague gamma's draws underflow
            shape, rate = axis.prior.arguments.values()
            z[:, i] = (
                np.log(rng.gamma(shape + 1, 1 / rate, len(z))) - rng.standard_exponential(len(z)) / shape
            )
    power = 0.0
    while power < 1:
        loglik, step = np.nan_to_num(density.loglik(z), nan=-1e300), 1 - power
        while (weights := np.exp(step * (loglik - loglik.max()))).sum() ** 2 < (weights**2).sum() * (
            loglik > -1e300
        ).sum() / 2:
            step *= 0.7
        power, z = power + step, z[rng.choice(len(z), len(z), p=weights / weights.sum())]

        def tempered(z, power=power):
            return density.log_priors(z).sum(axis=1) + power * density.loglik(z)

        heights = tempered(z)
        for _ in range(8):
            _moved(z, heights, tempered, rng)
    return z


def cases():
    rng, raw = np.random.default_rng(1), Path(__file__).parents[1] / "data/raw"
    kevlar = lifelaws.read(raw / "kevlar.csv")
    wide, vague = "gamma(shape=1, rate=0.1)", "gamma(shape=0.001, rate=0.001)"
    yield "a bent ridge", kevlar, "exponentiated(weibull)", None, dict.fromkeys(["shape", "scale", "a"], wide)
    yield "a plateau", kevlar, "gompertz", None, {"alpha": vague, "beta": vague}
    broad = dict.fromkeys(["shape", "scale", "p"], "lognormal(mu=0, sigma=5)")
    yield "two modes", kevlar, "marshall_olkin(weibull)", None, broad
    x = pd.DataFrame(rng.standard_normal((100, 10)), columns=[f"x{i}" for i in range(10)])
    data = lifelaws.Data(np.exp(0.3 * x["x0"]) * rng.weibull(1.5, 100), covariates=x)
    priors = {"shape": wide, "scale": wide} | dict.fromkeys(x, "normal(mu=0, sigma=1)")
    yield "12 coordinates", data, "weibull", " + ".join(x), priors


if __name__ == "__main__":
    np.seterr(all="ignore")
    for name, data, law, effects, priors in cases():
        density = posterior_density(*model_and_sample(law, effects, data), priors)
        (found,) = survey(density)
        reference, line = sample(density, found, 100_000, np.random.default_rng(SEEDS)).z, []
        for sampler in (mixture, ensemble, tempering):
            start = time.process_time()
            means = [
                sampler(density, found, np.random.default_rng(seed)).mean(axis=0) for seed in range(SEEDS)
            ]
            seconds = (time.process_time() - start) / SEEDS
            error = (np.mean((means - reference.mean(axis=0)) ** 2, axis=0) / reference.var(axis=0)).max()
            line.append(f"{sampler.__name__} {1 / error / seconds:.0f} ({seconds:.2f} s)")
        print(f"{name}, {len(found.modes.z)} found; effective draws a second:", ", ".join(line), flush=True)
