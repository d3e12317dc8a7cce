"""Time lifelaws against other fitters, on one core and on the same samples: python benchmarks/run.py"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import numpy as np  # noqa: E402
import plain_scipy  # noqa: E402
from scipy import stats  # noqa: E402

import lifelaws  # noqa: E402

HERE = Path(__file__).parent
EGNH = "exponentiated_generalized_nh"


def timed(work: Callable[..., Any], *args: Any, **options: Any) -> tuple[Any, float]:
    started = time.process_time()
    return work(*args, **options), time.process_time() - started


def steady(name: str, samples: np.ndarray, truth: dict[str, float]) -> tuple[Any, float]:
    """The median of five runs, as one is too short to time well. The first also compiles."""
    return sorted((timed(lifelaws.fit_many, samples, name, truth) for _ in range(5)), key=lambda run: run[1])[
        2
    ]


def outside(command: list[str], samples: np.ndarray) -> tuple[np.ndarray, float]:
    """Run another program on the samples; it prints its seconds, then a log-likelihood for each."""
    with tempfile.TemporaryDirectory() as scratch:
        np.savetxt(file := Path(scratch, "samples.txt"), samples)
        printed = subprocess.run([*command, str(file)], capture_output=True, text=True, check=True).stdout
    seconds, *logliks = map(float, printed.split())
    return np.array(logliks), seconds


def report(name: str, ours: tuple[Any, float], theirs: tuple[Any, float]) -> None:
    gap, each = ours[0].loglik.to_numpy() - theirs[0], 1e3 * theirs[1] / len(theirs[0])
    print(
        f"  {name:<10}{each:7.2f} ms {theirs[1] / ours[1]:5.0f}x   ours lower in "
        f"{np.mean(gap < -1e-3):.1%}, higher in {np.mean(gap > 1e-3):.1%}"
    )


def four_parameters(count: int) -> None:
    for alpha, gamma in ((0.7, 0.5), (0.7, 1.5), (1.7, 2.0)):
        truth = {"alpha": alpha, "lam": 1.0, "beta": 1.0, "gamma": gamma}
        samples = lifelaws.model(EGNH)(**truth).rvs((count, 400), random_state=1)
        ours = steady(EGNH, samples, truth)
        print(f"EGNH, n = 400, alpha = {alpha}, gamma = {gamma}: {1e3 * ours[1] / count:.3f} ms per fit")
        report("SciPy", ours, timed(plain_scipy.egnh_logliks, samples, list(truth.values())))
        if shutil.which("Rscript"):
            report(
                "R optim",
                ours,
                outside(["Rscript", str(HERE / "optim.R"), *map(str, truth.values())], samples),
            )


def weibull(count: int, lifelines_python: str | None) -> None:
    truth = {"shape": 2.0, "scale": 1.0}
    samples = lifelaws.model("weibull")(**truth).rvs((count, 400), random_state=1)
    ours = steady("weibull", samples, truth)
    print(f"Weibull, n = 400: {1e3 * ours[1] / count:.3f} ms per fit")
    law = stats.weibull_min
    report(
        "SciPy", ours, timed(lambda: [law.logpdf(x, *law.fit(x, 2, floc=0, scale=1)).sum() for x in samples])
    )
    if lifelines_python:
        report("lifelines", ours, outside([lifelines_python, str(HERE / "with_lifelines.py")], samples))
    print(
        "  one global fit: "
        f"{1e3 * timed(lambda: [lifelaws.fit(x, 'weibull') for x in samples[:50]])[1] / 50:.0f} ms"
    )


def global_fits() -> None:
    times = lifelaws.model("weibull")(shape=1.5, scale=2).rvs(100, random_state=1)
    for name in ("exponentiated_weibull_poisson", "beta_gompertz", "kumaraswamy(weibull)", EGNH):
        first = timed(lifelaws.fit, times, name)[1]
        print(
            f"Global fit of {name} to 100 points: {first:.2f} s, then "
            f"{timed(lifelaws.fit, times, name)[1]:.2f} s"
        )
    for n in (10**4, 10**5, 10**6):
        times = lifelaws.model(EGNH)(alpha=0.7, lam=1, beta=1, gamma=1.5).rvs(n, random_state=1)
        seconds = timed(lifelaws.fit, times, EGNH)[1]
        tracemalloc.start()
        lifelaws.fit(times, EGNH)
        print(
            f"Global fit of EGNH to {n:>9,} points: {seconds:.2f} s, "
            f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB"
        )
        tracemalloc.stop()


def estimators(replicates: int) -> None:
    truth, sizes, methods = (
        {"shape": 1.5, "scale": 1.0, "a": 2.0},
        (25, 50, 100, 200),
        list(plain_scipy.CRITERIA),
    )
    ours = timed(
        lambda: [
            lifelaws.simulate("exponentiated(weibull)", truth, n, replicates, 1, method=methods)
            for n in sizes
        ]
    )[1]
    theirs = timed(
        lambda: [plain_scipy.simulate(list(truth.values()), n, replicates, m) for n in sizes for m in methods]
    )[1]
    print(
        f"Six estimators x four sizes x {replicates} replicates: {ours:.1f} s, SciPy loop {theirs:.1f} "
        f"s, {theirs / ours:.0f}x"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--lifelines", metavar="PYTHON", help="an interpreter that has lifelines installed")
    arguments = parser.parse_args()
    print(f"lifelaws {lifelaws.__version__}, Python {sys.version.split()[0]}, {platform.machine()}")
    global_fits()
    four_parameters(arguments.samples)
    weibull(arguments.samples, arguments.lifelines)
    estimators(arguments.samples)


if __name__ == "__main__":
    main()
