"""The jobs of a simulation: blocks of replicates, and their summary."""

from dataclasses import replace

from lifelaws.io.artifacts import digest
from lifelaws.io.serialisation import to_plain
from lifelaws.pipeline.config.simulation import MOST_POSTERIORS_IN_A_BLOCK, Simulation
from lifelaws.pipeline.jobs.plan import CACHE, Plan, script_path
from lifelaws.pipeline.jobs.simulation_settings import Cell, PosteriorCell, SimulateJob, SummariseJob
from lifelaws.pipeline.runner.fingerprint import code_digest, environment_digest
from lifelaws.simulation.bayes_procedure import BAYES
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.optimisers import CONVERGED
from lifelaws.simulation.replicates import Procedure
from lifelaws.simulation.summary import Design
from lifelaws.study.layout import slug


def _blocks(
    plan: Plan,
    scenario: Scenario,
    procedure: Procedure,
    optimiser: str,
    count: int,
    converged: list[str],
    profiles: bool = False,
) -> list[str]:
    """Plan `count` replicates in blocks, and give their files.

    A block's folder depends on its scenario, procedure and optimiser alone. A customary optimiser's block is
    measured against the `converged` one that starts at the same replicate.
    """
    config = plan.config
    laws = plan.laws_for(scenario.model)
    paths = []
    script, size = "simulate", config.block_size
    if procedure.estimator == BAYES:
        script = "simulate_posteriors"
        size = min(size, MOST_POSTERIORS_IN_A_BLOCK)
    build = digest([code_digest(script_path(script)), environment_digest()])
    cell = digest(to_plain({"scenario": scenario, "procedure": procedure}))
    method = procedure.estimator if optimiser == CONVERGED else f"{procedure.estimator}-{optimiser}"
    folder = f"{slug(scenario.model)}/n{scenario.n}-{method}-{cell}"
    if plan.profiled.setdefault(folder, profiles) != profiles:  # a study that repeats a paper's scenario
        folder += "-profiles"
    for i, start in enumerate(range(0, count, size)):
        stop = min(start + size, count)
        key = f"{folder}/{start}-{stop}"
        reference = converged[i] if converged else None
        job = SimulateJob(
            scenario, procedure, config.seed, laws, build, (start, stop), optimiser, reference, profiles
        )
        paths += plan.add("simulate", key, job, [f"{CACHE}/replicates/{key}.csv"], script=script)
    return paths


def plan_simulation(plan: Plan, name: str, design: Simulation, profiles: bool = True) -> str:
    """Returns the path of the summary. `profiles` measures profile intervals too, which papers do not."""
    laws, cells = plan.laws_for(design.model), []
    most = max(map(design.replicates_of, design.optimisers))
    for scenario in design.scenarios:
        for procedure in design.procedures:
            converged = _blocks(plan, scenario, procedure, CONVERGED, most, [], profiles)
            for optimiser in design.optimisers:
                paths = converged
                if optimiser != CONVERGED:
                    paths = _blocks(
                        plan, scenario, procedure, optimiser, design.replicates_of(optimiser), paths
                    )
                cells.append(Cell(scenario, procedure, paths, optimiser))
    posterior_cells = [
        PosteriorCell(scenario, bayes, _blocks(plan, scenario, bayes, CONVERGED, design.replicates, []))
        for bayes in design.bayes_procedures(plan.config.level)
        for scenario in design.scenarios
    ]
    shared = Design(design.model, most, design.fixed, design.start, design.assumed, plan.config.level)
    shared = replace(shared, effects=cells[0].scenario.effects, covariates=cells[0].scenario.design)
    return plan.cached("summarise", name, SummariseJob(shared, cells, laws, posterior_cells), "summaries")
