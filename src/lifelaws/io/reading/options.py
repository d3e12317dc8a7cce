"""The reading options: their help, their validation and how messages name them."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass

from lifelaws.errors import InputError, suggest

OPTIONS: dict[str, str] = {
    "column": "column that holds the times: its header, or its number counted from 1",
    "event_column": "column that tells failures from censored times: header, number, or 'none'",
    "event_value": "label in the event column that means failure, or several with commas between",
    "left_value": "label in the event column that means left-censored (failed before the time), or 'none'",
    "count_column": "column with the number of units in each row: header, number, or 'none'",
    "entry_column": "column with the age at which each unit came under observation, or 'none'",
    "lower_column": "column with the last time at which each unit was seen working, or 'none'",
    "upper_column": "column with the first time at which each unit was found failed, or 'none'",
    "suspension_column": "column of right-censored times beside a column of failure times, or 'none'",
    "sheet": "sheet of an xlsx workbook: its name, or its number counted from 1",
    "separator": "what separates cells: comma, semicolon, tab, space, none, or one character",
    "decimal": "decimal mark: point, comma or slash",
    "encoding": "text encoding, such as utf-8, cp1252 or cp1256",
    "layout": "'table' (one row per unit) or 'values' (every number is a time)",
    "skip_rows": "number of rows to skip at the top of the file",
}

COLUMN_OPTIONS = tuple(name for name in OPTIONS if name.endswith("column"))

SPACE = " "
NO_SEPARATOR = ""
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": SPACE, "none": NO_SEPARATOR}
_SEPARATOR_ALIASES = {"\\t": "\t", "whitespace": SPACE, "pipe": "|", "،": ",", "؛": ";"}
_DECIMALS = {"point": ".", "comma": ",", "slash": "/", "dot": ".", ".": ".", ",": ",", "/": "/", "٫": "."}


@dataclass(frozen=True)
class Options:
    """Validated options. None means: find out from the file."""

    column: str | None = None
    event_column: str | None = None
    event_value: str | None = None
    left_value: str | None = None
    count_column: str | None = None
    entry_column: str | None = None
    lower_column: str | None = None
    upper_column: str | None = None
    suspension_column: str | None = None
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    layout: str | None = None
    skip_rows: int = 0

    @property
    def named_columns(self) -> dict[str, str]:
        """The header or number that each option gives, leaving out those set to none."""
        given = {name: getattr(self, name) for name in COLUMN_OPTIONS}
        return {
            name: text for name, text in given.items() if text and (name == "column" or not is_none(text))
        }


def is_none(text: str | None) -> bool:
    return (text or "").strip().lower() == "none"


def option(name: str, value: object = None) -> str:
    """Name an option so that users of the command line and of config both recognise it."""
    flag = "--" + name.replace("_", "-")
    if value is None:
        return f"`{name}` ({flag})"
    joint = "=" if str(value).startswith("-") else " "
    return f"`{name}: {value}` ({flag}{joint}{value})"


def check_options(given: Mapping[str, object]) -> Options:
    texts = {}
    for name, value in given.items():
        if name not in OPTIONS:
            raise InputError(f"'{name}' is not a reading option. {suggest(name, OPTIONS)}")
        if value is None:
            continue
        if not isinstance(value, str | int | float) or value == "":
            raise InputError(f"{option(name)} takes one word or number, not {value!r}.")
        texts[name] = str(value)
        if value is False and name.endswith("_column"):  # YAML's `event_column: no`
            texts[name] = "none"
    options = Options(
        **{name: texts.get(name) for name in COLUMN_OPTIONS},
        event_value=texts.get("event_value"),
        left_value=texts.get("left_value"),
        sheet=texts.get("sheet"),
        separator=_separator(texts.get("separator")),
        decimal=_choice("decimal", texts.get("decimal"), _DECIMALS, "point, comma or slash"),
        encoding=_encoding(texts.get("encoding")),
        layout=_choice(
            "layout", texts.get("layout"), {"table": "table", "values": "values"}, "table or values"
        ),
        skip_rows=_row_count(texts.get("skip_rows", "0")),
    )
    if options.layout == "values" and options.named_columns:
        raise InputError(f"{option('layout', 'values')} reads every number as a time, so it takes no column.")
    return options


def _choice(name: str, text: str | None, meanings: Mapping[str, str], valid: str) -> str | None:
    if text is None:
        return None
    if text.lower() not in meanings:
        raise InputError(f"{option(name)} must be {valid}, not '{text}'.")
    return meanings[text.lower()]


def _separator(text: str | None) -> str | None:
    if text and len(text) == 1 and not text.isalnum() and text not in '".\r\n\0،؛':
        return text
    valid = "comma, semicolon, tab, space, none or one punctuation character"
    return _choice("separator", text, SEPARATORS | _SEPARATOR_ALIASES, valid)


def _encoding(text: str | None) -> str | None:
    if text is None:
        return None
    try:
        "a".encode(text)  # unlike a bare lookup, this rejects codecs such as zlib
    except (LookupError, ValueError):
        raise InputError(
            f"{option('encoding')}: '{text}' is not a text encoding. Usual ones: utf-8, utf-16, "
            f"cp1252, cp1256."
        ) from None
    return codecs.lookup(text).name


def _row_count(text: str) -> int:
    if not text.strip().isdecimal() or len(text) > 12:
        raise InputError(f"{option('skip_rows')} must be a whole number, 0 or more, not '{text}'.")
    return int(text)
