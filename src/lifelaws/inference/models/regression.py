"""A law with effects of covariates on time, hazard, odds or its parameters."""

import copy
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import filterfalse
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.effects.design import listed_rows
from lifelaws.inference.effects.table import EffectTable
from lifelaws.inference.model import Coefficient, Limit, Model, Point, TermModels, Values
from lifelaws.inference.models import cures, identification, nesting, separation
from lifelaws.inference.models.centring import Chart
from lifelaws.inference.models.limiting_laws import limit_of_units
from lifelaws.inference.models.quantile_matching import matched_to_data
from lifelaws.inference.models.unit_law import UnitLaw
from lifelaws.inference.objectives import likelihood
from lifelaws.inference.objectives.of_regression import RegressionObjective
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.resampling import from_laws
from lifelaws.inference.samples.subsampling import subsample
from lifelaws.laws.catalogue import family, relations
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.in_unit import follows_a_shape, in_unit, widened
from lifelaws.laws.core.member import Member, log_odds
from lifelaws.laws.core.members import nearest_values
from lifelaws.laws.core.timed import Scaled, Signed
from lifelaws.laws.user_defined.validity import fault_at

# Observations of a subsample: for each of the first few explored coordinates, and at least for each of all.
_SUBSAMPLE_EXPLORED, _FIRST_FEW, _SUBSAMPLE_EACH = 500, 4, 30
_SUBSAMPLE_ERROR = 10  # in the subsample's own log-likelihood, a lead that the whole sample does not reverse


class RegressionModel(Model):
    """Its parameters are the law's for a unit whose covariates are 0, then any intercepts, then the
    coefficients. The last two are named as in "time:age". An effect in `from_mean` is 0 for the average unit
    instead."""

    def __init__(self, law: Family, table: EffectTable) -> None:
        self.law, self.table, self.name, self.user_layers = law, table, law.name, law.user_layers
        self.effects = table.formulas
        self.title = f"{law.title} with " + "; ".join(f"{on} on {text}" for on, text in self.effects.items())
        self.unit, self.special_cases = UnitLaw(law, tuple(self.effects)), relations.special_cases(law)
        slopes = [
            Coefficient(
                f"{design.on}:{name}",
                on=design.on,
                term=name,
                spread=float(spread),
                ratio=self.unit.ratio(design.on),
            )
            for design in table.designs
            for name, spread in zip(design.names, design.spread, strict=True)
        ]
        self._law_columns, self.intercepts, self.from_mean = identification.identify(
            self.unit, table.designs, slopes
        )
        intercepts = [Coefficient(f"{on}:Intercept", on=on, term="Intercept") for on in self.intercepts]
        self.coefficients = (*intercepts, *slopes)
        self.specs = (
            *(self.unit.specs[self.unit.slots[name]] for name in law.parameters),
            *self.coefficients,
        )
        self.parameters = tuple(spec.name for spec in self.specs)
        if len(set(self.parameters)) < len(self.parameters):
            repeated = next(name for name in self.parameters if self.parameters.count(name) > 1)
            raise InputError(f"two coefficients would be called {repeated}: rename the covariate")
        self._base = [self.unit.slots[name] for name in (*law.parameters, *self.intercepts)]
        self._flows = identification.flows(self.unit, self._base, self.redundant())
        self._separate: frozenset[str] = frozenset()
        self._given: list[Array] | None = None

    # What the law can tell apart

    def redundant(self, fixed: frozenset[str] = frozenset()) -> dict[str, tuple[str, ...]]:
        free = {name: v for name, v in self._law_columns.items() if name not in (*fixed, self.law.threshold)}
        found = identification.dependencies(free) if free else {}
        return {name: found[name] for name in relations.redundant(self.law, fixed) if name in found}

    # Coordinates and parameters

    @cached_property
    def chart(self) -> Chart:
        separate = [self.parameters.index(name) for name in self._separate]
        still = identification.Flow(np.zeros(len(self.unit.slots)), np.zeros((len(self.unit.slots),) * 2))
        flows = self._flows | dict.fromkeys(self.from_mean, still)
        return Chart(self.unit, self.table, self._base, flows, separate)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "chart"}

    @property
    def explored(self) -> int:
        return len(self._base)

    @property
    def threshold(self) -> str | None:
        return self.law.threshold

    def is_common(self, name: str) -> bool:
        slot = dict(zip(self.parameters, self._base, strict=False)).get(name)
        if slot is None or isinstance(self.specs[self.parameters.index(name)], Scaled):
            return False
        return not any(flow.size[slot] for flow in self._flows.values())

    def separating(self, names: Collection[str]) -> Model:
        if (wanted := self._separate.union(filterfalse(self.is_common, names))) == self._separate:
            return self
        other = copy.copy(self)
        vars(other)["_separate"] = wanted
        return other

    def separated(self, theta: Array) -> Array:
        return self.chart.separated(theta)

    def joined(self, own: Array) -> Array:
        return self.chart.joined(own)

    def jacobian(self, theta: Array) -> Array:
        """By a complex step, which is exact to rounding."""
        return self.separated(theta + 1e-100j * np.eye(len(theta))).imag.T * 1e100

    def point(self, values: dict[str, float], theta: Array) -> dict[str, float]:
        return Point(values, self.separated(theta))

    def values(self, theta: Array, first: Any = 1.0) -> dict[str, Array]:
        return super().values(self.separated(theta), first)

    def coordinates(self, values: Mapping[str, Any], first: Any = 1.0) -> Array:
        own = super().coordinates(values, first)
        if isinstance(values, Point):
            own = np.where([spec.shift for spec in self.specs], own, values.own)
        return self.joined(own)

    def checked(self, values: Mapping[str, Any], complete: bool = True) -> dict[str, float]:
        found = super().checked(values, complete)
        self.law.checked({name: found[name] for name in self.law.parameters if name in found}, False)
        return found

    def unit_slots(self, theta: Array) -> Array:
        return self.chart.slots(theta, self.table.rows).reshape(len(theta), -1)

    # The likelihood

    def objective(self, samples: Samples, method: str = "mle") -> RegressionObjective:
        return RegressionObjective(self.chart, samples)

    def _slots(self, params: Values, sample: Samples) -> Array:
        assert sample.row is not None
        return self.chart.slots(self.coordinates(params, sample.first_failure[0])[None], sample.row[0])[0]

    def _members(self, params: Values, sample: Samples) -> likelihood.Distributions:
        slots = self._slots(params, sample)
        return lambda chosen: self.unit.members(slots[chosen], sample.first_failure[0])

    def at(self, function: str, times: Array, theta: Array, samples: Samples) -> Array:
        assert samples.row is not None
        slots = self.chart.slots(theta, samples.row)
        own, first = self.unit.arguments(slots, samples.first_failure[:, None])
        found = self.unit.family.at(
            function, times.reshape(-1, 1), own.reshape(times.size, -1), first.ravel()
        )
        return found.reshape(times.shape)

    def contributions(self, params: Values, sample: Samples) -> Array:
        return likelihood.own_contributions(self._members(params, sample), sample)

    def _held_for_all(self, held: Values) -> dict[str, float]:
        """The held parameters of the law that every unit has."""
        moved = [*self.effects, self.threshold if self.unit.moved_threshold is not None else None]
        return {
            name: held[name]
            for name in self.law.parameters
            if name in held and (name not in moved or not held[name])
        }

    def check_sample(self, samples: Samples, held: Values) -> None:
        self.law.check_support(*samples.bounds, self._held_for_all(held))

    # The search

    def measured_by(self, samples: Samples) -> Model:
        """What the law can tell apart stays as it was found, for times near 1. An intercept of time takes up
        the unit by itself."""
        if (
            not (self.user_layers and len(samples))
            or self.unit.log_unit is not None
            or "time" in self.intercepts
        ):
            return self
        # An effect is linear in the parameter's usual coordinate, so not in a logarithmic one.
        specs = in_unit(self.law, 0.0).specs
        if any(isinstance(spec, Scaled) and spec.logarithmic and spec.name in self.effects for spec in specs):
            return self
        return self._measured(replace(self.unit, log_unit=float(np.median(samples.log_unit))))

    def measured_near(self, log_unit: float, theta: Array) -> Model:
        """A signed parameter with effects is linear, and has the unit of the first point."""
        fresh = RegressionModel(self.law, self.table)
        linear = any(isinstance(spec, Signed) and spec.name in self.effects for spec in self.law.specs)
        near = self.chart.common(theta[:1] if linear else theta)
        return fresh._measured(replace(fresh.unit, log_unit=log_unit, near=tuple(map(tuple, near))))

    def _measured(self, unit: UnitLaw) -> Model:
        if unit.family == self.unit.family:
            return self
        scaled = {name: spec for name, i in unit.slots.items() if isinstance(spec := unit.specs[i], Scaled)}
        coefficients = tuple(
            replace(spec, spread=spec.spread / scaled[spec.on].stretch) if spec.on in scaled else spec
            for spec in self.coefficients
        )
        slots = [unit.slots[name] for name in scaled]
        flows = {
            on: flow
            for on, flow in self._flows.items()
            if on in scaled or not (flow.size[slots].any() or flow.powers[slots].any())
        }
        specs = (*(unit.specs[unit.slots[name]] for name in self.law.parameters), *coefficients)
        other = copy.copy(self)
        vars(other).update(unit=unit, coefficients=coefficients, specs=specs, _flows=flows)
        return other

    def for_any_unit(self) -> Model | None:
        return RegressionModel(widened(self.law), self.table) if follows_a_shape(self.law) else None

    @cached_property
    def _telling_columns(self) -> list[Array]:
        """For each effect, how its coefficients' own coordinates move the slot of some units that span it."""
        rows = identification.telling_rows(self.table.designs)
        return [one.sign * one.design.matrix[rows] / one.design.spread for one in self.chart.predictors]

    @np.errstate(all="ignore")
    def converted(self, other: Model, log_factor: float, theta: Array) -> Array:
        """The baseline and some units are converted, and the coefficients follow from their differences."""
        assert isinstance(other, RegressionModel)
        own, effects = (
            self.separated(theta),
            list(zip(self.chart.predictors, self._telling_columns, strict=True)),
        )
        slots = np.repeat(self.chart.common(own)[:, None], 1 + len(self._telling_columns[0]), axis=1)
        for one, columns in effects:
            slots[:, 1:, one.slot] += own[:, one.span] @ columns.T
        slots = self.unit.converted(other.unit, log_factor, slots)
        moved = [
            (slots[:, 1:, one.slot] - slots[:, :1, one.slot]) @ np.linalg.pinv(columns).T
            for one, columns in effects
        ]
        return other.joined(np.hstack([slots[:, 0, self._base], *moved]))

    def in_unit_of(self, samples: Samples, offsets: Array, which: Array) -> Array:
        slots, log_unit = self.chart.common(offsets), samples.log_unit[which]
        if "time" in self.intercepts:
            slots[:, self.unit.slots["time"]] += log_unit
        else:
            slots = self.unit.family.chain.rescaled(slots, log_unit)
        slots = self.unit.from_relative(slots, samples.first_failure[which])
        return np.hstack([slots[:, self._base], offsets[:, self.explored :]])

    def bounds(self, centre: Array) -> tuple[Array, Array]:
        """A coordinate that describes no real unit may go anywhere. A `Point` needs no floor."""
        lower, upper = super().bounds(centre)
        floored = [spec.floor > -math.inf for spec in self.specs]
        lower = np.where(floored, centre - [spec.reach for spec in self.specs], lower)
        for one in self.chart.predictors:
            if not one.centred:
                moved = one.flow.size[self._base] != 0 if one.flow else np.zeros(self.explored, dtype=bool)
                lower[:, : self.explored][:, moved], upper[:, : self.explored][:, moved] = -1e8, 1e8
        return lower, upper

    def onto_data(self, samples: Samples, theta: Array, which: Array, free: Array, spread: Array) -> Array:
        """Onto the pooled data. Where that would move a held parameter, coefficients do what they can."""
        unit, chart, first = self.unit, self.chart, samples.first_failure[which]
        free = np.broadcast_to(free, theta.shape)
        movable, given = chart.common(free), chart.common(theta)
        anchored = [(one, one.flow) for one in chart.predictors if one.flow and not one.centred]
        wanted = movable | np.any([np.zeros(len(unit.slots)), *(flow.size for _, flow in anchored)], axis=0)
        centre = self.centre(samples)[which]
        lower, upper = (chart.common(bound) for bound in super().bounds(centre))
        if unit.moved_threshold is not None:
            wanted[:, unit.moved_threshold] = False
        start = unit.relative_to(np.where(wanted & ~movable, chart.common(centre), given), first)
        matched = matched_to_data(
            unit.family, samples, start, which, wanted, spread, chart.common(centre), (lower, upper)
        )
        slots, theta = unit.from_relative(matched, first), theta.copy()
        for one, flow in anchored:
            moves = np.broadcast_to(flow(slots), slots.shape)
            held = moves * ~movable
            shift = ((slots - given) * held).sum(axis=1) / np.maximum((held * held).sum(axis=1), 1e-300)
            mean, size = (np.mean(one.columns[self.table.rows] ** power, axis=0) for power in (1, 2))
            open_ = free[:, one.span]
            shift -= (theta[:, one.span] * ~open_) @ mean
            theta[:, one.span] = np.where(open_, shift[:, None] * mean / size, theta[:, one.span])
            slots = slots - moves * (theta[:, one.span] @ mean)[:, None]
        theta[:, : self.explored] = np.where(movable, slots, given)[:, self._base]
        return theta

    @property
    def _subsample_size(self) -> int:
        return max(
            _SUBSAMPLE_EXPLORED * min(max(self.explored, 2), _FIRST_FEW), _SUBSAMPLE_EACH * len(self.specs)
        )

    def condensed(self, sample: Samples, runs: int) -> Samples:
        if sample.width <= self._subsample_size:
            return sample
        assert sample.row is not None
        sizes = (np.einsum("ij,ij->i", one.columns, one.columns) for one in self.chart.predictors)
        return subsample(
            sample, sum(sizes, start=np.ones(self.table.total))[sample.row[0]], self._subsample_size
        )

    def sampling_error(self, sample: Samples) -> float:
        return _SUBSAMPLE_ERROR * sample.n / self._subsample_size * (sample.width > self._subsample_size)

    # The fitted distribution

    def given(self, covariates: Any) -> Model:
        other = copy.copy(self)
        vars(other).update(_given=self.table.of_unit(covariates), chart=self.chart)
        return other

    def _to_slots(self) -> Array:
        if self._given is None:
            needed = ", ".join(self.table.columns)
            raise InputError(
                f"under effects each unit has a distribution of its own. Give its {needed}, as in "
                "fit.given({...}) or fit.band(..., given={...})"
            )
        return self.chart.of_unit(self._given)

    def _member(self, slots: Array, first: float) -> Member:
        """The law itself, as far as it is closed under the effects."""
        absorbed = [on for on in self.unit.ratios if on in self._flows and on not in self.intercepts]
        slots = slots + sum(self._flows[on](slots) * slots[self.unit.slots[on]] for on in absorbed)
        moved = [str(self.threshold)] if self.unit.moved_threshold is not None else []
        rest = replace(self.unit, effects=(*(on for on in self.unit.ratios if on not in absorbed), *moved))
        return rest.member(slots[[self.unit.slots[name] for name in rest.slots]], first)

    def _any_first(self, params: Values) -> float:
        return 2 * params[self.threshold] + 1 if self.threshold else 1.0

    def distribution(self, params: Values) -> Member:
        first = self._any_first(params)
        return self._member(self.coordinates(params, first) @ self._to_slots(), first)

    def predictors(self, params: Values) -> dict[str, Array]:
        theta = self.coordinates(params, self._any_first(params))
        return {one.design.on: one.sign * one.columns @ theta[one.span] for one in self.chart.predictors}

    def pooled(self, params: Values, sample: Samples) -> tuple[Member, Samples]:
        """The Cox-Snell residuals, which are standard exponential."""
        dist = self._members(params, sample)(np.arange(sample.width))
        ages = sample.alive_until[0], sample.times[0], sample.alive_from[0]
        lower, upper, entry = (np.where(age > 0, np.clip(-dist.logsf(age), 1e-300, 1e300), 0) for age in ages)
        residuals = Samples.between(lower, np.where(sample.event[0], upper, np.inf), sample.weight[0], entry)
        return Member(family("exponential"), {"rate": 1.0}), residuals

    @np.errstate(all="ignore")
    def linked(self, function: str, at: Array, theta: Array, first: Array) -> tuple[Array, Array]:
        matrix, law = self._to_slots(), self.unit.family
        arguments = self.unit.arguments(theta @ matrix, first)
        if function == "quantile":
            value, gradient = law.log_quantile(log_odds(at), *arguments)
        else:
            value, gradient = law.gradient_at(
                "log_hazard" if function == "hazard" else "log_odds", at, *arguments
            )
        return value, self.unit.in_slot_terms(gradient) @ matrix.T

    def resamples(self, params: Values, sample: Samples, replicates: int, seed: int) -> Iterator[Samples]:
        assert sample.row is not None
        return from_laws(
            self._members(params, sample), sample, replicates, seed, self.table.groups(sample.row[0])
        )

    # What is known of the model, for diagnosis and tests

    def spikes_at_threshold(self, held: Values) -> bool:
        return self.law.spikes_at_threshold(self._held_for_all(held))

    @property
    def fenced(self) -> bool:
        return bool(self.user_layers) or self.unit.moved_threshold is not None

    def fault_at(self, params: Values) -> str | None:
        """Among the units with the least and the greatest value of each predictor."""
        if not self.user_layers:
            return None
        first = self._any_first(params)
        slots = self.chart.slots(self.coordinates(params, first)[None], self.table.rows)[0]
        extremes = np.unique(
            [slots[:, self.unit.varying].argmin(axis=0), slots[:, self.unit.varying].argmax(axis=0)]
        )
        law = self.unit.family
        values = (nearest_values(law, *self.unit.arguments(slots[i], first)) for i in extremes)
        return next(filter(None, (fault_at(law, one) for one in values)), None)

    def limit(self, sample: Samples, ends: Values, furthest: Values, trail: Sequence[Values]) -> Limit:
        """The density can break off at the failure that is earliest, or latest, in its own distribution."""
        (exact,), first = np.nonzero(sample.exact[0]), sample.first_failure[0]
        slots = [self._slots(params, sample)[exact] for params in (furthest, *trail)]
        edges = {}
        if len(exact):
            dist, times = self.unit.members(slots[0], first), sample.times[0, exact]
            places = dist.logcdf(times) - dist.logsf(times)
            for side, i in (("first", places.argmin()), ("last", places.argmax())):
                edges[side] = float(times[i]), [self.unit.member(one[i], first) for one in slots]
        own = {name: end for name, end in ends.items() if name in self.law.parameters}
        moved = any(
            spec.name in ends and spec.term != "Intercept" and not math.isnan(ends[spec.name])
            for spec in self.coefficients
        )
        return limit_of_units(self.law, sample, {} if moved else own, edges)

    def remarks(self, params: Values | None, sample: Samples, ends: Values) -> list[Note]:
        notes = [Note(Kind.INTERCEPT, others=(on,)) for on in self.intercepts]
        notes += [
            Note(
                Kind.FROM_MEAN, others=(one.on,), numbers=dict(zip(one.names, one.mean.tolist(), strict=True))
            )
            for one in self.table.designs
            if one.on in self.from_mean
        ]
        if params and (lost := self._beyond_floats(params, ends)):
            notes.append(Note(Kind.FAR_BASELINE, others=lost))
        if len(skipped := self.table.skipped):
            notes.append(Note(Kind.SKIPPED_ROWS, text=listed_rows(skipped)))
        if params is None or not (ends or self.law.cured or self.user_layers):
            return notes
        slots, first = self._slots(params, sample), sample.first_failure[0]
        dist = self.unit.members(slots, first)
        if self.law.cured:
            alive = np.exp(dist.logsf(np.full(sample.width, sample.times.max())))
            notes += cures.remarks(sample, dist.never_failing, alive, bool(ends))
        elif (shares := dist.never_failing).any():
            numbers = {"share": float(shares.max()), "least": float(shares.min())}
            notes.append(Note(Kind.DEFECTIVE, numbers=numbers))
        return (separation.remarks(self.table, sample, dist) if ends else []) + notes

    def _beyond_floats(self, params: Values, ends: Values) -> tuple[str, ...]:
        """The parameters that have an estimate, and yet show as an end of their domain."""
        specs = (spec for spec in self.specs if spec.name not in ends and not spec.closed)
        return tuple(spec.name for spec in specs if params[spec.name] in (spec.lower, spec.upper))

    def term_models(self) -> Iterator[TermModels]:
        for design in self.table.designs:
            for term, factors in design.terms.items():
                above = [other for other, more in design.terms.items() if more > factors]
                larger, smaller = (self._without(design.on, terms) for terms in (above, [*above, term]))
                names = tuple(f"{design.on}:{name}" for name in design.names_of(term))
                yield TermModels(design.on, term, names, smaller, larger)

    def _without(self, on: str, terms: list[str]) -> Model:
        """An effect that loses all its terms keeps its intercept, so that only the terms are tested."""
        if not terms:
            return self
        designs = tuple(one.without(terms) if one.on == on else one for one in self.table.designs)
        return RegressionModel(self.law, replace(self.table, designs=designs))

    @property
    def structure(self) -> nesting.Structure:
        designs = {
            one.on: one.centred if one.on in self.from_mean else one.matrix for one in self.table.designs
        }
        wanted = {one.on for one in self.table.designs if one.encoder.wants_intercept}
        unpinned = wanted.union(self._flows).difference(self.from_mean)
        return nesting.Structure(self.law, designs, frozenset(self.intercepts), frozenset(unpinned))

    def is_same(self, other: Model) -> bool:
        return other.parameters == self.parameters and nesting.same(
            self.structure, nesting.structure_of(other)
        )

    def contains(self, other: Model) -> str | None:
        return nesting.place(self.structure, nesting.structure_of(other))
