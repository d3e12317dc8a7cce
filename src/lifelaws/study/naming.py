"""What a document calls a law and its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from lifelaws.inference.diagnose.wording import Voice
from lifelaws.inference.entry import law_of
from lifelaws.laws.catalogue import family, in_sentence
from lifelaws.laws.core.family import Family
from lifelaws.laws.equations.notation import symbols
from lifelaws.render.text import literal

DIGITS = 4


@dataclass(frozen=True)
class Naming:
    """The user's `label` and `symbols`, as typed."""

    label: str | None = None
    symbols: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class NamedLaw:
    family: Family
    naming: Naming

    @property
    def title(self) -> str:
        return literal(self.naming.label or self.family.title)

    @property
    def full_title(self) -> str:
        """With the label in brackets, to introduce it."""
        title, label = self.family.title, self.naming.label
        return literal(f"{title} ({label})" if label and label.lower() != title.lower() else label or title)

    @property
    def in_sentence(self) -> str:
        return literal(self.naming.label or in_sentence(self.family.title))

    @cached_property
    def _symbols(self) -> dict[str, str]:
        return symbols(self.family, self.naming.symbols)

    def symbol(self, parameter: str) -> str:
        """LaTeX, without dollars."""
        return self._symbols[parameter]

    def assignments(self, values: Mapping[str, float]) -> str:
        return ", ".join(
            f"${self.symbol(name)} = {_short(value)}$"
            if name in self._symbols
            else f"{literal(name)} $= {_short(value)}$"
            for name, value in values.items()
        )

    @property
    def voice(self) -> Voice:
        return Voice(lambda name: f"${self.symbol(name)}$", literal)


def _short(value: float) -> str:
    mantissa, _, exponent = f"{value:g}".partition("e")
    if not exponent:
        return mantissa
    return ("" if mantissa == "1" else rf"{mantissa}\times") + f"10^{{{int(exponent)}}}"


@dataclass(frozen=True)
class Look:
    """The names and significant digits that tables, figures and reports show. No fit depends on them.

    `names` are by law, and by key for each entry that is more than its law.
    """

    names: dict[str, Naming] = field(default_factory=dict)
    digits: int = DIGITS

    def law(self, key: str) -> NamedLaw:
        return NamedLaw(family(law_of(key)), self.names.get(key, Naming()))

    def for_figures(self, *models: str) -> "Look":
        """Only what figures of these models show, so that no other edit redraws them."""
        return Look({model: self.names[model] for model in models if model in self.names})


DEFAULT_LOOK = Look()
