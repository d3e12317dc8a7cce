from math import inf

import numpy as np
import pytest
from support import data

import lifelaws
from lifelaws.laws import catalogue
from lifelaws.laws.catalogue.relations import nesting
from lifelaws.laws.public import family_of
from lifelaws.laws.user_defined.definition import define_all, needed
from lifelaws.laws.user_defined.validity import fault_at


@pytest.mark.parametrize("formula", [{"cdf": "1 - exp(-(x/scale)^shape)"}, {"cumhazard": "(x/scale)**shape"}])
def test_a_formula_gets_everything_and_keeps_its_tails(formula):
    own = lifelaws.define("own_weibull", parameters=["shape", "scale"], **formula)
    dist, expected = own(shape=2, scale=3), lifelaws.model("weibull")(shape=2, scale=3)
    x = np.array([1e-100, 1, 1e4])
    for method in ("logpdf", "logcdf", "logsf", "hazard"):
        np.testing.assert_allclose(getattr(dist, method)(x), getattr(expected, method)(x), rtol=1e-11)
    assert (dist.mean(), dist.isf(1e-200)) == pytest.approx((expected.mean(), expected.isf(1e-200)))
    times = data("yarn") * 1e9
    assert lifelaws.fit(times, "own_weibull").params == pytest.approx(
        lifelaws.fit(times, "weibull").params, rel=1e-6
    )


@pytest.mark.parametrize(
    ("definition", "used", "built_in"),
    [
        ({"generator": "G/(1 - (1 - p)*S)", "parameters": ["p"]}, "own(gompertz)", "marshall_olkin_gompertz"),
        ({"generator": "1 - (1 - G^a)^b", "parameters": ["a", "b"]}, "own(lindley)", "kumaraswamy(lindley)"),
        (
            {"generator": "(1 + t)*G - t*G^2", "parameters": {"t": (-1, 1)}},
            "own(weibull)",
            "transmuted(weibull)",
        ),
        (
            {"cdf": "1 - exp(-t*x)*(1 + t + t*x)/(1 + t)", "parameters": ["t"]},
            "exponentiated(own)",
            "exponentiated(lindley)",
        ),
        ({"cdf": "1 - exp(-a*x^b)", "parameters": ["a", "b"]}, "own", "weibull"),
    ],
)
def test_own_layers_fit_like_the_built_in_ones(definition, used, built_in):
    lifelaws.define("own", **definition)
    times, event = data("kevlar"), np.arange(76) % 5 > 0
    own, expected = lifelaws.fit(times, used, event), lifelaws.fit(times, built_in, event)
    assert (own.status, own.loglik) == (expected.status, pytest.approx(expected.loglik, abs=1e-5))
    assert own.dist.ppf([0.01, 0.99]) == pytest.approx(expected.dist.ppf([0.01, 0.99]), rel=1e-3)


@pytest.mark.parametrize(
    ("cdf", "message"),
    [
        ("exp(-a*x)", "falls"),
        ("a*x", "outside"),
        ("(1 - exp(-a*x))/2", "ends at 0.5"),
        ("1 - exp(-a*x)/2", "starts at 0.5"),
        ("log(x - a)", "undefined"),
        ("1 - exp(-x)", "does not use a"),
        ("1 - exp(-b*x)", "'b' in the formula is not declared"),
        ("1 - exp(-a*x) +", "cannot read"),
        ("open('made', 'w')", "not allowed"),
        ("eval(a*x)", "not an allowed function"),
        ("a.real*x", "not declared"),
        ("a*x" + "+x" * 100, "operations"),
        ("a*x" + " " * 2000, "characters"),
        ("9^9^9^9*a*x", "outside|undefined"),
        ("a*x/0", "outside|undefined"),
        ("exp(-exp(-(x - a)))", "whole line"),
        ("(1 - exp(-x))/(1 + a)", "cure fraction"),
        ("x/a if x < a else 1", "piecewise"),
        ("min(x/a, 1)", "piecewise"),
        ("(x/a)^2", "moves with the parameters"),
        ("1 - (1 - x^a)^2.5", r"support: \[0, 1\]"),
        ("1 - (a/x)^2", r"support: \[a, inf\]"),
        ("exp(-a*x)", "give it as `sf`"),
        ("1 - exp[-a*x)", "character 13 matches no bracket"),
        ("1 - exp(-a(1 + x))", r"read as 1 - exp\(-a\*\(1 \+ x\)\)"),
        ("1 - exp(-a*t*x)", "'t' in the formula is not declared"),
    ],
)
def test_what_is_no_distribution_is_refused(cdf, message):
    with pytest.raises(lifelaws.InputError, match=message):
        lifelaws.define("refused", cdf=cdf, parameters=["a"])
    with pytest.raises(lifelaws.InputError, match="unknown model"):
        lifelaws.model("refused")


def test_built_in_names_cannot_be_taken():
    with pytest.raises(lifelaws.InputError, match="built-in"):
        lifelaws.define("weibull", cumhazard="a*x", parameters=["a"])


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ({"pdf": "exp(-a*x)"}, "integrates to 3.004"),
        ({"pdf": "(a + 1)*exp(-x) - 2*a*exp(-2*x)"}, "density is negative"),
        ({"hazard": "a*exp(-x)"}, "cure fraction"),
        ({"hazard": "a/x"}, "no finite integral"),
        ({"cdf": "(x/a)^2", "support": (0, "a")}, "moves with the parameters"),
        ({"cdf": "x^a", "support": (-inf, inf)}, "whole line"),
        ({"cdf": "x^a", "support": (0, 2)}, "outside"),
        ({"cdf": "x^a", "support": (1, 1)}, "empty"),
        ({"generator": "G^a", "support": (0, 1)}, "takes no support"),
        ({"cdf": "x^a", "sf": "1 - x^a"}, "exactly one formula"),
    ],
)
def test_other_kinds_and_supports_are_refused_with_the_reason(definition, message):
    with pytest.raises(lifelaws.InputError, match=message):
        lifelaws.define("refused", parameters=["a"], **definition)


@pytest.mark.parametrize(
    ("cdf", "names"),
    [
        ("1 - 1/[1 + {exp(lambda*x^2/2) - 1}^α]", ["lambda", "α"]),
        ("1 − 1/(1 + (e^{λ·x²/2} − 1)^alpha)", ["lam", "α"]),
        ("1 - exp(-ln(1 + expm1(gamma*x^2/gamma(3))^beta)*beta(1, 1))", ["gamma", "beta"]),
        ("I(1 - 1/(1 + (1/Q(1, sin*x^2/2) - 1)^I); 1, 1)*sin(π/2)", ["sin", "I"]),
    ],
)
def test_the_notation_of_the_literature(cdf, names):
    law = lifelaws.define("spelled", cdf=cdf, parameters=names)
    assert list(law.parameters) == names
    assert law(**{names[0]: 3, names[1]: 2}).sf(1.5) == pytest.approx(1 / (1 + np.expm1(3.375) ** 2))


def test_a_parameter_answers_to_its_other_spellings():
    law = lifelaws.define("spelled", cumhazard="λ*x^α", parameters=["lambda", "α"])
    assert law(lam=2, alpha=3).params == {"lambda": 2, "α": 3}


def test_a_law_may_keep_the_name_of_a_transform(monkeypatch):
    monkeypatch.setattr(catalogue, "DEFINED", {})
    lifelaws.define("power", cumhazard="a*x", parameters=["a"])
    assert lifelaws.model("power(power)")(a=2, c=3).cumhazard(2) == pytest.approx(16)


def test_a_formula_is_checked_at_an_estimate_too():
    law = family_of(
        lifelaws.define("fragile", generator="G + a/10*G*S", parameters=["a"]) or "fragile(weibull)"
    )
    assert fault_at(law, {"shape": 2, "scale": 1, "a": 9}) is None
    assert "outside [0, 1]" in fault_at(law, {"shape": 2, "scale": 1, "a": 30})


def test_a_rate_may_scale_by_a_power_of_the_shape():
    law = family_of(lifelaws.define("scaled", cdf="1 - exp(-a*x^b)", parameters=["a", "b"]))
    assert law.values(law.chain.rescaled(np.log([2.0, 3.0]), np.log(10))) == pytest.approx(
        {"a": 0.002, "b": 3}
    )


BURR = {"cdf": "1 - (1 + (x/s)^c)^-k", "parameters": ["c", "k", "s"]}


def test_declared_submodels_nest_and_name_the_limit():
    submodels = {"lomax": {"c": 1}, "weibull": {"k": "inf", "s": inf}}
    law = lifelaws.define("own_burr", **BURR, submodels=submodels)
    places = [
        nesting(family_of(law), family_of(name)) for name in ("lomax", "weibull", "exponential", "gamma")
    ]
    assert places == ["interior", "boundary", "boundary", None]
    times = data("glass_fibres")
    assert lifelaws.fit(times, law).limit == lifelaws.fit(times, "burr_xii").limit == "weibull"


def test_submodels_of_a_generator_and_of_ones_own():
    definitions = {
        "outer": {"generator": "1 - (1 - G^a)^b", "parameters": ["a", "b"]},
        "inner": {"generator": "1 - S^b", "parameters": ["b"]},
    }
    definitions["outer"]["submodels"] = {"inner(G)": {"a": 1}, "G": {"a": 1, "b": 1}}
    assert needed(definitions, ["outer(weibull)"]) == ["inner", "outer"]
    for name in ("inner", "outer"):
        lifelaws.define(name, **definitions[name])
    law = family_of("outer(lindley)")
    assert [nesting(law, family_of(name)) for name in ("inner(lindley)", "lindley")] == ["interior"] * 2
    define_all(definitions)
    assert family_of("outer(lindley)") == law


@pytest.mark.parametrize(
    ("submodels", "message"),
    [
        ({"weibull": {"c": 1}}, "another law"),
        ({"lomax": {"c": 1, "k": 2}}, "another law"),
        ({"exponential": {"k": inf, "s": inf}}, "larger family"),
        ({"lomax": {"d": 1}}, "not a parameter"),
        ({"lomax": {"c": -1}}, "impossible"),
        ({"lomx": {"c": 1}}, "Did you mean 'lomax'"),
    ],
)
def test_a_false_submodel_is_refused(submodels, message):
    with pytest.raises(lifelaws.InputError, match=message):
        lifelaws.define("refused", **BURR, submodels=submodels)


def test_draws_without_a_seed_follow_numpys_global_seed():
    dist, draws = lifelaws.model("weibull")(shape=2, scale=3), []
    for seed in (1, 1, 2):
        np.random.seed(seed)
        draws.append(dist.rvs(3).tolist())
    assert draws[0] == draws[1] != draws[2]
