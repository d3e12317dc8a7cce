"""lifelaws simulate"""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from lifelaws.errors import InputError
from lifelaws.io.artifacts import to_csv, write_text
from lifelaws.io.results_folder import ResultsFolder
from lifelaws.render.terminal import as_json
from lifelaws.simulation.optimisers import CONVERGED
from lifelaws.simulation.public import Simulation, simulate


def _by_parameter(pairs: list[str], form: str = "NAME=VALUE") -> dict[str, Any]:
    found: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals or name in found or "(" in name:
            raise InputError(f"give each parameter once, as {form}, not {pair!r}")
        found[name] = value
    return found


def _value(text: str) -> int | float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def _censoring(text: str) -> dict[str, Any]:
    """TYPE:FRACTION, or TYPE:SETTING=VALUE with more settings after further colons."""
    kind, *parts = text.split(":")
    settings: dict[str, Any] = {"type": kind}
    for part in parts or [""]:
        name, equals, given = part.rpartition("=")
        values = [_value(item) for item in given.split(",")]
        is_fraction = len(values) == 1 and not isinstance(values[0], str)
        name = name if equals else "fraction"
        if name in settings or not (equals or is_fraction):
            raise InputError(
                "--censoring takes TYPE:FRACTION or TYPE:SETTING=VALUE, each setting once, as in type1:0.2 "
                f"or inspection:times=1,2,4, not {text!r}"
            )
        settings[name] = values if len(values) > 1 else values[0]
    return settings


def run(arguments: Namespace) -> int:
    options = {
        "method": arguments.method or "mle",
        "censoring": _censoring(arguments.censoring) if arguments.censoring else None,
        "fixed": arguments.fixed,
        "start": arguments.start,
        "optimiser": arguments.optimiser or CONVERGED,
        "priors": _by_parameter(arguments.prior, "NAME=PRIOR"),
        "losses": arguments.loss,
    }
    runs = {
        n: simulate(
            arguments.model,
            _by_parameter(arguments.truth),
            n,
            arguments.replicates,
            arguments.seed,
            **options,
        )
        for n in arguments.n
    }
    # A typed law may have a parameter n, which keeps its column.
    size = "sample_size" if any("n" in one.replicates for one in runs.values()) else "n"
    result = Simulation(
        pd.concat([one.summary for one in runs.values()], ignore_index=True),
        pd.concat([one.replicates.assign(**{size: n}) for n, one in runs.items()], ignore_index=True),
    )
    print(as_json(result.summary.to_dict("records")) if arguments.json else result)
    if arguments.out:
        with ResultsFolder(Path(arguments.out)).writing():
            for name in ("summary", "replicates"):
                rows = getattr(result, name).to_dict("records")
                write_text(Path(arguments.out, f"{name}.csv"), to_csv(rows))
    return 0
