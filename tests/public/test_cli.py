import json
import math
import re
import shlex

import pytest
from support import ROOT

import lifelaws
from lifelaws.cli import main

YARN = str(ROOT / "data/raw/yarn.csv")


def test_fit_as_json(capsys):
    assert (
        main(["fit", YARN, "--model", "shifted_weibull", "--model", "exponentiated_exponential", "--json"])
        == 0
    )
    first, second = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert (first["model"], first["status"], first["n"]) == ("exponentiated_exponential", "interior", 25)
    assert (first["loglik"], first["params"]["alpha"]) == pytest.approx((-152.49049, 1.86568), abs=1e-5)
    assert (second["status"], second["rank"]) == ("unbounded", None)


def test_fit_says_what_it_read_and_writes_its_tables(tmp_path, capsys):
    (tmp_path / "d.txt").write_text("12 15+ 3.5 8 22+ 9 14 6")
    assert (
        main(
            [
                "fit",
                str(tmp_path / "d.txt"),
                "-m",
                "weibull",
                "-m",
                "exponential",
                "--out",
                str(tmp_path / "out"),
            ]
        )
        == 0
    )
    assert "n = 8, 6 events" in capsys.readouterr().out
    assert "KS p-value" in (tmp_path / "out/data_goodness.md").read_text()
    assert (tmp_path / "out/data_kaplan_meier.pdf").is_file()


@pytest.mark.parametrize(
    ("content", "options", "code", "message"),
    [
        ("time\n1\n0\n2", [], 2, r"d\.csv.*3.*0"),
        ("time\n1\n2", ["-m", "weibul"], 2, "Did you mean 'weibull'"),
        ("time\n1\n2+", ["--method", "ad"], 2, "complete samples only"),
        ("time\n2\n2", ["-m", "weibull"], 1, "^$"),
    ],
)
def test_exit_codes(tmp_path, capsys, content, options, code, message):
    (tmp_path / "d.csv").write_text(content)
    assert main(["fit", str(tmp_path / "d.csv"), *options]) == code
    assert re.search(message, capsys.readouterr().err)


def test_fit_asks_about_a_column_and_then_counts_its_units(tmp_path, capsys):
    (tmp_path / "d.csv").write_text("hours,state,n\n50,F,2\n120,F,1\n200,S,7")
    command = ["fit", str(tmp_path / "d.csv"), "-m", "exponential", "--json"]
    assert main(command) == 2
    assert "--count-column n" in capsys.readouterr().err
    assert main([*command, "--count-column", "n"]) == 0
    output = capsys.readouterr()
    assert "n = 10 units in 3 rows, 3 events, 7 censored" in output.err
    assert json.loads(output.out)[0]["loglik"] == pytest.approx(3 * math.log(3 / 1620) - 3)


def test_simulate_matches_python(capsys):
    assert (
        main(
            [
                "simulate",
                "weibull",
                "shape=2",
                "scale=1",
                "-n",
                "20",
                "--replicates",
                "50",
                "--seed",
                "3",
                "--json",
            ]
        )
        == 0
    )
    expected = lifelaws.simulate("weibull", {"shape": 2, "scale": 1}, 20, 50, 3).summary
    assert [row["bias"] for row in json.loads(capsys.readouterr().out)] == list(expected.bias)


def test_models_lists_own_laws(tmp_path, capsys):
    (tmp_path / "c.yaml").write_text("laws: {mine: {cumhazard: a*x^3, parameters: [a]}}")
    assert main(["models", "--config", str(tmp_path / "c.yaml")]) == 0
    assert re.search(r"mine +a > 0", capsys.readouterr().out)


def test_new_never_overwrites(tmp_path):
    assert main(["new", str(tmp_path / "p")]) == 0
    assert (tmp_path / "p/Snakefile").read_bytes() == (ROOT / "Snakefile").read_bytes()
    assert main(["new", str(tmp_path / "p")]) == 2


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/laws.md"])
def test_the_examples_in_the_docs_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text, namespace = (ROOT / page).read_text(), {}
    blocks = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, namespace)
        for expression, shown in re.findall(r"^(\S[^=\n]*?)  # (-?[\d.]+|'\w+')$", block, re.MULTILINE):
            value = eval(expression, namespace)
            assert (value if shown[0] == "'" else round(value, len(shown.partition(".")[2]))) == eval(shown)
    for command in re.findall(r"^lifelaws ((?:fit data|simulate|models)[^#\n]*)", text, re.MULTILINE):
        assert main(shlex.split(command)) == 0
