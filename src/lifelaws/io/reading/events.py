"""From the labels of an event column to failed or censored."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.numbers import is_number, rough_value
from lifelaws.io.reading.options import option
from lifelaws.io.reading.source import Source, listed, quoted
from lifelaws.io.reading.table import Column
from lifelaws.io.reading.vocabulary import CENSORED_WORDS, FAILURE_WORDS, NO, YES, fold, is_missing, stem

_CODES = frozenset({"0", "1"})


def _label(cell: str) -> str:
    return f"{rough_value(cell):.15g}" if is_number(cell) else fold(cell) or cell


def _labels(cells: Collection[str]) -> set[str]:
    return {_label(cell) for cell in set(cells) if not is_missing(cell)}


def looks_like_events(cells: Sequence[str], also_1_and_2: bool = False) -> bool:
    labels = _labels(cells)
    codings = [_CODES, YES | NO, FAILURE_WORDS | CENSORED_WORDS, {"-1", "1"}]
    if also_1_and_2:
        codings.append({"0", "1", "2"})
    # Letters such as a, c and d name groups more often than outcomes.
    is_lettering = all(len(label) == 1 for label in labels) and labels <= {"a", "c", "d", "s"}
    return not is_lettering and any(labels <= coding for coding in codings)


def spells_out_events(cells: Sequence[str]) -> bool:
    """Whether words such as 'censored' show an event column, whatever its header."""
    labels = _labels(cells)
    if labels in ({"f", "s"}, {"f", "c"}):
        return True
    return any(len(label) > 1 for label in labels & CENSORED_WORDS) and bool(labels & FAILURE_WORDS)


def to_events(
    cells: list[str], rows: list[int], column: Column, context: str, source: Source
) -> NDArray[np.bool_]:
    """`context` is the text that may say what the codes mean: the header or, without one, the titles."""
    spellings = Counter(cells)
    if len(spellings) > 1000:
        raise source.error(
            f"{column.shown} has too many values for an event column. Set {option('event_column')}."
        )
    label_of = {cell: _label(cell) for cell in spellings}
    for cell in spellings:
        if is_missing(cell) and not _is_wanted(label_of[cell], source):
            raise source.error(
                f"the event in {column.shown} is missing "
                f"({quoted(cell) if cell else 'an empty cell'}). Fill it "
                f"in or, if no time is censored, set {option('event_column', 'none')}.",
                rows[cells.index(cell)],
            )
    labels = set(label_of.values())
    if source.options.event_value is not None:
        failures = {label for label in labels if _is_wanted(label, source)}
        if not failures:
            raise source.error(
                f"{option('event_value')} is {quoted(source.options.event_value)}, but {column.shown} holds "
                f"only {listed([quoted(cell) for cell in spellings])}."
            )
    elif (known := _failure_labels(labels, context)) is not None:
        failures = known
    else:
        rarest = spellings.most_common()[-1][0]
        raise source.error(
            _question(column, spellings, labels, context),
            rows[cells.index(rarest)] if len(labels) > 2 else None,
        )
    failed = {cell for cell in spellings if label_of[cell] in failures}
    senses = [
        f"{quoted(cell)} is {'a failure' if cell in failed else 'censored'} ({n})"
        for cell, n in spellings.items()
    ]
    source.note(f"Events from {column.shown}: {listed(senses)}.")
    return np.array([cell in failed for cell in cells])


def _is_wanted(label: str, source: Source) -> bool:
    if source.options.event_value is None:
        return False
    wanted = _label(source.options.event_value.strip())
    # YAML turns yes and no into booleans before they arrive here.
    return label == wanted or (wanted == "true" and label in YES) or (wanted == "false" and label in NO)


def _failure_labels(labels: set[str], context: str) -> set[str] | None:
    """None unless the sense is certain."""
    if labels == {"f"}:  # false, or failed
        return None
    if labels <= YES | NO and stem(context) in vocabulary.CENSORED_NAMES:
        return labels & NO
    if labels <= YES | NO | _CODES:
        return None if _sense_is_open(context) else labels & (YES | {"1"})
    if labels <= FAILURE_WORDS | CENSORED_WORDS:
        return labels & FAILURE_WORDS
    return None


def _sense_is_open(context: str) -> bool:
    """Published data sets use 'cens' and even 'censored' both ways round."""
    legend = dict(re.findall(r"\b([01])\s*[=:]\s*([^\W\d]+)", context))
    if legend:
        expected = {"1": FAILURE_WORDS, "0": CENSORED_WORDS}
        return not all(fold(word) in expected[code] for code, word in legend.items())
    doubts = vocabulary.NEGATIONS | vocabulary.VAGUE_EVENT_NAMES | {"survival"}
    return vocabulary.mentions_censoring(context) or bool(vocabulary.words(context) & doubts)


def _question(column: Column, spellings: Counter[str], labels: set[str], context: str) -> str:
    held = listed([f"{quoted(cell)} ({n})" for cell, n in spellings.items()])
    if labels <= _CODES:
        advice = (
            f"Under {quoted(context)}, 1 is used in both senses: set {option('event_value', 0)} if 1 means "
            f"censored, or {option('event_value', 1)} if 1 means failure."
        )
    elif labels <= {"1", "2"}:
        advice = f"For R's coding, where 1 is censored and 2 is dead, set {option('event_value', 2)}."
    else:
        advice = f"Correct any slip, or give the label that means failure with {option('event_value')}."
    return (
        f"{column.shown} holds {held}, and it is not certain which means failure. {advice} "
        f"If it is no event column, set {option('event_column')} to another or to none."
    )
