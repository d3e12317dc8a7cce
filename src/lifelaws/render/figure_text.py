"""Text as matplotlib must be given it, and how wide it will be."""

import re
import unicodedata

import matplotlib

from lifelaws.render.text import to_mathtext

_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")
_SHAPES_TEXT = matplotlib.__version_info__ >= (3, 11)  # earlier ones set letters one by one, from the left
# Widths in ems: near enough to those of STIX to lay a figure out without measuring every label.
_NARROW, _WIDE = " .,:;'()[]-fijlrtI", "mwMW%−=<>"


def in_visual_order(text: str) -> str:
    """Persian and Arabic letters in their joined forms, and in the order in which they are seen."""
    import arabic_reshaper
    from bidi.algorithm import get_display  # unlike the package's default, it mirrors brackets

    return str(get_display(arabic_reshaper.reshape(text)))


def lettered(text: str) -> str:
    text = to_mathtext(text)
    return in_visual_order(text) if not _SHAPES_TEXT and _RIGHT_TO_LEFT.search(text) else text


def _width(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return 1
    if character in _NARROW:
        return 0.3
    return 0.72 if character in _WIDE or character.isupper() else 0.5


def ems(text: str) -> float:
    """The width of a line, in units of the type size."""

    def seen(formula: re.Match[str]) -> str:
        bare = re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"\\(math[a-z]+|hat|bar)", "", formula[0]))
        return re.sub(r"[${}^_]", "", bare)

    return sum(map(_width, re.sub(r"\$[^$]+\$", seen, text)))


def wrapped(text: str, room: float) -> list[str]:
    """Lines of at most `room` ems, broken between words and never within a formula."""
    lines: list[str] = []
    for word in re.findall(r"(?:\\.|\$(?:\\.|[^$\\])+\$|\S)+", text):
        if lines and ems(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
