"""Read a user's file of the numbers that a paper prints. See docs/audit.md."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from lifelaws.audit.quantities import OF_A_PARAMETER, PLAIN, STATISTICS, TESTS, Kind
from lifelaws.audit.verdicts import Cell
from lifelaws.audit.vocabulary import Vocabulary, statistic
from lifelaws.errors import InputError, os_problem
from lifelaws.inference.entry import Entry
from lifelaws.io.reading.characters import ARABIC_DECIMAL, normalise
from lifelaws.io.reading.decoding import decode
from lifelaws.io.reading.options import check_options
from lifelaws.io.reading.source import Row, Source, quoted
from lifelaws.io.reading.xlsx import ZIP_SIGNATURE, workbook_rows

_SEPARATORS = ",;\t|"
_BLANK = {"", "-", "--", "—", "na", "n/a", "nan", "?"}
_LONG = ("quantity", "printed")  # with these columns a row holds one number; without, a model's numbers
_ROLES = {
    "dataset": "data",
    "data set": "data",
    "distribution": "model",
    "law": "model",
    "method": "estimator",
}
_LABELS = ("model", "data", "estimator", "against")
_IGNORED = {"", "note", "notes", "comment", "remarks", "source", "table", "page", "rank", "df", "hypotheses"}
_P_VALUE = re.compile(r"(?i)\(?\$?p\$?([ _-]?value)?\)?")
_BRACKETED = re.compile(r"(.*?)\s*(?<![\^*])[(\[]([^()\[\]]+)[)\]]")
_POWER = re.compile(r"\s*[x×*·]\s*10\s*(?:\^|\*\*)\s*[({]?([+-]?\d+)[)}]?$")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?")
_GROUPED = r"<?[+-]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+(?:{1}\d*)?"


def _text_rows(text: str, source: Source) -> list[Row]:
    lines = normalise(text).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    lines = ["" if re.match(r'\s*"?(#|sep=.\s*$)', line) else line for line in lines]
    header = next(
        (
            line
            for line in lines
            if re.search(r"(?i)\b(model|distribution|law)\b\W*[,;\t|]|[,;\t|]\W*model\b", line)
        ),
        "".join(lines[:1]),
    )
    source.separator = max(_SEPARATORS, key=header.count)
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=source.separator, skipinitialspace=True)
    try:
        return [Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as problem:
        raise source.error(f"the row cannot be split into cells ({problem}).", reader.line_num) from None


def _rows(source: Source) -> list[Row]:
    try:
        content = Path(source.name).read_bytes()
    except OSError as error:
        raise InputError(os_problem(error)) from None
    if content.startswith(ZIP_SIGNATURE):
        return [row for row in workbook_rows(content, source) if row.filled]
    try:
        text = decode(content, source)
    except InputError:
        raise source.error(
            "this is not text that can be read. Save it as CSV in UTF-8, or as xlsx."
        ) from None
    return [row for row in _text_rows(text, source) if row.filled]


def _header(row: Row) -> list[str]:
    """The words for a column's role in lower case, and any other heading as it is."""
    names = [_ROLES.get(cell.lower(), cell.lower()) for cell in row.cells]
    return [name if name in (*_LABELS, *_LONG) else cell for name, cell in zip(names, row.cells, strict=True)]


def _table(source: Source) -> tuple[list[str], list[Row]]:
    """The header and the rows below it. Rows above the header are a title."""
    rows = _rows(source)
    at = next((i for i, row in enumerate(rows) if "model" in _header(row) and len(row.filled) > 1), None)
    if at is None or sum(name in _header(rows[at]) for name in _LONG) == 1:
        found = f" Its first row is {quoted(rows[0].text)}." if rows else " It is empty."
        raise source.error(
            "it needs a header with a column model, and either a column for each quantity or the columns "
            f"quantity and printed.{found}"
        )
    names = _header(rows[at])
    body = [row for row in rows[at + 1 :] if row.cells != rows[at].cells]
    for name in (*_LABELS, *_LONG):
        if names.count(name) > 1:
            raise source.error(f"two columns are named {name}.", rows[at].number)
    columns = [
        i
        for i, name in enumerate(names)
        if (name == "printed" if "printed" in names else name not in _LABELS)
    ]
    # Where no number has a point, digits in the next column may be decimals that a comma has cut off.
    may_be_split = source.separator == "," and not any("." in row.cell(i) for row in body for i in columns)
    for row in body:
        split = may_be_split and any(
            re.fullmatch(r"-?\d+,\d+", f"{row.cell(i)},{row.cell(i + 1)}") for i in columns
        )
        if split or any(row.cells[len(names) :]):
            raise source.error(
                "its cells do not match the header. If a number has a decimal comma, put it in quotes, or "
                "separate the columns by semicolons.",
                row.number,
            )
    return names, body


def _readings(text: str) -> dict[str, str]:
    """The number in plain form, for each decimal mark under which it is one."""
    text = text.lower().rstrip("* ")  # stars of significance
    text = re.sub(r"[ ']", "", _POWER.sub(r"e\1", text)).replace("≤", "<")
    found = {}
    for mark, thousands in (".,", ",."):
        plain = text
        if re.fullmatch(_GROUPED.format(re.escape(thousands), re.escape(mark)), text):
            plain = text.replace(thousands, "")
        if thousands in plain:
            continue
        plain = plain.replace(mark, ".").replace(ARABIC_DECIMAL, ".")
        if _NUMBER.fullmatch(plain.removeprefix("<")) and math.isfinite(float(plain.removeprefix("<"))):
            found[mark] = plain.removeprefix("+")
    return found


def _number(text: str, marks: set[str], separator: str | None) -> str:
    """`marks` are the decimal marks that other numbers of the file prove."""
    if text.lower() in _BLANK:
        return ""
    readings = _readings(text)
    if not readings or re.search(r"\d (?!\d{3}\b)\d", text):
        hint = " Give a standard error its own row, such as shape_se." if "(" in text else ""
        if text.startswith((">", "≥")):
            hint = " Only an upper bound of a p-value can be audited, so leave this one out."
        raise InputError(f"{quoted(text)} is not a number.{hint}")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if len(marks) == 1:
        return readings[next(iter(marks))]
    if "," not in text and (separator != ";" or "." in marks):
        return readings["."]
    raise InputError(
        f"{quoted(text)} may be {readings['.']} or {readings[',']}, and nothing in the file tells which. "
        "Write it with a decimal point, no thousands mark and an exponent, as in 1.234e0."
    )


def _cell(labels: Mapping[str, str], entry: Entry, quantity: str, text: str, words: Vocabulary) -> Cell:
    """With the number still as it is written."""
    estimator = words.estimator(labels.get("estimator", ""))
    against = ""
    if quantity in TESTS and quantity not in words.estimated(entry):
        if estimator != "mle":
            raise InputError("a likelihood-ratio test needs maximum likelihood.")
        against = words.against(labels.get("against", ""), entry).key
    return Cell(
        words.dataset(labels.get("data", "")), entry.key, quantity, text, estimator=estimator, against=against
    )


def _entry(labels: dict[str, str], words: Vocabulary) -> Entry:
    """The row's model. A name such as "A vs B" also fills in `against`."""
    if not labels["model"]:
        raise InputError("the model is missing. Give it in every row.")
    first, *second = re.split(r"\s+(?:vs\.?|versus|against)\s+", labels["model"], maxsplit=1)
    if second:
        labels["against"] = second[0]
    return words.model(first)


def _one_number(names: Sequence[str], row: Row, words: Vocabulary) -> list[Cell]:
    labels = {name: row.cell(i) for i, name in enumerate(names)}
    entry = _entry(labels, words)
    if not labels["quantity"]:
        raise InputError("the quantity is missing. Give it in every row.")
    return [_cell(labels, entry, words.quantity(labels["quantity"], entry), labels["printed"], words)]


def _heading(names: Sequence[str], i: int) -> str:
    """A column headed SE, lower, upper or p-value belongs to the one before it."""
    own = names[i].lower().replace(".", "")
    if i and own in OF_A_PARAMETER:
        before = next(name for name in names[i::-1] if name.lower().replace(".", "") not in OF_A_PARAMETER)
        return f"{before}_{own}"
    if _P_VALUE.fullmatch(own):
        before = next((name for name in reversed(names[:i]) if name.lower() not in _IGNORED), "")
        if (quantity := f"{statistic(before)}_p") in STATISTICS | TESTS:
            return quantity
    return names[i]


def _in_brackets(quantity: str, entry: Entry, words: Vocabulary) -> str:
    if quantity in words.estimated(entry):
        return f"{quantity}_se"
    if f"{quantity}_p" in STATISTICS | TESTS:
        return f"{quantity}_p"
    raise InputError(
        f"brackets hold an estimate's standard error or a statistic's p-value, and {quantity} has neither."
    )


def _whole_row(names: Sequence[str], row: Row, labels: dict[str, str], words: Vocabulary) -> list[Cell]:
    """`labels` are those of the row above, and become this row's: papers leave out what only repeats."""
    own = {name: row.cell(i) for i, name in enumerate(names) if name in _LABELS}
    if own["model"]:
        labels |= {"against": ""}
    labels |= {name: text for name, text in own.items() if text or name not in labels}
    entry, cells = _entry(labels, words), []
    for i, name in enumerate(names):
        text = row.cell(i)
        if name in _LABELS or (name and name.lower() in _IGNORED) or (text != "?" and text.lower() in _BLANK):
            continue
        if not name:
            raise InputError(f"{quoted(text)} stands in a column that has no heading.")
        heading = re.sub(r"(?i)\s*\((se|s\.e\.|p|p-value)\)$", "", _heading(names, i))
        quantity = words.quantity(heading, entry, names_first=False)
        value, bracketed = parts.groups() if (parts := _BRACKETED.fullmatch(text)) else (text, "")
        if value:
            cells.append(_cell(labels, entry, quantity, value, words))
        if bracketed:
            cells.append(_cell(labels, entry, _in_brackets(quantity, entry, words), bracketed, words))
    return cells


def read_printed(path: str, words: Vocabulary) -> list[Cell]:
    source = Source(path, check_options({}))
    names, body = _table(source)
    written, labels = list[tuple[int, Cell]](), dict[str, str]()
    for row in body:
        try:
            found = (
                _one_number(names, row, words)
                if "printed" in names
                else _whole_row(names, row, labels, words)
            )
        except InputError as error:
            raise source.error(str(error), row.number) from None
        written += [(row.number, cell) for cell in found]
    if not written:
        raise source.error("it has a header, but no numbers.")
    readings = [_readings(cell.printed) for _, cell in written]
    marks = {mark for found in readings if len(found) == 1 for mark in found}
    cells, seen = [], dict[Cell, int]()
    for number, cell in written:
        place = replace(cell, printed="")
        try:
            cell = replace(cell, printed=_number(cell.printed, marks, source.separator))
            kind = (STATISTICS | TESTS).get(cell.quantity, PLAIN).kind
            if cell.is_bound and kind is not Kind.P_VALUE and not re.search(":.+_p$", cell.quantity):
                raise InputError(f"only a p-value may be a bound, and {cell.quantity} is none.")
            if place in seen:
                raise InputError(f"{cell.quantity} of {cell.model} is given in row {seen[place]} already.")
        except InputError as error:
            raise source.error(str(error), number) from None
        seen[place] = number
        cells.append(cell)
    return cells
