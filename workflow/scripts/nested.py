"""Test the nested models among the fits to one data set."""

from dataclasses import asdict

from lifelaws.inference.bootstrap import nested_tests
from lifelaws.inference.records import restored, sample_of
from lifelaws.io.artifacts import read_json, write_json
from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import Settings, run


def main(settings: Settings, outputs: list[str]) -> None:
    define_all(settings["laws"])
    sample = sample_of(read_json(settings["data"]))
    fits = [restored(read_json(path), sample) for path in settings["fits"]]
    tests = nested_tests(fits, settings["replicates"], settings["seed"])
    write_json(outputs[0], {"tests": [asdict(test) for test in tests]})


run(main)
