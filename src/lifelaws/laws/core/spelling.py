"""How the literature spells a formula, turned into one spelling."""

import re
import unicodedata
from collections.abc import Collection

from lifelaws.errors import InputError

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split(), strict=True))
_SPELLED_OUT = str.maketrans(GREEK | {letter.upper(): name.title() for letter, name in GREEK.items()})
_SIGNS = str.maketrans(
    {"^": "**", ";": ",", "√": " sqrt"}
    | dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}", "-")
    | dict.fromkeys("\N{MIDDLE DOT}\N{DOT OPERATOR}\N{MULTIPLICATION SIGN}\N{ASTERISK OPERATOR}", "*")
    | dict.fromkeys("\N{DIVISION SIGN}\N{DIVISION SLASH}", "/")
    | dict.fromkeys("[{", "(")
    | dict.fromkeys("]}", ")")
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}


def plain(name: str) -> str:
    """Without the variants that typesetting brings, such as italic letters and lowered digits."""
    return unicodedata.normalize("NFKC", name)


def spelled_out(name: str) -> str:
    """Greek letters by their names."""
    return plain(name).translate(_SPELLED_OUT)


def declared(name: str, names: Collection[str]) -> str | None:
    """The one among `names` that this stands for: a Greek letter is its name, and lam is lambda."""
    if name in names:
        return name
    for spell in (spelled_out, lambda word: re.sub(r"^lambda", "lam", spelled_out(word))):
        matches = [known for known in names if spell(known) == spell(name)]
        if len(matches) == 1:
            return matches[0]
    return None


def _check_brackets(text: str) -> None:
    opened: list[int] = []
    for place, sign in enumerate(text):
        if sign in _CLOSING:
            opened.append(place)
        elif sign in _CLOSING.values() and (not opened or _CLOSING[text[opened.pop()]] != sign):
            raise InputError(
                f"cannot read the formula {text!r}: the '{sign}' at character {place + 1} matches no bracket"
            )
    if opened:
        raise InputError(
            f"cannot read the formula {text!r}: the '{text[opened[-1]]}' at character {opened[-1] + 1} is "
            "never closed"
        )


def as_python(text: str) -> str:
    """The formula in the syntax that Python's parser reads."""
    _check_brackets(text.partition("#")[0])
    raised = re.sub("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda digits: f"^({plain(digits[0])})", text)
    return re.sub(r"\blambda\b", "λ", " ".join(plain(raised).translate(_SIGNS).split()))
