import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sample_laws import NAMES, assert_matches_reference, member
from scipy import stats
from support import BEST_KNOWN, data

import lifelaws
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.inference.objectives.of_law import LawObjective
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue import family
from lifelaws.laws.catalogue.relations import nesting, redundant, special_cases
from lifelaws.laws.core.member import Member


@pytest.mark.parametrize(
    "row",
    [r for r in BEST_KNOWN if "printed" not in r["dataset"]],
    ids=lambda r: f"{r['dataset']}-{r['model']}",
)
def test_accuracy_at_the_best_known_parameters(row):
    dist = lifelaws.model(row["model"])(
        **{k: float(v) for k, v in (pair.split("=") for pair in row["parameters"].split())}
    )
    times = data(row["dataset"])
    assert_matches_reference(dist, [times.min(), np.median(times), times.max()], 400)


def test_values_that_break_other_libraries():
    dist = lifelaws.model("gompertz")(alpha=1, beta=1)
    assert dist.logsf(10) == pytest.approx(-22025.4658, abs=1e-4)
    assert dist.ppf(dist.cdf(1e-100)) == pytest.approx(1e-100, rel=1e-12, abs=0)
    assert dist.sf(-1) == 1
    assert dist.hazard(500) == pytest.approx(np.exp(500), rel=1e-11)


@pytest.mark.parametrize(
    ("name", "values", "scipy"),
    [
        ("weibull", {"shape": 1, "scale": 2}, stats.weibull_min(1, scale=2)),
        ("gamma", {"shape": 0.4, "scale": 2}, stats.gamma(0.4, scale=2)),
        ("lognormal", {"mu": -1, "sigma": 2}, stats.lognorm(2, scale=np.exp(-1))),
        ("rayleigh", {"scale": 2}, stats.rayleigh(scale=2)),
        ("burr_xii", {"c": 2, "k": 3, "scale": 2}, stats.burr12(2, 3, scale=2)),
        ("gompertz", {"alpha": 1, "beta": 0.5}, stats.gompertz(2, scale=2)),
    ],
)
def test_agrees_with_scipy_from_zero_on(name, values, scipy):
    x, dist = np.array([[0, 0.1], [1, 5]]), lifelaws.model(name)(**values)
    np.testing.assert_allclose([dist.pdf(x), dist.cdf(x)], [scipy.pdf(x), scipy.cdf(x)], rtol=1e-11)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.thorough
def test_derivatives_of_the_censored_likelihood(name):
    dist = member(name, 4)
    times = dist.ppf(np.linspace(0.1, 0.95, 9))
    assert_derivatives(LawObjective(dist.law, Samples.of(times, np.arange(9) % 3 < 2)), dist.theta)


@pytest.mark.parametrize("method", ESTIMATORS)
@pytest.mark.parametrize("name", ["marshall_olkin_gompertz", "beta(exponential)"])
def test_derivatives_of_every_estimator(name, method):
    dist = member(name, 4)
    assert_derivatives(LawObjective(dist.law, Samples.of(dist.rvs(12, 1)), method), dist.theta + 0.1)


def assert_derivatives(objective, theta):
    k, step = len(theta), 1e-4
    points = theta + step * np.vstack([np.zeros(k), np.eye(k), -np.eye(k)])
    value, gradient, hessian = objective.unpack(objective(points, np.zeros(len(points), dtype=int)))
    np.testing.assert_allclose(
        gradient[0], (value[1 : k + 1] - value[k + 1 :]) / (2 * step), rtol=1e-5, atol=1e-5
    )
    np.testing.assert_allclose(
        hessian[0], (gradient[1 : k + 1] - gradient[k + 1 :]) / (2 * step), rtol=1e-4, atol=2e-4
    )


@pytest.mark.parametrize("name", NAMES)
def test_sub_models_reduce(name):
    """At each declared special case, the named smaller law can match the quantiles exactly."""
    dist = member(name, 5, spread=0.3)
    for case in special_cases(dist.law):
        if case.law is None or case.joint or len(case.held) > 1:
            continue
        ((parameter, value),) = case.values
        value = dist.params[value] if isinstance(value, str) else 1e-10 if case.is_limit(dist.law) else value
        times = Member(dist.law, dist.params | {parameter: value}).ppf(np.arange(1, 9) / 9)
        # Started from the remaining parameters, which for a reduced generator are already the answer.
        kept = [dist.params[name] for names in dist.law.names for name in names if name != parameter]
        start = dict(zip((name for names in case.law.names for name in names), kept, strict=True))
        found = lifelaws.fit_many([times], case.law.name, start, method="ls").iloc[0]
        matched = Member(case.law, {name: found[name] for name in start}).cdf(times)
        assert matched == pytest.approx(np.arange(1, 9) / 9, abs=1e-4), case


@given(st.sampled_from(NAMES), st.integers(0, 10**6), st.floats(-20, 20))
def test_probabilities_add_up(name, draw, log_time):
    dist = member(name, draw, spread=4)
    assert dist.cdf(np.exp(log_time)) + dist.sf(np.exp(log_time)) == pytest.approx(1, abs=1e-14)


def test_parameter_names_of_compositions():
    assert lifelaws.model("kumaraswamy( weibull )").parameters == ("shape", "scale", "a", "b")
    assert lifelaws.model("beta(kumaraswamy(gompertz))").parameters == ("alpha", "beta", "a", "b", "a2", "b2")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("exponentiated(exponentiated(weibull))", {"a2": ("a",)}),
        ("exponentiated_generalized(gompertz)", {"a": ("alpha",)}),
        ("marshall_olkin(log_logistic)", {"p": ("scale",)}),
        ("mcdonald_gompertz", {}),
        ("exponentiated_generalized_nh", {}),
    ],
)
def test_redundant_parameters_are_found(name, expected):
    assert redundant(family(name)) == expected


def test_nesting():
    def place(outer, inner):
        return nesting(family(outer), family(inner))

    assert place("mcdonald_gompertz", "generalized_gompertz") == "interior"
    assert place("gompertz_poisson", "gompertz") == "boundary"
    assert place("weibull", "gamma") is None


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("weibul", {}, "Did you mean 'weibull'"),
        ("kumaraswamy", {}, "is a generator"),
        ("exponentiated_weibull", {}, r"exponentiated\(weibull\)"),
        ("poisson(weibull)", {}, "poisson_max"),
        ("beta(weibull", {}, "cannot read"),
        ("weibull", {"shape": 1}, "needs a value for scale"),
        ("weibull", {"shape": -1, "scale": 1}, "shape > 0"),
        ("gompertz_logarithmic", {"alpha": 1, "beta": 1, "p": 1}, "0 < p < 1"),
    ],
)
def test_bad_models_are_refused(name, values, message):
    with pytest.raises(lifelaws.InputError, match=message):
        lifelaws.model(name)(**values)
