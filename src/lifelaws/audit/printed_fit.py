"""All that a paper prints of one model on one data set, beside our fit of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from lifelaws.audit.conventions import STANDARD, Conventions, Values
from lifelaws.audit.quantities import LIKELIHOODS, STATISTICS
from lifelaws.audit.verdicts import Cell
from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose.notes import Kind
from lifelaws.inference.diagnose.optima import Optimum
from lifelaws.inference.fitting import attempt
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.objectives.likelihood import log_likelihood
from lifelaws.inference.problem import ONE_POINT
from lifelaws.inference.records import FitRecord, full_record, restored
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.criteria import criteria
from lifelaws.inference.uncertainty.covariance import covariance
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.member import Member

OPTIMISER_PRECISION = 0.01  # standard errors: a move that changes the log-likelihood by 5e-5
AT_AN_OPTIMUM = 0.01  # in log-likelihood: a seventh of a standard error away
DISTINCT = 1e-3  # log-likelihoods closer than this belong to one optimum
TELLING_DIGITS = 3  # a shorter number would match one of the many causes by chance
ROUNDING = (-0.5, 1.0)  # where a value may lie, in units of its last place, if it was rounded or cut
_COARSEST_PLACE = 0.01  # a bare 0 or 1 is taken to have at least two decimals
_NEAR_ITS_NEGATIVE = 0.1  # as a share of the value
_ON_A_RIDGE = 0.01  # the share of an estimate beyond which its standard error alone cannot vouch for it
_UNITS_AWAY = 50  # of its last place: a coarse criterion this far from ours is not there by chance
_SLACK = 1 + 1e-9  # for the rounding of a comparison itself


@dataclass(frozen=True)
class OtherData:
    """A variant of the data, which the paper may have used for some of its rows."""

    cause: str
    sample: Samples
    record: FitRecord


@lru_cache(maxsize=16)
def _with_threshold(law: Family, sample: Samples, threshold: float, level: float) -> FitRecord:
    held = {str(law.threshold): threshold}
    return attempt(PlainModel(law), sample, "mle", lambda fit: full_record(fit, level, profiles=False), held)


def _with_plain_errors(record: FitRecord, sample: Samples) -> FitRecord:
    """With the errors of the customary formula. We withhold them where they mislead, as for a threshold, but
    they are what a paper prints. A regression cannot be restored from `sample`, and keeps its own."""
    is_peak = record.status in ("interior", "unbounded") and record.has_values
    if record.coordinate_covariance is not None or not is_peak or record.effects:
        return record
    fit = restored(record, sample)
    matrix = covariance(fit.problem, fit.problem.solve(fit.theta[None], ONE_POINT), ONE_POINT)[0]
    if np.isnan(matrix).any():
        return record
    errors = replace(fit, coordinate_covariance=matrix).standard_errors
    return replace(record, standard_errors=errors, coordinate_covariance=matrix.tolist())


@dataclass
class PrintedFit:
    """`source` is everything that the paper prints, of which `cells` are about this fit."""

    source: Sequence[Cell]
    dataset: str
    sample: Samples
    record: FitRecord
    conventions: Conventions = STANDARD
    other: OtherData | None = None
    threshold_held: bool = False
    _evaluated: dict[tuple[int | float, ...], Values] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.record = _with_plain_errors(self.record, self.sample)

    @cached_property
    def cells(self) -> list[Cell]:
        own = (self.dataset, self.record.key, self.record.method, "")
        return [c for c in self.source if (c.dataset, c.model, c.estimator, c.against) == own]

    @cached_property
    def bounded(self) -> "PrintedFit":
        """Itself; or, where a free threshold makes the likelihood unbounded, the same beside our fit with the
        threshold held at its printed value. That parameter still counts, as the paper estimated it."""
        record = self.record
        cell = self.by_quantity.get(self.law.threshold or "")
        if record.status != "unbounded" or record.method != "mle" or record.entry or cell is None:
            return self
        if self.is_complete and record.has_values and self.estimates_agree(record):  # its local maximum
            return self
        if not 0 < cell.value < self.sample.first_failure[0]:
            return self
        held = _with_threshold(self.law, self.sample, cell.value, record.level)
        if not held.is_optimum or held.non_regular:
            return self
        scores: dict[str, Any] = criteria(held.loglik, record.k, record.n)
        held = replace(held, k=record.k, title=f"{record.title} at its printed threshold", **scores)
        return replace(self, record=held, other=None, threshold_held=True, _evaluated={})

    @cached_property
    def redundant(self) -> set[str]:
        """The parameters that we hold as they are not identifiable."""
        return {
            name for note in self.record.remarks if note.kind is Kind.REDUNDANT for name in note.parameters
        }

    @cached_property
    def fixed(self) -> Values:
        """The other held parameters. A paper need not print them."""
        return {name: value for name, value in self.record.held.items() if name not in self.redundant}

    @cached_property
    def by_quantity(self) -> dict[str, Cell]:
        """The legible printed numbers of this fit."""
        return {cell.quantity: cell for cell in self.cells if cell.printed and not cell.case}

    @cached_property
    def law(self) -> Family:
        return family(self.record.model)

    @cached_property
    def ours(self) -> Values:
        """Our estimates, under the paper's names."""
        return self.as_printed(self.record.params)

    def as_printed(self, params: Values) -> Values:
        return self.conventions.printed_parameters(self.record.model, params)

    @cached_property
    def runaways(self) -> set[str]:
        """The parameters that go to a limit. A threshold at the first failure has a value instead."""
        return self.record.boundary.keys() - {self.law.threshold or ""}

    def is_reciprocal(self, cell: Cell) -> bool:
        """Whether the printed estimate is the reciprocal of ours, as when a rate is printed for a scale."""
        value = self.ours[cell.quantity]
        if cell.digits < TELLING_DIGITS or not value * cell.value > 0 or self.agrees(cell, value):
            return False
        return self.agrees(cell, 1 / value)

    def in_law(self, printed: Values) -> Values | None:
        """The law's own parameters, from values of the paper's. None if they are outside the law's domain."""
        try:
            meant = {k: 1 / v if self.is_reciprocal(self.by_quantity[k]) else v for k, v in printed.items()}
            return self.law.checked(self.conventions.law_parameters(self.record.model, meant | self.fixed))
        except (InputError, ZeroDivisionError):
            return None

    @cached_property
    def estimate_cells(self) -> list[Cell]:
        return [
            self.by_quantity[name]
            for name in self.ours
            if name in self.by_quantity and name not in self.fixed
        ]

    @property
    def is_complete(self) -> bool:
        return len(self.estimate_cells) == len(self.ours) - len(self.fixed)

    @cached_property
    def estimates(self) -> Values | None:
        """The printed estimates in the law's own parameters, if all are given and they make a law."""
        if not self.is_complete:
            return None
        return self.in_law({cell.quantity: cell.value for cell in self.estimate_cells})

    def unit(self, cell: Cell) -> float:
        """One unit of the last printed place. A bare 0 or 1 is taken to have its column's decimals."""
        if cell.printed not in ("0", "1") or cell.quantity in self.ours:
            return cell.last_place
        column = [
            c for c in self.source if c.printed and (c.table, c.quantity) == (cell.table, cell.quantity)
        ]
        return min(_COARSEST_PLACE, *(other.last_place for other in column))

    def agrees(self, cell: Cell, value: float) -> bool:
        """Whether a value matches the printed one within a unit of its last place, since papers truncate
        as often as they round. A number of one or two digits must be exactly the value rounded or
        truncated."""
        if cell.is_bound:
            return value <= cell.value
        unit = self.unit(cell) * _SLACK
        if cell.digits < TELLING_DIGITS and cell.value:
            low, high = ROUNDING
            return low * unit <= (value - cell.value) * math.copysign(1, cell.value) <= high * unit
        return abs(cell.value - value) <= unit

    def estimate_agrees(self, cell: Cell, found: FitRecord | Optimum) -> bool:
        """Whether a printed estimate matches the one found, to its digits or to an optimiser's precision."""
        value = self.as_printed(found.params)[cell.quantity]
        reach = OPTIMISER_PRECISION * found.standard_errors.get(cell.quantity, math.nan)
        if self.agrees(cell, value):
            return True
        if not (
            value * cell.value > 0 and (share := abs(math.log(cell.value / value))) <= reach / abs(value)
        ):
            return False
        if share <= _ON_A_RIDGE:
            return True
        return (
            self.estimates is not None and abs(found.loglik - self.loglik_at(self.estimates)) <= AT_AN_OPTIMUM
        )

    def is_telling(self, cell: Cell) -> bool:
        """Whether the number has enough digits that a cause would not give it by chance."""
        if cell.is_bound or cell.digits < TELLING_DIGITS:
            return False
        if cell.quantity not in LIKELIHOODS or self.unit(cell) <= _COARSEST_PLACE:
            return True
        return not abs(cell.value - self.our_value(cell)) < _UNITS_AWAY * self.unit(cell)

    def estimates_agree(self, found: FitRecord | Optimum) -> bool:
        """Whether all the printed estimates match those found. One alone may do so by chance."""
        cells = self.estimate_cells
        return bool(cells) and all(self.estimate_agrees(cell, found) for cell in cells)

    def loglik_at(self, params: Values) -> float:
        return log_likelihood(Member(self.law, params), self.sample)

    def params_at(self, theta: Array) -> Values:
        values = self.law.values(theta, self.sample.first_failure[0])
        return {name: float(value) for name, value in values.items()}

    def values_at(self, params: Values, sample: Samples | None = None) -> Values:
        """The paper's criteria and statistics at any parameter values."""
        sample = self.sample if sample is None else sample
        key = (id(sample), *params.values())
        if key not in self._evaluated:
            self._evaluated[key] = self.conventions.evaluate(Member(self.law, params), self.record.k, sample)
        return self._evaluated[key]

    @cached_property
    def recomputed(self) -> Values:
        if self.record.has_values:
            return self.values_at(self.record.params)
        return {"loglik": self.record.loglik}

    def our_value(self, cell: Cell) -> float:
        return self.recomputed.get(cell.quantity, math.nan)

    def value_at(self, cell: Cell, params: Values | None) -> float:
        return self.values_at(params).get(cell.quantity, math.nan) if params else math.nan

    @cached_property
    def regular_params(self) -> Values | None:
        """Our estimates; for a non-regular limit, those of the best interior maximum, if there is one. A
        threshold at the first failure is no such limit: it is the estimate that the law calls for."""
        record = self.record
        if record.non_regular and not self.law.threshold:
            return record.local_maximum.params if record.local_maximum else None
        return record.params if record.has_values else None

    @cached_property
    def penalties(self) -> Values:
        """Each criterion at a log-likelihood of 0."""
        return self.conventions.scores(0, self.record.k, self.sample.n)

    def has_lost_its_sign(self, cell: Cell) -> bool:
        """A log-likelihood, or its negative, that is far nearer to ours with the other sign."""
        if cell.quantity not in ("loglik", "neg_loglik", "deviance"):
            return False
        value = self.our_value(cell)
        return abs(cell.value + value) < _NEAR_ITS_NEGATIVE * abs(value)

    def signed(self, cell: Cell) -> float:
        return -cell.value if self.has_lost_its_sign(cell) else cell.value

    @cached_property
    def score_cell(self) -> Cell | None:
        """The log-likelihood, or else the first criterion printed."""
        return next((self.by_quantity[name] for name in LIKELIHOODS if name in self.by_quantity), None)

    @cached_property
    def printed_loglik(self) -> float:
        """As printed, or as a printed criterion implies it."""
        if (cell := self.score_cell) is None:
            return math.nan
        return (self.signed(cell) - self.penalties[cell.quantity]) / STATISTICS[cell.quantity].slope

    def prints_loglik(self, loglik: float) -> bool:
        """Whether this is the log-likelihood that the paper prints or implies, within rounding."""
        if (cell := self.score_cell) is None:
            return False
        reach = self.unit(cell) / abs(STATISTICS[cell.quantity].slope)
        return abs(self.printed_loglik - loglik) <= reach * _SLACK

    def lies_at(self, optimum: Optimum) -> bool:
        """Whether the printed estimates are this optimum: the log-likelihood is the same at both, and does
        not dip halfway between them."""
        if self.is_complete and self.estimates_agree(optimum):
            return True
        if self.estimates is None:
            told = self.score_cell is not None and self.is_telling(self.score_cell)
            return told and not self.estimate_cells and self.prints_loglik(optimum.loglik)
        if not abs(optimum.loglik - self.loglik_at(self.estimates)) <= AT_AN_OPTIMUM:
            return False
        law, first = self.law, self.sample.first_failure[0]
        middle = (law.coordinates(self.estimates, first) + law.coordinates(optimum.params, first)) / 2
        return self.loglik_at(self.params_at(middle)) >= optimum.loglik - AT_AN_OPTIMUM

    @cached_property
    def local_maximum(self) -> Optimum | None:
        """The lower optimum of our own search that the paper prints, if it prints one."""
        if self.record.method != "mle":
            return None
        lower = (one for one in self.record.optima if one.loglik < self.record.loglik - DISTINCT)
        return next((one for one in lower if one.status == "interior" and self.lies_at(one)), None)
