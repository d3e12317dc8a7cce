"""The columns that could tell failures from censored times."""

from itertools import compress

from lifelaws.io.reading import events, vocabulary
from lifelaws.io.reading.column import LARGEST_CODE, Column
from lifelaws.io.reading.counts import counts_failures, names_a_count

_MOST_EVENT_LABELS = 6
# Two labels that cover this share of the rows are two labels with a few slips.
_TWO_LABELS_SHARE = 0.9
_NAMES = vocabulary.EVENT_NAMES | vocabulary.VAGUE_EVENT_NAMES


def named_events(columns: list[Column]) -> list[Column]:
    """Those whose header or words speak of events. Beside a plain name, 'smoking_status' does not."""
    found = [one for one in columns if not names_a_count(one) and (_is_named(one) or events.spells_out(one))]
    if not any(map(is_plain_event, found)) and any(one.stem == "t" for one in columns):  # lifelines' T and E
        found += [column for column in columns if column.stem == "e" and events.looks_like_events(column)]
    if plain := list(filter(is_plain_event, found)):
        found = [one for one in found if one in plain or one.words & _NAMES != {"status"}]
        coded = [one for one in found if events.looks_like_events(one, also_1_and_2=True)]
        return coded if set(coded) & set(plain) else found
    return found or list(filter(_has_outcomes, columns))


def is_plain_event(column: Column) -> bool:
    """'status' or 'event observed' names the events; 'smoking_status' only holds such a name."""
    words = column.name_words - {"is", "code", "right", "e"}
    is_named = all(word in _NAMES or vocabulary.mentions_censoring(word) for word in words)
    return is_named or events.spells_out(column) or _has_outcomes(column)


def _is_named(column: Column) -> bool:
    is_whole_name = column.stem in _NAMES | vocabulary.CENSORED_NAMES
    if not (is_whole_name or column.words & _NAMES or column.names_censoring):
        return False
    if (column.is_counter and len(column.cells) > 3) or column.holds_dates or counts_failures(column):
        return False
    if column.names_censoring and column.numbers.max(initial=0) > LARGEST_CODE and not column.holds_codes:
        return False  # censored times, or counts of survivors
    if column.names_a_covariate and column.is_numeric and column.numbers.all() and not column.holds_codes:
        return False  # 'failure stress' above 378 and 398
    is_coded = not column.is_numeric or column.is_whole  # 'death' may head the times
    has_few = not column.has_many_values and len(column.spellings) <= _MOST_EVENT_LABELS
    return has_few or (is_whole_name and is_coded)


def _has_outcomes(column: Column) -> bool:
    """Fail and Pass anywhere; F and R, which may as well be front and rear, under a fitting header."""
    coding = events.worded(column.labels)
    if column.names_a_covariate or len(coding) < len(column.labels) or len(set(coding.values())) < 2:
        return False
    words = [word for word in column.labels & vocabulary.FAILURE_WORDS if len(word) > 1]
    return column.stem in vocabulary.OUTCOME_NAMES or bool(words)


def may_hold_events(column: Column, time: Column) -> bool:
    """By its values. To pass over such a column might turn censored times into failures."""
    is_index = column.is_counter and (column.index == 0 or len(column.cells) > 2)
    is_covariate = column.names_a_covariate and not column.words & vocabulary.OUTCOME_NAMES
    if is_index or is_covariate or column.has_many_values or counts_failures(column) or names_a_count(column):
        return False
    labels, spellings, main = column.labels, column.spellings, dict(column.spellings.most_common(2))
    has_two = sum(main.values()) >= _TWO_LABELS_SHARE * len(column.cells)
    if column.is_numeric:
        are_codes = labels <= {"-1", "0", "1", "2", "3"} if "0" in labels else labels <= {"-1", "1", "2"}
        has_slips = set(main) == {"0", "1"} and (has_two or not column.header)
        is_named = column.names_censoring and len(labels) == 2
        return (are_codes or has_slips or is_named) and not (column.header and set(spellings) == {"1"})
    are_groups = len(labels) > 1 and labels <= vocabulary.COVARIATE_LABELS
    if are_groups or column.holds_dates or column.holds_ranges:
        return False
    if events.looks_like_events(column) or any(map(vocabulary.mentions_censoring, labels)):
        return True
    if len(spellings) == 1 or (labels and len(spellings) == len(column.cells)):  # all alike, or names
        return False
    words = labels & (vocabulary.CENSORED_WORDS | vocabulary.FAILURE_WORDS)
    if has_two or len(labels) <= 2 or any(len(word) > 1 for word in words):
        return True
    # Among modes of failure, the survivors' label is the one that stands at the last time only.
    earlier = set(compress(column.cells, time.values < time.numbers.max(initial=0)))
    return any(spellings[cell] > 1 for cell in spellings.keys() - earlier)
