"""The spellings of one name."""

import re
import unicodedata
from collections.abc import Collection

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split(), strict=True))
_SPELLED_OUT = str.maketrans(GREEK | {letter.upper(): name.title() for letter, name in GREEK.items()})


def plain(name: str) -> str:
    """Without the variants that typesetting brings, such as italic letters and lowered digits."""
    return unicodedata.normalize("NFKC", name)


def bare(name: str) -> str:
    r"""Without LaTeX's marks: \alpha_{1} is alpha_1."""
    return re.sub(r"[\\{}$]", "", plain(name))


def spelled_out(name: str) -> str:
    """Greek letters by their names."""
    return bare(name).translate(_SPELLED_OUT)


def unvaried(name: str) -> str:
    """A Greek letter without the prefix of its other shape, as in varphi, varGamma and upalpha."""
    return re.sub(rf"^(?:var|up)(?=(?i:{'|'.join(GREEK.values())}))", "", name)


def _lam(name: str) -> str:
    return re.sub(r"^lambda", "lam", spelled_out(name))


def _loosely(name: str) -> str:
    return _lam(unvaried(bare(name))).replace("_", "")


def declared(name: str, names: Collection[str]) -> str | None:
    """The one among `names` that this stands for: a Greek letter is its name, lam is lambda, a_1 is a1."""
    if name in names:
        return name
    for spell in (spelled_out, _lam, _loosely):
        matches = [known for known in names if spell(known) == spell(name)]
        if len(matches) == 1:
            return matches[0]
    return None
