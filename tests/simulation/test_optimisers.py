import shutil
import subprocess

import numpy as np
import pytest

import lifelaws
from lifelaws.simulation.customary import run_customary
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.optimisers import CUSTOMARY
from lifelaws.simulation.replicates import Procedure, joined, run_replicates

WEIBULL = {"shape": 2.0, "scale": 1.0}
EGNH = Scenario("exponentiated_generalized_nh", {"alpha": 1.7, "lam": 1.0, "beta": 1.0, "gamma": 1.5}, 200)
METHODS = {"nelder_mead": "Nelder-Mead", "bfgs": "BFGS"}
needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")

# Prints the point, R's convergence code (NA for an error) and the count of values, for each row of input.
R_LOOP = """
rows <- unname(as.matrix(read.table(file("stdin"))))
for (i in seq_len(nrow(rows))) {{
  x <- rows[i, ]
  start <- {start}
  fit <- tryCatch(suppressWarnings(optim(start, function(p) {{ {body} }}, method = "{method}")),
                  error = function(e) list(par = start * NaN, convergence = NaN, counts = NaN))
  cat(sprintf("%.17g", c(fit$par, fit$convergence, fit$counts[1])), "\n")
}}
"""


def optim(optimiser, body, start, rows, folder):
    script = folder / "optim.R"
    script.write_text(R_LOOP.format(start=start, body=body, method=METHODS[optimiser]))
    text = "\n".join(" ".join(map(repr, row)) for row in rows.tolist()) + "\n"
    done = subprocess.run(["Rscript", script], input=text, capture_output=True, text=True, check=True)
    found = np.array([line.split() for line in done.stdout.splitlines()], dtype=float)
    code = found[:, -2]
    ending = np.where(np.isnan(code), "failed", np.where(code == 1, "exhausted", "stopped"))
    return found[:, :-2], ending, found[:, -1]


def valley(p, rows):
    """Rosenbrock's function with a kink and a wall, in operations that round alike everywhere."""
    a, b, c = p.T
    value = 100 * (b - a * a) * (b - a * a) + (1 - a) * (1 - a) + 100 * np.abs(c - b * b)
    return np.where(a < -2, np.nan, value)


@needs_r
@pytest.mark.parametrize("optimiser", CUSTOMARY)
def test_the_path_is_that_of_r(optimiser, tmp_path):
    starts = np.vstack([np.random.default_rng(1).normal(0, 2, (60, 3)), [0, 0, 0], [-1.9995, 1, 1]])
    body = """a <- p[1]; b <- p[2]; if (a < -2) NaN else
              100 * (b - a * a) * (b - a * a) + (1 - a) * (1 - a) + 100 * abs(p[3] - b * b)"""
    points, ending, evaluations = optim(optimiser, body, "x", starts, tmp_path)
    ours = CUSTOMARY[optimiser](valley, starts)
    assert set(ending) == {"stopped", "exhausted", "failed"}
    # Along so hard a valley the last bit of a sum can turn a path, so not every row agrees.
    assert np.mean(ours.ending == ending) >= 0.9
    returned = ending != "failed"
    assert np.median(np.abs(ours.points - points).max(axis=1)[returned]) < 1e-8
    assert np.median(np.abs(ours.evaluations - evaluations)[returned]) <= 2


CASES = {
    "ridge": (
        EGNH,
        "mle",
        """s <- log1p(p[2] * x); h <- p[3] * expm1(p[1] * s)
           -sum(sum(log(p)) + (p[1] - 1) * s - h + (p[4] - 1) * log(-expm1(-h)))""",
    ),
    "censored": (
        Scenario("weibull", WEIBULL, 30, {"type": "type1", "time": 1.0}),
        "mle",
        "-sum(ifelse(x < 1, dweibull(x, p[1], p[2], log = TRUE), -(x / p[2])^p[1]))",
    ),
    "distance": (
        Scenario("weibull", WEIBULL, 30),
        "cvm",
        "1 / 360 + sum((pweibull(x, p[1], p[2]) - (1:30 - 0.5) / 30)^2)",
    ),
}


@needs_r
@pytest.mark.parametrize("optimiser", CUSTOMARY)
@pytest.mark.parametrize("case", CASES)
def test_replicates_stop_where_r_does(optimiser, case, tmp_path):
    scenario, estimator, body = CASES[case]
    procedure, replicates = Procedure(estimator), range(30)
    converged = run_replicates(scenario, procedure, 1, replicates)
    ours = run_customary(scenario, procedure, optimiser, 1, replicates, converged)
    start = f"c({', '.join(map(str, scenario.truth.values()))})"
    times = scenario.samples(1, replicates).times
    points, ending, _ = optim(optimiser, body, start, times, tmp_path)
    found = np.column_stack([ours[name] for name in scenario.truth])
    if (optimiser, case) == ("bfgs", "ridge"):
        # Here R itself ends elsewhere if the last bit of the data changes. We must be about as near.
        again = optim(optimiser, body, start, np.nextafter(times, 0), tmp_path)[0]
        ours_off, own_off = (np.median(np.abs(p / points - 1).max(axis=1)) for p in (found, again))
        assert ours_off < 3 * own_off
    else:
        same = np.isclose(found, points, rtol=1e-3, equal_nan=True).all(axis=1)
        assert np.mean(same & (ours["status"] == ending)) >= 0.9


def test_measures_are_over_all_that_returned_and_none_is_called_interior():
    study = lifelaws.simulate(EGNH.model, EGNH.truth, 50, 40, optimiser=["converged", "Nelder-Mead", "BFGS"])
    fits = dict(list(study.replicates.groupby("optimiser")))
    for name in CUSTOMARY:
        own, row = fits[name], study.summary.query("optimiser == @name and parameter == 'lam'").iloc[0]
        returned = own[own.status != "failed"]
        lost = fits["converged"].loglik.to_numpy() - own.loglik.to_numpy()
        assert set(own.status) <= {"stopped", "exhausted", "failed"}
        assert (row.n_interior, row.n_stopped + row.n_exhausted) == (0, len(returned))
        assert row.rmse == pytest.approx(np.sqrt(np.mean((returned.lam - 1) ** 2)))
        assert np.isnan(row.coverage)
        np.testing.assert_array_equal(own.loglik_lost, lost)
        assert row.loglik_lost == pytest.approx(np.nanmean(lost))
        assert row.short == pytest.approx(np.mean(lost[~np.isnan(lost)] > 0.01))
    first = fits["nelder_mead"].iloc[0]
    times = Scenario(EGNH.model, EGNH.truth, 50).samples(0, range(1)).times[0]
    dist = lifelaws.model(EGNH.model)(**first[list(EGNH.truth)])
    assert first.loglik == pytest.approx(dist.logpdf(times).sum())
    assert "wherever it stopped" in repr(study)


def test_bfgs_fails_where_its_differences_leave_the_domain():
    study = lifelaws.simulate("exponential", {"rate": 0.0012}, 10, 40, optimiser=["converged", "bfgs"])
    best, own = (fits.reset_index() for _, fits in study.replicates.groupby("optimiser", sort=False))
    failed = own.status == "failed"
    assert 0 < failed.sum() == study.summary.n_failed[1] < 40
    assert own.loc[failed, ["rate", "loglik", "loglik_lost"]].isna().all(axis=None)
    assert study.summary["mean"][1] == pytest.approx(own.rate[~failed].mean())
    assert (best.status == "interior").all()


def test_on_a_regular_law_the_optimisers_agree():
    table = lifelaws.simulate(
        "weibull", WEIBULL, 50, 50, optimiser=["converged", *CUSTOMARY], fixed="scale", at={"hazard": 2}
    ).summary
    for _, rows in table.groupby("parameter"):
        np.testing.assert_allclose(rows.rmse, rows.rmse.iloc[0], rtol=5e-3)
    assert table.max_loglik_lost.max() < 0.01


@pytest.mark.parametrize("optimiser", CUSTOMARY)
def test_results_do_not_depend_on_the_blocks(optimiser):
    converged = run_replicates(EGNH, Procedure(), 3, range(6))
    whole, *parts = (
        run_customary(EGNH, Procedure(), optimiser, 3, block, converged)
        for block in (range(6), range(1), range(1, 6))
    )
    np.testing.assert_equal(joined(parts), whole)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"optimiser": "nelder"}, "Did you mean 'nelder_mead'"),
        ({"optimiser": "bfgs", "start": "search"}, "starts at the truth"),
        ({"optimiser": []}, "no optimiser"),
    ],
)
def test_bad_choices_are_refused(options, message):
    with pytest.raises(lifelaws.InputError, match=message):
        lifelaws.simulate("weibull", WEIBULL, 10, **options)
