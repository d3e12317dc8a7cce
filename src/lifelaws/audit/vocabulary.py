"""What the words of a paper's table stand for in a study: its models, estimators, data and quantities."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lifelaws.audit.coefficient_names import coefficient_quantity
from lifelaws.audit.quantities import OF_A_PARAMETER, STATISTICS, TESTS
from lifelaws.errors import InputError, suggest
from lifelaws.inference.effects.labels import Labelled
from lifelaws.inference.entry import Entry
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.io.reading.characters import normalise
from lifelaws.io.reading.source import quoted
from lifelaws.laws.catalogue import family
from lifelaws.laws.equations.notation import role, symbol
from lifelaws.study.naming import Look

# Headings as papers print them, without case, spaces, hyphens, dots and underscores.
_HEADINGS = {
    "loglik": "l ℓ ll logl lnl loglikelihood",
    "neg_loglik": "nll negloglikelihood negativeloglikelihood",
    "aicc": "caic",
    "hqic": "hqc",
    "w_star": "w*",
    "a_star": "a*",
    "ks_p": "kspvalue",
    "cvm_p": "cvmpvalue",
    "ad_p": "adpvalue",
    "lr": "lrt lrstatistic likelihoodratio",
    "lr_p": "lrpvalue lrtpvalue lrtp",
    "ks": "kolmogorovsmirnov",
    "cvm": "cramervonmises cramérvonmises",
    "ad": "andersondarling",
}
_BY_HEADING = {name.replace("_", ""): name for name in STATISTICS | TESTS} | {
    heading: name for name, headings in _HEADINGS.items() for heading in headings.split()
}
_ESTIMATORS = {
    "ml": "mle",
    "lse": "ls",
    "ols": "ls",
    "wlse": "wls",
    "mpse": "mps",
    "cvme": "cvm",
    "ade": "ad",
}
_HAT = re.compile(r"\\(?:wide)?hat\s*\{?([^{}]*(?:\{\w+\})?)\}?")


def folded(name: str) -> str:
    return unicodedata.normalize("NFC", normalise(name)).casefold()


def statistic(text: str) -> str | None:
    text = re.sub(r"[\s_.(){}$^\\]|(?<=\w)-", "", text.lower().replace(r"\ell", "l"))
    factor, heading = re.findall(r"^(-2|-|)(.*)", text)[0]
    found = _BY_HEADING.get(heading)
    if found == "loglik":
        return {"": "loglik", "-": "neg_loglik", "-2": "deviance"}[factor]
    return None if factor else found


def _letter(text: str) -> str:
    """The symbol that a heading spells, as LaTeX: λ, lambda and $\\hat\\lambda$ are one."""
    bare = _HAT.sub(r"\1", text.strip("$"))
    bare = re.sub(r"[\\{}\u0302ˆ]", "", unicodedata.normalize("NFD", bare)).strip()
    return symbol(bare) if re.fullmatch(r"[^\W\d_]\w*", bare) and not role(bare) else ""


def _by_name(text: str, names: Sequence[str]) -> str | None:
    if text in names:
        return text
    same = [name for name in names if name.lower() == text.lower()]
    if not same and re.fullmatch(r"[^\W\d_]+", text):
        # Other spellings of one letter, such as lambda for lam; never the letter that stands for `shape`.
        letters = [
            name for name in names if name == "lam" or symbol(name) == f"\\{name}" or not name.isascii()
        ]
        spelled = "lam" if text.lower() in ("lambda", "λ") else text
        same = [
            name
            for name in letters
            if symbol(name) == symbol(spelled) and (len(text) == 1 or name == spelled)
        ]
    return same[0] if len(same) == 1 else None


@dataclass(frozen=True)
class Vocabulary:
    """`datasets` maps the study's data sets to their other names."""

    entries: Sequence[Entry]
    look: Look
    datasets: Mapping[str, Sequence[str]]
    estimators: Sequence[str] = ("mle",)
    coefficients: Mapping[str, Sequence[Labelled]] = field(default_factory=dict)  # by an entry's key

    def model(self, text: str) -> Entry:
        """By its key or label; or by its law's name, another name or title, if that leaves no doubt."""
        for entry in self.entries:
            if folded(text) in map(folded, (entry.key, self.look.law(entry.key).naming.label or entry.key)):
                return entry
        try:
            law = family(text)
        except InputError:
            law = None
        same = [
            entry
            for entry in self.entries
            if folded(text) == folded(family(entry.model).title)
            or (law and family(entry.model).expression == law.expression)
        ]
        if plain := [entry for entry in same if entry.key == entry.model]:
            return next((entry for entry in plain if law and entry.model == law.name), plain[0])
        if len(same) == 1:
            return same[0]
        if same:
            raise InputError(
                f"{quoted(text)} may be {' or '.join(entry.key for entry in same)}. Write which."
            )
        if law:
            raise InputError(f"the study does not fit {law.name}. Add it to the study's `models`.")
        raise InputError(
            f"the study has no model {quoted(text)}. {suggest(text, [entry.key for entry in self.entries])}"
        )

    def _is_within(self, small: Entry, large: Entry) -> bool:
        ours, theirs = ({one.name for one in self.coefficients.get(e.key, ())} for e in (small, large))
        fewer_terms = (small.model, small.fixed) == (large.model, large.fixed) and ours < theirs
        return fewer_terms or (ours <= theirs and _law_is_within(small, large))

    def against(self, text: str, entry: Entry) -> Entry:
        """The other model of a likelihood-ratio test. It need not be named if only one is possible."""
        nested = [
            other for other in self.entries if self._is_within(other, entry) or self._is_within(entry, other)
        ]
        if text and (named := self.model(text)) not in nested:
            raise InputError(f"neither of {entry.key} and {named.key} is known to lie within the other.")
        if text or len(nested) == 1:
            return self.model(text) if text else nested[0]
        if not nested:
            raise InputError(
                f"a likelihood-ratio test needs another of the study's `models` that contains {entry.key} or "
                "lies within it."
            )
        raise InputError(
            f"the test may be against {' or '.join(other.key for other in nested)}. Name the other model in "
            "a column `against`."
        )

    def estimator(self, text: str) -> str:
        titles = {folded(one.title): name for name, one in ESTIMATORS.items()}
        name = (titles | _ESTIMATORS).get(folded(text), folded(text) or "mle")
        if name not in ESTIMATORS:
            raise InputError(f"unknown estimator {quoted(text)}. Choose from {', '.join(ESTIMATORS)}.")
        if name not in ("mle", *self.estimators):
            raise InputError(f"the study does not fit by {name}. Add it to the study's `estimators`.")
        return name

    def dataset(self, text: str) -> str:
        datasets = self.datasets
        if not text and len(datasets) == 1:
            return next(iter(datasets))
        if not text:
            raise InputError(
                f"the study has several data sets, so a column `data` must name one of {', '.join(datasets)}."
            )
        for label, others in datasets.items():
            if folded(text) in map(folded, (label, *others)):
                return label
        raise InputError(f"the study has no data set {quoted(text)}. {suggest(text, datasets)}")

    def estimated(self, entry: Entry) -> dict[str, str]:
        """By name, all that a fit estimates, each with the letter that `symbols` gives it, if any. Whatever
        is listed here can have an estimate, a standard error and limits in the file."""
        law = self.look.law(entry.key)
        return {
            name: law.symbol(name) if name in law.naming.symbols else "" for name in law.family.parameters
        } | {one.name: "" for one in self.coefficients.get(entry.key, ())}

    def _estimate(self, text: str, entry: Entry, names_first: bool) -> str | None:
        letters = {name: own for name, own in self.estimated(entry).items() if ":" not in name}
        letter = _letter(text)
        by_letter = next((name for name, own in letters.items() if own and own == letter), None)
        if text in letters and by_letter not in (None, text) and not names_first:
            raise InputError(
                f"{quoted(text)} names one parameter of {entry.key}, and is the symbol of {by_letter}. For "
                f"the symbol write ${text}$."
            )
        if text in letters:
            return text
        spelled = [
            name for name, own in letters.items() if not own and not role(name) and symbol(name) == letter
        ]
        return by_letter or _by_name(text, list(letters)) or next(iter(spelled), None)

    def quantity(self, text: str, entry: Entry, names_first: bool = True) -> str:
        """`names_first` settles a word that is one parameter's name and another's symbol."""
        if name := self._estimate(text, entry, names_first):
            return name
        stem, _, part = (
            re.sub(r"(?i)^se\((.+)\)$|^se_(.+)$", r"\1\2_se", text).replace(" ", "_").rpartition("_")
        )
        if part.lower() in OF_A_PARAMETER and (name := self._estimate(stem, entry, names_first)):
            return f"{name}_{part.lower()}"
        if name := coefficient_quantity(text, self.coefficients.get(entry.key, ())) or statistic(text):
            return name
        raise InputError(
            f"unknown quantity {quoted(text)}. The parameters of {entry.key} are "
            f"{', '.join(self.estimated(entry))}; each may be followed by _se, _lower or _upper, and the "
            "model's `symbols` can give it the paper's letter. The statistics are "
            f"{', '.join(STATISTICS | TESTS)}."
        )


def _law_is_within(small: Entry, large: Entry) -> bool:
    inner, outer = PlainModel(family(small.model)), PlainModel(family(large.model))
    if inner.is_same(outer):
        return small.fixed.items() > large.fixed.items()
    return not large.fixed and outer.contains(inner) is not None
