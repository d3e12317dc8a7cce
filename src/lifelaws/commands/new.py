"""lifelaws new"""

from argparse import Namespace
from pathlib import Path

from lifelaws.errors import InputError
from lifelaws.pipeline.project.upgrade import lay_out


def run(arguments: Namespace) -> int:
    folder = Path(arguments.folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists and is not an empty folder: choose another name")
    lay_out(folder)
    print(f"Laid out a project in {folder}. Edit its config.yaml, then run `snakemake --cores 8` there.")
    return 0
