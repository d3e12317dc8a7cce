"""An entry of a study's `models`: a law, and how it is fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from lifelaws.data import Data
from lifelaws.inference.records import FitRecord, fitted_record
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue import family


def _exact(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


@dataclass(frozen=True)
class Entry:
    """Whatever sets an entry apart from its plain law belongs in `qualifiers`: its key, its paths and its
    title follow from them."""

    model: str
    fixed: dict[str, float] = field(default_factory=dict)
    effects: dict[str, str] = field(default_factory=dict)  # each formula, by what it acts on

    def qualifiers(self, letters: Mapping[str, str] | None = None, space: str = " ") -> list[str]:
        """`letters` stand for the names of held parameters."""
        letters = letters or {}
        of_the_law = [name for name in family(self.model).parameters if name in self.fixed]
        held = [*of_the_law, *sorted(self.fixed.keys() - of_the_law)]
        return [
            *(f"{on}{space}~{space}{text}" for on, text in self.effects.items()),
            *(f"{letters.get(name, name)}{space}={space}{_exact(self.fixed[name])}" for name in held),
        ]

    @property
    def key(self) -> str:
        """Its name in CSV files and records, such as weibull[time~age;shape=2]. A plain entry has its
        law's."""
        qualifiers = ";".join(self.qualifiers(space=""))
        return f"{self.model}[{qualifiers}]" if qualifiers else self.model

    def fitted(self, data: Data | Samples, level: float, method: str = "mle") -> FitRecord:
        record = fitted_record(family(self.model), data, level, method, self.fixed, self.effects)
        return record if self.key == self.model else replace(record, entry=self.key)


def law_of(key: str) -> str:
    return key.partition("[")[0]
