"""Fonts for letters that the bundled ones lack.

System fonts are looked at only then, so that other documents are the same on every machine.
"""

import unicodedata
import warnings
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_ALWAYS_COVERED = 0x180  # the Latin letters lie below this
# Text faces, in the order in which they are tried: those of Linux, Windows and macOS. Any other follows.
_PREFERRED = (
    "NotoSerif", "NotoSans", "SourceHan", "Norasi", "Garuda", "simsun", "msyh", "malgun", "YuGoth", "tahoma",
    "Nirmala", "Songti", "Hiragino", "AppleSDGothic", "Thonburi", "Arial Unicode",
)  # fmt: skip
_MOST_NAMED = 8


@dataclass(frozen=True)
class Font:
    path: str
    family: str


def bundled_folder() -> Path:
    """matplotlib's fonts, found without importing it. DejaVu Sans covers Greek, Cyrillic and Persian."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "mpl-data/fonts/ttf"


@cache
def _face(path: str) -> tuple[str, frozenset[int]]:
    """The family of a font file and the characters in it; none if it cannot be set as upright text."""
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return "", frozenset()
    usable = font.scalable and font.style_name in ("Regular", "Book", "Medium", "Normal", "Roman", "W3")
    usable = usable and "lastresort" not in font.family_name.lower().replace(" ", "")
    return font.family_name, frozenset(font.get_charmap() if usable else ())


@cache
def _system_fonts() -> list[str]:
    from matplotlib.font_manager import findSystemFonts

    def rank(path: str) -> tuple[int, str]:
        name = Path(path).name.lower()
        places = (i for i, start in enumerate(_PREFERRED) if name.startswith(start.lower()))
        return next(places, len(_PREFERRED)), name

    return sorted(findSystemFonts(), key=rank)


def fallbacks(text: str, place: str) -> list[Font]:
    """System fonts that supply the rest of the text. Warns of characters that none has."""
    needed = {ord(c) for c in set(text) if ord(c) >= _ALWAYS_COVERED and c not in "–—‘’“”−"}
    needed = {code for code in needed if unicodedata.category(chr(code))[0] not in "CZ"}
    if needed:
        needed -= _face(str(bundled_folder() / "DejaVuSans.ttf"))[1]
    found = []
    for path in _system_fonts() if needed else []:
        family, characters = _face(path)
        if needed & characters:
            found.append(Font(path, family))
            needed -= characters
        if not needed:
            break
    if needed:
        named = ", ".join(f"{chr(code)} (U+{code:04X})" for code in sorted(needed)[:_MOST_NAMED])
        warnings.warn(
            f"No installed font has a glyph for {named}, so {place} shows boxes there. Install a font for "
            "that script, such as one of the Noto family, delete the file and build again.",
            UserWarning,
            stacklevel=2,
        )
    return found
