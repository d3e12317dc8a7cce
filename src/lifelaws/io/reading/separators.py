"""Find out what separates the cells of a text, above all what its commas are for."""

import re

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.numbers import MARK_NAMES, fits, is_counter, is_number
from lifelaws.io.reading.options import NO_SEPARATOR, SPACE, option
from lifelaws.io.reading.source import Source, quoted, spread
from lifelaws.io.reading.vocabulary import is_missing

COMMA_AND_SPACE = ", "  # a list such as '1,5, 2,25', whose other commas belong to the numbers

_QUOTED = re.compile(r'"[^"]*"')
_ANY_SEPARATOR = re.compile(r"[\s,;|&]+")
_WHOLE = re.compile(r"[1-9]\d{0,15}")
_SECOND_NAMES = vocabulary.EVENT_NAMES | vocabulary.TIME_NAMES | vocabulary.COUNT_NAMES
_SECOND_NAMES |= vocabulary.UPPER_WORDS | vocabulary.END_WORDS
_SAMPLE_WIDTH = 5000
_ROWS_TO_RULE_OUT_CHANCE = 6


def find_separator(lines: list[str], source: Source) -> str:
    header, data = _sample(lines)
    if not data:
        return ","
    texts = list(data.values())
    for separator in ";\t|&":
        in_most_rows = 2 * sum(separator in text for text in texts) >= len(texts)
        if in_most_rows and not (separator == "\t" and _tabs_are_padding(texts)):
            return separator
    if any("," in text for text in texts):
        return _judge_commas(header, data, source)
    if "," in header and not any(" " in text.strip() for text in texts):
        return ","
    return _judge_spaces(header, data, source)


def _sample(lines: list[str]) -> tuple[str, dict[int, str]]:
    """The line above the data, and some lines of data by row number, with quoted cells masked."""
    filled = [at for at, line in enumerate(lines) if line]
    sample = {filled[at] + 1: _masked(lines[filled[at]]) for at in spread(len(filled))}
    tokens = {row: _ANY_SEPARATOR.split(text.strip(" \t,;|")) for row, text in sample.items()}
    data = [row for row in sample if any(map(is_number, tokens[row]))]
    led_by_number = [row for row in data if is_number(first := tokens[row][0]) or is_missing(first)]
    if 2 * len(led_by_number) >= len(data):  # the others are titles such as 'Table 2'
        data = led_by_number
    above = [text for row, text in sample.items() if data and row < data[0] and vocabulary.fold(text)]
    return (above[-1].strip() if above else ""), {row: sample[row] for row in data}


def _masked(line: str) -> str:
    if len(line) > _SAMPLE_WIDTH:
        line = line[:_SAMPLE_WIDTH].rstrip("0123456789.")
    return _QUOTED.sub(lambda match: "7" if is_number(match[0].strip('" ')) else "text", line)


def _tabs_are_padding(texts: list[str]) -> bool:
    cells = [cell.strip() for text in texts for cell in text.split("\t")]
    if any(cell.endswith(",") and is_number(cell[:-1]) for cell in cells):
        return True
    return any(not is_number(cell) and all(map(is_number, cell.split())) for cell in cells if cell)


def _judge_commas(header: str, data: dict[int, str], source: Source) -> str:
    texts = [text.strip() for text in data.values()]
    tokens = [token.strip(",") for text in texts for token in text.rstrip(".").split()]
    inner = [token for token in tokens if "," in token]
    marks = [mark for mark in ",." if all(fits(token, mark) for token in inner)]
    if not (inner and marks) or source.is_list:
        return ","
    decimal, is_spaced = source.options.decimal, any(", " in text for text in texts)
    if "," in header and _heads_columns(header, texts, is_spaced):
        return ","
    if is_spaced:
        # Papers often lose a space in '12, 15,18, 20', so a few inner commas prove nothing.
        if decimal in (",", *marks) or (2 * len(inner) > len(tokens) and len(inner) > 2):
            return COMMA_AND_SPACE
    elif decimal or "," not in header:  # 'Time, h' may be one header
        if len(tokens) > len(texts):
            return _judge_spaces(header, data, source)
        if decimal in marks:
            return COMMA_AND_SPACE if any(text.endswith(",") for text in texts) else NO_SEPARATOR
        if not decimal and (separator := _judge_lone_commas(header, texts, source)) is not None:
            return separator
    if decimal:
        return ","
    ways = [("separator", "comma"), *(("decimal", MARK_NAMES[mark]) for mark in marks)]
    row = next(row for row, text in data.items() if inner[0] in text)
    raise source.ambiguity(f"{quoted(inner[0])} may be one number or several cells.", ways, row)


def _heads_columns(header: str, texts: list[str], is_spaced: bool) -> bool:
    first, second, *more = header.split(",")
    if ", " not in header or all(text.count(",") == header.count(",") > 1 for text in texts):
        return True
    is_known = vocabulary.stem(second) in _SECOND_NAMES or vocabulary.mentions_censoring(second)
    return not is_spaced and bool(more or is_known or vocabulary.stem(first) in vocabulary.INDEX_NAMES)


def _judge_lone_commas(header: str, texts: list[str], source: Source) -> str | None:
    """Every line reads as one number, like 12,1, and just as well as several. None if nothing tells."""
    most_commas, runs_on = max(text.strip(",").count(",") for text in texts), any(t[-1] == "," for t in texts)
    if most_commas > 1 and not any(re.search(r",0\d\d", text) for text in texts):
        return "," if most_commas > 2 or len(texts) == 1 or runs_on else None
    if runs_on:
        return None
    if source.options.layout == "values" and len(texts) == 1:
        return ","
    if all(re.fullmatch(r"\d+,[01]", text) for text in texts) and any(text[-1] == "1" for text in texts):
        return "," if len(texts) >= _ROWS_TO_RULE_OUT_CHANCE and not header else None
    parts = ",".join(texts).split(",")  # whole numbers may rise through two columns: '15,20' above '38,42'
    are_pairs = len(parts) >= max(2 * len(texts) - 1, 5) and all(map(_WHOLE.fullmatch, parts))
    if are_pairs and parts == sorted(parts, key=int):
        return None
    if vocabulary.stem(header) in vocabulary.TIME_NAMES:
        return NO_SEPARATOR
    ends_in_code = all(re.fullmatch(r"\d+(,[012])?", text) for text in texts)
    is_numbered = is_counter([text.split(",")[0] for text in texts])
    if len(texts) == 1 or ends_in_code or is_numbered or (not header and _may_be_two_columns(texts)):
        return None
    if not header:
        source.note(f"Read each line as one number; for two columns set {option('separator', 'comma')}.")
    return NO_SEPARATOR


def _may_be_two_columns(texts: list[str]) -> bool:
    """Times with counts, as in '100,3' above '250,12', or with a second time that is not far less."""
    if any(text.startswith(",") for text in texts):
        return True
    pairs = [text.replace("+", "").lstrip("<>≤≥=").split(",") for text in texts]
    if not all(re.fullmatch(r"\d{1,15},(0|[1-9]\d{0,15})", ",".join(pair)) for pair in pairs):
        return False
    firsts, seconds = ([int(pair[at]) for pair in pairs] for at in (0, 1))
    digits = {len(second) for _, second in pairs}
    if max(firsts) < 10 and len(set(firsts)) < len(firsts) and (len(digits) == 1 or max(digits) <= 2):
        return False
    has_fixed_decimals = len(digits) == 1 and digits != {1}
    return not has_fixed_decimals or sum(seconds) > sum(firsts) / 3


def _judge_spaces(header: str, data: dict[int, str], source: Source) -> str:
    spaced = {row: text.strip() for row, text in data.items() if len(text.replace(" +", "+").split()) > 1}
    if not spaced:
        return NO_SEPARATOR
    if source.is_list or not all(map(is_number, spaced.values())):
        return SPACE
    # Every line reads as one number, like 1 234, and just as well as several.
    if any(re.search(r" 0\d\d", text) for text in spaced.values()):
        return NO_SEPARATOR
    if len(data) == 1 or any(len(text.split()) > 3 for text in spaced.values()):
        return SPACE
    if len(spaced) < len(data) - 1 and header:
        return NO_SEPARATOR
    if len(header.split()) == 1 and all(len(text.split()) == 2 for text in spaced.values()):
        if not is_counter([text.split()[0] for text in data.values()]):
            return NO_SEPARATOR
    elif len(data) > 2 and is_counter([text.split()[0] for text in data.values()]):
        return SPACE
    row, text = next(iter(spaced.items()))
    ways = [("separator", "none"), ("separator", "space")]
    raise source.ambiguity(f"{quoted(text)} may be one number or several.", ways, row)
