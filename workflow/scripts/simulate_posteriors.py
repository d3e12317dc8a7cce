"""Sample the posteriors of one block of replicates, computing only those that no earlier block holds."""

from lifelaws.io.artifacts import digest
from lifelaws.io.serialisation import to_plain
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.simulation_settings import SimulatePosteriorsJob
from lifelaws.pipeline.runner.job import run
from lifelaws.simulation.posteriors import run_posteriors
from lifelaws.simulation.replicate_files import reusable, write_block
from lifelaws.simulation.replicates import joined


def main(job: SimulatePosteriorsJob, outputs: list[str]) -> None:
    define_all(job.laws)
    wanted = range(*job.replicates)
    key = digest(to_plain([job.scenario, job.procedure, job.seed, job.laws, job.build]))
    known = reusable(outputs[0], wanted, key)
    parts, missing = ([known], wanted[len(known["replicate"]) :]) if known else ([], wanted)
    if missing:
        parts.append(run_posteriors(job.scenario, job.procedure, job.seed, missing))
    write_block(outputs[0], joined(parts), key)
    print(f"sampled {len(missing)} of {len(wanted)} posteriors")


run(SimulatePosteriorsJob, main)
