"""Every mistake in one message, none that only follows from another, and the stated limits."""

import re

import pytest
import yaml
from support import ROOT

from lifelaws.errors import InputError
from lifelaws.io.yaml_files import read_yaml
from lifelaws.pipeline.config.validation import validated
from lifelaws.pipeline.jobs import plan
from lifelaws.pipeline.jobs.build import make_plan

YARN = "data/raw/yarn.csv"


@pytest.fixture(autouse=True)
def in_the_project(monkeypatch):
    monkeypatch.chdir(ROOT)


def faulty_keys(text):
    with pytest.raises(InputError) as refusal:
        validated(yaml.safe_load(text))
    return sorted(re.findall(r"^(?:config:|  -) ([\w.\[\]]+): ", str(refusal.value), re.MULTILINE))


def test_mistakes_of_every_section_come_together():
    text = """
    sead: 1
    level: 2
    figures: {dip: 3, width: 100}
    papers: [gp, egn]
    laws:
      falling: {cdf: exp(-a*x), parameters: [a]}
      misspelt: {cfd: 1 - exp(-a*x), parameters: [a]}
      sound: {cumhazard: a*x, parameters: [a]}
    datasets: {gone: data/gone.csv, odd: {file: a.csv, colum: b}}
    studies:
      - name: ../up
        data: [gone, data/absent.csv]
        models: [weibul, falling, misspelt, sound, gama]
        printed: absent.csv
      - name: b
        simulations:
          - {model: weibull, truth: {shape: -1, scale: 1}, n: 1, replicats: 5}
          - {model: weibull, truth: {shape: 1, scale: 1}, n: 9, fixed: rate, optimisers: bfgs, start: search}
      - {name: B}
    """
    expected = """
    sead level figures.dip figures.width papers[1] replication.gp laws.falling laws.misspelt.cfd
    datasets.gone.file datasets.odd.colum studies[0].name studies[0].data[1] studies[0].models[0]
    studies[0].models[4] studies[0].printed studies[1].simulations[0].truth studies[1].simulations[0].n[0]
    studies[1].simulations[0].replicats studies[1].simulations[1].fixed studies[1].simulations[1].optimisers
    studies[2] studies[2].name
    """
    assert faulty_keys(text) == sorted(expected.split())


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (f"studies: {{name: a, dta: {YARN}, estimators: mps}}", "studies[0].dta"),
        (f"studies: {{nam: a, data: {YARN}}}", "studies[0].nam"),
        ("{datasets: 3, studies: {name: a, data: mine}}", "datasets"),
        ("{datasets: {mine: {fil: a.csv}}, studies: {name: a, data: mine}}", "datasets.mine.fil"),
        ("{dataset: {mine: a.csv}, studies: {name: a, data: mine}}", "dataset"),
        (
            f"{{laws: {{g: {{generator: 2*G}}}}, studies: {{name: a, data: {YARN}, models: g(gamma)}}}}",
            "laws.g",
        ),
        ("studies: [3]", "studies[0]"),
    ],
)
def test_one_mistake_is_told_once(text, key):
    assert faulty_keys(text) == [key]


def nested(first, wrapped, levels):
    lines = [f"k{i}: &k{i} " + wrapped.replace("@", f"*k{i - 1}") for i in range(1, levels)]
    return "\n".join([f"k0: &k0 {first}", *lines])


ABSURD_YAML = {
    "lists": (nested("[1]", "[@, @, @, @, @, @]", 20), "200,000 values"),
    "merges": (nested("{a: 1}", "{<<: [@, @, @, @]}", 20), "200,000 values"),
    "texts": (nested("x" * 9000, "[@, @, @, @, @, @]", 6), "5,000,000 characters"),
    "chain": (nested("[1]", "[@]", 60), "50 deep"),
    "circle": ("a: &a [*a]", "50 deep"),
    "brackets": ("a: " + "[" * 2000 + "]" * 2000, "line 1: .* 50 deep"),
}


@pytest.mark.parametrize("name", ABSURD_YAML)
def test_absurd_yaml_is_refused_by_a_stated_limit(tmp_path, name):
    text, limit = ABSURD_YAML[name]
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match=f"c.yaml.*{limit}, which is the limit"):
        read_yaml(tmp_path / "c.yaml")


def test_aliases_work_and_are_counted_whoever_read_them(tmp_path):
    (tmp_path / "c.yaml").write_text("a: &a {x: 1}\nb: {<<: *a, y: 2}")
    assert read_yaml(tmp_path / "c.yaml")["b"] == {"x": 1, "y": 2}
    with pytest.raises(InputError, match="200,000 values"):
        validated(yaml.safe_load(ABSURD_YAML["lists"][0]))


def simulating(copies=1, block_size=2500, **keys):
    design = {"model": "weibull", "truth": {"shape": 2, "scale": 1}, "n": 20} | keys
    return {
        "block_size": block_size,
        "studies": [{"name": f"s{i}", "simulations": design} for i in range(copies)],
    }


def typed(formula):
    return {"laws": {"deep": {"cumhazard": formula, "parameters": ["a"]}}}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            simulating(n=[*range(10, 18)], replicates=10**7),
            "replicates: .* 80,000,000 fits; the limit is 50,",
        ),
        (simulating(6, replicates=10**7), "60,000,000 fits in all"),
        (simulating(block_size=1, replicates=10**6), "block_size: .* the limit is 20,000 jobs"),
        (simulating(n=[*range(10, 900)], truth={"shape": [*range(1, 50)], "scale": 1}), "20,000 jobs"),
        (simulating(n=[*range(10, 5000)]), "the limit is 1,000"),
        (simulating(model="beta(" * 2000 + "weibull" + ")" * 2000), "the limit is 4"),
        (typed("(" * 2000 + "a*x" + ")" * 2000), "limit"),
        (typed("-" * 500 + "a*x"), "limit"),
    ],
)
def test_an_absurd_plan_is_refused_by_a_stated_limit(settings, message):
    with pytest.raises(InputError, match=message):
        validated(settings)


def test_the_count_of_jobs_is_that_of_the_plan(monkeypatch):
    settings = simulating(
        block_size=40, n=[20, 30], replicates=90, customary_replicates=50, optimisers=["bfgs", "converged"]
    )
    made = make_plan(settings)
    assert made.config.studies[0].simulations[0].job_count(40) == len(made.of("simulate")) == 10
    monkeypatch.setattr(plan, "MOST_JOBS", 12)
    with pytest.raises(InputError, match="more than 12 jobs"):
        make_plan(settings)


def test_a_character_in_two_escapes_is_read_whole_and_half_of_one_is_refused(tmp_path):
    file = tmp_path / "config.json"
    file.write_text('{"title": "\\ud835\\udefc"}')
    assert read_yaml(file) == {"title": "\U0001d6fc"}
    file.write_text('seed: 1\ntitle: "\\ud835"')
    with pytest.raises(InputError, match=r"line 2: .* half a character"):
        read_yaml(file)
