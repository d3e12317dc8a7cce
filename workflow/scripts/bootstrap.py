"""Bootstrap the goodness-of-fit p-values of one fit."""

from lifelaws.inference.bootstrap import goodness_p_values
from lifelaws.inference.records import restored, sample_of
from lifelaws.io.artifacts import read_json, write_json
from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import Settings, run


def main(settings: Settings, outputs: list[str]) -> None:
    define_all(settings["laws"])
    fit = restored(read_json(settings["fit"]), sample_of(read_json(settings["data"])))
    write_json(outputs[0], goodness_p_values(fit, settings["replicates"], settings["seed"]))


run(main)
