"""Fit one model to one data set."""

from lifelaws.inference.records import fitted_record, sample_of
from lifelaws.io.artifacts import read_json, write_json
from lifelaws.laws.catalogue import family
from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import Settings, run


def main(settings: Settings, outputs: list[str]) -> None:
    define_all(settings["laws"])
    sample = sample_of(read_json(settings["data"]))
    write_json(outputs[0], fitted_record(family(settings["model"]), sample, settings["level"]))


run(main)
