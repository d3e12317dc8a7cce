"""lifelaws models"""

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from lifelaws.laws.catalogue import DEFINED, NAMED, family
from lifelaws.laws.catalogue.baselines import BASELINES
from lifelaws.laws.catalogue.generators import GENERATORS
from lifelaws.laws.core.parameter import Parameter
from lifelaws.render.terminal import as_json, columns

_HEADINGS = {
    "baseline": "Baselines",
    "generator": "Generators: wrap any model, as in 'kumaraswamy(weibull)'",
    "named": "Named compositions",
}


def _entry(name: str, kind: str, title: str, parameters: Iterable[Parameter]) -> dict[str, Any]:
    return {
        "name": name,
        "kind": kind,
        "title": title,
        "parameters": {p.name: p.domain() for p in parameters},
    }


def run(arguments: Namespace) -> int:
    entries: list[dict[str, Any]] = [
        _entry(name, "baseline" if layer.is_baseline else "generator", layer.title, layer.parameters)
        | ({"formula": layer.formula} if layer.formula else {})
        for name, layer in (*BASELINES.items(), *GENERATORS.items(), *DEFINED.items())
    ]
    for law in map(family, NAMED):
        entries.append(_entry(law.name, "named", law.title, law.specs) | {"composition": law.expression})
    if arguments.json:
        print(as_json(entries))
        return 0
    for kind, heading in _HEADINGS.items():
        rows: list[list[str]] = []
        for entry in (entry for entry in entries if entry["kind"] == kind):
            rows.append([f"  {entry['name']}", ", ".join(entry["parameters"].values()) or "no parameters"])
            rows += [["", entry["formula"]]] if "formula" in entry else []
        print(f"{heading}\n{columns(rows)}\n")
    return 0
