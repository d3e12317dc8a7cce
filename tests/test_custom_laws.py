import numpy as np
import pytest
from support import data

import lifelaws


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
        ("1 - exp(-a x)", "cannot read"),
        ("open('made', 'w')", "not allowed"),
        ("eval(a*x)", "not an allowed function"),
        ("a.real*x", "not allowed"),
        ("[a*x][0]", "not allowed"),
        ("a*x" + "+x" * 100, "operations"),
        ("a*x" + " " * 600, "characters"),
        ("9^9^9^9*a*x", "outside|undefined"),
        ("a*x/0", "outside|undefined"),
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
