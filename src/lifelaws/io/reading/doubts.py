"""Ask about each column without a role that could still change what the times mean."""

import numpy as np

from lifelaws.io.reading import pairs, vocabulary
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.counts import counts_failures, follows_from, life_table, may_count, names_a_count
from lifelaws.io.reading.options import is_none, option
from lifelaws.io.reading.roles import Roles
from lifelaws.io.reading.source import Source, listed, quoted
from lifelaws.io.reading.table import Table

# Whole numbers up to here, all below the times, are codes or counts and not ages at entry.
_LARGEST_CODE = 4
# Numbers that average less than this share of the times are taken to be on another scale.
_OTHER_SCALE, _OTHER_SCALE_AMONG_COVARIATES = 0.01, 0.1
# Ages at entry are a good part of the ages at exit; ages in years beside days of follow-up are not.
_SAME_SCALE = 0.4
_ROWS_TO_SHOW_AN_ORDER = 3
_OLDEST_PERSON = 120
_SECOND_TIME_WORDS = (
    vocabulary.ENTRY_WORDS
    | vocabulary.EXIT_WORDS
    | vocabulary.START_WORDS
    | vocabulary.END_WORDS
    | vocabulary.INSPECTION_WORDS
    | {"lower", "upper", "left", "right"}
)


def ask_about_others(roles: Roles, table: Table, source: Source) -> None:
    others = roles.others(table)
    _ask_about_sides(others, roles, source)
    _ask_about_inspections(roles, source)
    numeric = [
        column
        for column in others
        if column.is_numeric
        and not column.holds_dates
        and not (roles.count and follows_from(column, roles.count))
    ]
    if not numeric:
        return
    time = roles.last_time
    _refuse_right_truncation(numeric, time, source)
    key = [time, *(column for column in roles.taken if column not in (time, roles.count))]
    # A count stands beside each time, so a longer column is another sample.
    beside = [column for column in numeric if not _runs_on(column, roles)]
    counts = [column for column in beside if may_count(column, others, key)]
    if roles.count or is_none(source.options.count_column):
        _refuse_second_count(counts, roles, source)
        counts = []
    elif tallies := list(filter(counts_failures, counts)):
        totals = [column for column in counts if column not in tallies and tallies[0].never_exceeds(column)]
        _refuse_second_count([*tallies, *totals], roles, source)
    for column in sorted(numeric, key=lambda column: column in counts):
        _ask_about(column, column in counts, counts, roles, table, source)


def _ask_about_sides(others: list[Column], roles: Roles, source: Source) -> None:
    """An event column may say which times are censored, and another column on which side."""
    if not (roles.event and roles.time) or roles.marks or source.options.left_value is not None:
        return
    for column in others:
        if column.is_numeric:
            continue
        sides = vocabulary.LEFT_WORDS | ({"left"} if vocabulary.mentions_censoring(column.header) else set())
        if (found := column.labels & sides) and not roles.event.labels & (sides | {"left"}):
            raise source.question(
                f"{column.shown} holds {quoted(min(found))}, which {roles.event.shown} does not show",
                [
                    f"if those units failed before their times, set {option('event_column', column.key)}",
                    f"if no time is left-censored, set {option('left_value', 'none')}",
                ],
            )


def _ask_about_inspections(roles: Roles, source: Source) -> None:
    """A unit that is inspected once, and found failed, failed before that time."""
    time, event = roles.time, roles.event
    if (
        not (time and event and time.words & vocabulary.INSPECTION_WORDS)
        or source.options.left_value is not None
    ):
        return
    if not event.labels & (vocabulary.LEFT_WORDS | {"left"}):
        raise source.question(
            f"{time.shown} may be when each unit was inspected, not when it failed",
            [
                f"if so, give the label of a failure in {event.shown} as {option('left_value')}",
                f"if the times of failure are exact, set {option('left_value', 'none')}",
            ],
        )


def _runs_on(column: Column, roles: Roles) -> bool:
    return bool(roles.time and not roles.suspension and np.any(column.filled & ~roles.time.filled))


def _refuse_right_truncation(columns: list[Column], time: Column, source: Source) -> None:
    for column in columns:
        is_named = "right" in column.words and column.words & {"truncation", "truncated", "trunc"}
        if (is_named or (column.stem == "tr" and time.stem in ("x", "xr"))) and time.never_exceeds(column):
            raise source.error(
                f"{column.shown} gives limits of right truncation, which cannot be fitted. Delete the column "
                "only if units that outlived it would have been recorded too."
            )


def _refuse_second_count(counts: list[Column], roles: Roles, source: Source) -> None:
    """Failures counted in one column, and survivors or all who were inspected in another."""
    if not counts or roles.event or roles.suspension or source.options.event_column is not None:
        return
    both = [*filter(None, [roles.count]), *counts]
    if len(both) > 1 and not is_none(source.options.count_column):
        raise life_table(
            f"{listed([column.shown for column in both])} each seem to count units",
            source,
            f" If one is a covariate and no unit survived, name the other as {option('count_column')} and "
            f"set {option('event_column', 'none')}.",
        )


def _ask_about(
    column: Column, is_count: bool, counts: list[Column], roles: Roles, table: Table, source: Source
) -> None:
    options, time = source.options, roles.last_time
    facts, advice, dismissals = [], [], []
    if is_count:
        facts.append("may count the units in each row")
        advice += [_count_advice(count, roles) for count in counts]
        dismissals.append("count_column")
    if _may_be_suspensions(column, roles, table, source):
        facts.append(f"is a second list beside {time.shown}")
        advice.append(pairs.two_lists_advice(time, column))
        dismissals.append("suspension_column")
    if not roles.suspension and _may_be_a_time(column, time):
        if _may_be_earlier(column, roles, table):
            may_enter = options.entry_column is None and not roles.entry and not _is_often_unknown(column)
            may_bound = roles.time and options.lower_column is None and _looks_like_a_bound(column, time)
            if may_enter or may_bound:
                facts.append(f"never exceeds {time.shown}")
                advice += _earlier_advice(column, roles, table, source)
                dismissals += [
                    name for name, may in (("entry_column", may_enter), ("lower_column", may_bound)) if may
                ]
        elif roles.time and options.upper_column is None and _may_be_later(column, time):
            facts.append(f"is never less than {time.shown}")
            advice += pairs.ordered_advice(time, column, table.columns, options)
            dismissals.append("upper_column")
    if not facts:
        return
    if not is_count and _could_count(column, roles, source):
        advice.append(_count_advice(column, roles))
    if any(fact.startswith(("never", "is never")) for fact in facts):
        advice.append(pairs.CALENDAR_ADVICE)
    nones = " and ".join(option(name, "none") for name in dismissals)
    advice.append(f"if it has no bearing on the lifetimes, set {nones}")
    raise source.question(f"{column.shown} {', and '.join(facts)}", advice)


def _could_count(column: Column, roles: Roles, source: Source) -> bool:
    """Not worth a question by itself, but a question about the column must not leave this answer out."""
    is_open = not roles.count and source.options.count_column is None
    is_named = column.names_a_covariate or _names_a_second_time(column)
    return is_open and not is_named and column.is_whole and bool(column.filled.all())


def _count_advice(column: Column, roles: Roles) -> str:
    if not column.is_whole:
        return f"if {column.shown} counts units, make it whole numbers: weights cannot be fitted"
    advice = f"if {column.shown} counts units, set {option('count_column', column.key)}"
    if roles.time and not roles.event and len(column.cells) > 2 and np.all(np.diff(column.values) > 0):
        advice += ", once any running total is turned into the number in each row"
    if roles.time and not roles.event and len(column.cells) > 2 and np.all(np.diff(column.values) < 0):
        advice += ", unless it is a life table's number of survivors, which cannot be read"
    return advice


def _earlier_advice(column: Column, roles: Roles, table: Table, source: Source) -> list[str]:
    if roles.upper:
        return [
            f"if it is the age when a unit came under observation, set {option('entry_column', column.key)}"
        ]
    return pairs.ordered_advice(column, roles.last_time, table.columns, source.options)


def _names_a_second_time(column: Column) -> bool:
    return column.names_a_time or _names_an_end(column)


def _may_be_a_time(column: Column, time: Column) -> bool:
    if column.is_index or names_a_count(column) or counts_failures(column):
        return False
    if not column.numbers.size or column.numbers.max() <= 0:
        return False
    if np.array_equal(column.values, time.values, equal_nan=True):
        return False
    if column.names_a_covariate:
        is_same_clock = bool(column.words & time.words & {"age", "year"})
        return (
            is_same_clock
            or bool(column.words & (_SECOND_TIME_WORDS - {"to", "from"}))
            or _is_early_age(column, time)
        )
    is_shown = np.count_nonzero(column.filled & time.filled) >= min(_ROWS_TO_SHOW_AN_ORDER, len(time.cells))
    return _names_a_second_time(column) or (column.numbers.min() >= 0 and bool(is_shown))


def _is_early_age(column: Column, time: Column) -> bool:
    """Ages that stay below the times, although the two are of one size, may be ages at entry."""
    if "age" not in column.words or not column.never_exceeds(time):
        return False
    overlaps = bool(column.numbers.max() >= time.numbers.min())
    is_close = bool(column.numbers.mean() > _SAME_SCALE * time.numbers.mean())
    if column.stem == "age":
        return overlaps and is_close
    return overlaps or is_close or column.numbers.min() == 0 or column.numbers.max() > _OLDEST_PERSON


def _may_be_earlier(column: Column, roles: Roles, table: Table) -> bool:
    time = roles.last_time
    if pairs.names_an_entry(column):
        return column.share_above(time) <= pairs.MOST_DISORDER
    if not column.never_exceeds(time):
        return False
    if _names_a_second_time(column):
        return True
    largest = column.numbers.max()
    if column.is_whole and (largest <= _LARGEST_CODE or np.mean(column.numbers == 1) >= 0.5):
        return False
    has_covariates = any(other.names_a_covariate for other in roles.others(table))
    size = column.numbers[column.numbers > 0].mean() / time.numbers.mean()
    return bool(size > (_OTHER_SCALE_AMONG_COVARIATES if has_covariates else _OTHER_SCALE))


def _may_be_later(column: Column, time: Column) -> bool:
    if not pairs.precedes(time, column):
        return False
    overlaps = column.numbers.min() <= time.numbers.max()
    return bool(overlaps) or _names_a_second_time(column) or not column.filled.all()


def _is_often_unknown(column: Column) -> bool:
    """A time of relapse or transplant is missing for many; an entry is known, or left empty for none."""
    return column.spellings["NA"] > pairs.MOST_DISORDER * len(column.cells) and not _names_an_end(column)


def _names_an_end(column: Column) -> bool:
    return bool(column.words & _SECOND_TIME_WORDS)


def _looks_like_a_bound(column: Column, time: Column) -> bool:
    if pairs.names_an_entry(column):
        return False
    is_named = pairs.names_an_inspection(column) or column.words & vocabulary.LOWER_WORDS
    return bool(is_named) or not time.filled.all() or pairs.shares_times(column, time)


def _may_be_suspensions(column: Column, roles: Roles, table: Table, source: Source) -> bool:
    time = roles.time
    if not time or roles.event or roles.suspension or source.options.suspension_column is not None:
        return False
    if column.names_a_covariate or column.is_index or not pairs.are_two_lists(time, column):
        return False
    if pairs.take_turns(time, column) or vocabulary.mentions_censoring(column.header):
        return True
    is_pair = len([other for other in table.columns if not other.is_index]) == 2
    return is_pair and not (source.options.column and pairs.are_like_samples(time, column))
