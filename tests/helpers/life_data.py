"""Made-up data in every form of observation, and a plain SciPy likelihood for them."""

import shutil
import subprocess

import numpy as np
import pytest

from lifelaws.data import Data


def mixed(seed, rows=60, late=True, counted=True, shift=0.0):
    """Weibull lifetimes, each exact or censored to the left, to the right or to an interval."""
    rng = np.random.default_rng(seed)
    entry = rng.uniform(0, 1.5, rows) * (rng.random(rows) < 0.5) * late
    times = 2 * ((entry / 2) ** 1.5 + rng.exponential(size=rows)) ** (1 / 1.5)
    before, after = entry + (times - entry) * rng.uniform(0.3, 1, rows), times * rng.uniform(1, 1.8, rows)
    kind = rng.integers(4, size=rows)
    lower, upper = np.choose(kind, [times, before, 0, before]), np.choose(kind, [times, np.inf, after, after])
    count = rng.integers(1, 5, rows) if counted else None
    return Data(
        lower=lower + shift * (lower > 0), upper=upper + shift, count=count, entry=entry + shift * (entry > 0)
    )


def inspected(seed, rows=60, late=False):
    """Weibull lifetimes between each unit's own visits, which end at the fourth."""
    rng = np.random.default_rng(seed)
    entry = rng.uniform(0, 1.5, rows) * (rng.random(rows) < 0.7) * late
    times = 2 * ((entry / 2) ** 1.5 + rng.exponential(size=rows)) ** (1 / 1.5)
    visits = entry[:, None] + np.cumsum(rng.uniform(0.2, 1.4, (rows, 4)), axis=1)
    visits = np.column_stack([entry, visits, np.full(rows, np.inf)])
    following = (visits < times[:, None]).sum(axis=1)
    units = np.arange(rows)
    return Data(lower=visits[units, following - 1], upper=visits[units, following], entry=entry)


def expanded(data):
    units = np.random.default_rng(0).permutation(
        np.repeat(np.arange(len(data.count)), data.count.astype(int))
    )
    return Data(lower=data.lower[units], upper=data.upper[units], entry=data.entry[units])


def plain_terms(data, dist):
    with np.errstate(all="ignore"):
        chance = np.where(data.exact, dist.pdf(data.lower), dist.sf(data.lower) - dist.sf(data.upper))
        return np.log(chance / dist.sf(data.entry))


def plain_loglik(data, dist):
    return data.count @ plain_terms(data, dist)


def from_r(data, script):
    """The numbers that a script prints, given the data as `d` with NA for open ends."""
    table = np.column_stack(
        [np.where(data.left_censored, np.nan, data.lower), data.upper, data.count, data.entry]
    )
    text = "\n".join(" ".join(f"{v:.17g}" if np.isfinite(v) else "NA" for v in row) for row in table)
    start = "library(survival); options(digits=15); d <- read.table('stdin', col.names=c('l','u','w','e')); "
    done = shutil.which("Rscript") and subprocess.run(
        ["Rscript", "-e", start + script], input=text, capture_output=True, text=True
    )
    if not done or "no package called" in done.stderr:
        pytest.skip("needs R with survival")
    assert done.returncode == 0, done.stderr
    return np.array(done.stdout.split(), dtype=float)
