"""Record the config as run and what it produced, and remove what it no longer asks for."""

from lifelaws.io.artifacts import write_json
from lifelaws.pipeline.job import Settings, run
from lifelaws.pipeline.tidy import remove_outdated


def main(settings: Settings, outputs: list[str]) -> None:
    remove_outdated(settings["files"])
    write_json(outputs[0], {key: settings[key] for key in ("version", "config", "files", "jobs")})


run(main)
