"""The jobs of a build, each with only the settings that it depends on."""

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
from lifelaws.pipeline.runner.fingerprint import code_digest, environment_digest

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
        return job_file(self.rule, self.name)

    @property
    def log(self) -> str:
        return log_file(self.file)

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
        """Whether it had to be written. It is an input of the job, so an edit reruns the job even in a
        folder without Snakemake's own records."""
        text, file = to_json(self.content), Path(self.file)
        if changed := not file.is_file() or file.read_bytes() != text.encode():
            write_text(file, text)
        return changed


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _strings(item)


@dataclass
class Plan:
    config: Config
    jobs: dict[tuple[str, str], Job] = field(default_factory=dict)
    targets: dict[str, list[str]] = field(default_factory=dict)  # what each paper and study consists of
    _produced: set[str] = field(default_factory=set)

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
        inputs = [text for text in dict.fromkeys([*_strings(plain), *needs]) if text in self._produced]
        job = Job(rule, name, plain, inputs, list(outputs), script_path(script or rule))
        self.jobs.setdefault((rule, name), job)
        if len(self.jobs) > MOST_JOBS:
            raise InputError(f"config: it needs more than {MOST_JOBS:,} jobs, which is the limit")
        self._produced.update(outputs)
        return list(outputs)

    def laws_for(self, *models: str) -> Definitions:
        """The user's definitions that these models are made of."""
        defined = {name: law.model_dump() for name, law in self.config.laws.items()}
        return {name: defined[name] for name in sorted(needed(defined, models))}

    def of(self, rule: str) -> list[Job]:
        return [job for job in self.jobs.values() if job.rule == rule]

    @property
    def outputs(self) -> list[str]:
        return [output for job in self.jobs.values() for output in job.outputs]

    def write_job_files(self) -> list[Job]:
        """The jobs that this makes outdated: those whose file changed, and all that follow from them."""
        outdated, stale = [], set[str]()
        for job in self.jobs.values():
            if job.write_file() or not stale.isdisjoint(job.inputs):
                outdated.append(job)
                stale.update(job.outputs)
        return outdated
