"""Audit the papers' numbers and claims, and gather the checks of their formulas."""

from pathlib import Path

from lifelaws.audit.formulas.findings import FormulaFindings
from lifelaws.io.serialisation import read_record, write_record
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.paper_settings import AuditJob
from lifelaws.pipeline.runner.job import run
from lifelaws.replication.audit_record import Audit, audit_paper, save_audit, save_optimisers
from lifelaws.replication.evidence import Evidence
from lifelaws.replication.published import read_published


def main(job: AuditJob, outputs: list[str]) -> None:
    table, cache, *_ = outputs
    folder, papers = Path(job.folder), {}
    for name, paths in job.papers.items():
        define_all(paths.laws)
        evidence = Evidence.load(name, paths, read_published(job.published.file, name))
        formulas = read_record(FormulaFindings, job.formulas[name]).checks
        papers[name] = audit_paper(name, evidence, paths, formulas)
        if evidence.paper.printed_replicates:
            save_optimisers(name, evidence, papers[name], folder)
    save_audit(Audit(papers), Path(table), folder)
    write_record(cache, Audit(papers))


run(AuditJob, main)
