"""From the labels of an event column to failed, or censored on one side or the other."""

import re

import numpy as np

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.column import Column, label
from lifelaws.io.reading.numbers import ABOVE, BELOW, FAILED, INTERVAL, LEFT, MISSING_ADVICE, RIGHT, Kinds
from lifelaws.io.reading.options import is_none, option
from lifelaws.io.reading.question import Blank, Unsettled
from lifelaws.io.reading.source import listed, quoted
from lifelaws.io.reading.vocabulary import CENSORED_WORDS, FAILURE_WORDS, NO, YES, fold, is_missing

Coding = dict[str, int]

R_CODING: Coding = {"0": RIGHT, "1": FAILED, "2": LEFT, "3": INTERVAL}
R_FILLER = 1  # stands for the second time of a row that has only one
SURPYVAL_CODING: Coding = {"0": FAILED, "1": RIGHT, "-1": LEFT, "2": INTERVAL}
CODES = frozenset({"0", "1"})

_SENSES = {FAILED: "a failure", RIGHT: "censored", LEFT: "left-censored", INTERVAL: "interval-censored"}


def worded(labels: set[str]) -> Coding:
    """The kinds of those labels that are known words."""
    is_side = labels & ({"right"} | vocabulary.INTERVAL_WORDS)  # otherwise a subject may have left the study
    kinds = {FAILED: FAILURE_WORDS, RIGHT: CENSORED_WORDS | vocabulary.PASSING_WORDS}
    kinds[LEFT] = vocabulary.LEFT_WORDS | ({"left"} if is_side else set())
    kinds[INTERVAL] = vocabulary.INTERVAL_WORDS
    return {word: kind for kind, words in kinds.items() for word in labels & words}


def looks_like_events(column: Column, also_1_and_2: bool = False) -> bool:
    labels = column.labels
    codings = [{"0", "1", "2"} if also_1_and_2 else CODES, YES | NO, worded(labels).keys(), {"-1", "0", "1"}]
    # Letters such as a, c and d name groups more often than outcomes.
    is_lettering = labels <= {"a", "c", "d", "s", "p", "r"}
    return not (is_lettering or column.has_many_values) and any(labels <= set(coding) for coding in codings)


def spells_out(column: Column) -> bool:
    """Whether words such as 'censored' show an event column, whatever its header."""
    labels = column.labels
    if labels in ({"f", "s"}, {"f", "c"}) or labels & vocabulary.LEFT_WORDS:
        return True
    censored = [word for word in labels & (CENSORED_WORDS | vocabulary.INTERVAL_WORDS) if len(word) > 1]
    return bool(censored and labels & (FAILURE_WORDS | vocabulary.INTERVAL_WORDS))


def flags_left_censoring(column: Column) -> bool:
    """A column of < signs, as laboratories write beside a detection limit, or flags under such a name."""
    if column.has_many_values:
        return False
    if set(column.spellings) <= {*BELOW, *ABOVE, "<=", ">=", "=", ""}:
        return any(cell.startswith(BELOW) for cell in column.spellings)
    return column.stem in vocabulary.LEFT_CENSORED_NAMES and column.labels <= YES | NO | CODES


def package_coding(event: Column, first: Column, upper: Column | None, sure: bool = False) -> Coding | None:
    """SurPyval's or R's, if the code for an interval stands in just the rows that hold one. If the column is
    `sure` to hold the events, a row with no start may have any code."""
    is_surpyval = first.stem in ("x", "xl") and event.stem == "c"
    coding, code = (SURPYVAL_CODING, 2) if is_surpyval else (R_CODING, 3)
    if not (event.is_numeric and event.labels <= coding.keys() and (is_surpyval or "3" in event.labels)):
        return None
    if upper is None:
        return coding if is_surpyval else None
    is_free = (upper.values == R_FILLER) | ((sure or is_surpyval) & ~(first.values > 0))
    is_coded, has_two_times = event.values == code, first.values < upper.values
    return coding if np.all((is_coded == has_two_times) | (is_free & upper.filled)) else None


def repeats(flags: Column, marked: Column) -> bool:
    """Whether the flags say just what the marks say."""
    pairs = set(zip(flags.cells, marked.marks.tolist(), strict=True))
    return len(pairs) == len(flags.spellings) == len({kind for _, kind in pairs}) > 1


def flagged_kinds(column: Column) -> Kinds:
    labels = set(map(label, column.spellings))
    coding = {word: RIGHT if word.startswith(ABOVE) else FAILED for word in labels}
    coding |= {word: LEFT for word in labels if word in YES | {"1"} or word.startswith(BELOW)}
    return coded_kinds(column, coding)


def to_kinds(column: Column, context: str) -> Kinds:
    """`context` is the text that may say what the codes mean: the header or, without one, the titles."""
    options, error = column.source.options, column.source.error
    if column.has_many_values:
        raise error(f"{column.shown} has too many values for an event column. Set {option('event_column')}.")
    has_no_failures = is_none(options.event_value) and "none" not in map(fold, column.spellings)
    failures = set() if has_no_failures else _given("event_value", options.event_value, column)
    left = set() if is_none(options.left_value) else _given("left_value", options.left_value, column)
    if failures & left:
        raise error(f"{option('event_value')} and {option('left_value')} name the same label.")
    labels = set(map(label, column.spellings))
    if failures or left or has_no_failures:
        _refuse_missing(column, failures | left)
    if failures or has_no_failures:
        if "-1" in labels - failures and len(labels) > 2 and options.left_value is None:
            raise Unsettled(left_blank(column))
        other = {word: kind for word, kind in worded(labels).items() if kind in (LEFT, INTERVAL)}
        coding = dict.fromkeys(labels, RIGHT) | other | dict.fromkeys(failures, FAILED)
    elif left and len(rest := labels - left) == 1:
        coding = {word: _beside_left(word, left, column) for word in rest}
    elif (known := certain_coding(column.labels - left, context)) is not None:
        coding = known
    else:
        raise Unsettled(failure_blank([column]))
    return coded_kinds(column, coding | dict.fromkeys(left, LEFT))


def _beside_left(word: str, left: set[str], column: Column) -> int:
    """The other of two labels: a measured value beside a limit, or a unit that passed its inspection."""
    if not left <= YES | NO and (known := worded({word})):
        return known[word]
    if column.names_censoring or left <= NO | {"0"} or left <= vocabulary.LEFT_WORDS:
        return FAILED
    if column.words & (vocabulary.FAILURES_WORDS | FAILURE_WORDS - {"d", "f"}):
        return RIGHT
    remark = f"If {quoted(word)} in {column.shown} marks units that had not failed, the answer is none."
    raise Unsettled(Blank("event_value", [word or "blank", "none"], remark))


def coded_kinds(column: Column, coding: Coding) -> Kinds:
    _refuse_missing(column, set(coding))
    kind_of = {cell: coding[label(cell)] for cell in column.spellings}
    senses = [f"{_shown(cell)} is {_SENSES[kind_of[cell]]} ({n})" for cell, n in column.spellings.items()]
    column.source.note(f"Events from {column.shown}: {listed(senses)}.")
    return np.fromiter(map(kind_of.__getitem__, column.cells), np.int8, len(column.cells))


def _shown(cell: str) -> str:
    return quoted(cell) if cell else "an empty cell"


def has_blank_label(column: Column) -> bool:
    """Beside one label, an empty cell or a sign may be the other, but only an option can say so."""
    return len(column.spellings) == 2 and not all(map(fold, column.spellings))


def missing_labels(column: Column) -> set[str]:
    """Once the failures are named, 'none' among modes of failure is a label like the others."""
    has_modes = column.source.options.event_value and not column.labels <= YES | NO | CODES
    return {cell for cell in filter(is_missing, column.spellings) if not (has_modes and fold(cell) == "none")}


def _refuse_missing(column: Column, named: set[str]) -> None:
    missing = sorted(cell for cell in missing_labels(column) if label(cell) not in named)
    options, is_one_of_two = column.source.options, has_blank_label(column)
    if not missing or (named and is_one_of_two and (options.event_value or options.left_value)):
        return
    row = column.body[column.cells.index(missing[0])].number
    cause = f"the event in {column.shown} is missing ({_shown(missing[0])}). {MISSING_ADVICE}"
    if is_one_of_two and options.event_value is None:
        remark = f"{cause}\n  For either, leave event_value out. To set it says that the gap is a label too."
        raise Unsettled(Blank("event_value", failure_blank([column]).answers, remark, row))
    if len(column.spellings) == 1:
        cause += f" If no time is censored, set {option('event_column', 'none')}."
    raise column.source.error(cause, row)


def _given(name: str, text: str | None, column: Column) -> set[str]:
    """The labels that an option names: one, or several with commas between."""
    if text is None:
        return set()
    labels, found = set(map(label, column.spellings)), set()
    is_one = label(text.strip()) in labels and not re.fullmatch(r"\d+,\d+", text)
    for part in [text] if is_one or text in column.spellings else text.split(","):
        wanted = label(part.strip())
        # YAML turns yes and no into booleans before they arrive here.
        matches = labels & {wanted, *{"true": YES, "false": NO, "blank": {""}}.get(wanted, ())}
        if not matches:
            held = f"{column.shown} holds only {listed([quoted(cell) for cell in column.spellings])}"
            raise column.source.error(f"{option(name)} is {quoted(text)}, but {held}.")
        found |= matches
    return found


def certain_coding(labels: set[str], context: str) -> Coding | None:
    if labels == {"f"}:  # false, or failed
        return None
    if labels <= YES | NO and vocabulary.stem(context) in vocabulary.CENSORED_NAMES:
        return {word: FAILED if word in NO else RIGHT for word in labels}
    if labels <= YES | NO | CODES:
        coding = {word: FAILED if word in YES | {"1"} else RIGHT for word in labels}
        return None if _sense_is_open(context) else coding
    coding = worded(labels)
    return coding if len(coding) == len(labels) else None


def _sense_is_open(context: str) -> bool:
    """Published data sets use 'cens' and even 'censored' both ways round."""
    legend = dict(re.findall(r"\b([01])\s*[=:]\s*([^\W\d]+)", context))
    if legend:
        expected = {"1": FAILURE_WORDS, "0": CENSORED_WORDS}
        return not all(fold(word) in expected[code] for code, word in legend.items())
    doubts = vocabulary.NEGATIONS | vocabulary.VAGUE_EVENT_NAMES | {"survival", "runout", "unfailed"}
    return vocabulary.mentions_censoring(context) or bool(vocabulary.words(context) & doubts)


def failure_blank(columns: list[Column], may_be_none: bool = False) -> Blank:
    """For the event column, or for whichever of several it is."""
    first, (rarest, rows) = columns[0], columns[0].spellings.most_common()[-1]
    cells = dict.fromkeys(cell for column in columns for cell in column.spellings)
    answers = [quoted(cell)[1:-1] or "blank" for cell in cells if not (fold(cell) and is_missing(cell))]
    held = listed([f"{_shown(cell)} ({n})" for cell, n in first.spellings.items()])
    remark = f"{first.shown} holds {held}.\n  " * (len(columns) == 1)
    remark += "In R's coding, 1 is censored and 2 is a failure.\n  " * (first.labels == {"1", "2"})
    remark += f"Give several with commas between. For a left-censored time, add {option('left_value')}."
    remark += "\n  Answer none only if there is no event column." * may_be_none
    is_slip = len(cells) > 2 and rows == 1 and not may_be_none
    row = first.body[first.cells.index(rarest)].number if is_slip else None
    return Blank("event_value", answers[:12] + ["none"] * may_be_none, remark, row)


def left_blank(column: Column) -> Blank:
    remark = f"That may be a label of {column.shown}; if so, it is the {option('event_column', column.key)}."
    labels = sorted(column.labels & {"-1", "left", *vocabulary.LEFT_WORDS})
    return Blank("left_value", [*labels, "none"], remark)
