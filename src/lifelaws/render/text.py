"""The text of captions, cells and labels: plain words with $mathematics$, and nothing else special.

Users' words pass through `literal`, after which no renderer can take them for markup.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

MISSING = "–"
# A cross-reference or citation lies between two control characters, which `literal` never lets through.
_LINK = re.compile("\x02(.*?)\x03")
_INNER_FOLDERS = ("corrected", "diagnostics")
_PIECE = re.compile(r"\$((?:\\.|[^$\\])+)\$|((?:\\.|[^$])+|\$)", re.DOTALL)
_LATEX = {c: "\\" + c for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"$\sim$",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    '"': r"{\ttfamily\char34}",
    "`": r"\textasciigrave{}",
}


def literal(text: object) -> str:
    printable = "".join(c if c.isprintable() or c == "\u200c" else " " for c in str(text))
    return " ".join(printable.split()).replace("\\", "\\\\").replace("$", "\\$")


def anchor(name: str | Path) -> str:
    """The key of a part of a document. That of a saved table or figure comes from its path."""
    if isinstance(name, Path):
        parts = name.parts
        start = len(parts) - 2
        while start > 0 and parts[start] in _INNER_FOLDERS:
            start -= 1
        name = "-".join(parts[max(start, 0) :])
    return re.sub("[^A-Za-z0-9]+", "-", name)


def ref(name: str | Path) -> str:
    """Becomes "Table 3", "Figure 2", "Section 4.1" or "(7)" in a document."""
    return f"\x02{anchor(name)}\x03"


def cite(*keys: str, brackets: bool = False) -> str:
    """Becomes "Vuong (1989)", or "(Vuong, 1989)" with brackets."""
    return f"\x02{'citep' if brackets else 'cite'}:{','.join(keys)}\x03"


def _pieces(text: str) -> Iterator[tuple[bool, str]]:
    """Formulas that touch are joined, since $$ would open a display."""
    formula = ""
    for mathematics, words in _PIECE.findall(text):
        if mathematics:
            formula = f"{formula} {mathematics.strip()}".strip()
            continue
        if formula:
            yield True, formula
        formula = ""
        yield False, re.sub(r"\\([\\$])", r"\1", words)
    if formula:
        yield True, formula


def _latex_words(words: str) -> str:
    escaped = re.sub(r"(?<![\w.-])-(?=\d)", "\0", words).translate(str.maketrans(_LATEX))
    escaped = re.sub("([-'])(?=\\1)", r"\1{}", escaped)  # or TeX would join them into a dash or a quote
    escaped = escaped.replace("\0", "$-$").replace("–", "--")
    return for_pdflatex(escaped)


def for_pdflatex(latex: str) -> str:
    """Letters that pdfLaTeX has no font for would stop it; XeLaTeX and LuaLaTeX get them as they are."""
    latex = re.sub("[α-ωΓΔΘΛΞΠΣΦΨΩ]", _greek, latex)
    unknown = "[^\0-\u017e‘’“”–—…]+"
    return re.sub(unknown, lambda run: rf"\ifdefined\Umathcode{{}}{run[0]}\else?\fi{{}}", latex)


def _greek(letter: re.Match[str]) -> str:
    name = unicodedata.name(letter[0]).split()[-1].lower().replace("lamda", "lambda")
    command = "o" if name == "omicron" else "\\" + (name.capitalize() if letter[0].isupper() else name)
    return rf"\ensuremath{{{command}}}"


def to_latex(text: str) -> str:
    return "".join(f"${piece}$" if is_math else _latex_words(piece) for is_math, piece in _pieces(text))


def _markdown_words(words: str) -> str:
    return _LINK.sub(r"[](#\1)", re.sub(r"([\\`*_\[\]<>|$#~^@&{}!])", r"\\\1", words))


def _markdown_formula(formula: str) -> str:
    # A bar in a formula would end a table cell.
    return "$" + formula.replace(r"\|", r"\Vert ").replace("|", r"\vert ").strip() + "$"


def to_markdown(text: str) -> str:
    markdown = "".join(
        _markdown_formula(piece) if is_math else _markdown_words(piece) for is_math, piece in _pieces(text)
    )
    # What would start a list, a rule or a fence at the head of a line.
    return re.sub(r"^([:=%]|[-+](?![\d.])|\d+[.)](?= ))", lambda m: m[0][:-1] + "\\" + m[0][-1], markdown)


def to_mathtext(text: str) -> str:
    return "".join(f"${piece}$" if is_math else piece.replace("$", r"\$") for is_math, piece in _pieces(text))


def to_plain(text: str) -> str:
    return "".join(piece.replace("\\", "") if is_math else piece for is_math, piece in _pieces(text))


def number(value: float | None, digits: int | None = None) -> str:
    """To significant digits, in powers of ten when very large or small. By default four, or three there."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return r"$\infty$" if value > 0 else r"$-\infty$"
    if value == 0:
        return "0"
    plain, scientific = (4, 3) if digits is None else (digits, digits)
    mantissa, exponent = f"{value:.{plain - 1}e}".split("e")
    if not -5 < int(exponent) < 6:
        mantissa, exponent = f"{value:.{scientific - 1}e}".split("e")
        return rf"${mantissa}\times10^{{{int(exponent)}}}$"
    return f"{value:.{max(0, plain - 1 - int(exponent))}f}"


def ratio_digits(ratios: Iterable[float], digits: int) -> int:
    """More digits for a ratio and its limits that are near 1, so that they do not all read 1.000."""
    furthest = max((abs(ratio - 1) for ratio in ratios if math.isfinite(ratio)), default=0)
    return min(max(digits, 3 - math.floor(math.log10(furthest))), 15) if 0 < furthest < 0.01 else digits


def decimals(value: float | None, places: int = 4) -> str:
    if value is None or not abs(value) < 1e9:
        return number(value)
    return f"{value:z.{places}f}"


def p_value(value: float | None, places: int = 4) -> str:
    least = 10.0**-places
    return f"$<{least:.{places}f}$" if value is not None and value < least else decimals(value, places)


def stated_p(value: float | None, is_bound: bool = False) -> str:
    """A p-value, or the bound on it rounded up, to three decimals."""
    if value is None or not is_bound or value < 0.001:
        return p_value(value, 3)
    return rf"$\leq {math.ceil(round(value * 1000, 6)) / 1000:.3f}$"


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
