"""Put the reader's question to someone at a terminal."""

import sys
from collections.abc import Sequence

from lifelaws.io.data_record import DataRecord
from lifelaws.io.datasets import DataSource, ingest
from lifelaws.io.needed_covariates import with_needed
from lifelaws.io.reading.options import is_none
from lifelaws.io.reading.question import Question, lines_to_paste

# What a blank must be once the column that it is about is none.
_FOLLOWS = {"event_value": ("event_column", "none"), "group_size": ("removals_column", "1")}


def read_asking(file: str, options: dict[str, str], needed: Sequence[str] = ()) -> DataRecord:
    """Elsewhere than on a terminal, or with no answer, the question is raised as an error. `needed` are the
    covariates that effects name."""

    def read(options: dict[str, str]) -> DataRecord:
        origin = DataSource("data", file, options=options)
        return with_needed(origin, needed)[1] if needed else ingest(origin)

    try:
        return read(options)
    except Question as question:
        if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
            raise
        print(question if question.ways else question.overview, file=sys.stderr)
        if not (answered := _answers(question)):
            raise
    data = read(answered)
    print(f"\nTo read it so without being asked:\n{lines_to_paste(answered)}\n", file=sys.stderr)
    return data


def _answers(question: Question) -> dict[str, str] | None:
    """The options with every blank filled in; None at the end of input."""
    ways = {str(number): way for number, way in enumerate(question.ways, 1)}
    while question.ways:
        if not (number := _answer("way", list(ways))):
            return None
        question = ways.get(number, question)
    answered = dict(question.options)
    for blank in question.blanks:
        column, implied = _FOLLOWS.get(blank.name, ("", ""))
        if is_none(answered.get(column)):
            answered[blank.name] = implied
            continue
        print(f"\n{blank}", file=sys.stderr)
        answered[blank.name] = _answer(blank.name, blank.answers)
        if not answered[blank.name]:
            return None
    return answered


def _answer(name: str, answers: list[str]) -> str:
    """There is no default, so an empty line asks again. At the end of input, nothing."""
    while True:
        print(f"{name} ({', '.join(answers)}): ", end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline()
        if not line or line.strip():
            return line.strip()
