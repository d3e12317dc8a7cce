"""From an xlsx workbook to rows."""

import io
import re
import warnings
import zipfile
from contextlib import closing
from typing import Any

from lifelaws.errors import InputError, suggest
from lifelaws.io.reading import limits
from lifelaws.io.reading.characters import normalise
from lifelaws.io.reading.numbers import StoredNumber
from lifelaws.io.reading.source import Row, Source, listed, quoted

ZIP_SIGNATURE = b"PK\x03\x04"

_ROW_TAG = re.compile(rb"<(?:\w+:)?row\b([^>]*)>")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d+)""")
_HIDDEN = re.compile(rb"""\shidden=["'](1|true)""")


def workbook_rows(data: bytes, source: Source) -> list[Row]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            return _read(data, source)
    except InputError:
        raise
    except Exception as problem:  # openpyxl has no error type of its own for a damaged file
        raise source.error(
            f"this is not a readable xlsx workbook ({quoted(str(problem))}). Save the data as .xlsx or CSV."
        ) from None


def _read(data: bytes, source: Source) -> list[Row]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_bytes(source.name, unpacked, "the unpacked workbook")

    from openpyxl.reader.excel import ExcelReader, load_workbook

    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    reader.read()
    with closing(reader.wb) as book:
        sheet = _choose_sheet(book.worksheets, source)
        rows = _sheet_rows(sheet, source)
        part = next(link.target for entry, link in reader.parser.find_sheets() if entry.name == sheet.title)
        _note_hidden_rows(reader.archive.read(part), rows[source.options.skip_rows :], source)
    empty = {row.number for row in rows if not any(row.cells)}
    if empty:  # a formula that was never calculated looks like an empty cell
        with closing(load_workbook(io.BytesIO(data), read_only=True, keep_links=False)) as book:
            for row in _sheet_rows(book[sheet.title], source, max(empty)):
                if row.number in empty and row.text and row.number > source.options.skip_rows:
                    raise source.error(
                        f"the formula {quoted(row.text)} has no stored value. "
                        "Open the workbook in a spreadsheet and save it again, or export it as CSV.",
                        row.number,
                    )
    return rows[source.options.skip_rows :]


def _note_hidden_rows(xml: bytes, rows: list[Row], source: Source) -> None:
    """openpyxl tells which rows are hidden only in its slow mode, so the sheet's XML is searched."""
    if b"hidden" not in xml:
        return
    hidden, number = set(), 0
    for attributes in _ROW_TAG.findall(xml):
        stated = _ROW_NUMBER.search(attributes)
        number = int(stated[1]) if stated else number + 1
        if _HIDDEN.search(attributes):
            hidden.add(number)
    if found := [str(row.number) for row in rows if row.number in hidden and any(row.cells)]:
        source.note(
            f"Hidden or filtered rows were read like the others: {listed(found)}. "
            "To leave them out, delete them."
        )


def _choose_sheet(sheets: list[Any], source: Source) -> Any:
    titles = [sheet.title for sheet in sheets]
    wanted = source.options.sheet
    if wanted is None:
        found = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _holds_data(sheet, source)]
        if len(found) > 1:
            raise source.ambiguity("several sheets hold numbers.", [("sheet", one.title) for one in found])
        chosen = (found or sheets)[0]
    elif named := [sheet for sheet in sheets if sheet.title.strip().casefold() == wanted.strip().casefold()]:
        chosen = named[0]
    elif wanted in map(str, range(1, len(sheets) + 1)):
        chosen = sheets[int(wanted) - 1]
    else:
        raise source.error(f"there is no sheet {quoted(wanted)}. {suggest(wanted, titles)}")
    if others := [quoted(title) for title in titles if title != chosen.title]:
        source.note(f"Read sheet {quoted(chosen.title)}; ignored {listed(others)}.")
        source.name += f", sheet {quoted(chosen.title)}"
    return chosen


def _holds_data(sheet: Any, source: Source) -> bool:
    return any(cell[:1].isdigit() for row in _sheet_rows(sheet, source, 200) for cell in row.cells)


def _sheet_rows(sheet: Any, source: Source, last_row: int | None = None) -> list[Row]:
    sheet.reset_dimensions()  # some programs declare a wrong size, which would cut the data short
    rows, cells = [], 0
    for number, values in enumerate(sheet.iter_rows(max_row=last_row, values_only=True), 1):
        cells += len(values)
        limits.check_shape(source.name, number, cells)
        rows.append(Row(number, list(map(_text, values)) if values.count(None) < len(values) else []))
    return rows


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(value)
    return normalise(str(value)).strip()
