"""From a config to the plan of a whole build."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lifelaws import __version__
from lifelaws.io.artifacts import checksum, digest
from lifelaws.pipeline.config import validated
from lifelaws.pipeline.papers import plan_papers
from lifelaws.pipeline.plan import RESULTS, Plan, job_file
from lifelaws.pipeline.project import archived_files
from lifelaws.pipeline.settings.build import ArchiveJob, Index
from lifelaws.pipeline.studies import plan_study
from lifelaws.replication.layout import PAPERS

INDEX = f"{RESULTS}/index.json"


def description(output: str) -> str:
    """A few words on what a table or figure shows."""
    path = Path(output)
    paper = PAPERS.get(path.parts[2]) if path.parts[1] == "papers" else None
    return (paper.tables | paper.figures if paper else {}).get(
        path.stem, path.stem.replace("_", " ").capitalize()
    )


def make_plan(settings: Mapping[str, Any]) -> Plan:
    plan = Plan(validated(settings))
    plan_papers(plan)
    for study in plan.config.studies:
        plan_study(plan, study)
    job_files = [*(job.file for job in plan.jobs.values()), job_file("index", "index")]
    config = plan.config.model_dump(exclude_unset=True)
    plan.add("index", "index", Index(__version__, config, plan.outputs, job_files), [INDEX])
    sources = digest([checksum(file) for file in archived_files().values()])
    archive = f"{RESULTS}/archive/lifelaws-{__version__}.tar.gz"
    plan.add("archive", "archive", ArchiveJob(INDEX, sources), [archive])
    return plan
