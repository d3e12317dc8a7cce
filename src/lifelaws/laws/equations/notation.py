"""Parameters as mathematical symbols, in LaTeX that matplotlib, pandoc and pdflatex all read."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from itertools import count

from lifelaws.errors import InputError, suggest
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.spelling import GREEK

_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_GREEK = {name: letter for letter, name in GREEK.items() if name != "omicron"}  # those that TeX has names for
_GREEK |= {name: _GREEK[name.lower()].upper() for name in _CAPITAL.split()}
_VARIANTS = {"varepsilon": "ε", "vartheta": "ϑ", "varphi": "φ", "varrho": "ϱ", "varsigma": "ς"}
_SPELLINGS = {letter: name for name, letter in _GREEK.items()} | {"ς": "varsigma"}
_SPELLINGS |= dict.fromkeys(("lam", "lamb", "lamda", "lmbda", "lambd"), "lambda")
# The Greek letters that TeX sets with Latin ones.
_SPELLINGS |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)) | {"omicron": "o"}

# A parameter named after its role takes the first of these letters that its law has not used.
_LOCATION = ("mu", "tau", "xi")
_ROLES = {
    "shape": ("alpha", "beta", "kappa", "gamma"),
    "scale": ("sigma", "theta", "eta"),
    "rate": ("lambda", "theta", "nu"),
    "power": ("gamma", "delta", "nu"),
    "location": _LOCATION,
    "loc": _LOCATION,
    "shift": _LOCATION,
    "threshold": _LOCATION,
}
_IN_EQUATIONS = {
    "x": "the time",
    "F": "the CDF",
    "f": "the density",
    "S": "the survival function",
    "h": "the hazard",
    "G": "the baseline's CDF",
    "g": "the baseline's density",
    "Q": "the quantile function",
    "n": "the sample size",
    "i": "an observation's index",
    "e": "the base of logarithms",
    r"\pi": "the constant",
    r"\Gamma": "the gamma function",
    r"\Phi": "the normal CDF",
}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_USERS_SYMBOL = re.compile(
    r"\\?([A-Za-z]{1,12}|[Α-Ωα-ω])(?:(\d{1,3})|_([A-Za-z0-9]{1,8})|_\{([A-Za-z0-9]{1,8})\})?"
)


def _parts(name: str) -> tuple[str, str]:
    """The stem and the subscript of a name such as a2 or beta_w."""
    name = unicodedata.normalize("NFKC", name).rstrip("_")
    stem, _, subscript = name.partition("_")
    if subscript and (subscript.isdigit() or _is_letter(stem) or stem in _ROLES):
        return stem, subscript
    stem = name.rstrip("0123456789")
    return stem, name[len(stem) :]


def _is_letter(stem: str) -> bool:
    stem = _SPELLINGS.get(stem, stem)
    return len(stem) == 1 or stem in _GREEK or stem in _VARIANTS


def _word(stem: str) -> str:
    stem = _SPELLINGS.get(stem, stem)
    if stem in _GREEK or stem in _VARIANTS:
        return f"\\{stem}"
    if len(stem) == 1 or stem.isdigit():
        return stem
    spelled = "".join(_SPELLINGS.get(letter, letter) for letter in stem)
    return r"\mathrm{" + spelled.replace("_", r"\_") + "}"


def _latex(stem: str, subscript: str) -> str:
    return f"{_word(stem)}_{{{_word(subscript)}}}" if subscript else _word(stem)


def _options(name: str) -> Iterator[str]:
    """The symbols that suit a name, best first, without end."""
    stem, subscript = _parts(name)
    letters = _ROLES.get(stem, (stem,))
    yield from (_latex(letter, subscript) for letter in letters)
    if _latex(letters[0], subscript) in _IN_EQUATIONS:
        yield _latex(letters[0], "0")
    yield from (_latex(letters[0], str(i)) for i in count(2))


def _is_free(latex: str, chosen: Mapping[str, str]) -> bool:
    # G_1 and g_1 are the inner laws of a composition.
    return latex not in {*chosen.values(), *_IN_EQUATIONS} and not re.fullmatch(
        r"[Gg]_\{[1-9]\}|x_\{i\}", latex
    )


def role(name: str) -> str | None:
    """The word that a parameter is named by, where its symbol does not spell it."""
    stem = _parts(name)[0]
    return {"loc": "location"}.get(stem, stem) if stem in _ROLES else None


def symbol(name: str) -> str:
    """The usual symbol of a name by itself, without dollars. Within a law, use `symbols`."""
    return next(_options(name))


def _users_symbol(name: str, text: object) -> str:
    typed = unicodedata.normalize("NFKC", str(text)).strip()
    found = _USERS_SYMBOL.fullmatch(typed.removeprefix("$").removesuffix("$"))
    if not isinstance(text, str) or not found or ("\\" in typed and not _is_letter(found[1])):
        raise InputError(
            f"the symbol for {name}, {text!r}, must be a letter, the name of a Greek letter or a short "
            "word, with a subscript if wanted: k, kappa, κ or beta_1"
        )
    latex = _latex(found[1], found[2] or found[3] or found[4] or "")
    if not _is_free(latex, {}):
        meaning = _IN_EQUATIONS.get(latex, "something else")
        raise InputError(
            f"{as_text(latex)} cannot be the symbol for {name}, as it stands for {meaning} in the "
            f"equations. Choose another, or add a subscript: {found[1]}_0"
        )
    return latex


def symbols(law: Family, overrides: Mapping[str, str] | None = None) -> dict[str, str]:
    """A different symbol for each parameter, in the law's order. `overrides` are users' choices, as typed."""
    own: dict[str, str] = {}
    for name, text in (overrides or {}).items():
        if name not in law.parameters:
            raise InputError(
                f"{law.name} has no parameter '{name}'; it has {', '.join(law.parameters)}. "
                + suggest(name, law.parameters)
            )
        own[name] = _users_symbol(name, text)
    rest = [name for name in law.parameters if name not in own]
    lettered = {name: symbol(name) for name in rest if not role(name)}
    for name, latex in own.items():
        for other, same in (own | lettered).items():
            if other != name and same == latex:
                raise InputError(
                    f"{name} and {other} of {law.name} would both be written {as_text(latex)}: give one of "
                    "them another symbol"
                )
    # A name that is a letter keeps it; repeated letters and the names of roles take what is left.
    chosen = dict(own)
    for name, latex in lettered.items():
        if _is_free(latex, chosen):
            chosen[name] = latex
    for name in rest:
        if name not in chosen:
            chosen[name] = next(latex for latex in _options(name) if _is_free(latex, chosen))
    return {name: chosen[name] for name in law.parameters}


def as_text(latex: str) -> str:
    """A symbol in Unicode, for places that show no mathematics."""
    text = re.sub(r"\\mathrm\{([^}]*)\}", r"\1", latex).replace(r"\_", "_")
    text = re.sub(r"\\([A-Za-z]+)", lambda found: (_GREEK | _VARIANTS)[found[1]], text)
    text = re.sub(r"_\{(\d+)\}", lambda found: found[1].translate(_SUBSCRIPTS), text)
    return text.replace("{", "").replace("}", "")
