"""One spelling for digits, spaces and punctuation, whatever the keyboard."""

import re
import unicodedata

ARABIC_DECIMAL = "٫"
ARABIC_THOUSANDS = "٬"

_PUNCTUATION = {"،": ",", "、": ",", "؛": ";", "−": "-", "–": "-", "’": "'", "“": '"', "”": '"', "⁺": "+"}
_PERSIAN_SLASH = re.compile(r"(?<=[۰-۹٠-٩])/(?=[۰-۹٠-٩])")
_RAISED_POINT = re.compile(r"(?<=[0-9])·(?=[0-9])")


def normalise(text: str) -> str:
    """Plain NFKC would not do: it turns 10² into 102 and leaves Persian digits alone."""
    if text.isascii():
        return text
    text = _PERSIAN_SLASH.sub(ARABIC_DECIMAL, text)
    for char in set(text):
        if not char.isascii() and (plain := _plain(char)) != char:
            text = text.replace(char, plain)
    return _RAISED_POINT.sub(".", text) if "·" in text else text


def _plain(char: str) -> str:
    category = unicodedata.category(char)
    if category == "Nd":
        return str(unicodedata.decimal(char))
    if category == "Cf":  # direction marks, zero-width spaces, stray byte-order marks
        return ""
    if category == "Zs":
        return " "
    if category in ("Zl", "Zp"):
        return "\n"
    if unicodedata.decomposition(char).startswith("<wide>"):
        return unicodedata.normalize("NFKC", char)
    return _PUNCTUATION.get(char, char)
