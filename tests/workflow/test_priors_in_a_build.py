import shutil
import subprocess
import sys

import pytest
from support import ROOT, Project

from lifelaws.io.artifacts import read_csv

PRIOR = {"rate": "gamma(shape=2, rate=1)"}


def test_a_study_without_priors_loads_nothing_of_the_sampler():
    program = (
        "import sys, lifelaws.study.report\n"
        "from lifelaws.pipeline.jobs.build import make_plan\n"
        "make_plan({'papers': [], 'studies': [{'name': 's', 'data': [1, 2, 3, 5], 'models': 'weibull'}]})\n"
        "print([name for name in sys.modules if 'inference.bayes' in name or 'arviz' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).strip() == "[]"


@pytest.mark.thorough
def test_priors_are_cached_and_rerun_exactly(tmp_path):
    design = {"model": "exponential", "truth": {"rate": 1}, "n": 10, "replicates": 6}
    study = {"name": "s", "data": [1, 2, 3, 5, 8], "models": [{"model": "exponential", "priors": PRIOR}]}
    study["simulations"] = [design | {"estimators": "bayes", "priors": PRIOR}]
    project = Project.create(tmp_path)
    project.configure(lambda config: config.update(papers=[], bootstrap=0, studies=[study]))

    def shown():
        return {name: one for name, one in project.results().items() if name.startswith("results/studies")}

    project.run(cores=2)
    first, rows = shown(), read_csv(tmp_path / "results/studies/s/simulation1_accuracy.csv")
    assert [(row["estimator"], row["loss"]) for row in rows] == [("mle", ""), ("bayes", "squared")]
    assert r"\mathrm{Gamma}(2, 1)" in project.read("results/studies/s/chapter.tex")

    project.configure(lambda config: config["studies"][0].update(losses=["linex(1)"]))
    assert not [rule for rule in project.run("-n") if rule.startswith(("fit", "posterior", "simulate"))]

    project.configure(lambda config: config.update(block_size=4, studies=[study]))
    for folder in ("posteriors", "replicates"):
        shutil.rmtree(tmp_path / "results/cache" / folder)
    assert project.run(cores=1)["simulate"] == 4
    assert shown() == first
