"""The settings of each kind of censoring, checked and put in one form."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from lifelaws.errors import InputError, suggest
from lifelaws.inference.samples.random_streams import whole_number

# For each kind, the settings of which it takes exactly one.
CENSORING = {
    "type1": ("fraction", "time"),
    "type2": ("fraction", "failures"),
    "random": ("fraction", "rate"),
    "progressive": ("fraction", "failures", "removals"),
    "inspection": ("fraction", "time", "times"),
}
# A scheme that is not spelled out in a list needs one more setting.
_COMPANIONS = {"progressive": "removed", "inspection": "inspections"}
_TIME_LIMITS = ("end_time", "min_time", "adapt_time")
PROGRESSIVE_OPTIONS = ("group_size", *_TIME_LIMITS)
_SPELLED_OUT = ("removals", "times")
_PATTERNS = ("evenly", "first", "last")
_MOST_INSPECTIONS = 10_000


def _positive(name: str, value: Any, below: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < below:
        wanted = "positive" if math.isinf(below) else f"between 0 and {below:g}"
        raise InputError(f"the censoring {name} must be {wanted}, not {value!r}")
    return float(value)


def _listed(value: Any) -> list[Any]:
    values = value.tolist() if isinstance(value, np.ndarray) else value
    return list(values) if isinstance(values, list | tuple | range) else [values]


def _failures(value: Any, n: int) -> int:
    if whole_number("failures", value, 1) > n:
        raise InputError(f"a test cannot wait for {value} failures among n = {n}")
    return int(value)


def _removals(value: Any, n: int) -> list[int]:
    """As in the literature, 0*9 stands for nine zeros."""
    runs = []
    for item in _listed(value):
        if isinstance(item, str) and (run := re.fullmatch(r"\s*(\d{1,9})\s*(?:\*\s*(\d{1,9})\s*)?", item)):
            runs.append((int(run[1]), int(run[2] or 1)))
        else:
            runs.append((whole_number("each of the removals", item, 0), 1))
    failures, removed = sum(times for _, times in runs), sum(units * times for units, times in runs)
    if failures + removed != n:
        raise InputError(
            f"these removals describe a test of {failures + removed} units ({failures} failures and "
            f"{removed} removed), but n = {n}. For a scheme that suits any n, give 'fraction' or 'failures'"
        )
    return [units for units, times in runs for _ in range(times)]


def _times(value: Any) -> list[float]:
    times = [_positive("times", time) for time in _listed(value)]
    if not times or any(earlier >= later for earlier, later in pairwise(times)):
        raise InputError(f"the inspection times must be given in increasing order, not as {value!r}")
    return times


def _pattern(value: Any) -> str:
    if value is not None and value not in _PATTERNS:
        raise InputError(f"'removed' is one of {', '.join(_PATTERNS)}, not {value!r}")
    return value or _PATTERNS[0]


def _inspections(value: Any) -> int:
    if value is None:
        raise InputError("inspection censoring needs 'times', or the number of equally spaced 'inspections'")
    if whole_number("inspections", value, 1) > _MOST_INSPECTIONS:
        raise InputError(f"there can be at most {_MOST_INSPECTIONS:,} inspections, not {value:,}")
    return int(value)


def _setting(name: str, value: Any, n: int) -> Any:
    if name in ("failures", "removals"):
        return _failures(value, n) if name == "failures" else _removals(value, n)
    if name == "group_size":
        return whole_number(name, value, 1)
    if check := {"times": _times, "removed": _pattern, "inspections": _inspections}.get(name):
        return check(value)
    return _positive(name, value, below=1 if name == "fraction" else math.inf)


def check_censoring(censoring: Mapping[str, Any], n: int) -> dict[str, Any]:
    if not isinstance(censoring, Mapping):
        raise InputError("censoring is a mapping such as {'type': 'type1', 'fraction': 0.2}")
    kind = censoring.get("type")
    if not isinstance(kind, str) or kind not in CENSORING:
        raise InputError(
            f"unknown type of censoring {kind!r}: choose from {', '.join(CENSORING)}. "
            f"{suggest(kind, CENSORING)}"
        )
    given = {key: value for key, value in censoring.items() if key != "type" and value is not None}
    keys = [key for key in given if key in CENSORING[kind]]
    if len(keys) != 1:
        *others, last = map(repr, CENSORING[kind])
        raise InputError(f"{kind} censoring takes exactly one of {', '.join(others)} and {last}")
    if kind in _COMPANIONS and keys[0] not in _SPELLED_OUT:
        keys.append(_COMPANIONS[kind])
    if kind == "progressive":
        keys += [key for key in PROGRESSIVE_OPTIONS if key in given]
        if len(limits := [key for key in _TIME_LIMITS if key in given]) > 1:
            raise InputError(
                f"a progressive test takes one time limit, not both {limits[0]!r} and {limits[1]!r}"
            )
    if unused := [key for key in given if key not in keys]:
        raise InputError(f"{kind} censoring by {keys[0]!r} has no use for {unused[0]!r}")
    return {"type": kind} | {key: _setting(key, given.get(key), n) for key in keys}
