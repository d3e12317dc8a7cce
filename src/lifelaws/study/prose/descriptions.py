"""Sentences that describe a data set, and the properties of a law."""

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.nonparametric.curves import total_time_on_test
from lifelaws.inference.samples.progressive import ProgressiveTest
from lifelaws.render.text import literal, number
from lifelaws.study.comparison import Comparison
from lifelaws.study.simulation_summary import progressive_name, removal_words
from lifelaws.study.tables.data_summary import summary_values, unit_counts

_SKEWED = 0.5
_LONGEST_SCHEME = 200  # characters
_FEWEST_FOR_A_SHAPE = 8  # failures
# Under a constant hazard the TTT curve is a uniform sample's, so its distance from the diagonal, times
# the root of the failures, follows Kolmogorov's law. These are about its 10% and 95% points.
_VISIBLE, _BEYOND_CHANCE = 0.57, 1.36
_TTT_SHAPES = {
    (1,): "lies above the diagonal, which points to an increasing hazard",
    (-1,): "lies below the diagonal, which points to a decreasing hazard",
    (-1, 1): "lies first below and then above the diagonal, which points to a bathtub-shaped hazard",
    (1, -1): "lies first above and then below the diagonal, which points to a hazard that rises and falls",
}
_KINDS = {
    "right_censored": "right-censored",
    "left_censored": "left-censored",
    "interval_censored": "interval-censored",
}


def data(comparison: Comparison) -> list[str]:
    values, counts, digits = summary_values(comparison), unit_counts(comparison), comparison.look.digits
    span = f"from {values['minimum']:g} to {values['maximum']:g}"
    if comparison.sample.complete and values["minimum"] == values["maximum"]:
        return [f"Every value is {values['minimum']:g}."]
    if comparison.sample.complete:
        text = f"The {values['n']:,} values run {span}, with median {number(values['median'], digits)}"
        text += f" and mean {number(values['mean'], digits)}."
        if abs(skewness := values.get("skewness", 0)) > _SKEWED:
            text += f" They are skewed to the {'right' if skewness > 0 else 'left'}."
        return [text]
    censored = {words: counts[kind] for kind, words in _KINDS.items() if kind in counts}
    kinds = {"observed exactly": int(values["n"]) - sum(censored.values())} | censored
    parts = [f"{count:,} {'is' if count == 1 else 'are'} {words}" for words, count in kinds.items() if count]
    late = f"; {counts['late_entries']:,} entered late" if "late_entries" in counts else ""
    curve, median = comparison.curve, values["median"]
    given = f" among units that survive to {curve.origin:g}" if curve.origin > 0 else ""
    if math.isnan(median):
        middle = f"The {curve.method} estimate does not fall to one half, so a median needs a model."
    elif comparison.sample.inspected:
        middle = f"By Turnbull's estimate, half have failed by {median:g}{given}."
    else:
        middle = f"The Kaplan-Meier median is {median:g}{given}."
    counted = f"Of the {values['n']:,} lifetimes, {listed(parts)}{late}. Recorded times run {span}."
    return [*_scheme(comparison.sample.tests), counted, middle]


def _scheme(tests: Sequence[ProgressiveTest]) -> list[str]:
    if not tests:
        return []
    size, end, groups = tests[0].group_size, tests[0].end_time, sum(test.groups for test in tests)
    kind = progressive_name(size, ["end_time"] if end < math.inf else [])
    what = "units" if size == 1 else "groups"
    design = (
        f"{groups:,} units"
        if size == 1
        else f"{groups:,} groups of {size}, each followed to its first failure,"
    )
    where = f" in {len(tests):,} separate tests" if len(tests) > 1 else ""
    sentences = [f"The sample is under {kind}: {design} went on test{where}."]
    schemes = [f"({removal_words(test.removals)})" for test in tests if test.removals]
    if len(removals := listed(schemes)) <= _LONGEST_SCHEME:
        run = re.search(r"(\d+)\*(\d+)", removals)
        runs = f", where {run[0]} stands for {run[1]} at each of {run[2]} failures" if run else ""
        sentences.append(literal(f"The {what} withdrawn at the failures in turn were {removals}{runs}."))
    else:
        withdrawn = sum(sum(test.removals) for test in tests)
        sentences.append(f"In all, {withdrawn:,} {what} were withdrawn at the failures.")
    if size > 1:
        sentences.append("The other units of a group are censored when it fails or is withdrawn.")
    if end < math.inf:
        left = sum(test.survivors for test in tests)
        sentences.append(f"The time limit was {end:g}" + (f", when {left:,} remained." if left else "."))
    return sentences


def ttt(comparison: Comparison) -> str:
    """The rest of a sentence that begins "The total time on test"."""
    failures = int(comparison.sample.failures[0])
    if failures < _FEWEST_FOR_A_SHAPE:
        return "rests on too few failures to show the shape of the hazard."
    shares, totals = total_time_on_test(comparison.sample)
    distance = (totals - shares) * math.sqrt(failures)
    sides = np.sign(distance[np.abs(distance) > _VISIBLE])
    if not len(sides):
        return "stays close to the diagonal, as it would for a constant hazard."
    shape = _TTT_SHAPES.get(tuple(map(int, sides[np.diff(sides, prepend=0) != 0])))
    if shape is None:
        return "crosses the diagonal several times, and points to no simple shape of hazard."
    if np.abs(distance).max() < _BEYOND_CHANCE:
        return f"{shape}, though with {failures} failures so small a departure can arise by chance."
    return f"{shape}."


def properties(rows: Sequence[Mapping[str, str]]) -> list[str]:
    """From the rows of the table's CSV file."""
    spans: list[str] = []
    sentences = []
    for name, words in (
        ("mean", "mean"),
        ("skewness", "skewness"),
        ("kurtosis", "kurtosis"),
        ("gini", "Gini index"),
    ):
        values = [float(row[name]) for row in rows if row.get(name)]
        if len(set(map(number, values))) > 1:
            verb = "from" if spans else "runs from"
            spans.append(f"the {words} {verb} {number(min(values), 3)} to {number(max(values), 3)}")
    if spans:
        sentences.append(f"Over these values, {listed(spans)}.")
    for function in ("density", "hazard"):
        shapes = list(dict.fromkeys(filter(None, (row.get(f"{function}_shape") for row in rows))))
        if len(shapes) > 1:
            sentences.append(f"The {function} takes {len(shapes)} shapes: {listed(shapes)}.")
        elif shapes:
            sentences.append(f"The {function} is {shapes[0]} in every row.")
    return sentences
