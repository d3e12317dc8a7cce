"""Name the units whose fate a regression can predict perfectly, which sends coefficients to infinity."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.effects.design import level_text, levels_of
from lifelaws.inference.effects.table import EffectTable
from lifelaws.inference.models.cures import NONE_CURED
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.members import Members

_CERTAIN = 1e-5  # the units of an observation that are expected to have had another fate
_MOST_LEVELS = 50
_FEWEST_IN_A_LEVEL = 3  # rows on average; a number with fewer is a measurement, and names no group


def _groups(table: EffectTable, rows: Array) -> Iterator[tuple[str, Array]]:
    """Each level of a covariate, and then each pair of levels of two, with its observations."""
    places, coded = np.searchsorted(table.rows, rows), []
    factors = {
        v.column for one in table.designs for v in one.encoder.formula.variables.values() if v.as_factor
    }
    for name, column in table.columns.items():
        levels, codes = levels_of(column)
        if (
            column.levels
            or name in factors
            or len(levels) <= min(_MOST_LEVELS, len(rows) / _FEWEST_IN_A_LEVEL)
        ):
            coded.append(([f"{name} = {level_text(level)}" for level in levels], codes[places]))
    for labels, codes in coded:
        yield from ((label, codes == i) for i, label in enumerate(labels))
    for (labels, codes), (more, others) in combinations(coded, 2):
        cells = codes * len(more) + others
        for cell in np.unique(cells):
            yield f"{labels[cell // len(more)]} and {more[cell % len(more)]}", cells == cell


def _named(table: EffectTable, sample: Samples, chosen: Array, fate: str) -> list[Note]:
    assert sample.row is not None
    left, labels = chosen.copy(), []
    for label, members in _groups(table, sample.row[0]):
        if not left.any():
            break
        if chosen[members].all() and left[members].any():
            labels.append(label)
            left &= ~members
    if left.any():
        return [
            Note(Kind.SEPARATION, others=(fate,), numbers={"units": float(sample.weight[0, chosen].sum())})
        ]
    return [Note(Kind.GROUP_APART, others=(fate,), text=", or with ".join(labels))] if labels else []


def remarks(table: EffectTable, sample: Samples, dist: Members) -> list[Note]:
    times, weight, entry = sample.times[0], sample.weight[0], sample.alive_from[0]
    with np.errstate(all="ignore"):
        hazard = dist.logsf(entry) - dist.logsf(times)
        # A unit may also be safe only because it left early, so it is tried at the last failure too.
        last = np.maximum(times, sample.times.max(where=sample.event, initial=0))
        safe = weight * (dist.logsf(entry) - dist.logsf(last)) < _CERTAIN
        doomed = weight * np.exp(-hazard) < _CERTAIN
    fates = {
        "survived": ~sample.event[0] & safe,
        "failed_early": sample.event[0] & (sample.alive_until[0] == entry) & doomed,
    }
    if dist.law.cured and not (uncured := dist.never_failing < NONE_CURED).all():
        fates["uncured"] = uncured
    return [note for fate, chosen in fates.items() for note in _named(table, sample, chosen, fate)]
