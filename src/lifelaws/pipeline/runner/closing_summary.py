"""The summary that ends a build: what to open, and what the user should check."""

import textwrap
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import PurePosixPath

from lifelaws.errors import InputError
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.records import FitRecord
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import read_record
from lifelaws.pipeline.jobs.build import ARCHIVE
from lifelaws.pipeline.jobs.plan import Job, Plan, job_file, log_file
from lifelaws.pipeline.runner.job import Log

_MOST_SHOWN = 15
_WIDTH = 100


def _behind_studies(plan: Plan) -> set[str]:
    """Every file that the user's studies are made from."""
    files = {file for name, outputs in plan.targets.items() if name.startswith("study_") for file in outputs}
    for job in reversed(plan.jobs.values()):  # a job is planned after those that it reads
        if not files.isdisjoint(job.outputs):
            files.update(job.inputs)
    return files


def _on_a_fit(job: Job) -> Iterator[str]:
    fit = read_record(FitRecord, job.outputs[0])
    about = f"{fit.key} on {job.name.partition('/')[0]}"
    if fit.status is Status.INTERIOR:
        return
    kind = "interior estimate" if fit.status is Status.BOUNDARY else "estimate"
    # A fit's first note is the cause of its status.
    yield " ".join([f"{about} has no {kind} ({fit.status}).", *fit.notes[:1]])


def _on_data(job: Job) -> Iterator[str]:
    record = read_record(DataRecord, job.outputs[0])
    if record.notes:
        yield " ".join([f"{job.name}: read {record.read}.", *record.notes])


def _remarks(plan: Plan, jobs: list[Job]) -> Iterator[str]:
    """Warnings of all jobs, and remarks on the studies' data and fits. Those on the papers' are in the
    report."""
    own = _behind_studies(plan)
    for job in jobs:
        yield from Log.read(job.log).warnings
    for rule, remarks in (("ingest", _on_data), ("fit", _on_a_fit)):
        for job in jobs:
            if job.rule == rule and job.outputs[0] in own:
                with suppress(InputError, OSError):  # a result damaged since: whoever reads it says so
                    yield from remarks(job)


def _on_the_archive() -> list[str]:
    """What it holds and what it lacks."""
    log = Log.read(log_file(job_file("archive", "archive")))
    return [*log.text.splitlines(), *log.warnings]


def _bullets(remarks: list[str]) -> Iterator[str]:
    for remark in remarks:
        yield from textwrap.wrap(
            remark, _WIDTH, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False
        )


def _to_open(files: Collection[str]) -> list[str]:
    """The reports and the archive, or else the uppermost folders that were written."""
    if whole := sorted(file for file in files if file.endswith(("/report.html", ".tar.gz"))):
        return whole
    folders = {PurePosixPath(file).parent for file in files if not file.startswith("results/cache/")}
    return sorted(f"{folder}/" for folder in folders if folders.isdisjoint(folder.parents))


def closing_summary(plan: Plan, requested: Collection[str]) -> list[str]:
    """`requested` are the files that this run made or found up to date."""
    jobs = [job for job in plan.jobs.values() if job.outputs[0] in requested]
    lines = []
    if remarks := list(dict.fromkeys(_remarks(plan, jobs))):
        lines += ["", "Please look at:", *_bullets(remarks[:_MOST_SHOWN])]
        if len(remarks) > _MOST_SHOWN:
            lines.append(f"  and {len(remarks) - _MOST_SHOWN} more: see the reports, and results/logs/")
    if ARCHIVE in requested and (notes := _on_the_archive()):
        lines += ["", "Before you deposit the archive:", *_bullets(notes)]
    if paths := _to_open(requested):
        lines += ["", "Done. Open:", *(f"  {path}" for path in paths)]
    return lines
