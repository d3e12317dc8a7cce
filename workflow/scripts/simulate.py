"""Fit one block of replicates, computing only those that no earlier block holds."""

from lifelaws.io.artifacts import digest
from lifelaws.io.serialisation import to_plain
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.simulation_settings import SimulateJob
from lifelaws.pipeline.runner.job import run
from lifelaws.simulation.customary import run_customary
from lifelaws.simulation.replicate_files import read_block, reusable, write_block
from lifelaws.simulation.replicates import joined, run_replicates


def main(job: SimulateJob, outputs: list[str]) -> None:
    define_all(job.laws)
    wanted = range(*job.replicates)
    key = digest(
        to_plain([job.scenario, job.procedure, job.optimiser, job.seed, job.laws, job.build, job.profiles])
    )
    known = reusable(outputs[0], wanted, key)
    parts, missing = ([known], wanted[len(known["replicate"]) :]) if known else ([], wanted)
    if missing and job.converged:
        converged = read_block(job.converged)
        parts.append(run_customary(job.scenario, job.procedure, job.optimiser, job.seed, missing, converged))
    elif missing:
        parts.append(run_replicates(job.scenario, job.procedure, job.seed, missing, profiles=job.profiles))
    write_block(outputs[0], joined(parts), key)
    print(f"fitted {len(missing)} of {len(wanted)} replicates")


run(SimulateJob, main)
