"""The text of captions, cells and labels: plain words with $mathematics$, and nothing else special.

Users' words pass through `literal`, after which no renderer can take them for markup.
"""

import math
import re
from collections.abc import Iterator

MISSING = "–"
_PIECE = re.compile(r"\$((?:\\.|[^$\\])+)\$|((?:\\.|[^$])+|\$)", re.DOTALL)
_LATEX = {c: "\\" + c for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "–": "--",
}


def literal(text: object) -> str:
    printable = "".join(c if c.isprintable() or c == "\u200c" else " " for c in str(text))
    return " ".join(printable.split()).replace("\\", "\\\\").replace("$", "\\$")


def _pieces(text: str) -> Iterator[tuple[bool, str]]:
    for mathematics, words in _PIECE.findall(text):
        yield (True, mathematics.strip()) if mathematics else (False, re.sub(r"\\([\\$])", r"\1", words))


def _latex_words(words: str) -> str:
    escaped = re.sub(r"(?<![\w.])-(?=\d)", "\0", words).translate(str.maketrans(_LATEX)).replace("\0", "$-$")
    # Letters that pdfLaTeX has no font for would stop it; XeLaTeX and LuaLaTeX get them as they are.
    return re.sub("[^\0-\u017e]+", lambda run: rf"\ifdefined\Umathcode{{}}{run[0]}\else?\fi{{}}", escaped)


def to_latex(text: str) -> str:
    return "".join(f"${piece}$" if is_math else _latex_words(piece) for is_math, piece in _pieces(text))


def _markdown_words(words: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$#~^@&{}!])", r"\\\1", words)


def to_markdown(text: str) -> str:
    # A bar in a formula would end a table cell.
    parts = (
        f"${piece.replace('|', chr(92) + 'vert ')}$" if is_math else _markdown_words(piece)
        for is_math, piece in _pieces(text)
    )
    return re.sub(
        r"^([-+:]|\d+[.)])(?= )",
        lambda m: m[0][:-1] + "\\" + m[0][-1],
        "".join(parts).replace(" $$", "$$").replace("vert $", "vert$"),
    )


def to_mathtext(text: str) -> str:
    return "".join(f"${piece}$" if is_math else piece.replace("$", r"\$") for is_math, piece in _pieces(text))


def to_plain(text: str) -> str:
    return "".join(piece.replace("\\", "") if is_math else piece for is_math, piece in _pieces(text))


def number(value: float | None, digits: int = 4) -> str:
    """To significant digits, in powers of ten when very large or small."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return r"$\infty$" if value > 0 else r"$-\infty$"
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if not -5 < int(exponent) < 6:
        mantissa, exponent = f"{value:.{min(digits, 3) - 1}e}".split("e")
        return rf"${mantissa}\times10^{{{int(exponent)}}}$"
    return f"{value:.{max(0, digits - 1 - int(exponent))}f}"


def decimals(value: float | None, places: int = 4) -> str:
    if value is None or not abs(value) < 1e9:
        return number(value)
    return f"{value:z.{places}f}"


def p_value(value: float | None, places: int = 4) -> str:
    return (
        f"$<{10.0**-places:.{places}f}$"
        if value is not None and value < 10.0**-places
        else decimals(value, places)
    )


def with_error(value: float, error: float) -> str:
    """A Monte Carlo result and its error, to the digits that the error supports."""
    if error == math.inf and math.isfinite(value):
        return f"{number(value, 2)} ({number(error)})"
    if not 0 < error < math.inf or not math.isfinite(value):
        return number(value, 3)
    places = 1 - math.floor(math.log10(error))
    if not -3 < places < 7 or abs(value) >= 1e6:
        return f"{number(value, 2)} ({number(error, 1)})"
    return f"{round(value, places):z.{max(places, 0)}f} ({round(error, places):.{max(places, 0)}f})"


def percent(share: float, error: float | None = None) -> str:
    return decimals(100 * share, 1) + ("" if error is None or math.isnan(share) else f" ({100 * error:.1f})")
