"""The keys of a simulation."""

import math
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from lifelaws.errors import InputError, suggest
from lifelaws.inference.models.building import checked_effects
from lifelaws.inference.objectives import check_estimator
from lifelaws.laws.catalogue import family
from lifelaws.pipeline.config.effects import Effects
from lifelaws.pipeline.config.field_types import (
    MOST_JOBS,
    MOST_SIMULATED_FITS,
    Grid,
    Number,
    Section,
    Some,
    Whole,
    grid_points,
    grid_size,
)
from lifelaws.pipeline.config.mistakes import KeyedError, Mistakes, at_key
from lifelaws.pipeline.config.named_model import Named
from lifelaws.pipeline.config.priors import Losses, Priors
from lifelaws.simulation.bayes_procedure import BAYES, BayesProcedure
from lifelaws.simulation.covariate_design import checked_design, covariates_of
from lifelaws.simulation.customary import check_start
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.optimisers import CONVERGED, optimiser_name
from lifelaws.simulation.population import regression_on
from lifelaws.simulation.replicates import Procedure

MOST_POSTERIORS_IN_A_BLOCK = 250  # each takes as long as some thousand fits


def _estimator(name: str) -> str:
    if name != BAYES:
        if name.lower().startswith("bay"):
            raise InputError(f"unknown estimator {name!r}. {suggest(name, [BAYES])}")
        check_estimator(name, incomplete=False)
    return name


class Censoring(Section):
    type: Literal["none", "type1", "type2", "random", "progressive", "inspection"]
    fraction: Number | None = None
    time: Number | None = None
    failures: Whole | None = None
    rate: Number | None = None
    removals: Any = None  # whole numbers, and runs such as 0*9
    removed: str | None = None
    times: Some[Number] | None = None
    inspections: Whole | None = None
    group_size: Whole | None = None
    end_time: Number | None = None
    min_time: Number | None = None
    adapt_time: Number | None = None


class Points(Section):
    reliability: Some[Annotated[Number, Field(gt=0)]] = []
    hazard: Some[Annotated[Number, Field(gt=0)]] = []
    quantile: Some[Annotated[Number, Field(gt=0, lt=1)]] = []


class Simulation(Named):
    truth: Some[Grid] = Field(min_length=1)
    n: Some[Annotated[Whole, Field(ge=2, le=1_000_000)]] = Field(min_length=1)
    replicates: Whole = Field(default=1000, ge=2, le=10_000_000)
    estimators: Some[Annotated[str, AfterValidator(_estimator)]] = Field(default=["mle"], min_length=1)
    optimisers: Some[Annotated[str, AfterValidator(optimiser_name)]] = Field(
        default=[CONVERGED], min_length=1
    )
    customary_replicates: Whole | None = Field(default=None, ge=2)
    censoring: Some[Censoring] = []
    fixed: Some[str] = []
    start: Literal["truth", "search"] = "truth"
    at: Points = Points()
    assumed: bool = False
    priors: Priors = {}
    losses: Losses = []
    effects: Effects | None = None
    design: Annotated[Any, AfterValidator(checked_design)] = None

    @property
    def _truths(self) -> list[dict[str, float]]:
        if not self.effects and self.design is None:
            return grid_points(self.model, "truth", self.truth)
        if not self.effects or self.design is None:
            raise KeyedError(
                ("design" if self.effects else "effects",), "a regression needs `effects` and `design`"
            )
        with at_key("n"):
            covariates_of(self.design, min(self.n))
        with at_key("effects"):
            law = family(self.model)
            model = regression_on(law, checked_effects(law, self.effects), self.design, min(self.n))
        return grid_points(model, "truth", self.truth)

    @property
    def scenarios(self) -> list[Scenario]:
        schemes = [
            None if one.type == "none" else one.model_dump(exclude_none=True) for one in self.censoring
        ] or [None]
        truths = self._truths
        with at_key("censoring"):
            return [
                Scenario.checked(self.model, truth, n, scheme, self.effects, self.design)
                for truth in truths
                for scheme in schemes
                for n in self.n
            ]

    @property
    def procedures(self) -> list[Procedure]:
        """All but Bayes's, which is set beside maximum likelihood if there is no other."""
        points = {function: at for function, at in self.at.model_dump().items() if at}
        names = [name for name in self.estimators if name != BAYES] or ["mle"]
        return [Procedure(name, self.start, sorted(self.fixed), points) for name in names]

    def bayes_procedures(self, level: float = 0.95) -> list[BayesProcedure]:
        """One, or none."""
        if BAYES not in self.estimators:
            return []
        from lifelaws.simulation.posteriors import bayes_procedure

        return [bayes_procedure(self.scenarios[0], self.procedures[0], self.priors, self.losses, level)[0]]

    def replicates_of(self, optimiser: str) -> int:
        if optimiser == CONVERGED or self.customary_replicates is None:
            return self.replicates
        return min(self.replicates, self.customary_replicates)

    @property
    def _scenario_count(self) -> int:
        return grid_size(self.truth) * len(self.n) * max(len(self.censoring), 1)

    @property
    def _cells(self) -> int:
        return self._scenario_count * max(len({*self.estimators} - {BAYES}), 1)

    @property
    def _posterior_cells(self) -> int:
        return self._scenario_count if BAYES in self.estimators else 0

    @property
    def _replicates_in_a_cell(self) -> list[int]:
        """By optimiser. The converged fits are made in any case, to measure the others against."""
        customary = [self.replicates_of(name) for name in self.optimisers if name != CONVERGED]
        return [max(map(self.replicates_of, self.optimisers)), *customary]

    @property
    def fit_count(self) -> int:
        return self._cells * sum(self._replicates_in_a_cell) + self._posterior_cells * self.replicates

    def job_count(self, block_size: int) -> int:
        blocks = sum(math.ceil(count / block_size) for count in self._replicates_in_a_cell)
        posterior_blocks = math.ceil(self.replicates / min(block_size, MOST_POSTERIORS_IN_A_BLOCK))
        return self._cells * blocks + self._posterior_cells * posterior_blocks

    def _check_design(self, mistakes: Mistakes) -> None:
        assert self._truths
        if self._cells > MOST_JOBS:  # before they are listed
            raise InputError(
                f"it has {self._cells:,} combinations of truth, n, censoring and estimator, each a job; "
                f"the limit is {MOST_JOBS:,} jobs"
            )
        scenarios = self.scenarios
        with at_key("effects"):
            scenarios[0].check_methods(self.estimators, self.optimisers)
        with mistakes.at_key("truth"):
            for scenario in {repr(one.truth): one for one in scenarios}.values():
                scenario.check_truth()
        cells = list(product(scenarios, self.procedures))
        with mistakes.at_key("at"):
            for scenario, procedure in cells:
                procedure.check_times(scenario)
        with at_key("fixed"):  # the next check needs them
            for scenario, procedure in cells:
                procedure.held(scenario)
        for procedure in self.procedures:
            with mistakes.at_key("censoring" if procedure.estimator == "mle" else "estimators"):
                for scenario in scenarios:
                    procedure.check(scenario)
        with mistakes.at_key("priors"):
            self.bayes_procedures()

    @model_validator(mode="after")
    def _applicable(self) -> Self:
        mistakes = Mistakes()
        with mistakes.at_key("replicates"):
            if self.fit_count > MOST_SIMULATED_FITS:
                raise InputError(
                    f"the simulation asks for {self.fit_count:,} fits; the limit is {MOST_SIMULATED_FITS:,}"
                )
        with mistakes.at_key():
            self._check_design(mistakes)
        for key in ("priors", "losses"):
            with mistakes.at_key(key):
                if getattr(self, key) and BAYES not in self.estimators:
                    raise InputError(f"they are for the estimator {BAYES}: add it to `estimators`")
        with mistakes.at_key("optimisers"):
            for optimiser in self.optimisers:
                check_start(optimiser, self.start)
        mistakes.raise_any()
        return self
