"""The one question about a table: all its columns, each point that is open, and the lines to paste."""

import json
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lifelaws.errors import InputError
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.options import CHOOSE, flag, is_bare_word, option
from lifelaws.io.reading.source import Ambiguity, Source, quoted

# In the order in which they are asked.
ASKS = {
    "column": "Which column holds the times at which units failed or were last seen? If every number in the "
    f"file is a time, set only {option('layout', 'values')}. Turn the dates into durations if "
    "there are dates, and give intervals such as 10-20 in two columns, headed lower and upper.",
    "event_column": "Which column tells failures from censored times? With none, all are failures.",
    "event_value": "Which label means failure?",
    "left_value": "Which label means that the unit failed before its time (left-censored)?",
    "count_column": "Does a column count the units in each row, in whole numbers? Not a running total.",
    "failed_column": "Was each unit inspected only once, with the number found failed in a column? Then the "
    "counts are all those inspected, failed or not. A life table, of one set of units, cannot be read.",
    "removals_column": "Is this a progressive sample, with the number withdrawn at each failure in a column?",
    "group_size": "If only the first failure in each group of units was seen, how large were they? Else 1.",
    "entry_column": "Does a column give the age at which each unit came under observation (left truncation)?",
    "lower_column": "Did each unit fail at some time between an earlier column and the column of times?",
    "suspension_column": "Does a second column list right-censored times, of other units than the "
    "failures? No list may be of other times: among the failures, write <12 for a left-censored one.",
    "right_truncation_column": "Were units recorded only if they failed before a limit in a column? That is "
    "right truncation, which cannot be fitted.",
    "layout": "Was each unit inspected only once, so that its failure came before its time? If the times are "
    f"exact, answer table, or set {option('left_value', 'none')}.",
    "missing": "Should rows that lack a time, an event, a count or an entry be left out?",
}


class Blank(NamedTuple):
    """An option that the file does not settle, with the values that it may take."""

    name: str
    answers: list[str]
    remark: str = ""
    row: int | None = None  # where a slip may be the cause

    def __str__(self) -> str:
        answers = [f"  - {option(self.name, answer)}" for answer in self.answers]
        asks = textwrap.fill(ASKS[self.name], 110, break_on_hyphens=False)
        return "\n".join([asks, *answers, f"  {self.remark}"]).rstrip()


class Unsettled(Exception):
    """Raised where a blank comes to light, for the table's reader to ask with all the others."""


class Question(InputError):
    """`options` with an answer for each of `blanks` read the table with no further question. Where the cells
    themselves can be read in several `ways`, each of those has options and blanks of its own."""

    overview: str
    options: dict[str, str]
    blanks: list[Blank]
    ways: Sequence["Question"] = ()


def _question(overview: str, options: Mapping[str, str], blanks: list[Blank], closing: str) -> Question:
    asked = Question("\n\n".join([overview, *map(str, blanks), closing]))
    asked.overview, asked.options, asked.blanks = overview, dict(options), blanks
    return asked


def question(roles: dict[Column, str], firm: dict[str, str], blanks: list[Blank], source: Source) -> Question:
    """No blank is filled with a guess, so lines that are pasted unread stop and cannot misread."""
    row = blanks[0].row if len(blanks) == 1 else None
    lead = blanks[0].remark.partition("\n")[0] if row else "the table can be read in more than one way."
    if source.options.covariates == "all" and not row:
        lead = f"the file does not settle {' and '.join(option(one.name) for one in blanks)}."
    overview = f"{source.error(lead, row)}\n\n{_table(roles)}"
    if zeros := [one.shown for one, role in roles.items() if role == "time" and not one.numbers.all()]:
        overview += f"\n\nThere are zeros in {zeros[0]}. A failure at time 0 must be corrected in the file."
    options = {**source.options.given, **firm, **{one.name: CHOOSE for one in blanks}, "covariates": "all"}
    closing = f"Paste one of these, with your answer in place of each {CHOOSE}. Any role may be changed."
    return _question(overview, options, blanks, f"{closing}\n{lines_to_paste(options)}")


def every_way(found: Ambiguity, read: Callable[[dict[str, str]], str], given: Mapping[str, str]) -> Question:
    """`read` tries further options, so that each way comes with what it gives or all that it leaves open."""

    def tried(found: Ambiguity, chosen: dict[str, str]) -> Iterator[tuple[str, Question]]:
        for further in ({**chosen, name: value} for name, value in found.ways):
            title, options = " and ".join(option(*one) for one in further.items()), {**given, **further}
            try:
                yield title, _question(read(further), options, [], lines_to_paste(options))
            except Ambiguity as next_found:
                yield from tried(next_found, further)
            except Question as asked:
                yield title, asked
            except InputError as fault:
                yield title, _question(str(fault), options, [], lines_to_paste(options))

    ways = list(tried(found, {}))
    shown = [f"--- Way {number}, with {title} ---\n{way}" for number, (title, way) in enumerate(ways, 1)]
    asked = _question(str(found), given, [], "\n\n".join(shown))
    asked.ways = [way for _, way in ways]
    return asked


def _table(roles: Mapping[Column, str]) -> str:
    rows = [["", "column", "values", "role"]]
    for one, role in roles.items():
        rows.append([str(one.index + 1), quoted(one.header)[1:-1], _some_values(one), role.replace("_", " ")])
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _some_values(column: Column) -> str:
    distinct = list(dict.fromkeys(column.cells[:1000] if column.has_many_values else column.spellings))
    shown = [quoted(cell, 20)[1:-1] or "(empty)" for cell in distinct[:3]]
    return " | ".join(shown + ["..."] * (len(distinct) > 3))


def lines_to_paste(options: Mapping[str, str]) -> str:
    config = f"\n{' ' * 17}".join(f"{name}: {_in_yaml(value)}" for name, value in options.items())
    flags = " ".join(flag(name, value) for name, value in options.items())
    keywords = ", ".join(f"{name}={json.dumps(value, ensure_ascii=False)}" for name, value in options.items())
    return f"  config:        {config}\n  command line:  {flags}\n  Python:        {keywords}"


def _in_yaml(text: str) -> str:
    is_bare = is_bare_word(text) or re.fullmatch(r"0|[1-9]\d*", text)
    return text if is_bare else json.dumps(text, ensure_ascii=False)
