"""The papers' formulas and mathematical claims, each compared with an independent value.

The formulas are model-transcribed from extracted text. Where that text allows two readings, the one
more favourable to the paper is taken, and the note says so.
"""

from typing import Any

from lifelaws.errors import InputError, suggest
from lifelaws.replication.formulas import egnh, gld, mog
from lifelaws.replication.formulas.verdicts import Check, judge

# The extracted text of `gp` has lost all its formulas.
CHECKS: dict[str, list[Check]] = {"mog": mog.CHECKS, "gp": [], "gld": gld.CHECKS, "egnh": egnh.CHECKS}


def check_formulas(paper: str) -> list[dict[str, Any]]:
    """One JSON-ready row for each formula or claim of a paper; `judge` describes the row."""
    if paper not in CHECKS:
        raise InputError(f"unknown paper '{paper}'. {suggest(paper, CHECKS)}")
    return [{"paper": paper, **judge(check)} for check in CHECKS[paper]]
