"""The speed of fits with effects, against survreg and lifelines: python benchmarks/regression.py [PART...]

Every figure is the processor time of one first fit in a new process, so compiling is included and imports
are not. R is used if Rscript is found, and lifelines if it can be imported, or lies in $LIFELINES.
"""

import gc
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import formulaic  # noqa: F401  as a fit would import these two itself, inside the clock
import llvmlite.binding  # noqa: F401
import numpy as np
import pandas as pd

import lifelaws

FOUR_PARAMETERS = ("kumaraswamy(weibull)", "exponentiated_generalized_nh", "beta(weibull)")
SURVREG = """library(survival); d <- read.csv(commandArgs(TRUE))
used <- system.time(f <- survreg(Surv(time, event) ~ ., d))
cat(used[[1]] + used[[2]], 0, sprintf("%.6f", f$loglik[2]))"""


def table(rows: int, covariates: int) -> pd.DataFrame:
    """Weibull lifetimes, of which about 30% are censored."""
    rng = np.random.default_rng(1)
    x = rng.normal(size=(rows, covariates))
    times = np.exp(x @ np.linspace(-1, 1, covariates) / covariates**0.5) * rng.weibull(1.5, rows)
    ends = rng.exponential(2.7, rows)
    columns = {f"x{i}": column for i, column in enumerate(x.T)}
    return pd.DataFrame({"time": np.minimum(times, ends), "event": (times < ends).astype(int), **columns})


def once(tool: str, law: str, rows: int, covariates: int) -> None:
    frame, fit = table(rows, covariates), lifelaws.fit
    if tool == "lifelines":
        sys.path.append(os.environ.get("LIFELINES", ""))
        from lifelines import WeibullAFTFitter
    gc.collect()  # or a first full collection of all that was imported may fall inside either clock
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    if tool == "lifelines":
        loglik = WeibullAFTFitter().fit(frame, "time", "event").log_likelihood_
    else:
        data = lifelaws.Data(frame.time, frame.event, covariates=frame.iloc[:, 2:])
        found = fit(data, law, effects=" + ".join(frame.columns[2:]) if tool == "effects" else None)
        loglik = found.loglik if len(found.coefficients) or tool == "plain" else np.nan
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    print(time.process_time() - start, grown / 1024, loglik)


def output(*command: object) -> list[float] | None:
    """Seconds, megabytes and the log-likelihood; None if the tool is not there."""
    one_core = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, env=one_core)
    return None if done.returncode else [float(word) for word in done.stdout.split()]


def timed(tool: str, law: str, rows: int, covariates: int) -> list[float]:
    return output(sys.executable, __file__, "--once", tool, law, rows, covariates) or [np.nan] * 3


def peers(rounds: int = 5) -> None:
    """The tools take turns, so that a change in the machine's speed falls on all alike."""
    found: dict[str, list[list[float]]] = {"effects": [], "lifelines": [], "survreg": []}
    with tempfile.TemporaryDirectory() as folder:
        table(100_000, 10).to_csv(path := Path(folder, "rows.csv"), index=False)
        for _ in range(rounds):
            for tool in ("effects", "lifelines"):
                found[tool].append(timed(tool, "weibull", 100_000, 10))
            in_r = shutil.which("Rscript") and output("Rscript", "-e", SURVREG, path)
            found["survreg"].append(in_r or [np.nan] * 3)
    print(f"Weibull, 100,000 rows, 10 covariates: medians of {rounds} rounds")
    ours = np.array(found["effects"])[:, 0]
    for tool, runs in found.items():
        seconds, _, loglik = np.transpose(runs)
        least, usual, most = np.quantile(ours / seconds, [0, 0.5, 1])
        print(
            f"  {tool:<10}{np.median(seconds):6.2f} s, ours {usual:.2f} of it ({least:.2f} to {most:.2f}); "
            f"log-likelihood {loglik[0]:.4f}"
        )


def growth() -> None:
    for rows, covariates in (
        (10_000, 10),
        (100_000, 10),
        (1_000_000, 10),
        (500, 5),
        (500, 50),
        (100_000, 50),
    ):
        seconds, memory, _ = timed("effects", "weibull", rows, covariates)
        print(f"Weibull, {rows:,} rows, {covariates} covariates: {seconds:.2f} s, {memory:.0f} MB")


def flexible() -> None:
    for law in FOUR_PARAMETERS:
        plain, effects = (timed(tool, law, 500, 5)[0] for tool in ("plain", "effects"))
        print(f"{law}, 500 rows: {plain:.2f} s plain, {effects:.2f} s with effects ({effects / plain:.1f})")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--once"]:
        once(*sys.argv[2:4], *map(int, sys.argv[4:]))
    else:
        for part in sys.argv[1:] or ("peers", "growth", "flexible"):
            {"peers": peers, "growth": growth, "flexible": flexible}[part]()
