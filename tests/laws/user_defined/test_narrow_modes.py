"""A typed density or hazard is integrated with all its modes, however narrow or far, or is an error."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import lifelaws
from lifelaws.engine import cumulative_integrals
from lifelaws.engine import graph as g
from lifelaws.engine.cumulative_integrals import _CompiledIntegrals, _Integrals
from lifelaws.engine.graph import STATE
from lifelaws.engine.quadrature import Integrand
from lifelaws.laws.core.member import Member
from lifelaws.laws.public import family_of

THOROUGH = pytest.mark.thorough
EXTREMES = [(10, 100), (5000, 1e7), (300, 1e-6), (1e6, 2)]
WEIBULL = "exp(-(x/b)^k)"
MIXTURE = {
    "pdf": f"p*exp(-x) + (1 - p)*k/b*(x/b)^(k - 1)*{WEIBULL}",
    # The same, in a form whose integral is not recognised.
    "integrated_pdf": f"2*(p*exp(-x)/2 + (1 - p)*k/b*(x/b)^(k - 1)*{WEIBULL}/2)",
    "cdf": f"p*(1 - exp(-x)) + (1 - p)*(1 - {WEIBULL})",
    "hazard": f"(p*exp(-x) + (1 - p)*k/b*(x/b)^(k - 1)*{WEIBULL})/(p*exp(-x) + (1 - p)*{WEIBULL})",
}
# For each bump: its formula, and its integral up to z widths beyond m.
BUMPS = {
    "normal": ("exp(-((x - m)/s)^2)", lambda z: math.sqrt(math.pi) / 2 * special.erfc(-z)),
    "cauchy": ("1/(1 + ((x - m)/s)^2)", np.arctan),
    "logistic": ("sech((x - m)/s)^2", np.tanh),
    "gumbel": ("exp((x - m)/s - exp((x - m)/s))", lambda z: -np.exp(-np.exp(np.minimum(z, 50)))),
    "step": ("1/(1 + exp(-(x - m)/s))", lambda z: np.logaddexp(0, z)),
}


def mixture(kind, **values):
    parameters = {"p": "unit", "k": "positive", "b": "positive"}
    return lifelaws.define(f"mixed_{kind}", parameters=parameters, **{kind.split("_")[-1]: MIXTURE[kind]})(
        **values
    )


def bump(shape):
    return lifelaws.define("bump", hazard=f"a + b*{BUMPS[shape][0]}", parameters=["a", "b", "m", "s"])


@pytest.mark.parametrize("kind", MIXTURE)
@pytest.mark.parametrize(
    ("k", "b"), [(20, 1000), *(pytest.param(*pair, marks=THOROUGH) for pair in EXTREMES)]
)
def test_a_mixture_keeps_both_modes(kind, k, b):
    dist, parts = mixture(kind, p=0.3, k=k, b=b), (stats.expon(), stats.weibull_min(k, scale=b))
    times = np.array([5, 6, 9.4, 20, *parts[1].ppf([0.01, 0.5, 0.99])])
    with np.errstate(over="ignore"):
        expected = 0.3 * parts[0].cdf(times) + 0.7 * parts[1].cdf(times)
    assert dist.cdf(times) == pytest.approx(expected, rel=1e-7)
    assert dist.cdf(times).tolist() == [dist.cdf(time) for time in times]
    levels = [0.1, 0.29, 0.31, 0.6, 0.95]
    assert dist.cdf(dist.ppf(levels)) == pytest.approx(levels, rel=1e-7)
    assert dist.mean() == pytest.approx(0.3 + 0.7 * b * math.gamma(1 + 1 / k), rel=1e-6)


def test_the_properties_of_a_mixture():
    dist, late = mixture("cdf", p=0.3, k=10, b=100), stats.weibull_min(10, scale=100)

    def integral(function, lower=0.0, upper=200.0):
        return integrate.quad(function, lower, upper, points=[20, 90] if upper > 90 else None, limit=200)[0]

    def pdf(x):
        return 0.3 * math.exp(-x) + 0.7 * late.pdf(x)

    def sf(x):
        return 0.3 * math.exp(-x) + 0.7 * late.sf(x)

    assert dist.mean() == pytest.approx(66.89, abs=0.005)
    assert dist.var() == pytest.approx(0.6 + 0.7 * late.moment(2) - dist.mean() ** 2)
    assert dist.entropy() == pytest.approx(integral(lambda x: -special.xlogy(pdf(x), pdf(x))))
    assert dist.mean_residual_life(1) == pytest.approx(integral(sf, 1) / sf(1))
    assert dist.lorenz(0.5) == pytest.approx(integral(lambda x: x * pdf(x), 0, dist.median()) / dist.mean())
    assert dist.gini() == pytest.approx(1 - integral(lambda x: sf(x) ** 2) / dist.mean())
    assert dist.stress_strength(dist) == pytest.approx(0.5)


def test_a_narrow_mode_of_little_weight_is_the_mode():
    dist = mixture("cdf", p=0.9999, k=1e6, b=1.5)
    assert dist.mode() == pytest.approx(1.5)
    assert dist.density_shape() == "decreasing-increasing-decreasing"


@pytest.mark.parametrize(
    "shape", ["normal", *(pytest.param(name, marks=THOROUGH) for name in list(BUMPS)[1:])]
)
def test_a_bump_in_a_hazard_counts_wherever_it_is(shape):
    law, generator = bump(shape), np.random.default_rng(20)
    for m, width in 10 ** generator.uniform([-7, -7], [7, -1], (12, 2)):
        s, times = m * width, m * np.array([0.3, 1 - width, 1 + width / 2, 3, 1000])
        area = BUMPS[shape][1]((times - m) / s) - BUMPS[shape][1](-m / s)
        dist = law(a=0.5 / m, b=2 / s, m=m, s=s)
        assert dist.cumhazard(times) == pytest.approx(0.5 / m * times + 2 * area, rel=1e-6)


def test_the_mean_with_a_bump_in_the_hazard():
    dist = bump("normal")(a=0.01, b=2, m=50, s=0.5)
    assert dist.cumhazard(150) == pytest.approx(1.5 + math.sqrt(math.pi))
    within = integrate.quad(
        lambda x: math.exp(-0.01 * x - BUMPS["normal"][1](2 * (x - 50))), 0, 60, points=[48, 52]
    )
    assert dist.mean() == pytest.approx(within[0] + 100 * math.exp(-0.6 - math.sqrt(math.pi)))


def test_a_seasonal_hazard_is_followed_through_many_periods():
    dist = lifelaws.define("seasonal", hazard="a*(1 + sin(b*x)/2)", parameters=["a", "b"])(a=0.01, b=6)
    times = np.array([1.0, 30, 300])
    assert dist.cumhazard(times) == pytest.approx(0.01 * (times + (1 - np.cos(6 * times)) / 12), rel=1e-8)
    with pytest.raises(lifelaws.InputError, match="cannot be integrated"):
        dist.cumhazard(1e9)


@pytest.mark.parametrize("width", [pytest.param(1e-14, marks=THOROUGH), 1e-20])
def test_a_peak_too_narrow_for_floating_point_is_an_error(width):
    with pytest.raises(lifelaws.InputError, match="too narrow"):
        mixture("integrated_pdf", p=0.3, k=1 / width, b=50).cdf(60)
    for call in (lambda dist: dist.sf(60), lambda dist: dist.ppf(0.9)):
        with pytest.raises(lifelaws.InputError, match="too narrow"):
            call(bump("normal")(a=0.01, b=1 / width, m=50, s=width))


def test_values_at_which_a_formula_is_no_distribution_are_refused():
    parameters = {"b": "unit", "m": "positive", "s": "positive"}
    law = lifelaws.define("dip", hazard="1 - b^20*2*exp(-((x - m)/s)^2)", parameters=parameters)
    assert law(b=0.9, m=50, s=1e-3).sf(1) == pytest.approx(math.exp(-1))
    with pytest.raises(lifelaws.InputError, match="hazard is negative at x = 50"):
        law(b=0.999, m=50, s=1e-3)


@THOROUGH
def test_a_fitted_mixture_is_the_same_as_a_density():
    truth = mixture("cdf", p=0.3, k=20, b=1000)
    times = truth.rvs(60, random_state=4)
    mixture("integrated_pdf", **truth.params)
    by_cdf, by_pdf = (
        lifelaws.fit(times, f"mixed_{kind}", np.arange(60) % 6 > 0) for kind in ("cdf", "integrated_pdf")
    )
    assert (by_pdf.status, by_pdf.loglik) == ("interior", pytest.approx(by_cdf.loglik))
    assert by_pdf.dist.cdf(times) == pytest.approx(by_cdf.dist.cdf(times), rel=1e-5)


# For each: the hazard, and its mean over a period.
PULSES = {
    "cosine": ("exp(k*(cos(x) - 1))", special.i0e),
    "on_a_base": ("0.001 + exp(k*(cos(x) - 1))", lambda k: 0.001 + special.i0e(k)),
    "shifted": ("exp(-k*sin(x - 1)^2)", lambda k: special.i0e(k / 2)),
    "power": ("(sin(x)^2)^k", lambda k: special.beta(k + 0.5, 0.5) / math.pi),
    "cauchy": ("1 + k/(1 + (k*sin(x))^2)", lambda k: 1 + k / math.hypot(1, k)),
}


@pytest.mark.parametrize(
    ("shape", "k"),
    [
        ("cosine", 1e4),
        ("power", 30),
        *(pytest.param(shape, k, marks=THOROUGH) for shape in PULSES for k in (20, 300, 1e5)),
    ],
)
def test_the_pulses_of_a_periodic_hazard_are_all_counted(shape, k):
    hazard, mean = PULSES[shape]
    dist, times = (
        lifelaws.define("pulsed", hazard=hazard, parameters=["k"])(k=k),
        math.pi * np.array([3, 101]),
    )
    assert dist.cumhazard(times) == pytest.approx(times * mean(k), rel=1e-8)
    with pytest.raises(lifelaws.InputError, match="cannot be integrated"):
        dist.cumhazard(1e6)


@pytest.mark.parametrize(
    "base", ["c", pytest.param("c*gammainc(2.5, x + 60)", marks=THOROUGH)]
)  # one for each integrator
@pytest.mark.parametrize(
    ("shape", "area"), [("exp(-z^2)", math.sqrt(math.pi)), ("1/(1 + z^4)", math.pi / math.sqrt(2))]
)
def test_two_bumps_of_one_term_both_count(base, shape, area):
    text, generator = f"{base} + {shape}, z = (x - a)*(x - b)/s", np.random.default_rng(20)
    law = family_of(lifelaws.define("twins", hazard=text, parameters=list("abcs")))
    for a, apart, narrow in 10 ** generator.uniform([-3, -3, -4], [4, 0.5, -3], (100, 3)):
        gap, end = a * apart, 10 * a * (1 + apart)
        dist = Member(law, {"a": a, "b": a + gap, "c": gap * narrow / end, "s": gap**2 * narrow})
        assert dist.cumhazard(end) == pytest.approx(gap * narrow * (1 + 2 * area), rel=1e-5)


def test_the_two_integrators_agree_with_their_derivatives():
    t, a, b = map(g.symbol, (STATE, "a", "b"))
    integrand = Integrand(g.logaddexp(a * t - g.exp(t), t - g.exp(2 * (t - b)) * 30))
    generator = np.random.default_rng(20)
    limits, values = generator.normal(0, 3, (20, 9)), list(10 ** generator.uniform(-2, 1.3, (2, 20, 1)))
    limits[0, :2] = np.nan, limits[0, 2]
    one, other = _CompiledIntegrals(integrand, limits, values), _Integrals(integrand, (-1, 1), limits, values)
    for side, by in itertools.product((-1, 1), [(), (0,), (1,), (0, 0), (0, 1), (1, 1)]):
        assert one.log(side, by) == pytest.approx(other.log(side, by), rel=1e-7, abs=1e-8, nan_ok=True)


def test_a_normal_tail_is_followed_to_the_end_of_the_line():
    z = "(sqrt(x) - sqrt(1/x))/c"
    pdf = f"phi({z})*(x + 1)/(2*c*x^1.5)*Phi({z})^(a - 1)*(1 - Phi({z}))^(b - 1)/beta(a, b)"
    dist = lifelaws.define("beta_fatigue", pdf=pdf, parameters=["c", "a", "b"])(c=3.67, a=4.76, b=0.24)
    times = np.array([0.01, 1, 300])
    assert dist.cdf(times) == pytest.approx(special.betainc(4.76, 0.24, stats.fatiguelife.cdf(times, 3.67)))


def test_a_density_far_along_a_ridge_keeps_its_value():
    weibull = "(1 - exp(-(x/s)^k))"
    pdf = f"a*k/s*exp((k - 1)*log(x/s) - (x/s)^k)*{weibull}^(a - 1)"
    law = family_of(lifelaws.define("ridged", pdf=pdf, parameters=["k", "s", "a"]))
    assert Member(law, {"k": 1e6, "s": 3, "a": 2e-6}).pdf(1) == pytest.approx(2 / 9, rel=1e-7)


@pytest.mark.parametrize("compiled", [True, False])
def test_a_node_on_a_pole_of_the_hazard_does_not_end_all_lives(compiled, monkeypatch):
    monkeypatch.setattr(cumulative_integrals, "may_run_compiled_code", lambda: compiled)
    law = lifelaws.define("pole", hazard="0.2 + a*log(1 + 1/(x - m)^2)*exp(-x)", parameters=["a", "m"])
    dist = law(a=0.5, m=1)

    def hazard(x):
        return 0.2 + 0.5 * math.log1p((x - 1) ** -2) * math.exp(-x)

    before = integrate.quad(hazard, 0, 0.9)[0]
    assert dist.sf(0.9) == pytest.approx(math.exp(-before), rel=1e-9)
    for x in (1, 10):
        with pytest.raises(lifelaws.InputError, match="cannot be integrated"):
            dist.sf(x)


def test_a_seasonal_hazard_has_its_quantiles_in_a_small_unit():
    dist = lifelaws.define("seasonal", hazard="a*exp(sin(x/s))/s", parameters=["a", "s"])(a=0.5, s=1e-7)
    reached = integrate.quad(lambda z: 0.5 * math.exp(math.sin(z)), 0, dist.median() / 1e-7)[0]
    assert reached == pytest.approx(math.log(2), rel=1e-9)


@pytest.mark.parametrize("power", [100, pytest.param(101, marks=THOROUGH)])
def test_a_high_whole_power_may_have_a_negative_base(power):
    dist = lifelaws.define("steep", hazard=f"2 + a*((x - 1)/(x + 1))^{power}", parameters={"a": "unit"})(
        a=0.5
    )
    reached = integrate.quad(lambda x: 2 + 0.5 * ((x - 1) / (x + 1)) ** power, 0, 3, points=[0.01, 0.1])[0]
    assert dist.sf(3) == pytest.approx(math.exp(-reached), rel=1e-9)


@THOROUGH
def test_a_tiny_shape_leaves_the_mean_finite():
    law = lifelaws.define("share", pdf="x^(a - 1)*(1 - x)^(b - 1)/B(a, b)", parameters="a, b", support=[0, 1])
    dist, twin = law(a=1e-4, b=50), stats.beta(1e-4, 50)
    assert dist.mean() == pytest.approx(twin.mean(), rel=1e-9)
    assert math.isnan(variance := dist.var()) or variance == pytest.approx(twin.var(), rel=1e-8)
