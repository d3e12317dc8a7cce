"""Public objects as lifelaws 0.2.0 pickled them, and the numbers that they gave then.

`python pickles.py` opens them and compares. It defines no law, so the typed ones must bring their own.
`made` is how they came about. Never adapt this to a later release.
"""

import gzip
import json
import pickle
from pathlib import Path

import numpy as np

import lifelaws

HERE = Path(__file__).parent
TIMES = [0.3, 0.7, 0.9, 1.1, 1.4, 1.6, 2.0, 2.4, 2.9, 3.8, 4.4, 6.1]


def made():
    typed = lifelaws.define("stored", sf="exp(-(x/s)^c)", parameters=["c", "s"])
    data = lifelaws.Data(
        lower=[0, 1, 2, 2.5, 3, 5],
        upper=[1, 2, 2, 2.5, np.inf, 5],
        count=[2, 4, 1, 1, 3, 1],
        entry=[0, 0, 1, 0, 1, 2],
    )
    objects = {
        "mle": lifelaws.fit(TIMES, "weibull"),
        "used": lifelaws.fit(TIMES, "weibull"),
        "pce": lifelaws.fit(TIMES, "weibull", method="pce"),
        "mps": lifelaws.fit(TIMES, "weibull", method="mps"),
        "fixed": lifelaws.fit(TIMES, "weibull", fixed={"shape": 1}),
        "censored": lifelaws.fit(data, "weibull"),
        "boundary": lifelaws.fit(TIMES, "lomax"),
        "typed": lifelaws.fit(TIMES, typed),
        "law": lifelaws.model("marshall_olkin(weibull)"),
        "typed law": typed,
        "distribution": lifelaws.model("gompertz")(alpha=0.5, beta=2),
        "data": data,
        "simulation": lifelaws.simulate("exponential", {"rate": 2}, 10, 5),
        "status": lifelaws.Status.BOUNDARY,
        "error": lifelaws.InputError("why"),
    }
    objects["likelihood ratio"] = lifelaws.likelihood_ratio(
        lifelaws.fit(TIMES, "exponential"), objects["mle"]
    )
    objects["vuong"] = lifelaws.vuong(objects["mle"], lifelaws.fit(TIMES, "lognormal"))
    of_fit(objects["used"])  # so that it is pickled with all that it caches
    return objects


def of_fit(fit):
    found = [fit.status, fit.model, fit.method, fit.n, fit.k, fit.limit, bool(fit.message), fit.loglik]
    found += [*fit.params.values(), *fit.standard_errors.values(), fit.aic, *fit.optima["loglik"]]
    if fit.status == "interior":
        tests = fit.goodness_of_fit(bootstrap=5)  # 0.2.0 tested complete samples only
        found += [fit.dist.mean(), tests["ks_p_bootstrap"] if "ks" in tests else None]
        found += [*fit.intervals(method="bootstrap", replicates=99)["upper"]]
    if fit.method == "mle":
        found += [*fit.intervals()["lower"], *fit.band("quantile", 0.3)["upper"]]
    return found


def answers(objects):
    found = {name: of_fit(one) for name, one in objects.items() if isinstance(one, lifelaws.Fit)}
    law, dist, data, study = (objects[name] for name in ("law", "distribution", "data", "simulation"))
    ratio, vuong = objects["likelihood ratio"], objects["vuong"]
    return found | {
        "law": [law.name, law.title, *law.parameters, law(shape=2, scale=1, p=3).median()],
        "typed law": [*lifelaws.fit(TIMES, objects["typed law"]).params.values()],
        "distribution": [dist.law.name, *dist.params.values(), dist.mean(), *dist.rvs(2, random_state=1)],
        "data": [data.n, *data.upper, lifelaws.fit(data, "exponential").loglik],
        "simulation": [*study.summary["bias"], *study.replicates["rate"], *study.replicates["status"]],
        "status": [objects["status"] is lifelaws.Status.BOUNDARY],
        "error": [isinstance(objects["error"], lifelaws.InputError), str(objects["error"])],
        "likelihood ratio": [
            ratio.null,
            ratio.alternative,
            ratio.statistic,
            ratio.df,
            ratio.p_value,
            ratio.method,
        ],
        "vuong": [vuong.first, vuong.second, vuong.statistic, vuong.p_value, vuong.reason],
        "tests anew": [
            lifelaws.likelihood_ratio(objects["fixed"], objects["mle"]).statistic,
            lifelaws.vuong(objects["mle"], lifelaws.fit(TIMES, "lognormal")).statistic,
        ],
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
