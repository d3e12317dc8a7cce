"""The posteriors of one data set beside its fits, as tables, figures and paragraphs read them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from lifelaws.inference.bayes import notes
from lifelaws.inference.bayes.losses import Loss, parse_losses
from lifelaws.inference.bayes.notes import PosteriorStatus, Remark
from lifelaws.inference.bayes.records import PosteriorRecord
from lifelaws.inference.bayes.sensitivity import Variant
from lifelaws.inference.records import FitRecord
from lifelaws.io.serialisation import read_record
from lifelaws.render.text import literal
from lifelaws.study.bayes.estimates import EntryEstimates
from lifelaws.study.comparison import Comparison
from lifelaws.study.prose.effect_models import coefficient_symbols


@dataclass(frozen=True, eq=False)
class Shown:
    """One entry's posterior, with its fit and its names."""

    comparison: Comparison
    estimates: EntryEstimates

    @property
    def posterior(self) -> PosteriorRecord:
        return self.estimates.posterior

    @property
    def fit(self) -> FitRecord:
        return self.comparison.record(self.estimates.key)

    @property
    def title(self) -> str:
        return literal(self.fit.title)

    @property
    def converged(self) -> bool:
        return self.posterior.status is PosteriorStatus.CONVERGED

    @cached_property
    def _coefficients(self) -> dict[str, str]:
        return coefficient_symbols(self.comparison, self.fit)

    def symbol(self, name: str) -> str:
        """LaTeX, without dollars."""
        return self._coefficients.get(name) or self.comparison.law(self.fit).symbol(name)

    def label(self, name: str) -> str:
        """The symbol, and for a coefficient its term."""
        term = next((f" ({literal(one.label)})" for one in self.fit.coefficients if one.name == name), "")
        return f"${self.symbol(name)}${term}"

    def sentence(self, remark: Remark) -> str:
        names = tuple(map(self.label, remark.names))
        ends = {self.label(name): end for name, end in remark.ends.items()}
        return notes.sentence(replace(remark, names=names, ends=ends, text=literal(remark.text)))

    def shift(self, variant: Variant, name: str) -> float:
        """The furthest that other priors move the median or an HPD limit, in lengths of the HPD interval."""
        if name not in variant.medians:
            return math.nan
        own = self.posterior.parameters[name]
        pairs = zip((own.median, *own.hpd), (variant.medians[name], *variant.hpd[name]), strict=True)
        move = max((abs(after - before) for before, after in pairs if after != before), default=0.0)
        length = own.hpd[1] - own.hpd[0]
        return move and (move / length if 0 < length < math.inf else math.inf)


@dataclass(frozen=True)
class Posteriors:
    comparison: Comparison
    entries: Sequence[Shown]

    @classmethod
    def load(cls, comparison: Comparison, paths: Sequence[str]) -> "Posteriors":
        return cls(comparison, [Shown(comparison, read_record(EntryEstimates, path)) for path in paths])

    @property
    def losses(self) -> list[Loss]:
        return parse_losses(self.entries[0].estimates.losses)

    @property
    def level(self) -> str:
        return f"{100 * self.entries[0].posterior.level:g}%"

    @property
    def converged(self) -> list[Shown]:
        return [one for one in self.entries if one.converged]

    @property
    def by_evidence(self) -> list[Shown]:
        """Those that have any, the highest first."""
        known = [one for one in self.converged if math.isfinite(one.posterior.log_evidence)]
        return sorted(known, key=lambda one: -one.posterior.log_evidence)

    def log_factor(self, one: Shown) -> float:
        """The log Bayes factor of the first by evidence against this one. NaN unless there are two."""
        order = self.by_evidence
        return order[0].posterior.log_evidence - one.posterior.log_evidence if len(order) > 1 else math.nan


def loss_heading(loss: Loss) -> str:
    name = "LINEX" if loss.kind == "linex" else loss.kind.capitalize()
    return f"{name}({loss.constant:g})" if loss.constant else name
