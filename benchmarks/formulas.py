"""Processor time of first fits to 100 points: typed formulas beside the built-in form of the same law.

With the `src` folder of release 0.2.0 as its argument, it instead sets laws that are integrated numerically
against that release, each fit in a new process, with its definition and checks.
"""

import os
import subprocess
import sys
import time
from unittest.mock import patch

import numpy as np
import scipy.special  # noqa: F401  (so that no fit pays for the import)

import lifelaws

WEIBULL = "(1 - exp(-(x/s)^k))"
WEIBULL_HAZARD = "k/s*(x/s)^(k - 1)"
SLOPE = f"a*b*{WEIBULL_HAZARD}*exp(-(x/s)^k)*{WEIBULL}^(a - 1)"
KUMARASWAMY = {
    "cdf": f"1 - (1 - {WEIBULL}^a)^b",
    "pdf": f"{SLOPE}*(1 - {WEIBULL}^a)^(b - 1)",
    "hazard": f"{SLOPE}/(1 - {WEIBULL}^a)",
}
BETA = ("beta(weibull)", "beta(lomax)", "beta_gompertz", "mcdonald_gompertz")
INTEGRATED = [
    ("hazard", "a*x^(k - 1)*exp(b*x) + c", "a k b c"),
    ("hazard", "a + b*exp(-((x - m)/s)^2)", "a b m s"),
    ("hazard", "a + b*x^k/(1 + c*x)", "a b k c"),
    ("hazard", "c + a*Phi(log(x/m)/s)", "c a m s"),
    ("hazard", "a*x^(k - 1)*exp(b*sin(w*x))", "a k b w"),
    ("hazard", "a*x^(k - 1)*(1 + b*sin(w*x)^2)", "a k b w"),
    ("pdf", "a*x^(a*p - 1)/(s^(a*p)*beta(p, q)*(1 + (x/s)^a)^(p + q))", "a s p q"),
    ("pdf", f"{WEIBULL_HAZARD}*exp(-b*(x/s)^k)*{WEIBULL}^(a - 1)/beta(a, b)", "k s a b"),
    ("pdf", "l*exp(b*x - q*l/b*(exp(b*x) - 1))*(1 - exp(-l/b*(exp(b*x) - 1)))^(a - 1)/beta(a, q)", "l b a q"),
]
REPEATS = 5  # of which the least time counts
CENSORED = np.arange(100) % 10 >= 3


def sample() -> np.ndarray:
    return lifelaws.model("kumaraswamy(weibull)")(shape=1.5, scale=2, a=2, b=3).rvs(100, random_state=1)


def one_integrated_fit(index: int, censored: bool) -> None:
    (kind, text, names), times = INTEGRATED[index], sample()
    lifelaws.fit(times, "weibull")
    start = time.process_time()
    lifelaws.define("own", parameters=names.split(), **{kind: text})  # type: ignore[arg-type]
    fit = lifelaws.fit(times, "own", CENSORED if censored else None)
    print(time.process_time() - start, f"{fit.loglik:.4f}", fit.status)


def run(command: list[str], variables: dict[str, str]) -> tuple[float, str]:
    seconds, result = subprocess.check_output(command, env=os.environ | variables, text=True).split(
        maxsplit=1
    )
    return float(seconds), result.strip()


def against(former: str) -> None:
    for index, (kind, text, _) in enumerate(INTEGRATED):
        print(kind, text)
        for label in ("complete", "censored"):
            command = [sys.executable, __file__, str(index), label]
            runs = [[run(command, path) for path in ({"PYTHONPATH": former}, {})] for _ in range(REPEATS)]
            (then, old), (now, new) = map(min, zip(*runs, strict=True))
            print(f"    {label} {then:5.2f} s, now {now:5.2f} s, {now / then:.2f} x; {old}, now {new}")


def timed(times: np.ndarray, model: str, event: np.ndarray | None) -> tuple[float, float]:
    start = time.process_time()
    loglik = lifelaws.fit(times, model, event).loglik
    return time.process_time() - start, loglik


def main() -> None:
    from lifelaws.laws.user_defined import closed_forms  # which 0.2.0 lacks

    times = sample()
    lifelaws.fit(times, "weibull")  # starts the compiler
    for kind, text in KUMARASWAMY.items():
        lifelaws.define(f"by_{kind}", parameters=["k", "s", "a", "b"], **{kind: text})  # type: ignore[arg-type]
    with patch.object(closed_forms, "closed_integral", return_value=None):  # as if it had none
        lifelaws.define("integrated_pdf", parameters=["k", "s", "a", "b"], pdf=f"1*{KUMARASWAMY['pdf']}")
        lifelaws.define(
            "integrated_hazard", parameters=["k", "s", "a", "b"], hazard=f"1*{KUMARASWAMY['hazard']}"
        )
    for label, event in (("complete", None), ("30% censored", CENSORED)):
        typed = [*(f"by_{kind}" for kind in KUMARASWAMY), "integrated_pdf", "integrated_hazard"]
        models = ["kumaraswamy(weibull)", *typed, *BETA]
        results = {model: timed(times, model, event) for model in models}
        for model, (seconds, loglik) in results.items():
            ratio = seconds / results[models[0]][0]
            print(f"{label:13} {model:21} {seconds:5.2f} s {ratio:5.1f} x  log-likelihood {loglik:.4f}")


if __name__ == "__main__":
    match sys.argv[1:]:
        case [former]:
            against(former)
        case [index, label]:
            one_integrated_fit(int(index), label == "censored")
        case _:
            main()
