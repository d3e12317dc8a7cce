"""Priors in a study: what is stored, what is printed, and what is withheld."""

import math
from dataclasses import replace

import pytest
from scipy import stats
from support import ROOT

from lifelaws.errors import InputError
from lifelaws.inference.bayes.estimates import OfFunction
from lifelaws.inference.bayes.losses import parse_losses
from lifelaws.inference.bayes.notes import PosteriorStatus, Reason, Remark
from lifelaws.inference.bayes.priors import parse_prior
from lifelaws.inference.bayes.records import marginal, posterior_record
from lifelaws.inference.bayes.sampled import sample_posterior
from lifelaws.inference.bayes.sensitivity import reweighted
from lifelaws.inference.bayes.stored import StoredPosterior, stored_posterior
from lifelaws.inference.entry import Entry
from lifelaws.inference.models.building import model_and_sample
from lifelaws.io.artifacts import to_json
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import read_record, to_plain, write_record
from lifelaws.pipeline.config.validation import validated
from lifelaws.pipeline.jobs.build import make_plan
from lifelaws.study.bayes import findings
from lifelaws.study.bayes.estimates import entry_estimates
from lifelaws.study.bayes.figures import chains_and_densities
from lifelaws.study.bayes.posteriors import Posteriors, Shown
from lifelaws.study.bayes.tables import posterior_tables
from lifelaws.study.comparison import Comparison
from lifelaws.study.conclusion import Conclusion

TIMES, EVENT = [0.4, 0.9, 1.3, 1.7, 2.2, 2.9, 3.1, 4.0, 5.5, 6.0], [1] * 8 + [0] * 2
DATA = DataRecord("d", "Data", "Time", None, None, "all", [], TIMES, EVENT)
LOSSES = ["squared", "linex(-1)", "entropy(1)"]
PRIORS = {
    "exponential": {"rate": "gamma(shape=2, rate=4)"},
    "weibull": {"shape": "gamma(shape=2, rate=1)", "scale": "gamma(shape=2, rate=0.5)"},
    "gompertz": {"alpha": "log_flat", "beta": "log_flat"},
}


@pytest.fixture(scope="module")
def comparison():
    return Comparison(DATA, [Entry(model).fitted(DATA.data, 0.95) for model in PRIORS])


@pytest.fixture(scope="module")
def stored():
    return {
        model: stored_posterior(*model_and_sample(model, {}, DATA.data), priors, {}, 0.95, 1)
        for model, priors in PRIORS.items()
    }


def shown(comparison, stored):
    entries = [entry_estimates(comparison.of([key]), one, LOSSES) for key, one in stored.items()]
    return Posteriors(comparison, [Shown(comparison, one) for one in entries])


@pytest.fixture(scope="module")
def posteriors(comparison, stored):
    return shown(comparison, stored)


def test_a_stored_posterior_gives_the_estimates_of_a_fresh_one(stored, tmp_path):
    model, sample = model_and_sample("weibull", {}, DATA.data)
    write_record(tmp_path / "p.json", stored["weibull"])
    read = read_record(StoredPosterior, tmp_path / "p.json").restored(model, sample)
    fresh = sample_posterior(model, sample, PRIORS["weibull"], seed=1)
    losses = parse_losses(LOSSES)
    records = [
        (posterior_record(one, losses, 0.95), marginal(OfFunction(one, "hazard", 1.0), losses, 0.95))
        for one in (read, fresh)
    ]
    assert len({to_json({"both": to_plain(record)}) for record in records}) == 1


def test_the_tables_have_the_closed_forms_of_an_exponential_rate(posteriors):
    rows = {
        stem: [row for row in table.records if row["model"] == "exponential"]
        for stem, table in posterior_tables("d", posteriors).items()
    }
    shape, rate = 2 + 8, 4 + sum(TIMES)
    exact = [shape / rate, -shape * math.log1p(-1 / rate), (shape - 1) / rate]
    for row, value in zip(rows["d_bayes"], exact, strict=True):
        assert abs(row["estimate"] - value) < 4 * row["mcse"] < 0.02 * value
        assert row["mle"] == pytest.approx(8 / sum(TIMES))
    row = rows["d_bayes_reliability"][0]
    assert abs(row["estimate"] - (rate / (rate + row["time"])) ** shape) < 4 * row["mcse"]
    evidence = 2 * math.log(4) + math.lgamma(shape) - shape * math.log(rate)
    assert rows["d_evidence"][0]["log_evidence"] == pytest.approx(evidence, abs=0.02)
    for row in rows["d_sensitivity"]:
        law = stats.gamma(2 * row["weight"] + 8, scale=1 / (4 * row["weight"] + sum(TIMES)))
        assert row["median"] == pytest.approx(law.median(), rel=0.015)


def test_an_estimate_that_does_not_exist_is_said_not_to(posteriors, comparison):
    table = posterior_tables("d", posteriors)["d_bayes"]
    (row,) = [row for row in table.records if (row["parameter"], row["loss"]) == ("scale", "linex(-1)")]
    assert math.isnan(row["estimate"]) and row["flaw"] == "infinite"
    assert sum(cells.count("none") for cells in table.rows) == 1
    assert "exists for LINEX" in " ".join(findings.estimates(posteriors, Conclusion(comparison)))


def test_a_posterior_that_has_not_converged_leaves_no_number(comparison, stored):
    remarks = [Remark(Reason.WALL), Remark(Reason.SEVERAL_MODES, numbers={"modes": 2})]
    doubted = replace(stored["weibull"], status=PosteriorStatus.UNRELIABLE, remarks=remarks)
    posteriors = shown(comparison, {"weibull": doubted, "gompertz": stored["gompertz"]})
    allowed = ("mle", "wald", "profile", "ess", "r_hat", "pareto_k")
    for table in posterior_tables("d", posteriors).values():
        assert "Weibull: the posterior is unreliable" in table.markdown()
        assert "Gompertz: the posterior is improper" in table.markdown()
        for row in table.records:
            numbers = [
                name for name, value in row.items() if isinstance(value, float) and not math.isnan(value)
            ]
            assert row["status"] != "converged" and all(name.startswith(allowed) for name in numbers)
    assert not any(c.isdigit() for c in " ".join(findings.findings(posteriors, Conclusion(comparison))))
    assert "modes" not in " ".join(findings.remarks(posteriors))
    figure = chains_and_densities(posteriors.entries[0])
    assert "unreliable" in figure.caption and {panel.title for panel in figure.panels} == {"Unreliable"}


def test_the_paragraphs_follow_the_evidence_and_the_shifts(posteriors, comparison):
    def changed(one, **numbers):
        estimates = replace(one.estimates, posterior=replace(one.posterior, **numbers), variants=[])
        return replace(one, estimates=estimates)

    def said(*evidences):
        entries = [
            changed(one, log_evidence=e) for one, e in zip(posteriors.entries, evidences, strict=False)
        ]
        return " ".join(findings.evidence(replace(posteriors, entries=entries), Conclusion(comparison)))

    assert "too little to choose" in said(-10, -10.5) and "AIC" not in said(-10, -10.5)
    assert "strong support" in said(-14, -10) and "puts Exponential first" in said(-14, -10)
    assert "the same evidence" in said(-10, -10.0001)

    def with_shift(share):
        one = posteriors.entries[0]
        own = one.posterior.parameters["rate"]
        median = own.median + share * (own.hpd[1] - own.hpd[0])
        variant = replace(one.estimates.variants[0], medians={"rate": median}, hpd={"rate": own.hpd})
        entry = replace(one, estimates=replace(one.estimates, variants=[variant]))
        return " ".join(findings.sensitivity(replace(posteriors, entries=[entry])))

    assert "depends on the priors" in with_shift(0.2) and "move no median" not in with_shift(0.2)
    assert "move no median" in with_shift(0.05)


@pytest.mark.parametrize("text", ["gamma(shape=2, rate=3)", "beta(a=2, b=5)", "normal(mu=1, sigma=2)"])
def test_a_weaker_prior_keeps_its_mean(text):
    prior = parse_prior(text)
    weaker = reweighted(prior, 0.25).distribution()
    assert weaker.mean() == pytest.approx(prior.distribution().mean())
    assert weaker.std() > 1.5 * prior.distribution().std()


def settings(priors=PRIORS["weibull"], entry=None, **more):
    models = [{"model": "weibull", "priors": priors, **(entry or {})}, "gamma"]
    return {"papers": [], "studies": [{"name": "s", "data": {"values": TIMES}, "models": models, **more}]}


def test_an_edit_reruns_only_what_it_touches(monkeypatch):
    monkeypatch.chdir(ROOT)
    jobs = make_plan(settings()).jobs

    def touched(config):
        others = make_plan(config).jobs.items()
        return {key[0] for key, job in others if key not in jobs or jobs[key].digest != job.digest} - {
            "index"
        }

    assert touched(settings(losses=LOSSES)) == {"bayes_estimates"}
    assert touched(settings(PRIORS["weibull"] | {"shape": "flat"})) == {"posterior", "bayes_estimates"}
    assert not any("bayes" in path or "posterior" in path for path in make_plan(settings(None)).outputs)


REGRESSION = {"data": str(ROOT / "data/raw/remission.csv"), "effects": "treatment"}


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (settings({"shape": "gamma(2, 1)", "scale": "flat"}), r"models\[0\].priors.shape: .* need names"),
        (settings({"shape": "gamma(shape=2", "rate=1)": None}), r"priors: .* put it in quotes"),
        (settings({"shape": "flat"}), r"models\[0\].priors: weibull needs a prior for scale"),
        (settings({}), r"models\[0\].priors: weibull needs a prior for shape, scale"),
        (settings({"shape": "flat", "scale": "uniform(lower=-2, upper=0)"}), r"priors: .* no chance"),
        (settings(entry={"fixed": {"shape": 2}}), r"priors: shape has a prior, and is fixed too"),
        (settings(losses=["squared", "linex"]), r"losses\[1\]: .* needs a number"),
        (settings(None, losses="squared"), r"losses: .* none has any"),
        (settings(estimators=["mle", "bayes"]), r"estimators: leave out bayes"),
        (settings(**REGRESSION), r"models\[0\].priors: .* needs a prior for time:treatment"),
    ],
)
def test_a_fault_is_a_config_error_with_its_key(config, message):
    with pytest.raises(InputError, match=message):
        validated(config)


def test_the_table_of_estimates_says_why_a_wald_limit_is_missing(posteriors):
    (gompertz,) = (one.fit for one in posteriors.entries if one.fit.model == "gompertz")
    assert not gompertz.wald["beta"][0] > 0
    table = next(one for one in posterior_tables("d", posteriors).values() if "Wald, profile" in one.header)
    (note,) = (note for note in table.notes if "Wald intervals are left" in note)
    assert note.startswith(gompertz.title)
