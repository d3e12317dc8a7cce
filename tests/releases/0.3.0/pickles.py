"""What lifelaws 0.3.0 added, as it pickled them, and the numbers that they gave then.

`python pickles.py` opens them and compares. `made` is how they came about. Never adapt this to a later
release.
"""

import gzip
import json
import pickle
from pathlib import Path

import numpy as np

import lifelaws

HERE = Path(__file__).parent
UNIT = {"age": 50, "arm": "B"}


def made():
    rng = np.random.default_rng(3)
    age, arm = rng.uniform(30, 70, 60).round(), rng.choice(["A", "B"], 60)
    times = (np.exp((age - 50) / 40 + 0.5 * (arm == "B")) * rng.weibull(2, 60)).round(3)
    times[::4] = 9
    data = lifelaws.Data(np.minimum(times, 6), times < 6, covariates={"age": age, "arm": arm})
    progressive = lifelaws.Data.progressive([0.2, 0.8, 1.3, 2.8, 4.9], [0, 3, 0, 0, 2], group_size=2)
    typed = lifelaws.define("stored", sf="exp(-exp(b)*x^c)", parameters={"b": "real", "c": "positive"})
    return {
        "data": data,
        "progressive": progressive,
        "time": lifelaws.fit(data, "weibull", effects="age + arm"),
        "cure": lifelaws.fit(data, "cure(weibull)", effects={"cured": "arm", "time": "age"}),
        "typed": lifelaws.fit(data, typed, effects={"hazard": "age + arm"}),
        "posterior": lifelaws.posterior(
            progressive, "exponential", priors={"rate": "gamma(shape=2, rate=1)"}, draws=2000, seed=1
        ),
    }


def of_fit(fit):
    found = [fit.status, fit.loglik, *fit.params.values(), *fit.coefficients["estimate"]]
    found += [*fit.coefficients["se"], fit.given(UNIT).median(), *fit.residuals("cox_snell")[:3]]
    return [*found, *fit.term_tests()["statistic"]]


def answers(objects):
    data, progressive, post = (objects[name] for name in ("data", "progressive", "posterior"))
    return {name: of_fit(objects[name]) for name in ("time", "cure", "typed")} | {
        "data": [*data.covariates["arm"][:5], lifelaws.fit(data, "exponential", effects="age").loglik],
        "progressive": [progressive.n, progressive.group_size, *progressive.removals],
        "posterior": [post.status, post.log_evidence, *post.draws["rate"][:3], post.estimates()["rate"]],
    }


if __name__ == "__main__":
    stored = pickle.loads(gzip.decompress((HERE / "objects.pickle.gz").read_bytes()))
    now = answers(stored)
    for name, then in json.loads((HERE / "answers.json").read_bytes()).items():
        for value, expected in zip(now[name], then, strict=True):
            if isinstance(expected, float):
                np.testing.assert_allclose(value, expected, rtol=1e-5, atol=1e-9, err_msg=name)
            else:
                assert value == expected, (name, value, expected)
    print("done")
