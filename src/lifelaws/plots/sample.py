"""A sample as a plot shows it: its nonparametric curve, and the ranges of the axes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.nonparametric.curves import SurvivalCurve
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.member import Member
from lifelaws.laws.core.support import Support
from lifelaws.render.figure import Panel, Series

_MOST_POINTS = 1500


def thinned(*arrays: Array) -> list[Array]:
    """Evenly spaced entries of each array, few enough to draw."""
    keep = np.unique(
        np.linspace(0, len(arrays[0]) - 1, min(_MOST_POINTS, len(arrays[0]))).round().astype(int)
    )
    return [array[keep] for array in arrays]


def curve_series(
    curve: SurvivalCurve,
    inspected: bool,
    label: str,
    survival: bool = True,
    band: bool = False,
    style: int | None = None,
) -> Series:
    """A nonparametric estimate of survival, or else of the distribution function."""
    if inspected:  # it falls somewhere within each interval, and is drawn sloping there
        starts, ends, before, after = thinned(curve.starts, curve.times, curve.before, curve.survival)
        times = np.array([curve.origin, *np.column_stack([starts, ends]).ravel(), curve.end])
        value = np.append(1, np.column_stack([before, after]).ravel())
        value = np.append(value, value[-1])
        return Series(times, value if survival else 1 - value, label, "thin", style)
    times = np.concatenate([[curve.origin], curve.times, [curve.end]])
    levels = (np.append(1, values) for values in (curve.survival, curve.lower, curve.upper))
    times, value, lower, upper = thinned(times, *(np.append(values, values[-1]) for values in levels))
    return Series(
        times, value if survival else 1 - value, label, "steps", style, (lower, upper) if band else None
    )


@dataclass(frozen=True)
class PlottedSample:
    """`supports` are those of the laws that are drawn over it, and `axis_label` names its times."""

    sample: Samples
    curve: SurvivalCurve
    supports: Sequence[Support]
    axis_label: str = "$x$"

    @property
    def span(self) -> tuple[float, float]:
        """The time axis: to a little past the data, but not beyond the widest support."""
        start = min((support.lower for support in self.supports), default=0.0)
        end = max((support.upper for support in self.supports), default=np.inf)
        return start, min(start + 1.08 * (self.sample.times[0, -1] - start), end)

    def times(self, dist: Member) -> Array:
        """Where to evaluate a curve. They begin where the law does, so a threshold shows as a jump."""
        (lower, upper), (_, end) = dist.support(), self.span
        return lower + (min(upper, end) - lower) * np.linspace(0.02, 0.9995, 500) ** 2

    def top(self, curves: Sequence[Series], observed: Array) -> float:
        """The top of the vertical axis, for fitted curves over observed heights. A curve may have a pole
        or explode past the data, so only its part over the data counts."""
        times = self.sample.times[0]
        highest = observed[np.isfinite(observed)].max(initial=0)
        start = min(max(times[0], 0.01 * times[-1]), 0.5 * times[-1])
        shown = [one.y[(one.x >= start) & (one.x <= times[-1])] for one in curves]
        peaks = (min(y[np.isfinite(y)].max(initial=0), 2.5 * highest or np.inf) for y in shown)
        return 1.08 * max([highest, *peaks]) or 1.0

    def over_time(self, series: Sequence[Series], ylabel: str, ylim: tuple[float, float]) -> Panel:
        return Panel(series, self.axis_label, ylabel, xlim=self.span, ylim=ylim)
