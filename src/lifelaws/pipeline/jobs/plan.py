"""The jobs of a build, each with only the settings that it depends on."""

import os
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from lifelaws.errors import InputError
from lifelaws.io.artifacts import digest, to_json, write_text
from lifelaws.io.serialisation import to_plain
from lifelaws.laws.user_defined.definition import Definitions, needed
from lifelaws.pipeline.config.field_types import MOST_JOBS
from lifelaws.pipeline.config.root import Config
from lifelaws.pipeline.project.location import workflow_file
from lifelaws.pipeline.runner.fingerprint import (
    LOCK_FILE,
    code_digest,
    code_files,
    environment_digest,
    first_stamp,
)
from lifelaws.pipeline.runner.invocation import invocation
from lifelaws.pipeline.runner.job_files import ORDERS, place_order
from lifelaws.pipeline.runner.sources import note_sources

RESULTS = "results"
CACHE = f"{RESULTS}/cache"


def job_file(rule: str, name: str) -> str:
    return f"{CACHE}/jobs/{rule}/{name}.json"


def log_file(job_file: str) -> str:
    return f"{RESULTS}/logs/{job_file.removeprefix(f'{CACHE}/jobs/').removesuffix('.json')}.log"


def script_path(name: str) -> str:
    return f"workflow/scripts/{name}.py"


@dataclass
class Job:
    """`inputs` are other jobs' outputs. Files from outside the build enter `settings` by checksum, so
    that their content, not their date, decides a rerun."""

    rule: str
    name: str
    settings: dict[str, Any]
    inputs: list[str]
    outputs: list[str]
    script: str

    @property
    def file(self) -> str:
        """The job's order: see `runner/job_files.py`."""
        return f"{ORDERS}/{self.rule}-{self.digest}"

    @property
    def record(self) -> str:
        return job_file(self.rule, self.name)

    @property
    def log(self) -> str:
        return log_file(self.record)

    @cached_property
    def content(self) -> dict[str, Any]:
        return {
            "settings": self.settings,
            "outputs": self.outputs,
            "code": code_digest(self.script),
            "environment": environment_digest(),
        }

    @cached_property
    def digest(self) -> str:
        return digest(self.content)

    def write_file(self) -> bool:
        """Place the job's order. Gives whether its outputs were made from anything else."""
        return place_order(self.file, self.record, self.script, self.content)

    def write_record(self) -> None:
        write_text(self.record, to_json(self.content))


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in (*value, *value.values()) if isinstance(value, Mapping) else value:
            yield from _strings(item)


@dataclass
class Plan:
    config: Config
    jobs: dict[tuple[str, str], Job] = field(default_factory=dict)
    targets: dict[str, list[str]] = field(default_factory=dict)  # what each paper and study consists of
    profiled: dict[str, bool] = field(default_factory=dict)  # whether each folder of replicates has profiles
    _produced: set[str] = field(default_factory=set)
    _mentioned: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # by each script's jobs

    def add(
        self,
        rule: str,
        name: str,
        settings: object,
        outputs: Sequence[str],
        needs: Sequence[str] = (),
        script: str | None = None,
    ) -> list[str]:
        """Every output of another job that the settings mention becomes an input. The script is named
        as the rule is, unless given."""
        plain = to_plain(settings)
        texts = dict.fromkeys([*_strings(plain), *needs])
        inputs = [text for text in texts if text in self._produced]
        job = Job(rule, name, plain, inputs, list(outputs), script_path(script or rule))
        self.jobs.setdefault((rule, name), job)
        if len(self.jobs) > MOST_JOBS:
            raise InputError(f"config: it needs more than {MOST_JOBS:,} jobs, which is the limit")
        self._produced.update(outputs)
        if rule != "index":  # which repeats the config and reads none of its files
            self._mentioned[job.script].update(texts)
        return list(outputs)

    def cached(self, rule: str, name: str, settings: object, folder: str = "") -> str:
        """Add a job that writes one record to the cache, and give its path. The folder is named as the rule
        is, unless given."""
        return self.add(rule, name, settings, [f"{CACHE}/{folder or rule}/{name}.json"])[0]

    def laws_for(self, *models: str) -> Definitions:
        """The user's definitions that these models are made of."""
        defined = {name: law.model_dump() for name, law in self.config.laws.items()}
        return {name: defined[name] for name in sorted(needed(defined, models))}

    def of(self, rule: str) -> list[Job]:
        return [job for job in self.jobs.values() if job.rule == rule]

    @property
    def outputs(self) -> list[str]:
        return [output for job in self.jobs.values() for output in job.outputs]

    def _note_sources(self) -> None:
        used = {job.script: {*code_files(job.script)} for job in self.jobs.values()}
        for script, texts in self._mentioned.items():
            outside = (text for text in texts if not text.startswith(f"{RESULTS}/"))
            used[script].update(map(Path, filter(os.path.isfile, outside)))
        modules = [module for name, module in sys.modules.items() if name.startswith("lifelaws.")]
        planners = [Path(file) for module in modules if (file := vars(module).get("__file__"))]
        rules = [*map(workflow_file, ("Snakefile", LOCK_FILE)), *workflow_file("workflow").glob("*/*.smk")]
        printed = [Path(study.printed) for study in self.config.studies if study.printed]  # read in planning
        files = {*planners, *printed, *filter(Path.is_file, rules)}.union(*used.values())
        note_sources(
            {str(file): first_stamp(file) for file in sorted(files, key=str)},
            {script: map(str, files) for script, files in used.items()},
            [job.digest for job in self.jobs.values()],
        )

    def write_job_files(self) -> list[Job]:
        """Place every order. Gives the jobs that a build is about to run: those that are outdated, and all
        that follow from them."""
        outdated, stale = [], set[str]()
        for job in self.jobs.values():
            if job.write_file() or not stale.isdisjoint(job.inputs):
                outdated.append(job)
                stale.update(job.outputs)
        if (run := invocation()) and not run.runs_jobs:
            return []
        self._note_sources()
        return outdated
