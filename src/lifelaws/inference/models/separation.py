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
_MOST_LEVELS = 10  # of a number that is a setting, such as a stress, and not a measurement


def _groups(table: EffectTable, rows: Array) -> Iterator[tuple[list[str], Array]]:
    """Each covariate that forms groups, and then each pair of two: their names, and each observation's."""
    places, coded = np.searchsorted(table.rows, rows), []
    variables = (one for design in table.designs for one in design.encoder.formula.variables.values())
    factors = {one.column for one in variables if one.as_factor}
    for name, column in table.columns.items():
        levels, codes = levels_of(column)
        if column.levels or name in factors or len(levels) <= _MOST_LEVELS:
            coded.append(([f"{name} = {level_text(level)}" for level in levels], codes[places]))
    yield from sorted(coded, key=lambda one: len(one[0]))
    for (labels, codes), (more, others) in combinations(coded, 2):
        yield [f"{one} and {other}" for one in labels for other in more], codes * len(more) + others


def _named(table: EffectTable, sample: Samples, chosen: Array, fate: str) -> list[Note]:
    """The `chosen` observations as whole groups, if they are such."""
    assert sample.row is not None
    left, named = chosen.copy(), []
    for labels, codes in _groups(table, sample.row[0]) if chosen.any() else ():
        whole = np.setdiff1d(codes[left], codes[~chosen])
        named += [labels[i] for i in whole]
        left &= ~np.isin(codes, whole)
        if not left.any():
            return [Note(Kind.GROUP_APART, others=(fate,), text=", or with ".join(named))]
    units = float(sample.weight[0, chosen].sum())
    return [Note(Kind.SEPARATION, others=(fate,), numbers={"units": units})] if units else []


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
