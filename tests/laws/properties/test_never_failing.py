"""A law whose survival levels off above 0: its share, quantiles, draws and properties."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import lifelaws
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.resampling import from_law
from lifelaws.laws.core.members import Members
from lifelaws.laws.public import member_of
from lifelaws.simulation.design import Scenario

A, B = 0.08, -0.05
SHARE = math.exp(A / B)
FORMS = {
    "sf": "exp(-a/b*(exp(b*x) - 1))",
    "cumhazard": "a/b*(exp(b*x) - 1)",
    "hazard": "a*exp(b*x)",
    "pdf": "a*exp(b*x)*exp(-a/b*(exp(b*x) - 1))",
}


def sf(x, a=A, b=B):
    return np.exp(-a / b * np.expm1(b * x))


def over_failures(function, upper=2000):
    return integrate.quad(lambda x: function(x) * A * math.exp(B * x) * sf(x), 0, upper, limit=200)[0]


def gompertz(kind="sf", b=B):
    law = lifelaws.define("levelling", parameters={"a": "positive", "b": (-0.1, 5)}, **{kind: FORMS[kind]})
    return law(a=A, b=b)


@pytest.mark.parametrize("kind", FORMS)
def test_the_share_and_the_quantiles(kind):
    dist = gompertz(kind)
    assert dist.never_failing() == pytest.approx(SHARE, rel=1e-9)
    assert dist.sf([1e3, 1e10, 1e300, np.inf]) == pytest.approx(SHARE, rel=1e-9)
    assert dist.ppf([0.5, 0.79, 0.8, 1]) == pytest.approx(
        [*(np.log1p(-B / A * np.log([0.5, 0.21])) / B), np.inf, np.inf]
    )
    assert np.isinf(dist.rvs(2000, random_state=1)).mean() == pytest.approx(SHARE, abs=0.03)
    assert gompertz(kind, b=0.05).never_failing() == 0


def test_what_is_infinite_or_undefined():
    dist = gompertz()
    infinite = [dist.mean(), dist.var(), dist.mgf(0.1), dist.mean_deviation("median")]
    infinite += [dist.mean_residual_life(3), dist.tail_value_at_risk(0.1), dist.order_statistic_moment(1, 5)]
    assert infinite == [math.inf] * 7
    assert np.isnan([dist.skewness(), dist.entropy(), dist.gini(), dist.lorenz(0.5)]).all()


def test_what_stays_finite():
    dist = gompertz()
    assert dist.moment(0) == pytest.approx(1)
    assert dist.moment(-0.5) == pytest.approx(over_failures(lambda x: x**-0.5))
    assert dist.incomplete_moment(1, upper=30) == pytest.approx(over_failures(lambda x: x, 30))
    assert dist.incomplete_moment(1, upper=1e6) == pytest.approx(over_failures(lambda x: x))
    assert dist.mgf(-0.1) == pytest.approx(over_failures(lambda x: math.exp(-0.1 * x)))
    assert dist.mean_inactivity_time(1e4) == pytest.approx(1e4 - over_failures(lambda x: x) / (1 - SHARE))
    assert dist.stress_strength(dist) == pytest.approx((1 - SHARE**2) / 2)
    assert (dist.hazard_shape(), dist.mode()) == ("decreasing", 0)
    # The log hazard has the gradient (1/a, x).
    mixed = over_failures(lambda x: x) / A
    expected = [[(1 - SHARE) / A**2, mixed], [mixed, over_failures(lambda x: x * x)]]
    assert dist.information() == pytest.approx(np.array(expected), rel=1e-6)


def test_a_slow_approach_to_the_level_is_told_from_a_slow_fall():
    law = lifelaws.define("slow", hazard="a/(1 + x)^b", parameters=["a", "b"])
    assert law(a=1e-9, b=1).never_failing() == law(a=1, b=0.9).never_failing() == 0
    assert law(a=0.002, b=1.001).never_failing() == pytest.approx(math.exp(-2))


def test_the_level_is_found_with_the_rate_written_as_a_decay():
    parameters = {"a": "positive", "b": "real"}
    dist = lifelaws.define("decaying", sf="exp(-a/b*(1 - exp(-b*x)))", parameters=parameters)(a=A, b=-B)
    assert [dist.never_failing(), *dist.sf([1e10, 1e200])] == pytest.approx([SHARE] * 3, rel=1e-9)


@pytest.mark.parametrize("kind", ["sf", "pdf"])
def test_a_fit_names_the_share(kind):
    times = stats.weibull_min.rvs(0.6, 0, 30, size=40, random_state=1)
    fit = lifelaws.fit(np.minimum(times, 40), gompertz(kind).law, times < 40)
    assert (fit.status, fit.params["b"]) == ("interior", pytest.approx(-0.046, abs=5e-4))
    assert fit.dist.never_failing() == pytest.approx(0.188, abs=5e-4)
    assert any("levels off at 0.188" in note for note in fit.notes)
    assert fit.dist.ppf(0.9) == fit.dist.mean() == math.inf


@pytest.mark.parametrize(
    ("definition", "reason"),
    [
        ({"hazard": "a/(1 + x)^(1 + b)"}, r"never fail.*cure\(name\)"),
        ({"pdf": "a*exp(-(a + b)*x)"}, "integrates to 0.5.*Check its constant"),
        ({"pdf": "phi((x - a)/b)/b"}, "negative times"),
    ],
)
def test_a_refusal_gives_the_true_reason(definition, reason):
    with pytest.raises(lifelaws.InputError, match=reason):
        lifelaws.define("refused", parameters=["a", "b"], **definition)


def test_a_simulation_needs_a_test_that_ends():
    law, truth = gompertz().law, {"a": A, "b": B}
    for censoring in (None, {"type": "type2", "failures": 20}, {"type": "type1", "fraction": 0.1}):
        with pytest.raises(lifelaws.InputError, match=r"0\.202 never fails"):
            Scenario.checked(law, truth, 50, censoring).check_truth()
    scenario = Scenario.checked(law, truth, 50, {"type": "type1", "time": 500})
    scenario.check_truth()
    assert (~scenario.samples(1, range(40)).event).mean() == pytest.approx(SHARE, abs=0.03)


def test_resampled_units_that_never_fail_are_censored_when_the_study_ends():
    sample = Samples.of(np.arange(1.0, 201.0), np.arange(200) != 100)
    (drawn,) = from_law(member_of(gompertz()), sample, 20, seed=1)
    assert drawn.times.max() == 200
    assert (~drawn.event).mean() == pytest.approx(SHARE, abs=0.03)


@pytest.mark.parametrize("cured", [0, 0.3])
def test_many_units_have_the_share_that_each_has_alone(cured):
    """At b = 1 survival falls as x^-a, which is slow but proper. At b = 1.01 it levels off as slowly."""
    lifelaws.define("slow", hazard="a/(1 + x)^b", parameters=["a", "b"])
    law = lifelaws.model("cure(slow)" if cured else "slow")
    points = [(0.01, 0.999), (0.01, 1.01), (1, 2), (1, 0.5)]
    members = [member_of(law(**dict(zip(law.parameters, (*one, cured), strict=False)))) for one in points]
    together = Members(members[0].law, np.array([one.theta for one in members]), np.ones(len(points)))
    expected = cured + (1 - cured) * np.array([0, math.exp(-1), math.exp(-1), 0])
    assert together.never_failing == pytest.approx(expected, abs=1e-8)
    assert [one.never_failing for one in members] == pytest.approx(expected, abs=1e-8)


def test_a_fit_with_effects_names_the_shares():
    group = np.arange(60) % 2
    times = stats.weibull_min.rvs(0.6, 0, 20 + 30 * group, random_state=1)
    data = lifelaws.Data(np.minimum(times, 40), times < 40, covariates={"group": group})
    fit = lifelaws.fit(data, gompertz().law, effects={"hazard": "group"})
    least, most = sorted(fit.given({"group": value}).never_failing() for value in (0, 1))
    assert least > 0 and any(f"between {least:.3g} and {most:.3g}" in note for note in fit.notes)


def test_a_cdf_that_starts_slowly_is_told_from_one_with_a_mass_at_its_start():
    slow = lifelaws.define("slow", cdf="1 - (1 - (1 - exp(-x^k))^a)^b", parameters=["a", "b", "k"])
    expected = 30 * math.log(-math.expm1(1e-4 * math.log(-math.expm1(-1))))
    assert slow(a=1e-4, b=30, k=0.005).logsf(1) == pytest.approx(expected)
    massed = lifelaws.define("massed", cumhazard="x + (x/(1 + x))^(a*(a - 20)^2/400)", parameters=["a"])
    with pytest.raises(lifelaws.InputError, match=r"starts at 0\.632"):
        massed(a=20)
