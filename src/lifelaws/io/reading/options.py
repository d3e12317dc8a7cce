"""The reading options: their help, their validation and how messages name them."""

import codecs
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from lifelaws.errors import InputError, suggest

CHOOSE = "CHOOSE"  # stands for an answer in the lines that a question gives to paste
SPACE = " "
NO_SEPARATOR = ""
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": SPACE, "none": NO_SEPARATOR}
_SEPARATOR_ALIASES = {"\\t": "\t", "whitespace": SPACE, "pipe": "|", "،": ",", "؛": ";"}
_DECIMALS = {"point": ".", "comma": ",", "slash": "/", "dot": ".", ".": ".", ",": ",", "/": "/", "٫": "."}
_LAYOUTS = {name: name for name in ("table", "values", "inspected")}


def _option(help: str, default: Any = None) -> Any:
    return field(default=default, metadata={"help": help})


@dataclass(frozen=True)
class Options:
    """Validated options, declared here for Python, the command line and config. None means: find out."""

    column: str | None = _option("column that holds the times: its header, or its number counted from 1")
    event_column: str | None = _option("column that tells failures from censored times, or 'none'")
    event_value: str | None = _option("label that means failure, or several with commas between")
    left_value: str | None = _option("label that means left-censored (failed before the time), or 'none'")
    count_column: str | None = _option("column with the number of units in each row, or 'none'")
    entry_column: str | None = _option("column with the age at which each unit was first watched, or 'none'")
    lower_column: str | None = _option("column with the last time each unit was seen working, or 'none'")
    upper_column: str | None = _option("column with the first time each unit was found failed, or 'none'")
    suspension_column: str | None = _option("column of right-censored times beside the failures, or 'none'")
    removals_column: str | None = _option("column with the number withdrawn at each failure, or 'none'")
    group_size: int = _option("number of units in each group of a first-failure test", 1)
    failed_column: str | None = _option("column with the number found failed of those counted, or 'none'")
    right_truncation_column: str | None = _option("column of limits of right truncation (refused), or 'none'")
    covariates: tuple[str, ...] | str | None = _option("'all' other columns, 'none', or some, with commas")
    missing: str | None = _option("'skip' to leave out incomplete rows, or 'stop' at the first")
    sheet: str | None = _option("sheet of an xlsx workbook: its name, or its number counted from 1")
    separator: str | None = _option("between cells: comma, semicolon, tab, space, none, or one character")
    decimal: str | None = _option("decimal mark: point, comma or slash")
    encoding: str | None = _option("text encoding, such as utf-8, cp1252 or cp1256")
    layout: str | None = _option("'table', 'values' (every number is a time) or 'inspected' (once each)")
    skip_rows: int = _option("number of rows to skip at the top of the file", 0)
    given: Mapping[str, str] = field(default_factory=dict)  # as they were typed

    @property
    def named_columns(self) -> dict[str, str]:
        """The header or number that each option gives, leaving out those set to none."""
        given = {name: text for name in COLUMN_OPTIONS if (text := self.given.get(name))}
        return {name: text for name, text in given.items() if name == "column" or not is_none(text)}


OPTIONS: dict[str, str] = {one.name: one.metadata["help"] for one in fields(Options) if one.metadata}
COLUMN_OPTIONS = tuple(name for name in OPTIONS if name.endswith("column"))


def is_none(text: str | None) -> bool:
    return (text or "").strip().lower() == "none"


def is_bare_word(text: str) -> bool:
    """Whether it needs no quotes in a shell or in YAML."""
    is_reserved = text.lower() in ("null", "yes", "no", "true", "false", "on", "off")
    return bool(re.fullmatch(r"[^\W\d][\w.]*", text)) and not is_reserved


def flag(name: str, value: str = "") -> str:
    typed = shlex.quote(value) if re.search(r"[^\w.]", value) else value
    return f"--{name.replace('_', '-')}{'=' if value.startswith('-') else ' '}{typed}".strip()


def option(name: str, value: object = None) -> str:
    """Name an option so that users of the command line and of config both recognise it."""
    if value is None:
        return f"`{name}` ({flag(name)})"
    return f"`{name}: {value}` ({flag(name, str(value))})"


def check_options(given: Mapping[str, object]) -> Options:
    texts = {}
    for name, value in given.items():
        if name not in OPTIONS:
            raise InputError(f"'{name}' is not a reading option. {suggest(name, OPTIONS)}")
        if value is None:
            continue
        if name == "covariates" and isinstance(value, list | tuple):
            value = ",".join(map(str, value)) or "none"
        if value == CHOOSE:
            raise InputError(f"{option(name)} still says {CHOOSE}. Put your answer in its place.")
        if not isinstance(value, str | int | float) or value == "":
            raise InputError(f"{option(name)} takes one word or number, not {value!r}.")
        texts[name] = str(value)
        if value is False and name.endswith("_column"):  # YAML's `event_column: no`
            texts[name] = "none"
    checked: dict[str, Any] = texts | {
        "group_size": _whole("group_size", texts.get("group_size", "1"), 1),
        "covariates": _covariates(given.get("covariates")),
        "missing": _choice("missing", texts.get("missing"), {"skip": "skip", "stop": "stop"}, "skip or stop"),
        "separator": _separator(texts.get("separator")),
        "decimal": _choice("decimal", texts.get("decimal"), _DECIMALS, "point, comma or slash"),
        "encoding": _encoding(texts.get("encoding")),
        "layout": _choice("layout", texts.get("layout"), _LAYOUTS, "table or values, or inspected"),
        "skip_rows": _whole("skip_rows", texts.get("skip_rows", "0"), 0),
    }
    options = Options(**checked, given=texts)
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
        cause = f"{option('encoding')}: '{text}' is not a text encoding."
        raise InputError(f"{cause} Usual ones: utf-8, utf-16, cp1252, cp1256.") from None
    return codecs.lookup(text).name


def _covariates(given: object) -> tuple[str, ...] | str | None:
    if given is None or isinstance(given, list | tuple):
        return None if given is None else tuple(map(str, given))
    if (text := str(given).strip()).lower() in ("all", "none"):
        return "all" if text.lower() == "all" else ()
    return tuple(name.strip() for name in text.split(","))


def _whole(name: str, text: str, least: int) -> int:
    if not text.strip().isdecimal() or len(text) > 12 or int(text) < least:
        raise InputError(f"{option(name)} must be a whole number, {least} or more, not '{text}'.")
    return int(text)
