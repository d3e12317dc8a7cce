"""Find the column that tells failures from censored times, or ask about one that may."""

import numpy as np

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.counts import counts_failures
from lifelaws.io.reading.events import (
    R_CODING,
    R_FILLER,
    SURPYVAL_CODING,
    has_known_words,
    held,
    looks_like_events,
    spells_out_events,
)
from lifelaws.io.reading.options import option
from lifelaws.io.reading.roles import Roles
from lifelaws.io.reading.source import Source, listed

_MOST_EVENT_LABELS = 6
# Two labels that cover this share of the rows are two labels with a few slips.
_TWO_LABELS_SHARE = 0.9


def find_event(others: list[Column], source: Source) -> Column | None:
    """The column whose header or words show it to hold the events."""
    found = [column for column in others if _has_event_header(column) or spells_out_events(column)]
    if len(found) > 1:
        found = [column for column in found if looks_like_events(column, also_1_and_2=True)] or found
    found = found or [column for column in others if _has_outcomes(column)]
    if len(found) > 1:
        raise source.error(
            f"{listed([column.shown for column in found])} may each tell failures from censored times. "
            f"Name the event column with {option('event_column')}."
        )
    return found[0] if found else None


def package_event(roles: Roles, others: list[Column]) -> Column | None:
    """SurPyval's `c`, or a column with R's code for an interval in just the rows that hold one."""
    first = roles.lower or roles.last_time
    for column in others:
        if first.stem in ("x", "xl") and column.stem == "c" and column.labels <= SURPYVAL_CODING.keys():
            return column
        if roles.upper and "3" in column.labels and column.labels <= R_CODING.keys():
            is_interval = (first.values < roles.upper.values) & (roles.upper.values != R_FILLER)
            if not column.names_a_covariate and np.array_equal(column.values == 3, is_interval):
                return column
    return None


def settle_event(others: list[Column], time: Column, source: Source) -> Column | None:
    """Where nothing shows any censoring: ignoring a column of two labels might turn it into failures."""
    found = [column for column in others if _may_hold_events(column, time)]
    if not found:
        return None
    first = found[0]
    is_labelled = source.options.event_value is not None or source.options.left_value is not None
    is_alone = all(column is first or column.is_counter for column in others)
    if len(found) == 1 and (is_labelled or (is_alone and not first.header and looks_like_events(first))):
        return first
    if len(found) == 1:
        advice = (
            f"{first.shown} holds {held(first)}, and may tell failures from censored times. If it does, set "
            f"{option('event_column', first.key)} and give a failure's label as {option('event_value')}, "
            f"or that of a left-censored time as {option('left_value')}."
        )
    else:
        advice = (
            f"{listed([column.shown for column in found])} may tell failures from censored times. Name the "
            f"event column with {option('event_column')} and the label of a failure with "
            f"{option('event_value')}."
        )
    if len(found) == 1 and first.is_whole and first.numbers.max() > 1 and source.options.count_column is None:
        advice += f" If it counts the units in each row, set {option('count_column', first.key)}."
    raise source.error(f"{advice} If no time is censored, set {option('event_column', 'none')}.")


def _has_event_header(column: Column) -> bool:
    names = vocabulary.EVENT_NAMES | vocabulary.VAGUE_EVENT_NAMES
    is_named = column.stem in names | vocabulary.CENSORED_NAMES
    if not (is_named or column.words & names or vocabulary.mentions_censoring(column.header)):
        return False
    if column.is_counter and len(column.cells) > 3:  # 'Failure' above 1, 2, 3, ...
        return False
    if column.holds_dates or counts_failures(column):
        return False
    return is_named or (not column.has_many_values and len(column.spellings) <= _MOST_EVENT_LABELS)


def _has_outcomes(column: Column) -> bool:
    """Fail and Pass anywhere; F and R, which may as well be front and rear, under a fitting header."""
    if column.names_a_covariate or not has_known_words(column):
        return False
    return column.stem in vocabulary.OUTCOME_NAMES or any(
        len(word) > 1 for word in column.labels & vocabulary.FAILURE_WORDS
    )


def _may_hold_events(column: Column, time: Column) -> bool:
    if column.is_counter and (column.index == 0 or len(column.cells) > 2):
        return False
    if column.has_many_values or counts_failures(column):
        return False
    if column.names_a_covariate and not column.words & vocabulary.OUTCOME_NAMES:
        return False
    if not column.is_numeric:
        return _may_be_outcomes(column, time)
    if not column.header:  # codes with a slip among them
        codes = sum(column.spellings[code] for code in "012")
        is_coded = 2 * codes > len(column.cells) and "0" in column.spellings
        return is_coded or looks_like_events(column, also_1_and_2=True)
    if column.labels == {"1"} and len(column.spellings) == 1:
        return False
    are_codes = "0" in column.labels and column.labels <= {"-1", "0", "1", "2", "3"}
    return (
        are_codes or looks_like_events(column, also_1_and_2=True) or _has_two_main_labels(column, {"0", "1"})
    )


def _may_be_outcomes(column: Column, time: Column) -> bool:
    labels, spellings = column.labels, column.spellings
    if (
        column.holds_dates
        or column.holds_ranges
        or (len(labels) > 1 and labels <= vocabulary.COVARIATE_LABELS)
    ):
        return False
    if looks_like_events(column) or any(map(vocabulary.mentions_censoring, labels)):
        return True
    if len(spellings) == 1 or (labels and len(spellings) == len(column.cells)):  # all alike, or names
        return False
    if len(labels) <= 2:
        return True
    if any(len(word) > 1 for word in labels & (vocabulary.CENSORED_WORDS | vocabulary.FAILURE_WORDS)):
        return True
    return _has_two_main_labels(column) or _ends_the_test(column, time)


def _has_two_main_labels(column: Column, wanted: set[str] | None = None) -> bool:
    main = dict(column.spellings.most_common(2))
    return wanted in (None, set(main)) and sum(main.values()) >= _TWO_LABELS_SHARE * len(column.cells)


def _ends_the_test(column: Column, time: Column) -> bool:
    """Among modes of failure, the survivors' label is the one that stands at the last time only."""
    if not time.numbers.size:
        return False
    last = {column.cells[at] for at in np.flatnonzero(time.values == time.numbers.max())}
    earlier = {column.cells[at] for at in np.flatnonzero(time.values < time.numbers.max())}
    return any(column.spellings[cell] > 1 for cell in last - earlier)
