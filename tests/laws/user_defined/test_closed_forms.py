"""A hazard or density whose own parts give its integral is not integrated numerically."""

import mpmath as mp
import pytest

import lifelaws
from lifelaws.laws.public import family_of
from lifelaws.laws.user_defined import typed_step

VALUES = {"a": 0.7, "b": 2.5, "c": 1.6}
W = "(1 - exp(-x^c))"


@pytest.mark.parametrize(
    ("kind", "text", "is_closed"),
    [
        ("hazard", "a + b*x + c*x^2", True),
        ("hazard", "a + b*exp(c*x)", True),
        ("hazard", "a*c*x^(c - 1)/(b + x^c)", False),  # its logarithm does not start at 0
        ("hazard", "a*b*c*x^(c - 1)/(1 + b*x^c)", True),
        ("hazard", f"a*b*c*x^(c - 1)*exp(-x^c)*{W}^(a - 1)/(1 - {W}^a)", True),
        ("hazard", "a*x^(c - 1)*exp(b*x)", False),
        ("hazard", "a*x^(c - 1)*(1 + b*x/10^12)", False),  # within rounding of a power, where it is screened
        ("pdf", f"a*b*c*x^(c - 1)*exp(-x^c)*{W}^(a - 1)*(1 - {W}^a)^(b - 1)", True),
        ("pdf", "a*b*c*x^(c - 1)/(1 + b*x^c)^(a + 1)", True),
        ("pdf", "a*b*c*x^(-c)/x*exp(-a*b*x^(-c))", True),
        ("pdf", "0.9999999*a*b*c*x^(c - 1)*exp(-a*b*x^c)", False),
    ],
)
def test_the_integral_is_mpmaths(kind, text, is_closed):
    law = lifelaws.define("closed", parameters=list(VALUES), **{kind: text})
    form = typed_step.form(family_of(law).layers[0], typed_step.coordinates(3))
    assert (form.below is not None) == is_closed
    dist, code = law(**VALUES), compile(text.replace("^", "**"), "formula", "eval")
    with mp.workdps(30):
        for time in (0.01, 1.7):
            expected = mp.quad(lambda x: eval(code, {"exp": mp.exp, "x": x, **VALUES}), [time * 1e-18, time])
            found = dist.cumhazard(time) if kind == "hazard" else dist.cdf(time)
            assert found == pytest.approx(float(expected), rel=1e-6)
