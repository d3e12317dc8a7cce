"""Time the default build and the edit loop against another commit, side by side: python benchmarks/builds.py

Each side runs in a scratch folder, and each step is timed on one side right after the other.
"""

import argparse
import io
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from lifelaws.pipeline.project.files import PACKAGING, WORKFLOW, files_under

ROOT = Path(__file__).parents[1]
LAST_RELEASE = "d10caa9"
MODELS = ("lomax", "lindley", "rayleigh", "exponential", "nadarajah_haghighi")  # one is added in each round
Settings = dict[str, Any]


def study_curve(settings: Settings, turn: int) -> None:
    settings["studies"][0]["shapes"][0]["grid"]["p"][1] += 1


def paper_curve(settings: Settings, turn: int) -> None:
    settings["replication"][settings["papers"][0]]["densities"]["curves"][2]["p"] += 1


def added_model(settings: Settings, turn: int) -> None:
    settings["studies"][0]["models"].append(MODELS[turn])


def font_size(settings: Settings, turn: int) -> None:
    settings["figures"]["font_size"] += 0.25


EDITS: dict[str, Callable[[Settings, int], None]] = {
    "Nothing to do": lambda settings, turn: None,
    "One curve's parameter, in the study": study_curve,
    "One curve's parameter, in a paper": paper_curve,
    "One added model": added_model,
    "The font size": font_size,
}


@dataclass
class Side:
    folder: Path
    python: str

    def run(self, *arguments: str) -> tuple[float, float]:
        """Seconds on the clock, and of processor time."""
        started, before = time.perf_counter(), os.times()
        done = subprocess.run(
            [self.python, *arguments],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(self.folder / "src")},
            capture_output=True,
            errors="replace",
        )
        if done.returncode:
            sys.exit(done.stderr[-3000:])
        after = os.times()
        used = after.children_user + after.children_system - before.children_user - before.children_system
        return time.perf_counter() - started, used

    def edit(self, change: Callable[[Settings, int], None], turn: int) -> None:
        config = self.folder / "config.yaml"
        settings = yaml.safe_load(config.read_bytes())
        change(settings, turn)
        config.write_text(yaml.safe_dump(settings, sort_keys=False), encoding="utf-8")


def working_tree(folder: Path) -> Side:
    for name, file in files_under(ROOT, [*WORKFLOW, *PACKAGING, "src"]).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, folder / name)
    return Side(folder, sys.executable)


def checkout(commit: str, folder: Path, python: str | None) -> Side:
    packed = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
    if python:
        return Side(folder, str(Path(python).absolute()))
    Side(folder, sys.executable).run("-m", "venv", ".venv")
    side = Side(folder, str(folder / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")))
    side.run("-m", "pip", "install", "--no-deps", "--requirement", "requirements.lock")
    return side


def row(name: str, rounds: list[list[tuple[float, float]]]) -> str:
    cells = []
    for measure in (0, 1):
        old, new = (statistics.median(times[side][measure] for times in rounds) for side in (0, 1))
        cells += [
            f"{old:.1f} s",
            f"{new:.1f} s",
            f"{new / old:.2f}" if old else "",
        ]  # Windows counts no child
    return f"| {name} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default=LAST_RELEASE, metavar="COMMIT")
    parser.add_argument(
        "--python", help="an interpreter with that commit's libraries (default: install them)"
    )
    parser.add_argument("--cores", default="8", help="as Snakemake's (default: 8)")
    parser.add_argument(
        "--rounds", type=int, choices=range(1, len(MODELS) + 1), default=3, help="of the edits"
    )
    arguments = parser.parse_args()
    build = ("-m", "snakemake", "--cores", arguments.cores)
    with tempfile.TemporaryDirectory() as scratch:
        sides = [
            checkout(arguments.against, Path(scratch, "old"), arguments.python),
            working_tree(Path(scratch, "new")),
        ]
        for side in sides:  # what only the first run after installing pays
            side.run("-m", "compileall", "-q", "src")
            side.run("-c", "import snakemake.cli, matplotlib.font_manager")
        columns = f"{arguments.against} | This tree | Ratio"
        print(f"| | {columns} | Processor time: {columns} |")
        print("|---|--:|--:|--:|--:|--:|--:|")
        print(row("The default build", [[side.run(*build) for side in sides]]), flush=True)
        for name, change in EDITS.items():
            rounds = []
            for turn in range(arguments.rounds):
                for side in sides:
                    side.edit(change, turn)
                rounds.append([side.run(*build) for side in sides])
            print(row(name, rounds), flush=True)


if __name__ == "__main__":
    main()
