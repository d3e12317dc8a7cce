"""A user's program, written against the documentation of lifelaws 0.2.0: every function, member and flag.

It runs the program of 0.1.0, then uses all that 0.2.0 added. It runs in the folder of the archive beside it,
and passes under 0.2.0. Never adapt it to a later release.
"""

import contextlib
import io
import json
import math
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import CensoredData

import lifelaws

with contextlib.redirect_stdout(io.StringIO()):
    FIRST = runpy.run_path(str(Path(__file__).parents[1] / "0.1.0/program.py"))
close, has, command, TIMES, EVENT = (FIRST[name] for name in ("close", "has", "command", "TIMES", "EVENT"))

# What 0.2.0 returned.
RATES = [0.13998214, 0.31681457, 0.098919522]
BOOTSTRAP = [0.075221635, 0.18913058]
VUONG = [-0.61113349, 0.54111121]
INSPECTED = 0.011439474
MEANS = [2.3757602, 2.5174364, 2.3675058, 2.2846867]
NAMES = {
    "summary": """
        estimator n parameter true mean mean_mcse bias bias_mcse mse mse_mcse rmse rmse_mcse median
        median_mcse median_bias median_bias_mcse median_absolute_error median_absolute_error_mcse
        empirical_se empirical_se_mcse model_se model_se_mcse coverage coverage_mcse width width_mcse
        median_width median_width_mcse not_interior not_interior_mcse asymptotic_se replicates n_interior
        n_boundary n_unbounded n_failed censored optimiser n_stopped n_exhausted loglik_lost
        loglik_lost_mcse median_loglik_lost median_loglik_lost_mcse max_loglik_lost short short_mcse
        far_short far_short_mcse ahead ahead_mcse n_threshold
    """,
    "replicates": """
        estimator replicate status events loglik rate se:rate optimiser loglik_lost
    """,
    "fitted": """
        data_cdf.md data_cdf.pdf data_cdf.png data_density.md data_density.pdf data_density.png
        data_estimates.csv data_estimates.md data_estimates.tex data_goodness.csv data_goodness.md
        data_goodness.tex data_hazard.md data_hazard.pdf data_hazard.png data_kaplan_meier.md
        data_kaplan_meier.pdf data_kaplan_meier.png data_nested.csv data_nested.md data_nested.tex
        data_pp.md data_pp.pdf data_pp.png data_ranking.csv data_ranking.md data_ranking.tex
        data_reliability.csv data_reliability.md data_reliability.tex data_summary.csv data_summary.md
        data_summary.tex data_ttt.md data_ttt.pdf data_ttt.png data_vuong.csv data_vuong.md data_vuong.tex
        fits.json
    """,
    "stored data": """
        name title quantity unit source read notes times event lower count entry
    """,
    "stored fit": """
        model title method status message notes remarks n events k loglik aic aicc bic hqic params
        standard_errors held boundary limit weak non_regular optima level information covariance wald
        profile goodness coordinate_covariance starts profile_curves profile_pieces
    """,
    "summary.csv": """
        estimator n parameter true mean mean_mcse bias bias_mcse mse mse_mcse rmse rmse_mcse median
        median_mcse median_bias median_bias_mcse median_absolute_error median_absolute_error_mcse
        empirical_se empirical_se_mcse model_se model_se_mcse coverage coverage_mcse width width_mcse
        median_width median_width_mcse not_interior not_interior_mcse asymptotic_se replicates n_interior
        n_boundary n_unbounded n_failed censored optimiser n_stopped n_exhausted loglik_lost
        loglik_lost_mcse median_loglik_lost median_loglik_lost_mcse max_loglik_lost short short_mcse
        far_short far_short_mcse ahead ahead_mcse n_threshold
    """,
    "replicates.csv": """
        estimator replicate status events loglik shape se:shape optimiser n
    """,
}


def distributions():
    has(lifelaws.__all__, "Data read vuong")
    law = lifelaws.model(name="exponential")
    dist, tail, share = law(rate=2), math.exp(-2), 0.5 - 0.5 * math.log(2)
    assert law == lifelaws.model(law) and len({law, dist.law}) == 1
    assert dist.support() == (0, math.inf)
    close([dist.pdf(x=1), dist.cdf(x=1), dist.sf(x=1)], [2 * tail, 1 - tail, tail])
    close([dist.logpdf(x=1), dist.logcdf(x=1), dist.logsf(x=1)], np.log([2 * tail, 1 - tail, tail]))
    close([dist.ppf(q=1 - tail), dist.isf(q=tail), dist.hazard(x=1), dist.cumhazard(x=1)], [1, 1, 2, 2])
    close([dist.mean_residual_life(t=1), dist.mean_inactivity_time(t=1)], [0.5, 1 / (1 - tail) - 0.5])
    close([dist.lorenz(p=0.5), dist.bonferroni(p=0.5), dist.gini()], [share, 2 * share, 0.5])
    close([dist.tail_value_at_risk(p=1 - tail), dist.moment(order=1)], [1.5, 0.5])
    close(dist.stress_strength(stress=law(rate=6)), 0.75)
    for generator, cdf in {"sine": math.sin(math.pi / 4), "tangent": math.tan(math.pi / 8)}.items():
        close(lifelaws.model(f"{generator}(exponential)")(rate=1).cdf(math.log(2)), cdf)
    close(lifelaws.model("inverse(power(exponential))")(rate=2, c=2).cdf(2), math.exp(-0.5))


def own_laws():
    for form, formula in {"sf": "exp(-θ*x)", "hazard": "θ", "pdf": "θ*exp(-θ*x)"}.items():
        law = lifelaws.define(name=f"by_{form}", parameters=["θ"], **{form: formula})
        close(law(θ=2).sf(1), math.exp(-2))
    pareto = lifelaws.define("pareto", cdf="1 - [K/x]^c", parameters=["K", "c"], support=["K", math.inf])
    assert pareto(K=2, c=3).support() == (2, math.inf)
    lifelaws.define(
        "quadratic", cumhazard="a*x + b*x²", parameters=["a", "b"], submodels={"exponential": {"b": 0}}
    )
    assert lifelaws.fit(TIMES, "quadratic").limit == "exponential"


def data():
    late = lifelaws.Data(times=[4, 6, 10], event=[1, 0, 1], count=[1, 8, 2], entry=[0, 1, 0], notes=["mine"])
    assert (late.n, late.notes, list(late.count), list(late.entry)) == (11, ("mine",), [1, 8, 2], [0, 1, 0])
    assert (list(late.lower), list(late.upper)) == ([4, 6, 10], [4, math.inf, 10])
    close(lifelaws.fit(late, "exponential").params["rate"], 3 / 64)
    inspected = lifelaws.Data(lower=[0, 10, 20, 15], upper=[10, 20, math.inf, 15], count=[2, 5, 30, 1])
    masks = [inspected.left_censored, inspected.interval_censored, inspected.right_censored, inspected.exact]
    assert np.array_equal(masks, np.eye(4))
    close(lifelaws.fit(inspected, "exponential").params["rate"], INSPECTED, 1e-5)
    censored = CensoredData.right_censored(TIMES, np.logical_not(EVENT))
    close(lifelaws.fit(censored, "exponential").params["rate"], 7 / sum(TIMES))

    files = {
        "states.csv": ("t,s,w,e\n4,F,1,0\n6,S,8,1\n3,L,2,0\n", 11),
        "bounds.csv": ("a,b\n1,2\n2,4\n3,7\n", 3),
        "sides.csv": ("a,b\n1,2\n2,4\n3,7\n", 6),
    }
    options = {
        "states.csv": {"column": "t", "event_column": "s", "event_value": "F", "left_value": "L"}
        | {"count_column": "w", "entry_column": "e", "separator": "comma", "decimal": "point"}
        | {"encoding": "utf-8", "layout": "table", "skip_rows": 0},
        "bounds.csv": {"lower_column": "a", "upper_column": "b"},
        "sides.csv": {"column": "a", "suspension_column": "b"},
    }
    for name, (text, n) in files.items():
        Path(name).write_text(text, encoding="utf-8")
        read = lifelaws.read(path=name, **options[name])
        assert isinstance(read, lifelaws.Data) and read.n == n and read.notes
        flags = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in options[name].items())
        (record,) = json.loads(command(f"fit {name} -m exponential --json {flags}"))
        close(record["params"]["rate"], lifelaws.fit(read, "exponential").params["rate"])
    assert list(lifelaws.read(Path("book.xlsx"), sheet="times").lower) == TIMES


def fits():
    fit, weibull = lifelaws.fit(TIMES, "exponential"), lifelaws.fit(TIMES, "weibull")
    assert not fit.non_regular and all(isinstance(status.meaning, str) for status in lifelaws.Status)
    assert [lifelaws.Status.BOUNDARY, lifelaws.Status.UNBOUNDED, lifelaws.Status.FAILED] == [
        "boundary",
        "unbounded",
        "failed",
    ]
    has(fit.optima, "rate loglik status")
    rates = [
        lifelaws.fit(TIMES, "exponential", method=name).params["rate"] for name in ("rtad", "ltad", "pce")
    ]
    close(rates, RATES, 1e-5)
    row = fit.intervals(level=0.8, method="bootstrap", replicates=99, seed=1).loc["rate"]
    close([row["lower"], row["upper"]], BOOTSTRAP, 1e-5)
    assert fit.plot(level=0.9).axes
    test = lifelaws.likelihood_ratio(fit, weibull)
    assert (test.p_is_bound, test.reason) == (False, "")
    test = lifelaws.vuong(first=weibull, second=lifelaws.fit(TIMES, "lognormal"), criterion="bic")
    assert (test.first, test.second, test.p_is_bound, test.reason) == ("weibull", "lognormal", False, "")
    close([test.statistic, test.p_value], VUONG, 1e-5)
    assert isinstance(test.variance_p, float)
    assert list(lifelaws.compare(lifelaws.Data(TIMES), [lifelaws.model("exponential")])["k"]) == [1]


def simulations():
    design = {"model": "exponential", "params": {"rate": 2}, "n": 20, "replicates": 5, "seed": 1}
    study = lifelaws.simulate(**design, optimiser=["converged", "nelder_mead", "bfgs"])
    has(study.summary, NAMES["summary"])
    has(study.replicates, NAMES["replicates"])
    schemes = [
        {"type": "progressive", "removals": [5, "0*8", 5]},
        {"type": "progressive", "failures": 12, "removed": "first"},
        {"type": "inspection", "times": [0.5, 1, 2]},
        {"type": "inspection", "inspections": 5, "fraction": 0.1},
    ]
    close([lifelaws.simulate(**design, censoring=one).summary["mean"][0] for one in schemes], MEANS, 1e-5)
    line = "simulate exponential rate=2 -n 20 --replicates 5 --seed 1 --json"
    for scheme, mean in {
        "progressive:removals=5,0*8,5": MEANS[0],
        "inspection:times=0.5,1,2": MEANS[2],
    }.items():
        close(json.loads(command(f"{line} --censoring {scheme}"))[0]["mean"], mean, 1e-5)
    rows = json.loads(command(f"{line} --optimiser nelder_mead --optimiser bfgs"))
    assert [row["optimiser"] for row in rows] == ["nelder_mead", "bfgs"]


def written_by_the_commands():
    """By those that the program of 0.1.0 ran."""
    has([file.name for file in Path("fitted").iterdir()], NAMES["fitted"])
    stored = json.loads(Path("fitted/fits.json").read_text(encoding="utf-8"))
    has(stored["data"], NAMES["stored data"])
    has(stored["fits"][0], NAMES["stored fit"])
    has(pd.read_csv("simulated/summary.csv"), NAMES["summary.csv"])
    has(pd.read_csv("simulated/replicates.csv"), NAMES["replicates.csv"])


for part in (distributions, own_laws, data, fits, simulations, written_by_the_commands):
    part()
print("done")
