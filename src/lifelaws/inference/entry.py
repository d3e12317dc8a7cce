"""An entry of a study's `models`: a law, and how it is fitted."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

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

    def qualifiers(self, called: Callable[[str], str] = str) -> list[str]:
        """`called` gives what a parameter is called."""
        held = (name for name in family(self.model).parameters if name in self.fixed)
        return [f"{called(name)} = {_exact(self.fixed[name])}" for name in held]

    @property
    def key(self) -> str:
        """Its name in CSV files and records, such as weibull[shape=2]. A plain entry has its law's."""
        qualifiers = ";".join(self.qualifiers()).replace(" = ", "=")
        return f"{self.model}[{qualifiers}]" if qualifiers else self.model

    def fitted(self, sample: Samples, level: float, method: str = "mle") -> FitRecord:
        record = fitted_record(family(self.model), sample, level, method, self.fixed)
        return record if self.key == self.model else replace(record, entry=self.key)


def law_of(key: str) -> str:
    return key.partition("[")[0]
