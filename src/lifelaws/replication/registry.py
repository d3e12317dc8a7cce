"""The papers that there are folders for."""

from importlib import import_module
from pathlib import Path
from types import ModuleType

from lifelaws.replication.paper import Paper


def part(paper: str, name: str) -> ModuleType:
    """A module of a paper's folder, loaded only by the job that needs it."""
    return import_module(f"lifelaws.replication.papers.{paper}.{name}")


PAPERS: dict[str, Paper] = {
    file.parent.name: part(file.parent.name, "layout").PAPER
    for file in sorted(Path(__file__).parent.glob("papers/*/layout.py"))
}
