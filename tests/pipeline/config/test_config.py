import re

import pytest
from support import ROOT

from lifelaws.errors import InputError
from lifelaws.io.datasets import DataSource, ingest, provenance
from lifelaws.io.reading import OPTIONS
from lifelaws.io.yaml_files import read_yaml
from lifelaws.pipeline.config.data import Dataset
from lifelaws.pipeline.config.field_types import Section
from lifelaws.pipeline.config.validation import validated
from lifelaws.pipeline.jobs.build import make_plan
from lifelaws.replication.registry import PAPERS


@pytest.fixture
def settings(monkeypatch):
    monkeypatch.chdir(ROOT)
    return read_yaml("config.yaml")


def test_the_default_plan_has_every_table_figure_and_replicate(settings):
    plan = make_plan(settings)
    for pattern in (r"table\d\.tex", r"corrected/table\d\.csv", r"figure\d[ab]?\.pdf"):
        assert (
            sum(bool(re.fullmatch(rf"results/papers/\w+/{pattern}", output)) for output in plan.outputs) == 17
        )
    for model, count in (("exponentiated_generalized_nh", 60_000), ("gompertz_poisson", 25_000)):
        blocks = [
            job.settings["replicates"]
            for job in plan.of("simulate")
            if job.settings["scenario"]["model"] == model and job.settings["optimiser"] == "converged"
        ]
        assert sum(stop - start for start, stop in blocks) == count


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("sead", 1, "sead: unknown key. Did you mean 'seed'?"),
        ("seed", -1, "seed: must be greater than or equal to 0"),
        ("seed", True, "seed: expected a number"),
        ("format", 2, "format: this lifelaws reads format 1"),
        ("figures.dip", 1, "figures.dip: unknown key. Did you mean 'dpi'?"),
        ("figures", 3, "figures: expected 'key: value' lines"),
        ("papers", ["egn"], "papers[0]: unknown paper 'egn'. Did you mean 'egnh'?"),
        (
            "studies.0.models",
            ["weibul"],
            "studies[0].models[0]: unknown model 'weibul'. Did you mean 'weibull'?",
        ),
        ("studies.0.models", ["gamma", "gamma"], "listed twice"),
        ("studies.0.name", "../up", "studies[0].name: '../up' becomes part of a path"),
        (
            "studies.0.data",
            "turbocharge",
            "studies[0].data[0]: there is no file or data set 'turbocharge'. Did you mean 'turbocharger'?",
        ),
        (
            "studies.0.simulations.0.censoring",
            {"type": "type1", "fraction": 0.2},
            "simulations[0].estimators: 'mps'",
        ),
        ("studies.0.simulations.0.estimators", ["mpss"], "Did you mean 'mps'?"),
        ("studies.0.properties.0.measures", ["renyi"], "measures[0]: the property 'renyi' takes 1"),
        (
            "replication.gp.simulation.truth.lam",
            -2,
            "replication.gp.simulation.truth: lam = -2 is impossible",
        ),
        ("replication.gld.comparisons.kevlar.data", "kevler", "Did you mean 'kevlar'?"),
        ("replication.gld.comparisons.kevlar.models", ["lindley"], "the paper's own model"),
        (
            "replication.egnh.hazards.curves.2.gamma",
            2,
            "curves[2].shape_is: this curve is increasing over the range drawn, not bathtub",
        ),
        (
            "laws",
            {"own": {"cdf": "exp(-a*x)", "parameters": ["a"]}},
            "laws.own: the formula is not a distribution",
        ),
    ],
)
def test_one_message_names_the_key_and_the_cause(settings, path, value, message):
    *parents, last = [int(key) if key.isdigit() else key for key in path.split(".")]
    section = settings
    for key in parents:
        section = section[key]
    section[last] = value
    with pytest.raises(InputError, match=re.escape(message)):
        validated(settings)


def test_numbers_may_arrive_as_text():
    assert validated({"seed": "7", "level": "9e-1"}).level == 0.9


@pytest.mark.parametrize(
    ("text", "message"),
    [("seed: 1\nseed: 2", "line 2: the key 'seed' stands twice"), ("a: [1\nb: 2", "line 2")],
)
def test_broken_yaml_names_its_line(tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_yaml(tmp_path / "c.yaml")


DATA_CHECKS = {
    known.name: (known.size, known.total)
    for paper in PAPERS.values()
    for data in paper.comparisons.values()
    for known in filter(None, (data.used, data.correct))
}


@pytest.mark.parametrize("name", DATA_CHECKS)
def test_raw_data_match_their_checksums_and_published_sums(name):
    file = str(ROOT / f"data/raw/{name}.csv")
    record = ingest(DataSource(name, file, **provenance(file)))
    assert (len(record.times), sum(record.times)) == pytest.approx(DATA_CHECKS[name])
    assert record.source and record.unit
    with pytest.raises(InputError, match="does not match its checksum"):
        ingest(DataSource(name, file, sha256="0"))


def test_the_docs_list_every_key_and_output():
    reference = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
    outputs = (ROOT / "docs/outputs.md").read_text(encoding="utf-8")
    sections = Section.__subclasses__()
    assert [key for section in sections for key in section.model_fields if f"`{key}`" not in reference] == []
    assert set(OPTIONS) <= set(Dataset.model_fields)
    assert [
        stem
        for name, paper in PAPERS.items()
        for stem in (*paper.tables, *paper.figures)
        if f"`{name}/{stem}`" not in outputs
    ] == []


def test_a_study_with_a_papers_scenario_still_measures_profiles(settings):
    design = settings["replication"]["gp"]["simulation"]
    settings.update(papers=["gp"], studies=[{"name": "again", "simulations": [design | {"replicates": 20}]}])
    for replicates in (20, 5000):
        design["replicates"] = replicates
        plan = make_plan(settings)
        profiled = {job.outputs[0]: job.settings["profiles"] for job in plan.of("simulate")}
        paper, study = ({profiled[block] for block in job.inputs} for job in plan.of("summarise"))
        assert (paper, study) == ({False}, {True})
