"""The keys of a simulation."""

from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from lifelaws.pipeline.config.field_types import (
    EstimatorName,
    Grid,
    Number,
    Section,
    Some,
    Whole,
    at_key,
    grid_points,
)
from lifelaws.pipeline.config.named_model import Named
from lifelaws.simulation.customary import check_start
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.optimisers import CONVERGED, optimiser_name
from lifelaws.simulation.replicates import Procedure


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


class Points(Section):
    reliability: Some[Annotated[Number, Field(gt=0)]] = []
    hazard: Some[Annotated[Number, Field(gt=0)]] = []
    quantile: Some[Annotated[Number, Field(gt=0, lt=1)]] = []


class Simulation(Named):
    truth: Some[Grid] = Field(min_length=1)
    n: Some[Annotated[Whole, Field(ge=2, le=1_000_000)]] = Field(min_length=1)
    replicates: Whole = Field(default=1000, ge=2, le=10_000_000)
    estimators: Some[EstimatorName] = Field(default=["mle"], min_length=1)
    optimisers: Some[Annotated[str, AfterValidator(optimiser_name)]] = Field(
        default=[CONVERGED], min_length=1
    )
    customary_replicates: Whole | None = Field(default=None, ge=2)
    censoring: Some[Censoring] = []
    fixed: Some[str] = []
    start: Literal["truth", "search"] = "truth"
    at: Points = Points()
    assumed: bool = False

    @property
    def scenarios(self) -> list[Scenario]:
        schemes = [
            None if one.type == "none" else one.model_dump(exclude_none=True) for one in self.censoring
        ] or [None]
        truths = grid_points(self.model, "truth", self.truth)
        with at_key("censoring"):
            return [
                Scenario.checked(self.model, truth, n, scheme)
                for truth in truths
                for scheme in schemes
                for n in self.n
            ]

    @property
    def procedures(self) -> list[Procedure]:
        points = {function: at for function, at in self.at.model_dump().items() if at}
        return [Procedure(name, self.start, sorted(self.fixed), points) for name in self.estimators]

    def replicates_of(self, optimiser: str) -> int:
        if optimiser == CONVERGED or self.customary_replicates is None:
            return self.replicates
        return min(self.replicates, self.customary_replicates)

    @model_validator(mode="after")
    def _applicable(self) -> Self:
        for scenario in {repr(one.truth): one for one in self.scenarios}.values():
            with at_key("truth"):
                scenario.check_truth()
        for scenario, procedure in product(self.scenarios, self.procedures):
            with at_key("at"):
                procedure.check_times(scenario)
            with at_key("fixed"):
                procedure.held(scenario)
            with at_key("censoring" if procedure.estimator == "mle" else "estimators"):
                procedure.check(scenario)
        for optimiser in self.optimisers:
            with at_key("optimisers"):
                check_start(optimiser, self.start)
        return self
