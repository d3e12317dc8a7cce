"""Summarise the blocks of one simulation study, a scenario at a time."""

from lifelaws.io.artifacts import write_json
from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import Settings, run
from lifelaws.simulation.blocks import read_block
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.measures import summarise
from lifelaws.simulation.replicates import Procedure, joined


def main(settings: Settings, outputs: list[str]) -> None:
    define_all(settings["laws"])
    rows = []
    for cell in settings["cells"]:
        scenario = Scenario(**cell["scenario"])
        columns = joined([read_block(path) for path in cell["blocks"]])
        found = summarise(scenario, Procedure(**cell["procedure"]), columns, settings["design"]["level"])
        rows += [{"truth": scenario.truth, "censoring": scenario.censoring, **row} for row in found]
    write_json(outputs[0], settings["design"] | {"rows": rows})


run(main)
