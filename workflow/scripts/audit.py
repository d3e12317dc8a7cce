"""Audit the papers' numbers and conclusions, and gather the checks of their formulas."""

from lifelaws.io.artifacts import read_json, to_csv, write_json, write_text
from lifelaws.io.records import to_plain
from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.papers import AuditJob
from lifelaws.replication.audit import AUDIT_COLUMNS, audit_numbers, read_printed
from lifelaws.replication.conclusions import conclusions
from lifelaws.replication.evidence import Evidence


def main(job: AuditJob, outputs: list[str]) -> None:
    table, cache, formulas_table, conclusions_table = outputs
    printed, numbers, claims, departures, irregular = read_printed(job.printed), [], [], {}, {}
    for paper, paths in job.papers.items():
        define_all(paths.laws)
        evidence = Evidence.load(paper, paths, printed)
        numbers += audit_numbers(evidence)
        claims += conclusions(evidence)
        departures[paper], irregular[paper] = evidence.departures(), evidence.irregularities()
    formulas = [check for path in job.formulas.values() for check in read_json(path)["checks"]]
    write_text(table, to_csv({name: row[name] for name in AUDIT_COLUMNS} for row in numbers))
    write_text(formulas_table, to_csv(formulas, ["paper"]))
    write_text(conclusions_table, to_csv(claims))
    found = {
        "numbers": numbers,
        "formulas": formulas,
        "conclusions": claims,
        "departures": departures,
        "irregular": irregular,
    }
    write_json(cache, {"papers": to_plain(job.papers), **found})


run(AuditJob, main)
