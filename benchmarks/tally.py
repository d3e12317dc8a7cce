"""What the parts of the calibration benchmark share: judging an interval or a test, and printing shares."""

from collections.abc import Mapping

import numpy as np

import lifelaws

BOOTSTRAP, BOOTSTRAP_LIMITS = 99, 399
Outcomes = dict[str, bool | None]  # None where the interval or test was left out


def covers(lower: float, true: float, upper: float) -> bool | None:
    """A single limit that is left out is read as open, as its warning says."""
    return None if np.isnan(lower) and np.isnan(upper) else not (true < lower or true > upper)


def rejects(p_value: float) -> bool | None:
    return None if np.isnan(p_value) else bool(p_value <= 0.05)


def profile_outcomes(fit: lifelaws.Fit, truth: Mapping[str, float]) -> Outcomes:
    """A true value in the gap between two pieces is not covered."""
    limits, found = fit.intervals(), {}
    for key, true in truth.items():
        pieces = limits.pieces[key] if "pieces" in limits else [(limits.lower[key], limits.upper[key])]
        each = [covers(lower, true, upper) for lower, upper in pieces]
        found[f"profile covers {key}"] = None if None in each else any(each)
    return found


def show(label: str, outcomes: list[bool | None]) -> None:
    """The share among those that were given, with its Monte Carlo error."""
    flags = [flag for flag in outcomes if flag is not None]
    if not flags:
        print(f"  {label:<42}left out in all {len(outcomes)}")
        return
    share = np.mean(flags)
    error = np.sqrt(share * (1 - share) / len(flags))
    print(f"  {label:<42}{share:6.1%} ({error:.1%}) of {len(flags)} given in {len(outcomes)}", flush=True)


def show_all(runs: list[Outcomes]) -> None:
    for label in dict.fromkeys(label for run in runs for label in run):
        show(label, [run[label] for run in runs if label in run])
