"""Residuals for each row of the data, from the cumulative hazard that its unit has borne since entry."""

import numpy as np

from lifelaws.data import Data
from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.random_streams import replicate_uniforms

KINDS = ("cox_snell", "quantile", "deviance")


def _mean_within(start: Array, width: Array) -> Array:
    """Of a standard exponential variable that lies in this interval."""
    part = np.where(width < 1e-4, width / 2, 1 - np.nan_to_num(width / np.expm1(width)))
    return start + part


def _deviance(start: Array, width: Array, sample: Samples) -> Array:
    """Against the model in which each unit's hazard is multiplied by whatever suits it best."""
    exact = 2 * (start - 1 - np.log(start))
    best = np.log1p(width / start)  # the interval's width under that factor
    saturated = np.where((start > 0) & (width < np.inf), np.log(-np.expm1(-best)) - best * start / width, 0)
    within = 2 * (saturated + start - np.log(-np.expm1(-width)))
    squared = np.where(sample.event[0], np.where(width > 0, within, exact), 2 * start)
    early = sample.event[0] & (_mean_within(start, width) < 1)
    return np.where(early, 1, -1) * np.sqrt(np.maximum(squared, 0))


def _normal_scores(hazard: Array) -> Array:
    from scipy.special import ndtri_exp

    return -ndtri_exp(-hazard)


@np.errstate(all="ignore")
def residuals(fit: Estimate, data: Data, kind: str, seed: int = 0) -> Array:
    """NaN for a row that was left out."""
    if kind not in KINDS:
        raise InputError(f"residuals are {', '.join(map(repr, KINDS))}, not {kind!r}. {suggest(kind, KINDS)}")
    fit.require_values()
    sample, total = fit.problem.samples, len(data.count)
    if sample.row is None:
        sample = Samples.from_rows(data, np.arange(total))
    assert sample.row is not None
    entry, start, end = (
        np.where(ages > 0, -fit.problem.model.at("log_sf", ages, fit.theta[None], sample), 0)[0]
        for ages in (sample.alive_from, sample.alive_until, sample.times)
    )
    start, width = np.maximum(start - entry, 0), np.maximum(end - start, 0)
    if kind == "quantile":
        draws = replicate_uniforms(seed, ["residuals"], range(1), total)[0, sample.row[0]]
        found = _normal_scores(start - np.log1p(draws * np.where(sample.event[0], np.expm1(-width), -1)))
    else:
        found = _deviance(start, width, sample) if kind == "deviance" else _mean_within(start, width)
    by_row = np.full(total, np.nan)
    by_row[sample.row[0]] = found
    return by_row
