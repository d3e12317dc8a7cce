"""One law for all units."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.model import Limit, Model, Values
from lifelaws.inference.models import cures
from lifelaws.inference.models.limiting_laws import Ridge, limit_of_units
from lifelaws.inference.models.quantile_matching import matched_to_data
from lifelaws.inference.objectives import likelihood
from lifelaws.inference.objectives.of_law import LawObjective
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.resampling import from_law
from lifelaws.laws.catalogue import relations
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.in_unit import converted, follows_a_shape, in_unit, plain, widened
from lifelaws.laws.core.member import Member, log_odds
from lifelaws.laws.user_defined.validity import fault_at


class PlainModel(Model):
    def __init__(self, law: Family) -> None:
        self.law, self.name, self.title, self.specs = law, law.name, law.title, law.specs
        self.parameters, self.special_cases = law.parameters, relations.special_cases(plain(law))
        self.user_layers, self.smooth_in_log_time = law.user_layers, law.on_half_line

    def checked(self, values: Mapping[str, Any], complete: bool = True) -> dict[str, float]:
        return self.law.checked(values, complete)

    def objective(self, samples: Samples, method: str = "mle") -> LawObjective:
        return LawObjective(self.law, samples, method)

    def at(self, function: str, times: Array, theta: Array, samples: Samples) -> Array:
        return self.law.at(function, times, theta, samples.first_failure)

    def contributions(self, params: Values, sample: Samples) -> Array:
        return likelihood.contributions(self.distribution(params), sample)

    def check_sample(self, samples: Samples, held: Values) -> None:
        plain(self.law).check_support(*samples.bounds, held)

    def measured_by(self, samples: Samples) -> Model:
        if not self.user_layers or not len(samples):
            return self
        law = in_unit(self.law, float(np.median(samples.log_unit)))
        return self if law is self.law else PlainModel(law)

    def measured_near(self, log_unit: float, theta: Array) -> Model:
        return PlainModel(in_unit(plain(self.law), log_unit, tuple(map(tuple, theta))))

    def for_any_unit(self) -> Model | None:
        return PlainModel(widened(self.law)) if follows_a_shape(self.law) else None

    def converted(self, other: Model, log_factor: float, theta: Array) -> Array:
        assert isinstance(other, PlainModel)
        return converted(self.law, other.law, log_factor, theta)

    def in_unit_of(self, samples: Samples, offsets: Array, which: Array) -> Array:
        return self.law.chain.rescaled(offsets, samples.log_unit[which])

    def onto_data(self, samples: Samples, theta: Array, which: Array, free: Array, spread: Array) -> Array:
        centre = self.centre(samples)[which]
        return matched_to_data(self.law, samples, theta, which, free, spread, centre, self.bounds(centre))

    def condensed(self, sample: Samples, runs: int) -> Samples:
        return sample.condensed(runs)

    def distribution(self, params: Values) -> Member:
        return Member(plain(self.law), params)

    @np.errstate(all="ignore")
    def linked(self, function: str, at: Array, theta: Array, first: Array) -> tuple[Array, Array]:
        if function == "quantile":
            return self.law.log_quantile(log_odds(at), theta, first)
        return self.law.gradient_at("log_hazard" if function == "hazard" else "log_odds", at, theta, first)

    def resamples(self, params: Values, sample: Samples, replicates: int, seed: int) -> Iterator[Samples]:
        return from_law(self.distribution(params), sample, replicates, seed)

    def redundant(self, fixed: frozenset[str] = frozenset()) -> dict[str, tuple[str, ...]]:
        return relations.redundant(plain(self.law), fixed)

    def spikes_at_threshold(self, held: Values) -> bool:
        return plain(self.law).spikes_at_threshold(held)

    def fault_at(self, params: Values) -> str | None:
        return fault_at(self.law, params)

    def limit(self, sample: Samples, ends: Values, furthest: Values, trail: Sequence[Values]) -> Limit:
        members = list(map(self.distribution, [furthest, *trail]))
        if not self.law.cured:
            return Ridge(sample, ends, members[0], members[1:]).limit()
        failures = sample.times[sample.exact].tolist()
        edges = {"first": (failures[0], members), "last": (failures[-1], members)} if failures else {}
        return limit_of_units(plain(self.law), sample, ends, edges)

    def remarks(self, params: Values | None, sample: Samples, ends: Values) -> list[Note]:
        if params is None:
            return []
        if not self.law.cured:
            share = self.distribution(params).never_failing
            return [Note(Kind.DEFECTIVE, numbers={"share": share})] if share else []
        alive = self.distribution(params).sf(sample.times.max())
        return cures.remarks(sample, np.array(params[self.law.cured]), alive, bool(ends))

    def limiting_models(self, ends: Values) -> list[tuple[Model, str]]:
        # A limit of a joint limit can be so far out that no ridge towards it shows at all.
        return [
            (PlainModel(law), case.title)
            for case in self.special_cases
            if (law := case.law)
            and (
                dict(case.values).items() <= ends.items() or (case.joint and relations.has_unnamed_limit(law))
            )
        ]

    def is_same(self, other: Model) -> bool:
        return isinstance(other, PlainModel) and self.law.expression == other.law.expression

    def contains(self, other: Model) -> str | None:
        return relations.nesting(plain(self.law), plain(other.law)) if isinstance(other, PlainModel) else None

    def may_overlap(self, other: Model) -> bool:
        """Only of the built-in baselines is every sub-model known."""
        if not isinstance(other, PlainModel):
            return True
        if any(len(law.layers) > 1 or law.user_layers for law in (self.law, other.law)):
            return True
        return bool(_within(self.law) & _within(other.law))


def _within(law: Family) -> set[str]:
    cases = [case.law for case in relations.special_cases(law) if case.law]
    return {law.expression.replace("weibull_rate", "weibull")}.union(*map(_within, cases))
