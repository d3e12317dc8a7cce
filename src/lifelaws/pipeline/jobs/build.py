"""From a config to the plan of a whole build."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lifelaws import __version__
from lifelaws.errors import InputError
from lifelaws.io.artifacts import checksum, digest
from lifelaws.io.serialisation import to_plain
from lifelaws.pipeline.config.validation import validated
from lifelaws.pipeline.jobs.build_settings import ArchiveJob, Index
from lifelaws.pipeline.jobs.papers import plan_papers
from lifelaws.pipeline.jobs.plan import RESULTS, Job, Plan, job_file, script_path
from lifelaws.pipeline.jobs.studies import plan_study
from lifelaws.pipeline.project.archived_code import archived_code
from lifelaws.pipeline.project.location import project_folder
from lifelaws.pipeline.project.portable import refuse_clashing_paths
from lifelaws.pipeline.project.upgrade import restart_if_upgraded
from lifelaws.replication.registry import PAPERS

INDEX = f"{RESULTS}/index.json"
ARCHIVE = f"{RESULTS}/archive/lifelaws-{__version__}.tar.gz"
ARCHIVE_CONTENTS = f"{RESULTS}/archive/contents.txt"


def description(output: str) -> str:
    """A few words on what a table or figure shows."""
    path = Path(output)
    paper = PAPERS.get(path.parts[2]) if path.parts[1] == "papers" else None
    return (paper.tables | paper.figures if paper else {}).get(
        path.stem, path.stem.replace("_", " ").capitalize()
    )


def make_plan(settings: Mapping[str, Any]) -> Plan:
    restart_if_upgraded()  # here, as every release's rules call this first
    plan = Plan(validated(settings))
    plan_papers(plan)
    for study in plan.config.studies:
        plan_study(plan, study)
    job_files = [*(job.record for job in plan.jobs.values()), job_file("index", "index")]
    config = plan.config.model_dump(exclude_unset=True)
    plan.add("index", "index", Index(__version__, config, plan.outputs, job_files), [INDEX])
    refuse_clashing_paths(plan.outputs)
    return plan


def attached_files(attachments: Sequence[str]) -> dict[str, Path]:
    """By their names in the archive. They are looked for only now, since a build does not need them."""
    files, project = {}, project_folder().absolute()
    for i, path in enumerate(attachments):
        file = Path(path)
        name = file.relative_to(project) if file.is_relative_to(project) else file
        if name.anchor or ".." in name.parts:
            raise InputError(f"config: attachments[{i}]: {path} lies outside the project: copy it there")
        if not file.is_file():
            cause = "is a folder: name each file" if file.is_dir() else "does not exist"
            raise InputError(f"config: attachments[{i}]: {path} {cause}")
        files[name.as_posix()] = file
    return files


def archive_job(attachments: Sequence[str] = ()) -> Job:
    """It is kept out of the plan, so that other runs need not take a checksum of every source file."""
    code = archived_code()
    files = code.tool | code.workflow | attached_files(attachments)
    settings = ArchiveJob(INDEX, digest({name: checksum(file) for name, file in files.items()}))
    outputs = [ARCHIVE, ARCHIVE_CONTENTS]
    return Job("archive", "archive", to_plain(settings), [INDEX], outputs, script_path("archive"))
