"""What the data say without a model: Kaplan-Meier, Turnbull, the observed hazard and total time on test."""

from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.nonparametric import turnbull
from lifelaws.inference.samples import Samples, starts_a_run
from lifelaws.laws.core.member import Member

_Z_95 = 1.959963984540054
_FAILURES_IN_A_BIN, _MOST_BINS = 8, 20


def at_risk(samples: Samples) -> Array:
    """The units under observation just before each observation leaves, in the order of the sample."""
    remaining = np.cumsum(samples.weight[:, ::-1], axis=1)[:, ::-1]
    if samples.entry is None:
        return remaining
    # An entry follows every failure at its time, and one that is censored at once is never at risk.
    weight = samples.weight * (samples.times > samples.entry)
    ages, change = np.hstack([samples.times, samples.entry]), np.hstack([-weight, weight])
    order = np.argsort(ages, axis=1, kind="stable")
    present = np.empty(ages.shape)
    np.put_along_axis(present, order, np.cumsum(np.take_along_axis(change, order, 1), axis=1), 1)
    return present[:, : samples.width] + weight


def failing_share(samples: Samples) -> Array:
    """The share of those at risk that fails at each observation."""
    failing = samples.event * samples.weight
    return failing / np.where(failing > 0, np.maximum(at_risk(samples), failing), 1)


def survival_after(samples: Samples) -> Array:
    """The Kaplan-Meier estimate just after each observation, with intervals taken at their upper bounds."""
    return np.cumprod(1 - failing_share(samples), axis=1)


def plotting_positions(samples: Samples) -> Array:
    """The middle of each observation's step in that estimate of the CDF: (i - 1/2)/n without censoring."""
    after = survival_after(samples)
    return 1 - (after + np.hstack([np.ones((len(samples), 1)), after[:, :-1]])) / 2


@dataclass(frozen=True)
class SurvivalCurve:
    """Survival from `origin` to `end`. It falls to `survival` somewhere in each (start, time], which is a
    single time for an exact failure. The limits are Greenwood's on the log-log scale."""

    method: str
    starts: Array
    times: Array
    survival: Array
    lower: Array
    upper: Array
    cumulative_hazard: Array  # Nelson-Aalen's beside Kaplan-Meier
    origin: float
    end: float
    notes: tuple[str, ...]
    is_partial: bool  # failures before the origin or after the end are left out

    @property
    def before(self) -> Array:
        """Survival just before each step."""
        return np.append(1, self.survival)[:-1]

    def fitted(self, dist: Member, times: Array) -> Array:
        """What the curve estimates, were this law true: survival, given survival to the origin."""
        return np.exp(np.minimum(dist.logsf(times) - dist.logsf(self.origin), 0))

    def points(self) -> tuple[Array, Array]:
        """Plotting positions: the middle of the step at an exact time, and the top at an interval's end."""
        exact = self.starts == self.times
        shown = exact | (self.survival > 0)
        share = 1 - np.where(exact, (self.before + self.survival) / 2, self.survival)
        return self.times[shown], share[shown]

    def quantile(self, share: float) -> float:
        """The first time by which this share has failed, or NaN."""
        return float(next(iter(self.times[self.survival <= 1 - share + 1e-12]), np.nan))

    def binned(self, edges: Array) -> Array:
        """The probability of each bin, with that of a step spread evenly over its interval."""
        mass, exact = self.before - self.survival, self.starts == self.times
        starts, ends = self.starts[~exact, None], self.times[~exact, None]
        passed = np.clip((edges - starts) / (ends - starts), 0, 1)
        return np.histogram(self.times[exact], edges, weights=mass[exact])[0] + mass[~exact] @ np.diff(passed)


def _stretch(sample: Samples, times: Array, fatal: Array) -> tuple[slice, float, float, tuple[str, ...]]:
    """The steps to use, their origin and end, and what a reader must be told of that.

    With late entry, all who are at risk may fail before others arrive. An estimate is 0 from there on, so
    the longest stretch between such times is taken, given survival to its start.
    """
    entries = sample.alive_from[0][sample.times[0] > sample.alive_from[0]]
    cuts = np.unique([0, *(np.flatnonzero(fatal) + 1), len(times)])
    longest = int(np.argmax(np.diff(cuts))) if len(times) else 0
    first, stop = cuts[longest], cuts[min(longest + 1, len(cuts) - 1)]
    origin = float(entries[entries >= (times[first - 1] if first else 0)].min(initial=sample.times[0, -1]))
    notes = []
    if origin > 0:
        notes.append(f"The estimate is of survival beyond {origin:g}, given survival to that age.")
    if first:
        notes.append(f"It starts there because all the units at risk had failed by {times[first - 1]:g}.")
    end = float(sample.times[0, -1])
    if stop < len(times):
        end = float(times[stop - 1])
        notes.append(f"The estimate ends at {end:g}, where all the units at risk had failed.")
    return slice(first, stop), origin, end, tuple(notes)


def _risk_table(sample: Samples) -> tuple[Array, Array, Array]:
    """Each distinct failure time, with its failures and the units at risk."""
    failed = sample.event[0]
    times = sample.times[0, failed]
    if not len(times):
        return times, times, times
    (first,) = np.nonzero(starts_a_run(times[None])[0])
    return times[first], np.add.reduceat(sample.weight[0, failed], first), at_risk(sample)[0, failed][first]


def kaplan_meier(sample: Samples, z: float = _Z_95) -> SurvivalCurve:
    assert not sample.inspected
    times, failures, risk = _risk_table(sample)
    steps, origin, end, notes = _stretch(sample, times, failures == risk)
    partial = len(times[steps]) < len(times)
    times, failures, risk = times[steps], failures[steps], risk[steps]
    with np.errstate(all="ignore"):
        survival = np.cumprod(1 - failures / risk)
        error = np.sqrt(np.cumsum(failures / risk / (risk - failures)))
        spread = np.exp(z * error / -np.log(survival))
        lower, upper = survival**spread, survival ** (1 / spread)
    hazard = np.cumsum(failures / risk)
    return SurvivalCurve(
        "Kaplan-Meier", times, times, survival, lower, upper, hazard, origin, end, notes, partial
    )


def _turnbull(sample: Samples) -> SurvivalCurve:
    found = turnbull.increments(sample.merged())
    steps, origin, end, notes = _stretch(sample, found.ends, np.isinf(found.hazard))
    starts = found.starts[steps]
    ends = found.ends[steps]
    hazard = np.cumsum(found.hazard[steps])
    notes += (
        "Turnbull's estimate does not say where within an interval it falls, and has no band, as Greenwood's "
        "formula does not hold for it.",
    )
    if not found.converged:
        notes += ("Its iteration was stopped before it had fully converged.",)
    unknown = np.full(len(hazard), np.nan)
    partial = len(ends) < len(found.ends)
    return SurvivalCurve(
        "Turnbull", starts, ends, np.exp(-hazard), unknown, unknown, hazard, origin, end, notes, partial
    )


def survival_curve(sample: Samples, z: float = _Z_95) -> SurvivalCurve:
    """The nonparametric maximum likelihood estimate for one sample, with limits of `z` standard errors."""
    return _turnbull(sample) if sample.inspected else kaplan_meier(sample, z)


def observed_hazard(sample: Samples) -> tuple[Array, Array]:
    """The edges of bins that hold about equally many failures, and failures over time at risk in each.
    For inspected data, the mean slope of Turnbull's cumulative hazard, as far as that is finite."""
    bins = int(np.clip(sample.failures[0] // _FAILURES_IN_A_BIN, 1, _MOST_BINS))
    if sample.inspected:
        curve = survival_curve(sample)
        finite = curve.survival > 0
        times = curve.times[finite]
        origin = curve.origin
        total = 1 - curve.survival[finite]
    else:
        times, failures, _ = _risk_table(sample)
        origin, total = float(sample.alive_from.min()), np.cumsum(failures)
    if not len(times):
        return np.array([origin, sample.times[0, -1]]), np.full(1, np.nan if sample.event.any() else 0.0)
    last = np.unique(np.searchsorted(total, total[-1] * (np.arange(1, bins + 1) / bins)))
    edges = np.append(origin, times[last])
    if sample.inspected:
        return edges, np.diff(curve.cumulative_hazard[last], prepend=0) / np.diff(edges)
    lived = [
        (sample.weight * (np.minimum(sample.times, edge) - np.minimum(sample.alive_from, edge))).sum()
        for edge in edges
    ]
    return edges, np.diff(total[last], prepend=0) / np.diff(lived)


def why_no_ttt(sample: Samples) -> str | None:
    if not sample.event.any():
        return "The total time on test is left out, as no unit failed."
    if sample.inspected:
        return "The total time on test is left out, as it needs the exact times of the failures."
    return None


def total_time_on_test(sample: Samples) -> tuple[Array, Array]:
    """The scaled TTT curve from (0, 0) to (1, 1). Under censoring or late entry it integrates the
    Kaplan-Meier estimate from its origin, and both axes are scaled to the last failure."""
    curve = kaplan_meier(sample)
    times, failures, risk = _risk_table(sample)
    used = np.isin(times, curve.times)
    area = np.cumsum(curve.before * np.diff(curve.times, prepend=curve.origin))
    # Tied failures make a level stretch, of which the first and the last unit are given.
    survival = np.column_stack([curve.before * (1 - 1 / risk[used]), curve.survival])
    shown = np.column_stack([failures[used] > 1, np.ones(len(area), dtype=bool)])
    failed, area = np.append(0, 1 - survival[shown]), np.append(0, np.repeat(area, shown.sum(axis=1)))
    return failed / failed[-1], area / area[-1]
