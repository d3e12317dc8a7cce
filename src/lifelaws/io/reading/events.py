"""From the labels of an event column to failed, or censored on one side or the other."""

import re

import numpy as np

from lifelaws.errors import InputError
from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.column import Column, label
from lifelaws.io.reading.numbers import ABOVE, BELOW, FAILED, INTERVAL, LEFT, RIGHT, Kinds
from lifelaws.io.reading.options import is_none, option
from lifelaws.io.reading.source import Source, listed, quoted
from lifelaws.io.reading.vocabulary import (
    CENSORED_WORDS,
    FAILURE_WORDS,
    INTERVAL_WORDS,
    LEFT_WORDS,
    NO,
    PASSING_WORDS,
    YES,
    fold,
    is_missing,
    stem,
)

Coding = dict[str, int]

R_CODING: Coding = {"0": RIGHT, "1": FAILED, "2": LEFT, "3": INTERVAL}
R_FILLER = 1  # stands for the second time of a row that has only one
SURPYVAL_CODING: Coding = {"0": FAILED, "1": RIGHT, "-1": LEFT, "2": INTERVAL}
CODES = frozenset({"0", "1"})

_SENSES = {FAILED: "a failure", RIGHT: "censored", LEFT: "left-censored", INTERVAL: "interval-censored"}


def _worded(labels: set[str]) -> Coding:
    """The kinds of those labels that are known words."""
    left = set(LEFT_WORDS)
    if labels & ({"right"} | INTERVAL_WORDS):  # otherwise a subject may have left the study
        left.add("left")
    kinds = {
        FAILED: FAILURE_WORDS,
        RIGHT: CENSORED_WORDS | PASSING_WORDS,
        LEFT: left,
        INTERVAL: INTERVAL_WORDS,
    }
    return {word: kind for kind, words in kinds.items() for word in labels & words}


def has_known_words(column: Column) -> bool:
    """Whether every label is a known word, and they are not all of one kind."""
    coding = _worded(column.labels)
    return len(coding) == len(column.labels) and len(set(coding.values())) > 1


def looks_like_events(column: Column, also_1_and_2: bool = False) -> bool:
    if column.has_many_values:
        return False
    labels = column.labels
    codings = [CODES, YES | NO, _worded(labels).keys(), {"-1", "0", "1"}]
    if also_1_and_2:
        codings.append({"0", "1", "2"})
    # Letters such as a, c and d name groups more often than outcomes.
    is_lettering = labels <= {"a", "c", "d", "s", "p", "r"}
    return not is_lettering and any(labels <= set(coding) for coding in codings)


def spells_out_events(column: Column) -> bool:
    """Whether words such as 'censored' show an event column, whatever its header."""
    labels = column.labels
    if labels in ({"f", "s"}, {"f", "c"}) or labels & LEFT_WORDS:
        return True
    censored = labels & (CENSORED_WORDS | INTERVAL_WORDS)
    return any(len(word) > 1 for word in censored) and bool(labels & (FAILURE_WORDS | INTERVAL_WORDS))


def flags_left_censoring(column: Column) -> bool:
    """A column of < signs, as laboratories write beside a detection limit, or flags under such a name."""
    if column.has_many_values:
        return False
    if set(column.spellings) <= {*BELOW, *ABOVE, "<=", ">=", "=", ""}:
        return any(cell.startswith(BELOW) for cell in column.spellings)
    return column.stem in vocabulary.LEFT_CENSORED_NAMES and column.labels <= YES | NO | CODES


def flagged_kinds(column: Column, source: Source) -> Kinds:
    coding = dict.fromkeys(map(label, column.spellings), FAILED)
    for word in coding:
        if word in YES | {"1"} or word.startswith(BELOW):
            coding[word] = LEFT
        elif word.startswith(ABOVE):
            coding[word] = RIGHT
    return coded_kinds(column, coding, source)


def to_kinds(column: Column, context: str, source: Source) -> Kinds:
    """`context` is the text that may say what the codes mean: the header or, without one, the titles."""
    if column.has_many_values:
        raise source.error(
            f"{column.shown} has too many values for an event column. Set {option('event_column')}."
        )
    options = source.options
    has_no_failures = is_none(options.event_value) and "none" not in map(fold, column.spellings)
    failures = set() if has_no_failures else _given("event_value", options.event_value, column, source)
    left = set() if is_none(options.left_value) else _given("left_value", options.left_value, column, source)
    if failures & left:
        raise source.error(f"{option('event_value')} and {option('left_value')} name the same label.")
    labels = set(map(label, column.spellings))
    _refuse_missing(column, failures | left, source)
    if failures or has_no_failures:
        if "-1" in labels - failures and len(labels) > 2 and options.left_value is None:
            raise source.error(
                f"-1 in {column.shown} often marks a left-censored time. If it does here, set "
                f"{option('left_value', -1)}; if it is right-censored, set {option('left_value', 'none')}."
            )
        other = {word: kind for word, kind in _worded(labels).items() if kind in (LEFT, INTERVAL)}
        coding = dict.fromkeys(labels, RIGHT) | other | dict.fromkeys(failures, FAILED)
    elif left and len(rest := labels - left) == 1:
        coding = {word: _beside_left(word, left, column, source) for word in rest}
    elif (known := _certain_coding(labels - left, context)) is not None:
        coding = known
    else:
        raise _question(column, context, source)
    return coded_kinds(column, coding | dict.fromkeys(left, LEFT), source)


def _beside_left(word: str, left: set[str], column: Column, source: Source) -> int:
    """The other of two labels: a measured value beside a limit, or a unit that passed its inspection."""
    if not left <= YES | NO and (known := _worded({word})):
        return known[word]
    if vocabulary.mentions_censoring(column.header) or left <= NO | {"0"} or left <= LEFT_WORDS:
        return FAILED
    if column.words & (vocabulary.FAILURES_WORDS | FAILURE_WORDS - {"d", "f"}):
        return RIGHT
    raise source.question(
        f"the other label in {column.shown}, {quoted(word)}, may mean two things",
        [
            f"if those times are exact, set {option('event_value', word or 'blank')}",
            f"if those units had not failed, set {option('event_value', 'none')}",
        ],
    )


def coded_kinds(column: Column, coding: Coding, source: Source) -> Kinds:
    _refuse_missing(column, set(coding), source)
    kind_of = {cell: coding[label(cell)] for cell in column.spellings}
    senses = [f"{_shown(cell)} is {_SENSES[kind_of[cell]]} ({n})" for cell, n in column.spellings.items()]
    source.note(f"Events from {column.shown}: {listed(senses)}.")
    return np.fromiter(map(kind_of.__getitem__, column.cells), np.int8, len(column.cells))


def _shown(cell: str) -> str:
    return quoted(cell) if cell else "an empty cell"


def held(column: Column) -> str:
    return listed([f"{_shown(cell)} ({n})" for cell, n in column.spellings.items()])


def _refuse_missing(column: Column, named: set[str], source: Source) -> None:
    """Beside one label, an empty cell or a sign may be the other, but only an option can say so."""
    missing = [cell for cell in column.spellings if is_missing(cell) and label(cell) not in named]
    is_other_label = len(column.spellings) == 2 and not any(map(fold, missing))
    if not missing or (named and is_other_label):
        return
    advice = "Fill it in or delete the row."
    if is_other_label:
        advice = (
            f"Fill it in, or give the label of a failure as {option('event_value')}: blank for an empty cell."
        )
    elif len(column.spellings) == 1:
        advice = f"Fill it in or, if no time is censored, set {option('event_column', 'none')}."
    raise source.error(
        f"the event in {column.shown} is missing ({_shown(missing[0])}). {advice}",
        column.body[column.cells.index(missing[0])].number,
    )


def _given(name: str, text: str | None, column: Column, source: Source) -> set[str]:
    """The labels that an option names: one, or several with commas between."""
    if text is None:
        return set()
    labels = set(map(label, column.spellings))
    found = set()
    is_one = label(text.strip()) in labels and not re.fullmatch(r"\d+,\d+", text)
    for part in [text] if is_one or text in column.spellings else text.split(","):
        wanted = label(part.strip())
        # YAML turns yes and no into booleans before they arrive here.
        matches = labels & {wanted, *{"true": YES, "false": NO, "blank": {""}}.get(wanted, ())}
        if not matches:
            raise source.error(
                f"{option(name)} is {quoted(text)}, but {column.shown} holds "
                f"only {listed([quoted(cell) for cell in column.spellings])}."
            )
        found |= matches
    return found


def _certain_coding(labels: set[str], context: str) -> Coding | None:
    if labels == {"f"}:  # false, or failed
        return None
    if labels <= YES | NO and stem(context) in vocabulary.CENSORED_NAMES:
        return {word: FAILED if word in NO else RIGHT for word in labels}
    if labels <= YES | NO | CODES:
        if _sense_is_open(context):
            return None
        return {word: FAILED if word in YES | {"1"} else RIGHT for word in labels}
    coding = _worded(labels)
    return coding if len(coding) == len(labels) else None


def _sense_is_open(context: str) -> bool:
    """Published data sets use 'cens' and even 'censored' both ways round."""
    legend = dict(re.findall(r"\b([01])\s*[=:]\s*([^\W\d]+)", context))
    if legend:
        expected = {"1": FAILURE_WORDS, "0": CENSORED_WORDS}
        return not all(fold(word) in expected[code] for code, word in legend.items())
    doubts = vocabulary.NEGATIONS | vocabulary.VAGUE_EVENT_NAMES | {"survival", "runout", "unfailed"}
    return vocabulary.mentions_censoring(context) or bool(vocabulary.words(context) & doubts)


def _question(column: Column, context: str, source: Source) -> InputError:
    labels, row = column.labels, None
    if labels <= CODES:
        advice = (
            f"Under {quoted(context)}, 1 is used in both senses: set {option('event_value', 0)} if 1 means "
            f"censored, or {option('event_value', 1)} if 1 means failure."
        )
    elif labels <= {"1", "2"}:
        advice = f"For R's coding, where 1 is censored and 2 is dead, set {option('event_value', 2)}."
    elif len(labels) <= 2:
        advice = f"Give the label that means failure with {option('event_value')}."
    else:
        advice = (
            f"Correct any slip, or give the labels that mean failure, with commas between, as "
            f"{option('event_value')}; the rest are then right-censored."
        )
        row = column.body[column.cells.index(column.spellings.most_common()[-1][0])].number
    if column.is_whole and column.numbers.max() > 1 and column.words & vocabulary.FAILURES_WORDS:
        advice += f" If it counts the failures at each time, set {option('count_column', column.key)}."
    return source.error(
        f"{column.shown} holds {held(column)}, and it is not certain which means failure. {advice} "
        f"If a label means failed before the time or below a limit, give it as {option('left_value')}. "
        f"If this is no event column, set {option('event_column')} to another or to none.",
        row,
    )
