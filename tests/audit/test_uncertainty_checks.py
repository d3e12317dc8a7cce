"""Printed errors and limits are judged by the customary formulas, even where our own tables withhold them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from audit_trials import Case, Z
from scipy import optimize, special, stats

import lifelaws
from lifelaws.audit.number_checks import audit_fits
from lifelaws.audit.printed_fit import PrintedFit
from lifelaws.audit.verdicts import Cell
from lifelaws.data import Data
from lifelaws.inference.entry import Entry
from lifelaws.inference.samples import Samples

TIMES = stats.weibull_min(2.2, 10, 30).ppf((np.arange(30) + 0.5) / 30)


@cache
def by_scipy():
    """The three-parameter Weibull estimates, and their errors by finite differences."""

    def loss(point):
        return -stats.weibull_min.logpdf(TIMES, point[0], point[2], point[1]).sum()

    best = optimize.minimize(loss, [2, 28, 11], method="Nelder-Mead", options={"xatol": 1e-7}).x
    steps = np.diag(1e-4 * best)
    hessian = [
        [
            (loss(best + a + b) - loss(best + a - b) - loss(best - a + b) + loss(best - a - b))
            / (4 * a.sum() * b.sum())
            for a in steps
        ]
        for b in steps
    ]
    return best, np.sqrt(np.linalg.inv(hessian).diagonal())


@pytest.fixture(scope="module")
def verdicts():
    lifelaws.define(
        "located_weibull", cdf="1-exp(-((x-m)/b)^a)", parameters=list("abm"), support=["m", "inf"]
    )
    sample = Samples.from_data(Data(TIMES))
    record = Entry("located_weibull").fitted(sample, 0.95)
    assert np.isnan(list(record.standard_errors.values())).all()

    def judged(estimates, errors):
        printed = zip(["a", "b", "m", "a_se", "b_se", "m_se"], [*estimates, *errors], strict=True)
        cells = [Cell("data", record.key, name, f"{value:.4f}") for name, value in printed]
        return [one.verdict for one in audit_fits([PrintedFit(cells, "data", sample, record)]).numbers]

    return judged


@pytest.mark.parametrize(("factor", "verdict"), [(1, "reproduced"), (1.3, "differs")])
def test_the_errors_of_a_threshold_law_are_judged(verdicts, factor, verdict):
    estimates, errors = by_scipy()
    assert verdicts(estimates + 0.002 * errors, factor * errors) == ["reproduced"] * 3 + [verdict] * 3


def test_errors_at_a_held_threshold_condemn_none(verdicts):
    estimates, errors = by_scipy()
    assert verdicts(estimates * [1, 1, 0.9], errors)[3:] == ["undecided"] * 3


def test_limits_on_a_ridge_are_judged():
    case = Case("yarn", "exponentiated_nh")
    estimate, error = case.record.params["lam"], case.record.standard_errors["lam"]
    assert np.isnan(case.record.wald["lam"]).all()

    def judged(lower, upper):
        return case.audit({"lam_lower": f"{lower:.4e}", "lam_upper": f"{upper:.4e}"})["lam_upper"]

    factor = np.exp(Z * error / estimate)
    assert judged(estimate - Z * error, estimate + Z * error).verdict == "reproduced"
    assert "log or logit scale" in judged(estimate / factor, estimate * factor).cause
    assert judged(0.9 * estimate / factor, estimate * factor).verdict == "differs"


def test_a_regression_without_errors_is_left_as_it_is():
    case = Case("yarn", "weibull")
    record = replace(case.record, effects={"time": "group"}, coordinate_covariance=None)
    assert PrintedFit([], "yarn", case.fit([]).sample, record).record is record


def test_a_side_that_we_leave_open_neither_hides_nor_makes_a_logit_limit():
    times = lifelaws.model("cure(exponential)")(rate=1, cured=0.1).rvs(100, random_state=0)
    sample = Samples.from_data(Data(np.minimum(times, 4), times < 4))
    record = Entry("cure(exponential)").fitted(sample, 0.95)
    share, error = record.params["cured"], record.standard_errors["cured"]
    assert record.wald["cured"][0] == 0

    def judged(lower, upper):
        printed = {"cured_lower": lower, "cured_upper": upper} | record.params
        cells = [Cell("data", record.key, name, f"{value:.4f}") for name, value in printed.items()]
        return audit_fits([PrintedFit(cells, "data", sample, record)]).numbers[0]

    lower, upper = special.expit(special.logit(share) + np.array([-Z, Z]) * error / (share * (1 - share)))
    assert "log or logit scale" in judged(lower, upper).cause
    assert "log or logit scale" not in (judged(0, upper).cause or "")
