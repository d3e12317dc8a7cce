"""A user's program, written against the documentation of lifelaws 0.1.0: every function, member and flag.

It runs in the folder of the archive beside it, and passes under 0.1.0. Never adapt it to a later release.
"""

import contextlib
import io
import json
import math
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

import lifelaws

TIMES = [0.2, 0.5, 0.9, 1.1, 2.4, 3.8, 7.5, 16.0, 31.0]
EVENT = [1, 1, 0, 1, 1, 1, 0, 1, 1]
METHODS = ["mle", "mps", "ls", "wls", "cvm", "ad"]

# What 0.1.0 returned.
RVS = [0.358537208, 1.502524735]
BAND = "at estimate lower upper"
STATUSES = "interior boundary unbounded failed"
GOODNESS = """
ks cvm ad ks_p_exact ks_p_asymptotic cvm_p ad_p watson liao_shimokawa pearson pearson_bins pearson_df
pearson_p w_star a_star ks_p_bootstrap cvm_p_bootstrap ad_p_bootstrap bootstrap_replicates
bootstrap_failures
"""
RATES = [0.1419558, 0.1185618, 0.2658858, 0.2640807, 0.2654668, 0.1895706]
SUMMARY = """
estimator n parameter true mean mean_mcse bias bias_mcse mse mse_mcse rmse rmse_mcse median median_mcse
median_bias median_bias_mcse median_absolute_error median_absolute_error_mcse empirical_se
empirical_se_mcse model_se model_se_mcse coverage coverage_mcse width width_mcse median_width
median_width_mcse not_interior not_interior_mcse asymptotic_se replicates n_interior n_boundary
n_unbounded n_failed censored
"""
REPLICATES = "estimator replicate status events loglik shape se:shape scale se:scale"
BIAS = 0.096298203
RECORD = """
model title method status message notes n events k loglik aic aicc bic hqic params standard_errors held
boundary limit weak rank delta weight read
"""
FITTED = """
data_cdf.md data_cdf.pdf data_cdf.png data_density.md data_density.pdf data_density.png
data_estimates.csv data_estimates.md data_estimates.tex data_goodness.csv data_goodness.md
data_goodness.tex data_hazard.md data_hazard.pdf data_hazard.png data_kaplan_meier.md
data_kaplan_meier.pdf data_kaplan_meier.png data_nested.csv data_nested.md data_nested.tex data_pp.md
data_pp.pdf data_pp.png data_ranking.csv data_ranking.md data_ranking.tex data_reliability.csv
data_reliability.md data_reliability.tex data_summary.csv data_summary.md data_summary.tex data_ttt.md
data_ttt.pdf data_ttt.png fits.json
"""
STORED_DATA = "name title quantity unit source read notes times event"
STORED_FIT = """
model title method status message notes n events k loglik aic aicc bic hqic params standard_errors held
boundary limit weak level information covariance wald profile goodness
"""


def close(value, expected, tolerance=1e-6):
    np.testing.assert_allclose(value, expected, rtol=tolerance, atol=1e-9)


def has(found, names):
    assert set(names.split()) <= set(found), set(names.split()) - set(found)


def distributions():
    has(
        lifelaws.__all__,
        "Fit InputError Simulation Status compare define fit fit_many likelihood_ratio model simulate",
    )
    law = lifelaws.model("exponential")
    assert (law.name, law.title, list(law.parameters)) == ("exponential", "Exponential", ["rate"])
    dist, tail = law(rate=2), math.exp(-2)
    assert (dist.law.name, dist.params) == ("exponential", {"rate": 2})
    close([dist.pdf(1), dist.cdf(1), dist.sf(1)], [2 * tail, 1 - tail, tail])
    close([dist.logpdf(1), dist.logcdf(1), dist.logsf(1)], np.log([2 * tail, 1 - tail, tail]))
    close([dist.ppf(1 - tail), dist.isf(tail), dist.hazard(1), dist.cumhazard(1)], [1, 1, 2, 2])
    close([dist.mean(), dist.var(), dist.std(), dist.median()], [0.5, 0.25, 0.5, math.log(2) / 2])
    close([dist.moment(2), dist.central_moment(order=3), dist.mgf(t=1)], [0.5, 0.25, 2])
    close([dist.skewness(), dist.kurtosis(), dist.mode(), dist.glaser(x=1)], [2, 9, 0, 2])
    close([dist.entropy(), dist.renyi_entropy(order=2)], [1 - math.log(2), 0])
    close(dist.incomplete_moment(order=1, lower=0, upper=1), 0.5 - 1.5 * tail)
    close(dist.order_statistic_moment(rank=1, n=3, order=1), 1 / 6)
    close([dist.mean_deviation(), dist.mean_deviation(about="median")], [1 / math.e, math.log(2) / 2])
    close([dist.bowley_skewness(), dist.moors_kurtosis()], np.log([4 / 3, 4.2]) / math.log(3))
    assert (dist.density_shape(), dist.hazard_shape()) == ("decreasing", "constant")
    close(np.asarray(dist.score(x=1)).ravel(), [-0.5])
    close(np.asarray(dist.information()), [[0.25]])
    close(dist.rvs(size=2, random_state=1), RVS)
    close(lifelaws.model("marshall_olkin_gompertz")(alpha=0.8, beta=1.3, p=59).median(), 1.5655, 1e-4)


def own_laws():
    lifelaws.define("linear_hazard", cumhazard="a*x + b*x^2/2", parameters=["a", "b"], title="Linear hazard")
    lifelaws.define("cubic", generator="(1 - w)*G + w*G^3", parameters={"w": "unit"})
    lifelaws.define("ranged", cdf="-expm1(-exp(m)*sqrt(x)*c)", parameters={"m": "real", "c": [1, 2]})
    close(lifelaws.model("cubic(linear_hazard)")(a=1, b=2, w=0.5).cdf(1), 0.7556, 1e-4)
    close(lifelaws.model("ranged")(m=0, c=1.5).cumhazard(4), 3)


def fits():
    fit = lifelaws.fit(times=pd.Series(TIMES), model="exponential", event=EVENT, method="mle", fixed=None)
    rate = 7 / sum(TIMES)
    assert (
        isinstance(fit, lifelaws.Fit) and fit.status == "interior" and fit.status is lifelaws.Status.INTERIOR
    )
    assert (fit.model, fit.method, fit.n, fit.k) == ("exponential", "mle", 9, 1)
    assert (fit.boundary, fit.limit, fit.weak) == ({}, None, {})
    assert isinstance(fit.message, str) and isinstance(fit.notes, tuple)
    close([fit.params["rate"], fit.dist.mean(), fit.loglik], [rate, 1 / rate, 7 * math.log(rate) - 7])
    close([fit.aic, fit.bic], [2 - 2 * fit.loglik, math.log(9) - 2 * fit.loglik])
    has(fit.criteria, "aic aicc bic hqic")
    close([fit.standard_errors["rate"] ** 2, fit.covariance.loc["rate", "rate"]], rate**2 / 7)
    close(fit.information.loc["rate", "rate"], 7 / rate**2)
    for method in ("profile", "wald"):
        row = fit.intervals(level=0.9, method=method).loc["rate"]
        assert row["lower"] < row["estimate"] < row["upper"]
    for function in ("reliability", "hazard", "quantile"):
        has(fit.band(function=function, at=[0.2, 0.5], level=0.9), BAND)
    has([str(status) for status in lifelaws.Status], STATUSES)

    limit = lifelaws.fit(TIMES, "gompertz")
    assert (limit.status, limit.limit, limit.boundary) == ("boundary", "exponential", {"beta": 0})
    assert limit.notes and all(isinstance(note, str) for note in limit.notes)
    null, weibull = (
        lifelaws.fit(TIMES, "exponential"),
        lifelaws.fit(np.array(TIMES), lifelaws.model("weibull")),
    )
    close(lifelaws.fit(TIMES, "weibull", fixed={"shape": 1}).loglik, null.loglik)
    close([lifelaws.fit(TIMES, "exponential", method=name).params["rate"] for name in METHODS], RATES, 1e-5)
    has(null.goodness_of_fit(bootstrap=9, seed=1), GOODNESS)
    test = lifelaws.likelihood_ratio(null=null, alternative=weibull, replicates=9, seed=1)
    assert (test.null, test.alternative, test.df) == ("exponential", "weibull", 1)
    assert 0 < test.p_value < 1 and isinstance(test.method, str)
    close(test.statistic, 2 * (weibull.loglik - null.loglik))

    ranking = lifelaws.compare(times=TIMES, models=["exponential", "weibull"], event=EVENT, criterion="bic")
    has(ranking, "model status rank k loglik aic aicc bic hqic delta weight params message")
    try:
        lifelaws.fit([-1, 2], "weibull")
    except lifelaws.InputError as error:
        assert isinstance(error, ValueError)
    else:
        raise AssertionError("a negative time was accepted")


def many_samples():
    truth = {"shape": 2, "scale": 1}
    samples = lifelaws.model("weibull")(**truth).rvs((3, 20), random_state=1)
    local = lifelaws.fit_many(samples=samples, model="weibull", start=truth, method="mle", fixed=None)
    has(local, "shape scale loglik status")
    close(lifelaws.fit_many(samples, "weibull", event=np.ones((3, 20))).loglik, local.loglik)
    study = lifelaws.simulate(
        model="weibull", params=truth, n=20, replicates=10, seed=1, method=["mle", "mps"]
    )
    assert isinstance(study, lifelaws.Simulation)
    has(study.summary, SUMMARY)
    has(study.replicates, REPLICATES)
    close(study.summary["bias"][0], BIAS)
    study = lifelaws.simulate(
        "weibull",
        truth,
        20,
        2,
        1,
        censoring={"type": "type1", "fraction": 0.2},
        fixed=["scale"],
        start="search",
        at={"reliability": [1], "hazard": [1], "quantile": [0.5]},
        level=0.9,
    )
    assert len(study.summary) == 4


def command(line, code=0):
    (script,) = entry_points(group="console_scripts", name="lifelaws")
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            found = script.load()(line.split())
        except SystemExit as stop:
            found = stop.code
    assert found == code, line
    return printed.getvalue()


def commands():
    assert "lifelaws" in command("--version")
    assert "--rebuild" in command("verify --help") and "--cores" in command("verify --help")
    command("verify")
    command("verify . --cores 1")
    command("new fresh")
    assert Path("fresh/config.yaml").is_file()
    command("fit absent.csv", code=2)
    assert "linear_hazard" in command("models --config config.yaml")
    has(json.loads(command("models --json"))[0], "name kind title parameters")

    (record,) = json.loads(
        command(
            "fit data/mine/pumps.csv --model exponential --method mle --json --column hours "
            "--event-column state --event-value F --separator semicolon --decimal comma "
            "--encoding utf-8 --layout table --skip-rows 1"
        )
    )
    has(record, RECORD)
    close(record["params"]["rate"], 7 / 83.5)
    book = openpyxl.Workbook()
    sheet = book.create_sheet("times")
    for time in TIMES:
        sheet.append([time])
    book.save("book.xlsx")
    command("fit book.xlsx --sheet times -m exponential --config config.yaml --out fitted")
    has([file.name for file in Path("fitted").iterdir()], FITTED)
    stored = json.loads(Path("fitted/fits.json").read_text(encoding="utf-8"))
    has(stored["data"], STORED_DATA)
    has(stored["fits"][0], STORED_FIT)

    rows = command(
        "simulate weibull shape=2 scale=1 -n 10 --n 20 --replicates 5 --seed 1 --method mle "
        "--censoring type2:0.2 --fixed scale --start truth --config config.yaml --json --out simulated"
    )
    has(json.loads(rows)[0], SUMMARY)
    has(pd.read_csv("simulated/summary.csv"), SUMMARY)
    has(pd.read_csv("simulated/replicates.csv"), "estimator replicate status loglik shape n")


for part in (distributions, own_laws, fits, many_samples, commands):
    part()
print("done")
