"""A user's program, written against the documentation of lifelaws 0.3.0: all that it added to 0.2.0.

It runs in the folder of the archive beside it, and passes under 0.3.0. Never adapt it to a later release.
The values that it expects are closed forms for the exponential law.
"""

import contextlib
import io
import json
import math
import shlex
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np

import lifelaws

TRIAL = "data/mine/trial.csv"
PRIOR = {"rate": "gamma(shape=2, rate=1)"}
TEST = {"times": [0.2, 0.8, 1.3, 2.8, 4.9], "removals": [0, 3, 0, 0, 2]}
EXPOSURE = 22.2  # of that test


def close(value, expected, tolerance=1e-6):
    np.testing.assert_allclose(value, expected, rtol=tolerance, atol=1e-9)


def has(found, names):
    assert set(names.split()) <= set(found), set(names.split()) - set(found)


def command(line, code=0):
    (script,) = entry_points(group="console_scripts", name="lifelaws")
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.redirect_stderr(io.StringIO()):
        try:
            found = script.load()(shlex.split(line))
        except SystemExit as stop:
            found = stop.code
    assert found == code, line
    return printed.getvalue()


def rate(data):
    return lifelaws.fit(data, "exponential").params["rate"]


def samples():
    test = lifelaws.Data.progressive(**TEST, group_size=2, covariates=None)
    assert (test.n, test.group_size, list(test.removals)) == (20, 2, TEST["removals"])
    close(rate(test), 5 / (2 * EXPOSURE))
    hybrid = lifelaws.Data.progressive(**TEST, end_time=6, survivors=3)
    assert (hybrid.end_time, hybrid.survivors) == (6, 3)
    close(rate(hybrid), 5 / (EXPOSURE + 18))
    curve = lifelaws.survival_curve([1, 2, 3, 4], event=[1, 0, 1, 0], level=0.9)
    has(curve, "time survival lower upper")
    close(curve["survival"].min(), 0.375)

    Path("test.csv").write_text("t,r\n0.2,0\n0.8,3\n1.3,0\n2.8,0\n4.9,2\n")
    assert lifelaws.read("test.csv", column="t", removals_column="r", group_size=2).n == 20
    assert "exponential" in command("fit test.csv --model exponential --removals-column r --group-size 2")
    Path("once.csv").write_text("t,units,found\n2,10,5\n2,10,5\n")
    once = lifelaws.read(
        "once.csv", layout="inspected", column="t", count_column="units", failed_column="found"
    )
    close(rate(once), math.log(2) / 2, 1e-5)
    command("fit once.csv --model exponential --column t --count-column units --failed-column found")
    command("fit test.csv --column t --right-truncation-column r", code=2)


def regressions():
    data = lifelaws.read(TRIAL, covariates=["age", "arm"], missing="skip", right_truncation_column="none")
    data = lifelaws.Data(data.lower, data.exact, covariates=data.covariates)
    arm = data.covariates["arm"]
    a, b = (data.lower[arm == one].sum() / data.exact[arm == one].sum() for one in "AB")
    fit = lifelaws.fit(data, "exponential", effects="arm", missing="skip")
    assert fit.effects == {"time": "arm"}
    has(fit.coefficients, "on term estimate se lower upper p_value")
    close(fit.coefficients["estimate"], [math.log(b / a)], 1e-5)
    close(fit.ratios(level=0.9, method="profile", replicates=99, seed=1)["ratio"], [b / a], 1e-5)
    close(fit.given({"arm": "B"}).mean(), b, 1e-5)
    close(fit.band("quantile", 0.5, given={"arm": "A"})["estimate"], [a * math.log(2)], 1e-5)
    close(np.sum(fit.residuals("cox_snell")), data.exact.sum(), 1e-5)
    assert len(fit.residuals(kind="quantile", seed=1)) == len(fit.residuals("deviance")) == data.n
    has(fit.term_tests(), "on term statistic df p_value")
    for on, sign in (("hazard", -1), ("rate", -1)):
        other = lifelaws.fit(data, "exponential", effects={on: "arm"})
        close(other.coefficients["estimate"], [sign * math.log(b / a)], 1e-5)
    assert len(lifelaws.fit(data, "exponential", effects={"odds": "arm - 1"}).coefficients) == 1
    assert len(lifelaws.compare(data, ["exponential"], effects="arm", missing="skip")) == 1
    for cure in ("cure", "promotion_cure"):
        close(lifelaws.model(f"{cure}(exponential)")(rate=1, cured=0.25).sf(1e3), 0.25)
    line = f"fit {TRIAL} --model exponential --covariates all --missing skip --effects 'hazard ~ arm'"
    (record,) = json.loads(command(f"{line} --given arm=B --json"))
    close(record["loglik"], fit.loglik)


def posteriors():
    test = lifelaws.Data.progressive(**TEST)
    post = lifelaws.posterior(test, "exponential", priors=PRIOR, fixed=None, draws=4000, seed=1)
    assert isinstance(post, lifelaws.Posterior) and post.status == "converged"
    assert isinstance(post.message, str) and all(isinstance(note, str) for note in post.notes)
    mean = 7 / (1 + EXPOSURE)
    close([post.estimates(loss="squared")["rate"], post.draws["rate"].mean()], mean, 0.05)
    close(post.log_evidence, math.lgamma(7) - 7 * math.log(1 + EXPOSURE), 0.01)
    has(post.summary(level=0.9, interval="equal_tailed"), "mean sd mcse median lower upper ess")
    assert post.monte_carlo_errors("linex(1)")["rate"] < 0.02
    band = post.band("hazard", [1], level=0.9, loss="squared", interval="hpd", given=None)
    has(band, "at estimate lower upper sd mcse median")
    has(post.predict(level=0.9, order=1, of=2, age=1, given=None), "median lower upper")
    has(post.criteria, "dic waic")
    close(post.bayes_factor(post), 1)
    assert post.plot() is not None and "rate" in post.to_arviz()["posterior"]
    plain = {"event": [0, 0], "effects": None, "missing": "error"}
    assert (
        lifelaws.posterior([1, 2], "exponential", priors={"rate": "log_flat"}, **plain).status == "improper"
    )


def simulations():
    common = {"n": 20, "replicates": 3, "seed": 1}
    bayes = lifelaws.simulate(
        "exponential", {"rate": 1}, **common, method=["mle", "bayes"], priors=PRIOR, losses=["absolute"]
    )
    has(bayes.summary, "loss n_converged n_unreliable n_improper n_nonexistent n_doubtful n_used")
    design = {"design": {"x": [0, 1]}, "effects": "x"}
    effects = lifelaws.simulate("exponential", {"rate": 1, "time:x": 0.5}, **common, **design)
    has(effects.summary["parameter"], "rate time:x")
    line = "simulate exponential rate=1 -n 20 --replicates 3 --method bayes --loss absolute"
    command(f"{line} --prior 'rate={PRIOR['rate']}'")


for part in (samples, regressions, posteriors, simulations):
    part()
print("done")
