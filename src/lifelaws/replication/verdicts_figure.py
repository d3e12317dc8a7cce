"""The chart of verdicts, table by table."""

from lifelaws.audit.verdicts import Verdict
from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.replication.answers import table_answers
from lifelaws.replication.audit_record import Audit

# From good to bad, and then the greys of what could not be judged.
_COLOURS = {
    Verdict.REPRODUCED: "#2e8b57",
    Verdict.EXPLAINED: "#f0b429",
    Verdict.DIFFERS: "#c0392b",
    Verdict.UNDECIDED: "#8a94a0",
    Verdict.ILLEGIBLE: "#c5c9ce",
    Verdict.NOT_RUN: "#e3e5e8",
}


def verdicts_figure(audit: Audit) -> Figure:
    tables = table_answers(audit)[::-1]
    names = [f"{table.paper}, {table.label} ({len(table.numbers)})" for table in tables]
    series = []
    for i, (verdict, colour) in enumerate(_COLOURS.items()):
        shares = [100 * table.count(verdict) / len(table.numbers) for table in tables]
        if any(shares):
            series.append(
                Series(shares, names, verdict.replace("_", " ").capitalize(), "bars", i, colour=colour)
            )
    caption = "The verdicts on each table's printed numbers. How many it has is in brackets."
    panel = Panel(series, "Share of the table, %", "", xlim=(0, 100))
    return Figure(caption, [panel], aspect=0.1 + 0.028 * len(tables))
