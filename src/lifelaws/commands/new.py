"""lifelaws new"""

from argparse import Namespace
from pathlib import Path

from lifelaws.errors import InputError
from lifelaws.io.artifacts import replacing
from lifelaws.pipeline.project import WORKFLOW, files_under, source_tree


def run(arguments: Namespace) -> int:
    folder, source = Path(arguments.folder), source_tree()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists and is not an empty folder: choose another name")
    for name, file in files_under(source, [*WORKFLOW, "docs", "results/README.md", ".gitignore"]).items():
        with replacing(folder / name) as scratch:
            scratch.write_bytes(file.read_bytes())
    print(f"Laid out a project in {folder}. Edit its config.yaml, then run `snakemake --cores 8` there.")
    return 0
