"""The conditions that are printed after a formula, such as "0 < x < 1, a, b > 0"."""

import re
from collections.abc import Mapping

from lifelaws.laws.core.spelling import declared
from lifelaws.laws.core.tokens import Token, outermost
from lifelaws.laws.core.vocabulary import TIMES

End = float | str  # a number, or the name of a threshold
Ranges = Mapping[str, tuple[End, End]]  # of each parameter, and of the time as x

_SPELLINGS = {r"\in": "∈", r"\infty": "inf", "∞": "inf", r"\mathbb": ""}
_WORDS = ("for", "where", "and")
_NAME = r"[^\W\d]\w*"
_NAMES, _END = rf"(?P<names>{_NAME}(?:,{_NAME})*)", rf"[-+]?(?:\d+\.?\d*|{_NAME})"
_CLAUSES = [
    re.compile(rf"{pattern}(?:,+|\.?$)")
    for pattern in (
        rf"(?:(?P<lower>{_END})<)?{_NAMES}<(?P<upper>{_END})",
        rf"{_NAMES}>(?P<lower>{_END})",
        rf"{_NAMES}∈[(\[](?P<lower>{_END}),(?P<upper>{_END})[)\]]",
        rf"{_NAMES}∈(?P<real>R)",
        rf"\|{_NAMES}\|<(?P<size>\d+\.?\d*)",
    )
]


def _is_word(token: Token) -> bool:
    return token.text.lstrip("\\") in _WORDS


def start(text: str, tokens: list[Token]) -> int:
    """The index at which the conditions begin: at a comma, or where "for" or a wide space sets them apart."""
    comma = min(outermost(tokens, ","), default=len(tokens))
    signs = [index for sign in ("<", ">", "∈", r"\in") for index in outermost(tokens, sign)]
    if (sign := min(signs, default=comma)) >= comma:
        return comma
    gaps = ((i, text[tokens[i - 1].end : tokens[i].start]) for i in range(sign - 1, 0, -1))
    return next((i for i, gap in gaps if _is_word(tokens[i]) or "quad" in gap), comma)


def _agrees(clause: dict[str, str | None], ranges: Ranges) -> bool:
    def end(text: str) -> End | None:
        try:
            return float(text)
        except ValueError:
            return declared(text, ranges)

    size = clause.get("size") or (clause.get("real") and "inf")
    lower, upper = (f"-{size}", size) if size else (clause.get("lower"), clause.get("upper"))
    if lower and not upper and end(lower) == 0:  # it holds unless the definition says otherwise
        return True
    for word in str(clause["names"]).split(","):
        name = declared(word, ranges) or ("x" if word in TIMES else "")
        if name not in ranges or any(
            text and end(text) != own for text, own in zip((lower, upper), ranges[name], strict=True)
        ):
            return False
    return True


def repeat(conditions: list[Token], ranges: Ranges) -> bool:
    """Whether they say only what the definition does. Nothing is ever taken from them."""
    pieces = ("," if _is_word(one) else _SPELLINGS.get(one.text, one.text) for one in conditions)
    rest = re.sub(r"[\\{}]", "", "".join(pieces)).lstrip(",")
    while rest.strip("."):
        found = next(filter(None, (clause.match(rest) for clause in _CLAUSES)), None)
        if not found or not _agrees(found.groupdict(), ranges):
            return False
        rest = rest[found.end() :]
    return True
