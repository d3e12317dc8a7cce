import mpmath as mp
import numpy as np
import pytest
import reference
from sample_laws import NAMES, member
from support import BEST_KNOWN, data, fitted

import lifelaws
from lifelaws.laws.catalogue import family
from lifelaws.laws.catalogue.relations import nesting

pytestmark = pytest.mark.xdist_group("fits")


@pytest.mark.parametrize("row", BEST_KNOWN, ids=lambda row: f"{row['dataset']}-{row['model']}")
def test_reaches_the_best_known_value(row):
    fit = fitted(row["dataset"], row["model"])
    assert fit.loglik > float(row["loglik"]) - 1e-5
    assert fit.status == "interior" or row["at_search_edge"] == "true"
    assert fit.loglik == pytest.approx(exact_loglik(fit, data(row["dataset"])), abs=1e-6)


def exact_loglik(fit, times):
    """Beta-generated densities are written out, as their boundary fits would need 10^5 digits in the CDF."""
    with mp.workdps(400):
        v = {name: mp.mpf(value) for name, value in fit.params.items()}

        def beta_gompertz(x):
            cumulative = v["alpha"] / v["beta"] * mp.expm1(v["beta"] * x)
            kernel = (v["p"] - 1) * mp.log1p(-mp.exp(-cumulative)) - v["lam"] * cumulative
            return mp.log(v["alpha"]) + v["beta"] * x + kernel - mp.log(mp.beta(v["p"], v["lam"]))

        def beta_generalized_exponential(x):
            log_base = mp.log(-mp.expm1(-v["lam"] * x))
            kernel = (v["alpha"] * v["a"] - 1) * log_base + (v["b"] - 1) * mp.log1p(
                -mp.exp(v["alpha"] * log_base)
            )
            return mp.log(v["alpha"] * v["lam"]) - v["lam"] * x + kernel - mp.log(mp.beta(v["a"], v["b"]))

        direct = {f.__name__: f for f in (beta_gompertz, beta_generalized_exponential)}.get(fit.model)
        if direct:
            return float(sum(direct(mp.mpf(x)) for x in times))
    return sum(reference.logs(fit.model, x, fit.params, 320)[0] for x in times)


def test_the_far_mode_of_exponentiated_nh():
    fit = fitted("repair_times", "exponentiated_nh")
    assert (fit.status, fit.loglik) == ("interior", pytest.approx(-89.384, abs=1e-3))
    assert 1e19 < fit.params["lam"] < 1e21
    assert set(fit.weak) == {"lam", "beta"}
    assert fit.intervals(method="wald").loc["lam", ["lower", "upper"]].isna().all()


def test_a_remote_spike_is_disclosed():
    assert "spike on the failure at 0.55" in fitted("glass_fibres", "mcdonald_gompertz").message


@pytest.mark.parametrize("name", ["glass_fibres", "kevlar", "yarn"])
@pytest.mark.thorough
def test_no_model_scores_below_one_it_contains(name):
    models = [
        "exponential",
        "weibull",
        "gompertz",
        "nadarajah_haghighi",
        "exponentiated_exponential",
        "generalized_gompertz",
        "beta_gompertz",
        "gompertz_poisson",
        "exponentiated_nh",
        "exponentiated(weibull)",
        "exponentiated_generalized_nh",
    ]
    pairs = [(a, b) for a in models for b in models if a != b and nesting(family(a), family(b))]
    assert len(pairs) > 20
    assert [(a, b) for a, b in pairs if fitted(name, a).loglik < fitted(name, b).loglik - 1e-5] == []


@pytest.mark.parametrize("name", [name for name in NAMES if "shifted" not in name])
@pytest.mark.thorough
def test_the_search_is_no_worse_than_a_start_at_the_truth(name):
    dist = member(name, 6)
    times = dist.rvs(80, random_state=2)
    fit, local = lifelaws.fit(times, name), lifelaws.fit_many([times], name, dist.params).iloc[0]
    assert fit.status != "failed"
    assert fit.loglik >= dist.logpdf(times).sum()
    assert fit.loglik > local.loglik - 1e-3 or local.status == "unbounded"


@pytest.mark.parametrize("factor", [1e-12, 1e-6, 1e6, 1e12])
@pytest.mark.parametrize(
    "name", ["gompertz", "marshall_olkin_gompertz", "lognormal", "lomax", "exponentiated_generalized_nh"]
)
def test_units_do_not_matter(name, factor):
    plain, scaled = fitted("glass_fibres", name), lifelaws.fit(data("glass_fibres") * factor, name)
    assert (scaled.status, scaled.limit) == (plain.status, plain.limit)
    assert scaled.loglik + 63 * np.log(factor) == pytest.approx(plain.loglik, abs=1e-6)
    assert scaled.dist.ppf([0.1, 0.9]) / factor == pytest.approx(plain.dist.ppf([0.1, 0.9]), rel=1e-5)


def test_a_large_sample_is_fitted_on_all_its_points():
    from scipy import stats

    times = lifelaws.model("weibull")(shape=1.7, scale=3).rvs(30_000, random_state=1)
    event = times < 4
    fit = lifelaws.fit(np.minimum(times, 4), "weibull", event)
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(np.minimum(times, 4), ~event), floc=0
    )
    assert list(fit.params.values()) == pytest.approx([shape, scale], rel=1e-4)


def test_fit_many_rows_do_not_depend_on_each_other():
    truth = {"alpha": 1.7, "lam": 1, "beta": 1, "gamma": 2}
    samples = lifelaws.model("exponentiated_generalized_nh")(**truth).rvs((30, 200), random_state=1)
    together = lifelaws.fit_many(samples, "exponentiated_generalized_nh", start=truth)
    assert list(together.columns) == [*truth, "loglik", "status"]
    assert set(together.status) == {"interior", "boundary"}
    for i in (0, 7, 29):
        assert (
            lifelaws.fit_many(samples[[i]], "exponentiated_generalized_nh", truth)
            .iloc[0]
            .equals(together.iloc[i])
        )


def test_fit_many_without_a_start_is_the_global_search():
    samples = lifelaws.model("weibull")(shape=1, scale=1).rvs((6, 30), random_state=1)
    singly = [lifelaws.fit(row, "gompertz") for row in samples]
    together = lifelaws.fit_many(samples, "gompertz")
    assert list(together.status) == [fit.status for fit in singly]
    assert list(together.loglik) == pytest.approx([fit.loglik for fit in singly], abs=1e-9)
