"""Read a user's file of the numbers that a paper prints. See docs/audit.md."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path

from lifelaws.audit.quantities import OF_A_PARAMETER, STATISTICS, Kind
from lifelaws.audit.verdicts import Cell
from lifelaws.errors import InputError, os_problem, suggest
from lifelaws.io.reading.characters import ARABIC_DECIMAL, normalise
from lifelaws.io.reading.decoding import decode
from lifelaws.io.reading.options import check_options
from lifelaws.io.reading.source import Row, Source, quoted
from lifelaws.io.reading.xlsx import ZIP_SIGNATURE, workbook_rows
from lifelaws.laws.catalogue import family
from lifelaws.laws.equations.notation import symbol

_NEEDED = ("model", "quantity", "printed")
_SEPARATORS = ",;\t|"
_BLANK = {"", "-", "--", "—", "na", "n/a", "nan", "?"}
# Headings as papers print them, without case, spaces, hyphens, dots and underscores.
_HEADINGS = {
    "loglik": "l ℓ ll logl lnl loglikelihood",
    "neg_loglik": "nll negloglikelihood negativeloglikelihood",
    "aicc": "caic",
    "hqic": "hqc",
    "w_star": "w*",
    "a_star": "a*",
    "ks_p": "kspvalue",
    "cvm_p": "cvmpvalue",
    "ad_p": "adpvalue",
}
_BY_HEADING = {name.replace("_", ""): name for name in STATISTICS} | {
    heading: name for name, headings in _HEADINGS.items() for heading in headings.split()
}
_POWER = re.compile(r"\s*[x×*·]\s*10\s*(?:\^|\*\*)\s*[({]?([+-]?\d+)[)}]?$")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?")
_GROUPED = r"<?[+-]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+(?:{1}\d*)?"


def _text_rows(text: str, source: Source) -> list[Row]:
    lines = normalise(text).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    lines = ["" if re.match(r'\s*"?(#|sep=.\s*$)', line) else line for line in lines]
    header = next((line for line in lines if "quantity" in line.lower()), "".join(lines[:1]))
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


def _records(source: Source) -> list[tuple[int, dict[str, str]]]:
    """Each row's number, and its cells by column. Rows above the header are a title."""
    rows = _rows(source)
    headers = [["data" if cell.lower() == "dataset" else cell.lower() for cell in row.cells] for row in rows]
    at = next((i for i, names in enumerate(headers) if set(_NEEDED) <= set(names)), None)
    if at is None:
        found = f" Its first row is {quoted(rows[0].text)}." if rows else " It is empty."
        raise source.error(f"it needs a header with the columns {', '.join(_NEEDED)}.{found}")
    names, records = headers[at], []
    for name in (*_NEEDED, "data"):
        if names.count(name) > 1:
            raise source.error(f"two columns are named {name}.", rows[at].number)
    column, body = names.index("printed"), rows[at + 1 :]
    # Where no number has a point, digits in the next column may be decimals that a comma has cut off.
    may_be_split = source.separator == "," and not any("." in row.cell(column) for row in body)
    for row in body:
        split = may_be_split and re.fullmatch(r"-?\d+,\d+", f"{row.cell(column)},{row.cell(column + 1)}")
        if split or any(row.cells[len(names) :]):
            raise source.error(
                "its cells do not match the header. If a number has a decimal comma, put it in quotes, or "
                "separate the columns by semicolons.",
                row.number,
            )
        if row.cells != rows[at].cells:
            records.append((row.number, {name: row.cell(i) for i, name in enumerate(names)}))
    if not records:
        raise source.error("it has a header, but no numbers.")
    return records


def _readings(text: str) -> dict[str, str]:
    """The number in plain form, for each decimal mark under which it is one."""
    text = re.sub(r"[ ']", "", _POWER.sub(r"e\1", text.lower())).replace("≤", "<")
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


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", normalise(name)).casefold()


def _model(text: str, models: Mapping[str, str]) -> str:
    """By its name, another name of the same law, its label or its title."""
    try:
        law = family(text)
        same = [name for name in models if family(name).expression == law.expression]
        if same:
            return law.name if law.name in same else same[0]
    except InputError:
        law = None
    for name, label in models.items():
        if _folded(text) in map(_folded, (name, label, family(name).title)):
            return name
    if law:
        raise InputError(f"the study does not fit {law.name}. Add it to the study's `models`.")
    raise InputError(f"the study has no model {quoted(text)}. {suggest(text, models)}")


def _parameter(text: str, names: Sequence[str]) -> str | None:
    if text in names:
        return text
    same = [name for name in names if name.lower() == text.lower()]
    if not same and re.fullmatch(r"[^\W\d_]+", text):
        # Other spellings of one letter, such as lambda for lam; never the letter that stands for `shape`.
        letters = [
            name for name in names if name == "lam" or symbol(name) == f"\\{name}" or not name.isascii()
        ]
        spelled = "lam" if text.lower() in ("lambda", "λ") else text
        same = [
            name
            for name in letters
            if symbol(name) == symbol(spelled) and (len(text) == 1 or name == spelled)
        ]
    return same[0] if len(same) == 1 else None


def _quantity(text: str, model: str) -> str:
    names = family(model).parameters
    if name := _parameter(text, names):
        return name
    stem, _, part = re.sub(r"(?i)^se\((.+)\)$|^se_(.+)$", r"\1\2_se", text).replace(" ", "_").rpartition("_")
    if part.lower() in OF_A_PARAMETER and (name := _parameter(stem, names)):
        return f"{name}_{part.lower()}"
    factor, heading = re.findall(r"^(-2|-|)(.*)", re.sub(r"[\s_.()]|(?<=\w)-", "", text.lower()))[0]
    statistic = _BY_HEADING.get(heading)
    if statistic == "loglik":
        return {"": "loglik", "-": "neg_loglik", "-2": "deviance"}[factor]
    if statistic and not factor:
        return statistic
    raise InputError(
        f"unknown quantity {quoted(text)}. The parameters of {model} are {', '.join(names)}; each may be "
        f"followed by _se, _lower or _upper. The statistics are {', '.join(STATISTICS)}."
    )


def _dataset(text: str, datasets: Mapping[str, Sequence[str]]) -> str:
    if not text and len(datasets) == 1:
        return next(iter(datasets))
    if not text:
        raise InputError(
            f"the study has several data sets, so a column `data` must name one of {', '.join(datasets)}."
        )
    for label, others in datasets.items():
        if _folded(text) in map(_folded, (label, *others)):
            return label
    raise InputError(f"the study has no data set {quoted(text)}. {suggest(text, datasets)}")


def read_printed(path: str, models: Mapping[str, str], datasets: Mapping[str, Sequence[str]]) -> list[Cell]:
    """`models` maps the study's models to their labels, and `datasets` its data sets to their other names."""
    source = Source(path, check_options({}))
    records = _records(source)
    readings = [_readings(record["printed"]) for _, record in records]
    marks = {mark for found in readings if len(found) == 1 for mark in found}
    cells, seen = [], dict[tuple[str, str, str], int]()
    for number, record in records:
        try:
            for column in ("model", "quantity"):
                if not record[column]:
                    raise InputError(f"the {column} is missing. Give it in every row.")
            model = _model(record["model"], models)
            key = _dataset(record.get("data", ""), datasets), model, _quantity(record["quantity"], model)
            cell = Cell(*key, _number(record["printed"], marks, source.separator))
            if cell.is_bound and not (
                cell.quantity in STATISTICS and STATISTICS[cell.quantity].kind is Kind.P_VALUE
            ):
                raise InputError(f"only a p-value may be a bound, and {cell.quantity} is none.")
            if key in seen:
                raise InputError(f"{cell.quantity} of {model} is given in row {seen[key]} already.")
        except InputError as error:
            raise source.error(str(error), number) from None
        seen[key] = number
        cells.append(cell)
    return cells
