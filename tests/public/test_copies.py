"""A copy of a public object gives the numbers of the original, in this process or in a new one."""

import copy
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from support import data

import lifelaws
from lifelaws.result import estimate_of

COPIES = {"deepcopy": copy.deepcopy, "pickle": lambda value: pickle.loads(pickle.dumps(value))}


def numbers(fit, law):
    """Something from every part that holds a graph."""
    refit = lifelaws.fit(data("kevlar"), law)
    return {
        "intervals": fit.intervals().to_numpy().tolist(),
        "band": fit.band("quantile", 0.3).to_numpy().tolist(),
        "goodness": fit.goodness_of_fit(bootstrap=9),
        "plot": [len(axes.lines) for axes in fit.plot().axes],
        "dist": [fit.dist.mean(), *fit.dist.rvs(2, random_state=1)],
        "refit": [refit.status, refit.params, refit.message],
        "simulated": lifelaws.simulate(law, fit.params, 30, 4).replicates.loglik.tolist(),
    }


@pytest.fixture(scope="module")
def used():
    lifelaws.define("travelling", cdf="1 - exp(-x/s)", parameters=["s"])
    laws = [lifelaws.model("gompertz"), lifelaws.model("exponentiated(travelling)")]
    pairs = [(lifelaws.fit(data("kevlar"), law), law) for law in laws]
    return pairs, [numbers(*pair) for pair in pairs]


@pytest.mark.parametrize("how", COPIES)
def test_a_copy_gives_the_same_numbers(used, how):
    pairs, expected = used
    copies = COPIES[how](pairs)
    assert [numbers(*pair) for pair in copies] == expected
    assert copies[0][0].intervals().loc["alpha"].tolist()[1:] == pytest.approx([0.2939, 0.5648], abs=5e-5)
    assert copies[1][1] == pairs[1][1]


def test_a_new_process_gives_the_same_numbers(used):
    pairs, expected = used
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert [pool.submit(numbers, *pair).result() for pair in pairs] == expected


@pytest.mark.parametrize("how", COPIES)
def test_the_other_public_objects_copy(used, how):
    fit = used[0][0][0]
    test = lifelaws.likelihood_ratio(lifelaws.fit(data("kevlar"), "exponential"), fit, replicates=9)
    study = lifelaws.simulate("exponential", {"rate": 1}, 10, 5)
    assert COPIES[how]((test, fit.status)) == (test, fit.status)
    pd.testing.assert_frame_equal(COPIES[how](study).summary, study.summary)
    np.testing.assert_array_equal(COPIES[how](fit.dist).hazard([1, 2]), fit.dist.hazard([1, 2]))
    assert str(COPIES[how](lifelaws.InputError("why"))) == "why"


def test_what_another_release_cached_in_a_fit_is_not_trusted():
    """0.3.1 kept another kind of object under this name."""
    fit = lifelaws.fit(data("kevlar"), "weibull")
    expected = fit.intervals(method="wald")
    vars(estimate_of(fit))["in_own_unit"] = "no estimate"
    assert pickle.loads(pickle.dumps(fit)).intervals(method="wald").equals(expected)
