"""The columns that could hold the times. Where there is just one, it does."""

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.counts import counts_failures, names_a_count
from lifelaws.io.reading.event_column import is_plain_event
from lifelaws.io.reading.events import looks_like_events, repeats
from lifelaws.io.reading.numbers import DATES_ADVICE, FAILED
from lifelaws.io.reading.source import listed

# Beside 1, 2, 3, ... whole numbers that come down to here may be counts for each month.
_SMALL_COUNT = 10
_TIME_WORDS = vocabulary.UNITS | {word for name in vocabulary.TIME_NAMES for word in name.split()} | {"in"}


def time_candidates(columns: list[Column], events: list[Column]) -> list[Column]:
    """The likeliest first. `events` are the columns whose headers or words speak of events."""
    if len(columns) == 1:
        return columns
    is_surpyval = all(column.stem in vocabulary.SURPYVAL_NAMES for column in columns)
    names = {"x"} if is_surpyval else vocabulary.TIME_NAMES - {"t"}
    named = [column for column in columns if column.stem in names]
    plain = [one for one in named if not (one.holds_dates or ":" in "".join(one.sample[:1]))]  # 12:30
    if len(plain) == 1:
        return plain
    measured = [column for column in columns if _is_measured(column) and column not in events]
    worded = [one for one in measured if one.names_a_time and one.stem != "t" and "age" not in one.words]
    # In the usual order, 'hours,status' and 'T,E' are plain beside a 'years_smoked' further on.
    first = min([*worded, *(one for one in measured if one.stem == "t")], key=columns.index, default=None)
    if first and any(is_plain_event(one) and one.index == first.index + 1 for one in events):
        is_only_plain_one = not plain and {*filter(_is_plain, [first, *worded])} == {first}
        if is_only_plain_one and not first.has_levels:
            return [first]
    hinted = plain or worded
    if not hinted:
        if named:
            return named  # its cells are refused by row, as dates or clock times
        if len(flagged := [column for column in measured if _has_flagged_marks(column, columns)]) == 1:
            return flagged
        letter = [column for column in columns if column.stem == "t"]  # or a temperature
        if len(letter) == 1 and (set(measured) <= set(letter) or (events and not letter[0].has_levels)):
            return letter
        if spans := _dates_and_classes(columns, measured):
            return measured + spans
        hinted = [column for column in measured if column.words & vocabulary.EXIT_WORDS]
    if len(hinted) == 1 and _is_plain(hinted[0]):
        return hinted
    if hinted:
        return hinted + [one for one in measured if one not in hinted and _is_a_rival(one, events)]
    return _unnamed_candidates(columns, measured)


def _is_plain(column: Column) -> bool:
    """'Hours', 'survival days' and 'age at exit' are names of a time; 'yearsSmoking' only holds one."""
    return column.name_words <= _TIME_WORDS | vocabulary.EXIT_WORDS | {"age", "at"}


def _is_a_rival(column: Column, events: list[Column]) -> bool:
    if names_a_count(column) or column.has_levels or not column.numbers.size or column.numbers.min() < 0:
        return False
    # A bare 'age' or 'stress' is a covariate, unless it stands where times do: just before the events.
    is_bare = column.name_words <= vocabulary.COVARIATE_WORDS | vocabulary.UNITS
    return not (column.names_a_covariate and is_bare) or any(
        event.index == column.index + 1 for event in events
    )


def _is_measured(column: Column) -> bool:
    if not column.is_numeric or column.is_index or column.holds_dates:
        return False
    are_classes = 0 < len(column.labels) <= 2 and all(column.marks != FAILED)  # <65 and >=65
    return not are_classes and not looks_like_events(column, also_1_and_2=True)


def _unnamed_candidates(columns: list[Column], measured: list[Column]) -> list[Column]:
    counters = [one for one in columns if one.is_counter and one.stem not in {"", *vocabulary.INDEX_NAMES}]
    uncounted = [column for column in measured if not names_a_count(column) and not counts_failures(column)]
    if not uncounted:
        return counters or measured
    only = uncounted[0]
    # 'N' and 'failures' may head times as well as counts, and their rival may be a stress.
    is_setting = len(uncounted) == 1 and (only.names_a_covariate or only.has_levels)
    vague = [one for one in measured if one.is_whole and (one.stem == "n" or counts_failures(one))]
    vague = [one for one in vague if is_setting or one.numbers.min() > _SMALL_COUNT]
    if vague and not only.source.options.count_column:
        # Counts would not repeat the same few settings row after row.
        are_times = all(one.has_levels and not one.names_a_time for one in measured if one not in vague)
        are_times &= all(one.numbers.min() > _SMALL_COUNT and not one.has_levels for one in vague)
        return vague if are_times else uncounted + vague
    if len(columns) == 2 and counters and only.is_whole and only.numbers.min() <= _SMALL_COUNT:
        return [*counters, only]
    return uncounted


def _has_flagged_marks(column: Column, columns: list[Column]) -> bool:
    """Whether flags repeat the marks in values such as <0.006, which shows those to be the data."""
    flags = [other for other in columns if other.names_censoring]
    return any(column.marks.any() and repeats(other, column) for other in flags)


def _dates_and_classes(columns: list[Column], measured: list[Column]) -> list[Column]:
    """Beside these, the one column of numbers may be anything but the lifetimes."""
    dates = [column for column in columns if column.holds_dates]
    if dates and not measured:
        raise dates[0].source.error(f"there are dates in {listed([d.shown for d in dates])}. {DATES_ADVICE}")
    classes = [column for column in columns if column.holds_ranges and not column.names_a_covariate]
    return dates + classes if len(measured) < 2 and (len(dates) > 1 or classes) else []
