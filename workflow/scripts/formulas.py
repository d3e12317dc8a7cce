"""Check the formulas that one paper prints."""

from lifelaws.io.artifacts import write_json
from lifelaws.pipeline.job import Settings, run
from lifelaws.replication.formulas import check_formulas


def main(settings: Settings, outputs: list[str]) -> None:
    write_json(outputs[0], {"checks": check_formulas(settings["paper"])})


run(main)
