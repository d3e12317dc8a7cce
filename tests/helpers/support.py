"""Shared data, and scratch projects for real runs of the workflow."""

import compileall
import csv
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import yaml

import lifelaws
from lifelaws.io.artifacts import checksum, read_csv
from lifelaws.pipeline.project.files import PACKAGING, WORKFLOW, files_under

ROOT = Path(__file__).parents[2]
CONFIGS = ROOT / "tests/configs"
THOROUGH = bool(os.environ.get("LIFELAWS_THOROUGH"))  # sweeps then take their full length
SMALL = ("--configfile", str(CONFIGS / "small.yaml"))
# Floors for the search, never starts: the highest log-likelihoods known, confirmed in 200 digits.
BEST_KNOWN = read_csv(ROOT / "tests/data/best_known.csv")


def data(name):
    return np.loadtxt(ROOT / f"data/raw/{name}.csv", skiprows=1)


@cache
def fitted(name, model):
    return lifelaws.fit(data(name), model)


class Project:
    """A copy of the project, with its own source, in a folder that has no git."""

    def __init__(self, path):
        self.path = Path(path)

    @classmethod
    def create(cls, path, config=None):
        for name, file in files_under(ROOT, [*WORKFLOW, *PACKAGING]).items():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, path / name)
        compileall.compile_dir(ROOT / "src", quiet=1)  # or each run may compile the copy again
        shutil.copytree(ROOT / "src", path / "src")
        if config:
            shutil.copy(CONFIGS / config, path / "config.yaml")
        return cls(path)

    def copy(self, path, without=()):
        return Project(
            shutil.copytree(
                self.path, path, ignore=lambda folder, _: without if folder == str(self.path) else ()
            )
        )

    def start(self, *arguments, cores=8, **options):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments, "--cores", str(cores)],
            cwd=self.path,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, [self.path / "src", ROOT / "src"]))},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            **options,
        )

    def run(self, *arguments, succeeds=True, **options):
        """The rules that ran, from Snakemake's full log; of a dry run, those that would."""
        earlier = set(self.path.glob(".snakemake/log/*.log"))
        process = self.start(*arguments, **options)
        self.output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, self.output[-4000:]
        logs = set(self.path.glob(".snakemake/log/*.log")) - earlier
        full = "".join(log.read_text(encoding="utf-8", errors="replace") for log in logs) or self.output
        return Counter(re.findall(r"^(?:local)?rule (\w+):", full, re.MULTILINE)) - Counter(all=1, index=1)

    def kinds(self, *arguments, **options):
        """As `run`, but however many jobs write them, tables, figures and report count once each."""
        found = Counter()
        for rule, count in self.run(*arguments, **options).items():
            kind = re.match(r"(tables|figures|report)_", rule) or re.search("(report)", rule)
            found[kind[1] if kind else rule] = 1 if kind else count
        return found

    def configure(self, change):
        settings = yaml.safe_load(self.read("config.yaml"))
        change(settings)
        (self.path / "config.yaml").write_text(yaml.safe_dump(settings, sort_keys=False))

    def read(self, name):
        return (self.path / name).read_text(encoding="utf-8")

    def edit(self, name, old, new):
        assert old in self.read(name)
        (self.path / name).write_text(self.read(name).replace(old, new, 1), encoding="utf-8")

    def results(self):
        """Checksums of everything but the logs."""
        files = files_under(self.path, ["results"])
        return {name: checksum(file) for name, file in files.items() if "/logs/" not in name}

    def assert_equals(self, clean):
        """The cache may hold more than a clean build's; nothing else may."""
        own, expected = self.results(), clean.results()
        assert {name: own.get(name) for name in expected} == expected
        assert [name for name in own if name not in expected and "/cache/" not in name] == []


def csv_columns(results):
    """The columns of each CSV file under a folder of results, by the file's path there."""
    columns = {}
    for file in results.rglob("*.csv"):
        with file.open(encoding="utf-8", newline="") as stream:
            columns[file.relative_to(results).as_posix()] = next(
                csv.reader(line for line in stream if not line.startswith("# lifelaws")), []
            )
    return columns
