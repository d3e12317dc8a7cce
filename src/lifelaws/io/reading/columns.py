"""Choose the time column and the event column of a table."""

from lifelaws.errors import suggest
from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.characters import normalise
from lifelaws.io.reading.events import looks_like_events, spells_out_events
from lifelaws.io.reading.options import names_event_column, option, rules_out_censoring
from lifelaws.io.reading.source import Source, listed, quoted
from lifelaws.io.reading.table import Column, Table
from lifelaws.io.reading.vocabulary import fold, stem, words

_MOST_EVENT_LABELS = 6


def choose_columns(table: Table, source: Source) -> tuple[Column, Column | None]:
    options = source.options
    event = _look_up(options.event_column or "", table, source) if names_event_column(options) else None
    if options.column:
        time = _look_up(options.column, table, source)
    else:
        time = _find_time([column for column in table.columns if column is not event], source)
    if time is event:
        raise source.error(f"{time.shown} cannot be both {option('column')} and {option('event_column')}.")
    others = [column for column in table.columns if column is not time and column is not event]
    if not options.column:
        _refuse_counts(others, time, source)
    if options.event_column is None:
        event = _find_event(others, table, source)
    if event is None and options.event_value is not None:
        reason = "it is set to none" if rules_out_censoring(options) else "none was found"
        raise source.error(f"{option('event_value')} needs an {option('event_column')}, and {reason}.")
    if ignored := [column.shown for column in others if column is not event]:
        source.note(f"Ignored columns: {listed(ignored)}.")
    return time, event


def _look_up(wanted: str, table: Table, source: Source) -> Column:
    wanted = normalise(wanted).strip()
    for spelling in (str, fold, stem):
        found = [column for column in table.columns if spelling(column.header) == spelling(wanted) != ""]
        if len(found) == 1:
            return found[0]
        if found:
            numbers = listed([str(column.index + 1) for column in found])
            raise source.error(f"columns {numbers} are all called {quoted(wanted)}. Give the number of one.")
    for column in table.columns:
        if wanted == str(column.index + 1):
            return column
    if wanted.lstrip("-").isdecimal() or table.header is None:
        numbers = listed([str(column.index + 1) for column in table.columns])
        header = "" if table.header else " No header was found."
        raise source.error(f"there is no column {quoted(wanted)}.{header} Columns with data: {numbers}.")
    headers = [column.header for column in table.columns if column.header]
    raise source.error(f"there is no column {quoted(wanted)}. {suggest(wanted, headers)}")


def _is_index(column: Column) -> bool:
    if stem(column.header) in vocabulary.TIME_UNITS:
        return False
    return column.is_counter or stem(column.header) in vocabulary.INDEX_NAMES or "id" in words(column.header)


def _find_time(columns: list[Column], source: Source) -> Column:
    if len(columns) == 1:
        return columns[0]
    named = [column for column in columns if stem(column.header) in vocabulary.TIME_NAMES]
    named = [column for column in named if ":" not in column.sample[0]] or named
    measured = [
        column
        for column in columns
        if column.is_numeric
        and not _is_index(column)
        and not looks_like_events(column.sample, also_1_and_2=True)
    ]
    time_words = (vocabulary.TIME_NAMES | vocabulary.TIME_UNITS) - {"t"}
    hinted = [
        column
        for column in measured
        if words(column.header) & time_words and "age" not in words(column.header)
    ]
    may_be_temperature = len(named) == 1 and stem(named[0].header) == "t" and len(measured) > 1
    is_clock_time = hinted and all(":" in column.sample[0] for column in named)
    if may_be_temperature or is_clock_time:
        named = []
    candidates = named or hinted or measured
    if len(candidates) == 1:
        return candidates[0]
    shown = listed([column.shown for column in candidates or columns])
    cause = f"the times could be in any of {shown}" if candidates else f"none of {shown} looks like times"
    raise source.error(
        f"{cause}. Choose one with {option('column')} or, if every number is a time, set "
        f"{option('layout', 'values')}."
    )


def _refuse_counts(others: list[Column], time: Column, source: Source) -> None:
    for column in others:
        if (
            stem(column.header) in vocabulary.COUNT_NAMES
            and not column.is_counter
            and set(column.sample) != {"1"}
        ):
            raise source.error(
                f"{column.shown} seems to count the units at each time, and grouped data cannot be "
                f"read. Give each "
                f"unit its own row or, to ignore the counts, set {option('column', time.index + 1)}."
            )


def _has_event_header(column: Column) -> bool:
    names = vocabulary.EVENT_NAMES | vocabulary.VAGUE_EVENT_NAMES
    if column.is_counter and len(column.sample) > 3:  # 'Failure' above 1, 2, 3, ...
        return False
    if stem(column.header) in names | vocabulary.CENSORED_NAMES:
        return True
    mentions_events = bool(words(column.header) & names) or vocabulary.mentions_censoring(column.header)
    return mentions_events and len(set(column.sample)) <= _MOST_EVENT_LABELS


def _find_event(others: list[Column], table: Table, source: Source) -> Column | None:
    found = [column for column in others if _has_event_header(column) or spells_out_events(column.sample)]
    if len(found) > 1:
        found = [column for column in found if looks_like_events(column.sample, also_1_and_2=True)] or found
    if len(found) == 1:
        return found[0]
    if not found:
        # Ignoring a column of 0 and 1 would count censored times as failures.
        found = [column for column in others if _may_hold_events(column, table)]
        is_only_choice = len(found) == 1 and (source.options.event_value is not None or table.header is None)
        if is_only_choice and all(column is found[0] or column.is_counter for column in others):
            return found[0]
    if not found:
        return None
    raise source.error(
        f"{listed([column.shown for column in found])} may tell failures from censored times. Name the event "
        f"column with {option('event_column')}, or set {option('event_column', 'none')} if no time "
        f"is censored."
    )


def _may_hold_events(column: Column, table: Table) -> bool:
    if column.is_counter and (column.index == 0 or len(column.sample) > 2):
        return False
    if stem(column.header) in vocabulary.COVARIATE_NAMES:
        return False
    if {"+"} <= set(column.sample) <= {"+", ""} or {"*"} <= set(column.sample) <= {"*", ""}:
        return True
    if any(vocabulary.mentions_censoring(cell) for cell in set(column.sample) if not cell.isdecimal()):
        return True
    if table.header is None and column.is_numeric:  # codes with a slip among them
        return 2 * sum(cell in ("0", "1", "2") for cell in column.sample) > len(column.sample) or (
            looks_like_events(column.sample)
        )
    return looks_like_events(column.sample, also_1_and_2=True)
