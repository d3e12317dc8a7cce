"""Processor time of first fits to 100 points: typed formulas beside the built-in form of the same law."""

import time
from unittest.mock import patch

import numpy as np
import scipy.special  # noqa: F401  (so that no fit pays for the import)

import lifelaws
from lifelaws.laws.user_defined import closed_forms

WEIBULL = "(1 - exp(-(x/s)^k))"
WEIBULL_HAZARD = "k/s*(x/s)^(k - 1)"
SLOPE = f"a*b*{WEIBULL_HAZARD}*exp(-(x/s)^k)*{WEIBULL}^(a - 1)"
KUMARASWAMY = {
    "cdf": f"1 - (1 - {WEIBULL}^a)^b",
    "pdf": f"{SLOPE}*(1 - {WEIBULL}^a)^(b - 1)",
    "hazard": f"{SLOPE}/(1 - {WEIBULL}^a)",
}
BETA = ("beta(weibull)", "beta(lomax)", "beta_gompertz", "mcdonald_gompertz")


def timed(times: np.ndarray, model: str, event: np.ndarray | None) -> tuple[float, float]:
    start = time.process_time()
    loglik = lifelaws.fit(times, model, event).loglik
    return time.process_time() - start, loglik


def main() -> None:
    times = lifelaws.model("kumaraswamy(weibull)")(shape=1.5, scale=2, a=2, b=3).rvs(100, random_state=1)
    censored = np.arange(100) % 10 >= 3
    lifelaws.fit(times, "weibull")  # starts the compiler
    for kind, text in KUMARASWAMY.items():
        lifelaws.define(f"by_{kind}", parameters=["k", "s", "a", "b"], **{kind: text})  # type: ignore[arg-type]
    with patch.object(closed_forms, "closed_integral", return_value=None):  # as if it had none
        lifelaws.define("integrated_pdf", parameters=["k", "s", "a", "b"], pdf=f"1*{KUMARASWAMY['pdf']}")
        lifelaws.define(
            "integrated_hazard", parameters=["k", "s", "a", "b"], hazard=f"1*{KUMARASWAMY['hazard']}"
        )
    for label, event in (("complete", None), ("30% censored", censored)):
        typed = [*(f"by_{kind}" for kind in KUMARASWAMY), "integrated_pdf", "integrated_hazard"]
        models = ["kumaraswamy(weibull)", *typed, *BETA]
        results = {model: timed(times, model, event) for model in models}
        for model, (seconds, loglik) in results.items():
            ratio = seconds / results[models[0]][0]
            print(f"{label:13} {model:21} {seconds:5.2f} s {ratio:5.1f} x  log-likelihood {loglik:.4f}")


if __name__ == "__main__":
    main()
