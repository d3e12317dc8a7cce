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
BRACED = r"\{(?:[^{}]|" * 6 + "(?!)" + r")*\}" * 6  # a pattern for a group, with others inside it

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
    | dict.fromkeys(("≠", "!=", r"\ne", r"\neq"), "≠")
    | dict.fromkeys(("⟨", r"\langle"), "(")
    | dict.fromkeys(("⟩", r"\rangle"), ")")
    | {r"\over": r"\over", r"\in": "∈", "⩾": ">", "⩽": "<"}
)
_COMMANDS = (
    {"√": r"\sqrt"}
    | dict.fromkeys((r"\dfrac", r"\tfrac", r"\cfrac", r"\nicefrac", r"\sfrac"), r"\frac")
    | dict.fromkeys((r"\overline", r"\widebar"), r"\bar")
)
_FONT = (
    r"\\(?:math(?:rm|op|ord|open|close|it|bf|bb|sf|cal|normal)|text(?:rm|it|bf|up|normal)?"
    r"|operatorname|[mh]box|boldsymbol|bm)"
)
_SPACING = (
    r"\\(?:q?quad|(?:display|text|script)style|nonumber|notag|rm|it|bf|cal|hfill|thinspace|enspace"
    r"|allowbreak|(?:no)?limits|nulldelimiterspace)"
)
_LENGTH = r"-?[\d.]+(?:pt|mm|cm|em|ex|mu)"
_MACRONS = "\N{COMBINING MACRON}\N{COMBINING OVERLINE}"
_TOKEN = re.compile(
    rf"""
      \\\[(?P<mathematica>[A-Z][A-Za-z]+)\]
    | {_FONT}\s*\{{\s*(?P<upright>[A-Za-z]+)\s*\}}
    | (?P<layout>
          \s+ | \#.* | [~&$\u200b\u2061\u2062] | \\\\\[{_LENGTH}\] | \\[\\,;:!>\s()\[\]]
        | %(?=[ ]*\n) | \\(?:label|tag|[hv]space|[hv]?phantom)\*?\s*{BRACED}
        | \\(?:kern|raise|lower)\s*(?:{_LENGTH}|-(?=\\))
        | \\begin\{{array\}}\s*{BRACED} | \\(?:begin|end)\{{[a-z]+\*?\}}
        | (?:\\(?:m?left|m?right|middle|[Bb]igg?[lrm]?))(?:\s*\.|(?![A-Za-z]))
        | (?:{_FONT} | {_SPACING})(?![A-Za-z]) )
    | (?P<number>(?:[0-9]+(?:_[0-9]{{3}})*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<command>\\[A-Za-z]+|√)
    | (?P<word>[^\W\d_ˆ](?:[^\W_ˆ]|_(?![{{\\]))*)
    | (?P<sign>\*\*|\.[*/^]|[<>:!]=|\\.|.)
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
        for piece, place in own:
            if piece in _MACRONS and pieces:
                pieces[-1] = (rf"\bar {pieces[-1][0]}", pieces[-1][1])
            elif (apart := unicodedata.normalize("NFD", piece))[-1] in _MACRONS:
                pieces.append((rf"\bar {apart[:-1]}", place))
            else:
                pieces.append((piece, place))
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


def outermost(tokens: list[Token], *signs: str) -> list[int]:
    """The indices at which these stand outside all brackets."""
    depth, found = 0, []
    for index, token in enumerate(tokens):
        if token.text in signs and not depth:
            found.append(index)
        depth += (token.text in BRACKETS) - (token.text in BRACKETS.values())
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
