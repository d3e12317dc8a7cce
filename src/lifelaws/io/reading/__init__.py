"""Read lifetimes from files and pasted text as people have them. See docs/data-files.md."""

import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from lifelaws.data import Data, with_notes
from lifelaws.errors import InputError
from lifelaws.io.reading import limits
from lifelaws.io.reading.decoding import decode
from lifelaws.io.reading.grids import in_one_column, is_grid
from lifelaws.io.reading.numbers import StoredNumber
from lifelaws.io.reading.observations import read_records
from lifelaws.io.reading.options import OPTIONS, check_options, option
from lifelaws.io.reading.question import Question, every_way
from lifelaws.io.reading.result import Reading
from lifelaws.io.reading.source import Ambiguity, Row, Source
from lifelaws.io.reading.splitting import text_rows
from lifelaws.io.reading.table import find_table
from lifelaws.io.reading.xlsx import ZIP_SIGNATURE, workbook_rows

__all__ = ["OPTIONS", "Reading", "parse_times", "read", "read_times"]


def read(path: str | Path, **options: str | int | Sequence[str] | None) -> Data:
    """Read lifetimes from a CSV, TSV, text or xlsx file.

    Parameters
    ----------
    path : str or pathlib.Path
        The file.
    **options : str, int or list of str
        The reading options of `lifelaws fit`, such as `column`, `event_column` and `covariates`. The
        manual's page on data files lists them. What is not given is inferred from the file.

    Returns
    -------
    Data
        With the columns that have no other role as its `covariates`. Its `notes` say which column served
        as what, and all that was skipped or assumed.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in two ways; the message gives the options to settle it.

    Examples
    --------
    In a project's folder:

    >>> print(lifelaws.read("data/raw/yarn.csv"))
    25 units: 25 failures
    """
    reading = read_times(path, **options)
    return with_notes(reading.data, (f"Times from {reading.column}.", *reading.notes))


def read_times(path: str | Path, **options: str | int | Sequence[str] | None) -> Reading:
    """Read a CSV, TSV, text or xlsx file. `OPTIONS` lists the options; bad input raises `InputError`."""
    source = Source(str(path), check_options(options))
    return _read_or_ask(partial(_file_rows, _load(Path(path), source)), source, options)


def parse_times(text: str, name: str, **options: str | int | Sequence[str] | None) -> Reading:
    """Read pasted numbers or a pasted table. `name` stands for the text in messages."""
    source = Source(name, check_options(options), is_pasted=True)
    limits.check_bytes(name, len(text), "the text")
    return _read_or_ask(partial(text_rows, text), source, options)


def _read_or_ask(rows: Callable[[Source], list[Row]], blank: Source, given: Mapping[str, object]) -> Reading:
    def read_with(further: Mapping[str, str]) -> Reading:
        source = replace(blank, options=check_options({**given, **further}), notes=[])
        with _without_garbage_collection():
            return _read(rows(source), source)

    try:
        return read_with({})
    except Ambiguity as found:
        asked = every_way(found, lambda further: read_with(further).preview(), blank.options.given)
    except Question as question:
        asked = question
    # `covariates: all` asks for no questions, so what it cannot settle is an error, on a terminal too.
    raise InputError(str(asked)) if blank.options.covariates == "all" else asked


def _file_rows(data: bytes, source: Source) -> list[Row]:
    if data.startswith(ZIP_SIGNATURE):
        return _split_lone_text_column(workbook_rows(data, source), source)
    if source.options.sheet is not None:
        raise source.error(f"{option('sheet')} is for xlsx workbooks, and this is not one.")
    return text_rows(decode(data, source), source)


def _load(path: Path, source: Source) -> bytes:
    try:
        if path.is_dir():  # Windows reports a folder as a denied permission
            raise IsADirectoryError
        limits.check_bytes(source.name, path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(limits.MAX_BYTES + 1)  # a pipe has no size to check beforehand
    except FileNotFoundError:
        raise source.error("there is no such file. Check the name and the folder.") from None
    except IsADirectoryError:
        raise source.error("this is a folder. Name a file in it.") from None
    except OSError as problem:
        raise source.error(f"the file cannot be opened ({problem.strerror}).") from None
    limits.check_bytes(source.name, len(data))
    return data


def _split_lone_text_column(rows: list[Row], source: Source) -> list[Row]:
    """A CSV opened with the wrong separator, or a pasted list, lands whole in column A."""
    if any(any(row.cells[1:]) or isinstance(row.cell(0), StoredNumber) for row in rows):
        return rows
    skipped = "\n" * source.options.skip_rows * bool(rows)
    return text_rows(skipped + "\n".join(row.text for row in rows), source)


def _read(rows: list[Row], source: Source) -> Reading:
    if source.options.skip_rows:
        source.note(f"Skipped rows 1 to {source.options.skip_rows}, as asked.")
    table = find_table(rows, source)
    reading = read_records(in_one_column(table, source) if is_grid(table, source) else table, source)
    if reading.data.right_censored.all():
        source.note("Every time is censored; check that the events are not coded the other way round.")
    return replace(reading, notes=tuple(source.notes))


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """The collector would scan a million rows again and again, which doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
