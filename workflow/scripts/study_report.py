"""Write the report of one study."""

from pathlib import Path

from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import Settings, run
from lifelaws.render.document import write_documents
from lifelaws.render.text import literal
from lifelaws.study.report import study_blocks


def main(settings: Settings, outputs: list[str]) -> None:
    define_all(settings["laws"])
    folder = Path(settings["folder"])
    write_documents(literal(settings["title"]), study_blocks(settings, folder), folder, outputs)


run(main)
