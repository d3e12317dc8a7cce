from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from lifelaws.errors import InputError
from lifelaws.inference.diagnose.optima import Optimum
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.entry import Entry
from lifelaws.inference.fitting import fit_sample
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.records import fitted_record
from lifelaws.inference.samples import Samples
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import write_record
from lifelaws.laws.catalogue import family
from lifelaws.pipeline.jobs.build import make_plan
from lifelaws.plots.diagnostics import plot
from lifelaws.render.numbering import numbered
from lifelaws.study.comparison import Comparison
from lifelaws.study.conclusion import Conclusion
from lifelaws.study.figures import fits as fit_figures
from lifelaws.study.layout import ComparisonPaths
from lifelaws.study.naming import Look, Naming
from lifelaws.study.other_estimators import other_fit
from lifelaws.study.prose import descriptions, fit_results
from lifelaws.study.prose.methods import methods_section
from lifelaws.study.prose.models import law_blocks
from lifelaws.study.tables.data_summary import summary_values
from lifelaws.study.tables.fits import comparison_tables

TIMES = np.round(stats.weibull_min(2.5, scale=4).ppf(np.arange(1, 31) / 31), 2).tolist()


def compared(times=TIMES, event=None, models=("weibull",), **more):
    data = DataRecord("d", "Data", "Time", None, None, "all", [], times, event or [1] * len(times), **more)
    return Comparison(data, [fitted_record(family(m), Samples.from_data(data.data), 0.95) for m in models])


@pytest.fixture(scope="module")
def plain():
    return compared(models=("weibull", "lognormal", "exponential"))


def table(comparison, name):
    return comparison_tables("d", comparison)[f"d_{name}"]


def cited(comparison):
    return "".join(methods_section([comparison], []))


def test_counted_data_are_summarised_as_the_expanded_data():
    times, count = [1.0, 2.5, 4.0, 7.0], [3, 1, 4, 2]
    found, expanded = summary_values(compared(times, models=(), count=count)), np.repeat(times, count)
    quartiles = [found[name] for name in ("lower_quartile", "median", "upper_quartile")]
    assert quartiles == pytest.approx(np.quantile(expanded, [0.25, 0.5, 0.75]))
    assert [found[name] for name in ("n", "mean", "sd", "skewness", "kurtosis")] == pytest.approx(
        [10, expanded.mean(), expanded.std(ddof=1), stats.skew(expanded), stats.kurtosis(expanded) + 3]
    )


def test_a_billion_inspected_units_get_turnbull_and_the_reason_for_what_is_left_out():
    one = compared([5, 10, 15, 15], [1, 1, 1, 0], lower=[0, 5, 10, 15], count=[40, 200, 500, 10**9])
    figures = fit_figures.comparison_figures("d", one)
    (panel,) = figures["d_kaplan_meier"].panels
    assert panel.series[0].label == "Turnbull" and panel.ylim[0] > 0.999
    assert panel.series[0].y[-1] == pytest.approx(1 - 740 / (10**9 + 740), abs=1e-12)
    assert "left out" in figures["d_ttt"].caption
    assert "classical tables do not apply" in table(one, "goodness").markdown()
    assert "number of units" in table(one, "ranking").markdown()
    assert "turnbull1976" in cited(one) and "kaplan1958" not in cited(one) and "chen1995" not in cited(one)


def test_with_late_entry_fits_are_drawn_given_survival_to_the_first_entry():
    one = compared(TIMES[8:], entry=[2.0] * len(TIMES[8:]))
    fitted = fit_figures.cdf(one).panels[0].series[1]
    law = stats.weibull_min(one.fits[0].params["shape"], scale=one.fits[0].params["scale"])
    assert fitted.y == pytest.approx(1 - law.sf(fitted.x) / law.sf(2), abs=1e-9)
    assert "given survival to 2" in fit_figures.density(one).caption


def test_a_boundary_fit_shows_its_local_maximum_and_a_non_regular_leader_names_a_regular_fit(plain):
    first, *others = plain.fits
    local = Optimum({"shape": 1.25, "scale": 3.5}, first.loglik - 2, Status.INTERIOR, {"shape": 0.125}, {})
    odd = replace(first, status=Status.BOUNDARY, non_regular=True, optima=[local])
    odd = replace(odd, profile_pieces={"shape": [(1.0, 2.0), (3.0, np.inf)]})
    one = replace(plain, fits=[odd, *others])
    estimates, ranking = table(one, "estimates"), table(one, "ranking")
    assert estimates.rows[0][0] == r"Weibull$^{\mathrm{b,n}}$"
    assert estimates.rows[0][5] == r"(1.000, 2.000) $\cup$ (3.000, $\infty$)"
    assert estimates.rows[2][:4] == ["Weibull, local maximum", r"$\alpha$", "1.250", "0.1250"]
    assert ranking.rows[1][:2] == ["–", "Weibull, local maximum"]
    assert ranking.rows[1][4] == f"{first.aic + 4:.2f}"
    assert len(estimates.records) == 5 and len(ranking.records) == 3
    assert "the best regular fit is Lognormal" in " ".join(fit_results.verdict(Conclusion(one)))


def test_labels_symbols_and_digits_reach_what_is_read_and_not_the_csv(plain, tmp_path):
    paths = ComparisonPaths(str(tmp_path / "data.json"), [str(tmp_path / "fit.json")])
    write_record(paths.data, plain.data)
    write_record(paths.fits[0], plain.fits[0])
    look = Look({"weibull": Naming("W_$2", {"shape": "kappa"})}, digits=2)
    own, usual = (table(Comparison.load(paths, *more), "estimates") for more in ([look], []))
    assert own.rows[0][:3] == [r"W_\$2", r"$\kappa$", f"{plain.fits[0].params['shape']:.1f}"]
    assert repr(own.records) == repr(usual.records)
    formulas = numbered("\n\n".join(law_blocks(family("weibull"), look)), tmp_path)
    assert r"\kappa" in formulas and r"\alpha" not in formulas and "Inverting [(1)]" in formulas


def test_the_classical_ks_p_value_stands_beside_the_bootstrap_one(plain):
    fit = plain.fits[0]
    resampled = {"ks_p_bootstrap": 0.002, "ks_p_bootstrap_is_bound": 1}
    row = table(replace(plain, fits=[replace(fit, goodness=fit.goodness | resampled)]), "goodness").rows[0]
    classical = stats.kstest(TIMES, stats.weibull_min(fit.params["shape"], scale=fit.params["scale"]).cdf)
    assert row[1:4] == [f"{classical.statistic:.4f}", f"{classical.pvalue:.3f}", r"$\leq 0.002$"]


def test_vuong_sets_the_leader_against_non_nested_rivals_only(plain):
    assert [(row["first"], row["second"]) for row in table(plain, "vuong").records] == [
        ("weibull", "lognormal")
    ]


def test_estimators_stand_side_by_side_or_say_why_not(plain):
    def with_mps(one):
        return replace(one, others={"mps": [other_fit(Entry("weibull"), one.sample, "mps", 0.95)]})

    found = table(with_mps(plain.of(["weibull"])), "estimators")
    expected = stats.fit(stats.weibull_min, TIMES, {"c": (1, 5), "scale": (2, 6)}, method="mse").params
    assert found.header[2:] == ["MLE", "MPS"]
    assert [row["estimate"] for row in found.records[2:]] == pytest.approx([expected.c, expected.scale], 5e-3)
    censored = table(with_mps(compared(event=[1] * 29 + [0])), "estimators")
    assert censored.header[2:] == ["MLE"] and "complete samples only" in censored.markdown()


@pytest.mark.parametrize(
    ("law", "shape"),
    [
        (stats.weibull_min(3), "an increasing"),
        (stats.weibull_min(0.5), "a decreasing"),
        (stats.expon(), "a constant"),
        (stats.beta(0.3, 0.5), "a bathtub"),
        (stats.fisk(2.2), "rises and falls"),
    ],
)
def test_the_total_time_on_test_is_read_rightly(law, shape):
    assert shape in descriptions.ttt(compared(law.ppf(np.arange(1, 1001) / 1001).tolist(), models=()))


def test_a_fit_plots_without_pyplot():
    canvas = plot(
        fit_sample(PlainModel(family("exponential")), Samples.from_data(compared(models=()).data.data))
    )
    assert [axes.get_title() for axes in canvas.axes] == ["P-P", "Q-Q", "Hazard", ""]
    assert canvas.canvas.manager is None and canvas._repr_png_().startswith(b"\x89PNG")


def planned(top=None, **study):
    study = {"name": "s", "data": {"values": "1 2 3 5 8"}, "models": ["weibull", "gamma"]} | study
    return {key: job.digest for key, job in make_plan({"studies": [study]} | (top or {})).jobs.items()}


def test_names_and_digits_rerun_no_fit_and_only_the_figures_that_show_them():
    more = {"estimators": ["mle", "ad"], "bootstrap_intervals": True}
    before = planned(**more)

    def changed(after):
        return {key for key in before if before[key] != after[key] and key[0] not in ("index", "archive")}

    words = {("tables", "study_s"), ("study_report", "s")}
    assert changed(planned({"tables": {"digits": 6}}, **more)) == words
    named = planned(models=[{"model": "weibull", "label": "W", "symbols": {"shape": "k"}}, "gamma"], **more)
    drawn = {("figures", "study_s-fits-data"), ("figures", "study_s-diagnostics-data-weibull")}
    assert changed(named) == words | drawn


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"models": [{"model": "weibull", "symbols": {"shap": "k"}}]}, "symbols.*shap"),
        ({"models": ["weibull", {"model": "weibull", "label": "W"}]}, "listed twice"),
        ({"models": [{"model": m, "label": "W"} for m in ("weibull", "gamma")]}, "two models have the label"),
        ({"models": [{"model": "weibull", "fixed": {"shap": 2}}]}, "fixed.*shap"),
        ({"models": [{"model": "weibull", "fixed": {"shape": -2}}]}, "fixed.*impossible"),
        ({"models": [{"model": "exponential", "fixed": {"rate": 2}}]}, "nothing is left"),
        ({"models": [{"model": "weibull", "fixed": {"shape": v}} for v in (2, 2.0)]}, "listed twice"),
        ({"models": ["weibul"]}, "weibull"),
        ({"estimators": ["mse"]}, "unknown estimator"),
        ({"bootstrap_intervals": "many"}, "bootstrap_intervals"),
        (
            {
                "models": [{"model": "exponential", "label": "A"}],
                "shapes": [{"model": "exponential", "label": "B", "grid": {"rate": 1}}],
            },
            "already has the label",
        ),
    ],
)
def test_a_mistake_in_the_new_keys_is_named(study, message):
    with pytest.raises(InputError, match=message):
        planned(**study)
