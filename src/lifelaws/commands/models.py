"""lifelaws models"""

from argparse import Namespace
from typing import Any

from lifelaws.laws.catalogue import DEFINED, NAMED, family
from lifelaws.laws.catalogue.baselines import BASELINES
from lifelaws.laws.catalogue.generators import GENERATORS
from lifelaws.render.terminal import as_json, columns

_HEADINGS = {
    "baseline": "Baselines",
    "generator": "Generators: wrap any model, as in 'kumaraswamy(weibull)'",
    "named": "Named compositions",
}


def run(arguments: Namespace) -> int:
    entries: list[dict[str, Any]] = [
        {
            "name": name,
            "kind": "baseline" if layer.is_baseline else "generator",
            "title": layer.title,
            "parameters": {p.name: p.domain() for p in layer.parameters},
        }
        for name, layer in (*BASELINES.items(), *GENERATORS.items(), *DEFINED.items())
    ]
    entries += [
        {
            "name": law.name,
            "kind": "named",
            "title": law.title,
            "parameters": {p.name: p.domain() for p in law.specs},
            "composition": law.expression,
        }
        for law in map(family, NAMED)
    ]
    if arguments.json:
        print(as_json(entries))
        return 0
    for kind, heading in _HEADINGS.items():
        rows = [
            [f"  {entry['name']}", ", ".join(entry["parameters"].values()) or "no parameters"]
            for entry in entries
            if entry["kind"] == kind
        ]
        print(f"{heading}\n{columns(rows)}\n")
    return 0
