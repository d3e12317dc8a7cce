"""From a config to the plan of a whole build."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lifelaws import __version__
from lifelaws.io.artifacts import checksum, digest
from lifelaws.io.serialisation import to_plain
from lifelaws.pipeline.config.validation import validated
from lifelaws.pipeline.jobs.build_settings import ArchiveJob, Index
from lifelaws.pipeline.jobs.papers import plan_papers
from lifelaws.pipeline.jobs.plan import RESULTS, Job, Plan, job_file, script_path
from lifelaws.pipeline.jobs.studies import plan_study
from lifelaws.pipeline.project.files import archived_files
from lifelaws.pipeline.project.portable import refuse_clashing_paths
from lifelaws.pipeline.project.upgrade import restart_if_upgraded
from lifelaws.replication.registry import PAPERS

INDEX = f"{RESULTS}/index.json"
ARCHIVE = f"{RESULTS}/archive/lifelaws-{__version__}.tar.gz"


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
    job_files = [*(job.file for job in plan.jobs.values()), job_file("index", "index")]
    config = plan.config.model_dump(exclude_unset=True)
    plan.add("index", "index", Index(__version__, config, plan.outputs, job_files), [INDEX])
    refuse_clashing_paths(plan.outputs)
    return plan


def archive_job() -> Job:
    """It is kept out of the plan, so that other runs need not take a checksum of every source file."""
    settings = ArchiveJob(INDEX, digest({name: checksum(file) for name, file in archived_files().items()}))
    return Job("archive", "archive", to_plain(settings), [INDEX], [ARCHIVE], script_path("archive"))
