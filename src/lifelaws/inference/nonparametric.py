"""What the data say without a model: Kaplan-Meier, Nelson-Aalen and total time on test."""

from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.sample import Samples


def survival_after(samples: Samples) -> Array:
    """The Kaplan-Meier estimate just after each observation."""
    at_risk = np.cumsum(samples.weight[:, ::-1], axis=1)[:, ::-1]
    return np.cumprod(1 - samples.event * samples.weight / at_risk, axis=1)


def plotting_positions(samples: Samples) -> Array:
    """The middle of each observation's step in the estimated CDF: (i - 1/2)/n without censoring."""
    after = survival_after(samples)
    return 1 - (after + np.hstack([np.ones((len(samples), 1)), after[:, :-1]])) / 2


@dataclass(frozen=True)
class KaplanMeier:
    """At each distinct failure time. The 95% limits are Greenwood's on the log-log scale."""

    times: Array
    survival: Array
    lower: Array
    upper: Array
    cumulative_hazard: Array  # Nelson-Aalen


def kaplan_meier(sample: Samples) -> KaplanMeier:
    times, failures = np.unique(sample.times[0][sample.event[0]], return_counts=True)
    at_risk = (sample.n - np.searchsorted(sample.times[0], times)).astype(float)
    survival = np.cumprod(1 - failures / at_risk)
    with np.errstate(all="ignore"):
        spread = np.exp(
            1.959963984540054
            * np.sqrt(np.cumsum(failures / at_risk / (at_risk - failures)))
            / -np.log(survival)
        )
        return KaplanMeier(
            times, survival, survival**spread, survival ** (1 / spread), np.cumsum(failures / at_risk)
        )


def total_time_on_test(sample: Samples) -> tuple[Array, Array]:
    """The scaled TTT curve from (0, 0) to (1, 1). Under censoring it integrates the Kaplan-Meier
    estimate, and both axes are scaled to the last failure."""
    failed = sample.event[0]
    survival = np.append(1, survival_after(sample)[0][failed])
    area = np.append(0, np.cumsum(survival[:-1] * np.diff(sample.times[0][failed], prepend=0)))
    return (1 - survival) / (1 - survival[-1]), area / area[-1]
