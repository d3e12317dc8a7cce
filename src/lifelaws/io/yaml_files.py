"""Read YAML as it was typed: errors name the line, no key is lost, and 010 is ten."""

import re
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from lifelaws.errors import InputError
from lifelaws.io.reading.decoding import unicode_encoding

# Each counts an alias as all that it stands for.
MOST_VALUES = 200_000
MOST_CHARACTERS = 5_000_000
MOST_LEVELS = 50

_TOO_DEEP = f"lists and keys are nested more than {MOST_LEVELS} deep, which is the limit"
_FORMULA = re.compile(r"(?P<flow>\{.*)?\b(?P<key>cdf|sf|pdf|hazard|cumhazard|generator): +(?P<text>.+)")
_LONGEST_LINE = 3000  # that is searched for a formula
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?\+?")
_DECIMAL_COMMA = re.compile(r"[\d.]+,\d+\+?")


def _parts(item: Any) -> list[Any] | None:
    """What a list or mapping holds, before or after it is made from YAML's nodes. None for a single value."""
    if isinstance(item, yaml.MappingNode):
        return [part for pair in item.value for part in pair]
    if isinstance(item, yaml.SequenceNode):
        return item.value
    if isinstance(item, Mapping):
        return [*item, *item.values()]
    return list(item) if isinstance(item, list | tuple) else None


def check_size(content: Any, place: str | Path) -> None:
    """Refuse what would take too long to walk. A few lines of nested aliases can stand for billions."""
    values = characters = 0
    pending = [(content, 0)]
    while pending:
        item, level = pending.pop()
        if (parts := _parts(item)) is None:
            text = item.value if isinstance(item, yaml.ScalarNode) else item
            characters += len(text) if isinstance(text, str) else 0
        elif level >= MOST_LEVELS:
            raise InputError(f"{place}: {_TOO_DEEP}")
        else:
            values += len(parts)
            pending += [(part, level + 1) for part in parts]
        if values > MOST_VALUES or characters > MOST_CHARACTERS:
            limit = f"{MOST_VALUES:,} values" if values > MOST_VALUES else f"{MOST_CHARACTERS:,} characters"
            raise InputError(
                f"{place}: with its aliases written out it holds more than {limit}, which is the limit"
            )


class _Loader(yaml.SafeLoader):
    def __init__(self, text: str, place: str | Path) -> None:
        super().__init__(text)
        self._place, self._level = place, 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self._level > MOST_LEVELS:  # before Python's stack runs out
            raise yaml.MarkedYAMLError(problem=_TOO_DEEP, problem_mark=self.get_mark())
        self._level += 1
        node = super().compose_node(parent, index)
        self._level -= 1
        return node

    def construct_document(self, node: yaml.Node) -> Any:
        check_size(node, self._place)
        return super().construct_document(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, value in node.value:
            if isinstance(key.value, str):
                if key.value in seen:
                    problem = f"the key '{key.value}' stands twice; put both parts under one"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
            if key.value in ("values", "data") and isinstance(value, yaml.SequenceNode):
                _refuse_commas_in_numbers(value)
        return super().construct_mapping(node, deep)


def _number(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> int | float | str:
    """YAML 1.1 takes 010 for octal, and 1:30 for 90. The latter stays text, which no numeric key accepts."""
    if ":" in node.value:
        return node.value
    if node.tag.endswith("float"):
        return loader.construct_yaml_float(node)
    if re.fullmatch(r"[-+]?[\d_]+", node.value):
        return int(node.value.replace("_", ""))
    return loader.construct_yaml_int(node)


def _text(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> str:
    """JSON writes a rare character as two escapes, which PyYAML leaves as halves that no file can hold."""
    try:
        return loader.construct_yaml_str(node).encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeError:
        problem = "an escape with \\u stands for half a character: type the character itself"
        raise yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark) from None


_Loader.add_constructor("tag:yaml.org,2002:str", _text)
_Loader.add_constructor("tag:yaml.org,2002:int", _number)
_Loader.add_constructor("tag:yaml.org,2002:float", _number)


def _refuse_commas_in_numbers(node: yaml.SequenceNode) -> None:
    """To YAML, [950, 1,200] is three numbers and [1,5, 2,25] is four."""
    if not node.value or not all(isinstance(item, yaml.ScalarNode) for item in node.value):
        return
    typed = [node.value[0].value]
    for before, item in pairwise(node.value):
        if item.start_mark.index == before.end_mark.index + 1:
            typed[-1] += "," + item.value
        else:
            typed.append(item.value)
    grouped = [text for text in typed if _THOUSANDS.fullmatch(text)]
    decimal = [text for text in typed if _DECIMAL_COMMA.fullmatch(text) and not re.search(r"\.\d?\d?,", text)]
    if len(typed) > 1 and (grouped or 2 * len(decimal) >= len(typed)):
        raise yaml.MarkedYAMLError(
            problem=f"'{(grouped or decimal)[0]}' may be one number or two. Between numbers put a space "
            "after the comma; inside a number use a decimal point and no thousands mark",
            problem_mark=node.start_mark,
        )


def _quoting_advice(error: yaml.MarkedYAMLError) -> str:
    """YAML takes a formula's opening bracket for a list, and a backslash in double quotes for an escape."""
    mark = error.problem_mark
    if mark is None or mark.buffer is None:
        return ""
    line = re.split(r"[\r\n\0]", mark.buffer[mark.pointer - mark.column :], maxsplit=1)[0]
    if not (found := _FORMULA.search(line[:_LONGEST_LINE])):
        return ""
    if found["flow"] or not found["text"].startswith(("[", "{", '"')):
        return ". If the formula holds any of , [ ] { } or :, put it in single quotes"
    formula = found["text"].strip().strip('"')
    return f". Put the formula in single quotes: {found['key']}: '{formula}'"


def read_yaml(path: str | Path) -> dict[str, Any]:
    try:
        data = Path(path).read_bytes()
        text = data.decode(unicode_encoding(data) or "utf-8")
        check_size(text, path)
        content = _Loader(text, path).get_single_data()
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: {error.problem}{_quoting_advice(error)}") from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError(f"{path} is not UTF-8 text: save it again as UTF-8") from None
    except ValueError as error:  # such as the date 2024-13-01
        raise InputError(f"{path}: {error}. If the value is meant as text, put it in quotes") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold 'key: value' lines")
    return content
