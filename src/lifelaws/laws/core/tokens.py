"""A formula cut into tokens, whether it is plain text, typeset text, LaTeX or Mathematica.

What only sets the look of a formula is dropped here. The audit's reader of LaTeX starts from the same tokens.
"""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby

from lifelaws.laws.core.spelling import plain

BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}
RAISED = "\N{UPWARDS ARROW}"  # stands for ^ before characters that were typed as a superscript

_SIGNS = (
    dict.fromkeys(("**", ".^", "\N{MODIFIER LETTER CIRCUMFLEX ACCENT}"), "^")
    | dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}", "-")
    | dict.fromkeys("\N{MIDDLE DOT}\N{DOT OPERATOR}\N{MULTIPLICATION SIGN}\N{ASTERISK OPERATOR}", "*")
    | dict.fromkeys((r"\cdot", r"\times", r"\ast", ".*"), "*")
    | dict.fromkeys(("\N{DIVISION SIGN}", "\N{DIVISION SLASH}", "\N{FRACTION SLASH}", r"\div", "./"), "/")
    | dict.fromkeys((">=", "≥", r"\ge", r"\geq", r"\geqslant", r"\gt"), ">")
    | dict.fromkeys(("<=", "≤", r"\le", r"\leq", r"\leqslant", r"\lt"), "<")
    | dict.fromkeys((r"\mid", r"\vert", r"\lvert", r"\rvert"), "|")
    | {";": ",", ":=": "=", r"\lbrace": r"\{", r"\rbrace": r"\}", r"\lbrack": "[", r"\rbrack": "]"}
    | {r"\over": r"\over"}
)
_COMMANDS = {"√": r"\sqrt", r"\dfrac": r"\frac", r"\tfrac": r"\frac", r"\cfrac": r"\frac"}
_FONT = r"\\(?:mathrm|operatorname|mathop|text|textrm|textit|mathit|mathbf|mbox|boldsymbol|bm)"
_TOKEN = re.compile(
    rf"""
      \\\[(?P<mathematica>[A-Z][A-Za-z]+)\]
    | {_FONT}\s*\{{\s*(?P<upright>[A-Za-z]+)\s*\}}
    | (?P<layout>
          \s+ | \#.* | [~&$\u200b\u2061\u2062] | \\[\\,;:!\s()\[\]]
        | \\(?:label|tag)\{{[^{{}}]*\}}
        | \\(?:begin|end)\{{(?:equation|align|aligned|eqnarray|split|multline|gather|displaymath)\*?\}}
        | (?:\\(?:left|right|[Bb]igg?[lr]?))(?:\.|(?![A-Za-z]))
        | (?:{_FONT} | \\(?:q?quad|displaystyle|textstyle|nonumber|notag|rm|it))(?![A-Za-z]) )
    | (?P<number>(?:[0-9]+(?:_[0-9]{{3}})*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<command>\\[A-Za-z]+|√)
    | (?P<word>[^\W\d_ˆ](?:[^\W_ˆ]|_(?![{{\\]))*)
    | (?P<sign>\*\*|\.[*/^]|[<>:]=|\\.|.)
    """,
    re.VERBOSE,
)


class Kind(Enum):
    NUMBER = auto()
    WORD = auto()  # a run of letters and digits, which may be several names
    COMMAND = auto()  # with its backslash; \mathrm{erf} is \erf
    SIGN = auto()


@dataclass(frozen=True)
class Token:
    """`start` and `end` are places in the text as it was typed."""

    kind: Kind
    text: str
    start: int
    end: int
    spaced: bool = False  # whether a space comes before it


def _normalised(text: str) -> tuple[str, list[int]]:
    """Without typographic variants, and the place that each character had. Superscripts and fractions such
    as ½ get brackets, since Unicode's plain forms would run into their neighbours."""
    pieces: list[tuple[str, int]] = []
    for form, run in groupby(enumerate(text), lambda item: unicodedata.decomposition(item[1])[:7]):
        own = [(plain(character), place) for place, character in run]
        if form in ("<super>", "<fracti"):
            own = [(f"{RAISED}(" if form == "<super>" else "(", own[0][1]), *own, (")", own[-1][1])]
        pieces += own
    return "".join(piece for piece, _ in pieces), [place for piece, place in pieces for _ in piece]


def _classified(found: re.Match[str]) -> tuple[Kind, str]:
    if name := found["mathematica"]:
        return Kind.WORD, name.removeprefix("Capital") if name.startswith("Capital") else name.lower()
    if name := found["upright"]:
        return Kind.COMMAND, f"\\{name}"
    if found[0] in _SIGNS:
        return Kind.SIGN, _SIGNS[found[0]]
    return Kind[str(found.lastgroup).upper()], _COMMANDS.get(found[0], found[0])


def tokenised(text: str) -> list[Token]:
    normal, places = _normalised(text)
    tokens, spaced = [], False
    for found in _TOKEN.finditer(normal):
        if not found["layout"]:
            tokens.append(
                Token(*_classified(found), places[found.start()], places[found.end() - 1] + 1, spaced)
            )
        spaced = bool(found["layout"])
    return tokens


def closing(tokens: list[Token], opening: int) -> int:
    """The index of the bracket that closes this one. The brackets must match."""
    depth = 0
    for index in range(opening, len(tokens)):
        depth += (tokens[index].text in BRACKETS) - (tokens[index].text in BRACKETS.values())
        if not depth:
            break
    return index


def outermost(tokens: list[Token], sign: str) -> list[int]:
    """The indices at which a sign stands outside all brackets."""
    depth, found = 0, []
    for index, token in enumerate(tokens):
        depth += (token.text in BRACKETS) - (token.text in BRACKETS.values())
        if token.text == sign and not depth:
            found.append(index)
    return found


def bracket_fault(tokens: list[Token]) -> str | None:
    opened: list[Token] = []
    for token in tokens:
        if token.text in BRACKETS:
            opened.append(token)
        elif token.text in BRACKETS.values() and (not opened or BRACKETS[opened.pop().text] != token.text):
            return f"the '{token.text}' at character {token.start + 1} matches no bracket"
    if opened:
        return f"the '{opened[-1].text}' at character {opened[-1].start + 1} is never closed"
    return None
