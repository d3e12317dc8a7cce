"""Fit one block of replicates, computing only those that no earlier block holds."""

from lifelaws.io.artifacts import digest
from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import Settings, run
from lifelaws.simulation.blocks import reusable, write_block
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.replicates import Procedure, joined, run_replicates


def main(settings: Settings, outputs: list[str]) -> None:
    define_all(settings["laws"])
    wanted = range(*settings.pop("replicates"))
    key = digest(settings)
    known = reusable(outputs[0], wanted, key)
    parts, missing = ([known], wanted[len(known["replicate"]) :]) if known else ([], wanted)
    if missing:
        parts.append(
            run_replicates(
                Scenario(**settings["scenario"]),
                Procedure(**settings["procedure"]),
                settings["seed"],
                missing,
            )
        )
    write_block(outputs[0], joined(parts), key)
    print(f"fitted {len(missing)} of {len(wanted)} replicates")


run(main)
