"""The parts of each function's entry agree with one another, and one entry is enough for a new function."""

import operator

import mpmath
import numpy as np
import pytest

import lifelaws
from lifelaws.engine import functions
from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Program
from lifelaws.engine.calculus import derivative
from lifelaws.engine.functions import FUNCTIONS, Function
from lifelaws.engine.operations import OPERATIONS
from lifelaws.laws.core import vocabulary
from lifelaws.laws.equations.typeset import mathematics
from lifelaws.laws.public import family_of

NUMPY = {"number": float, "power": operator.pow} | {name: f.value for name, f in FUNCTIONS.items() if f.value}


def central_difference(function, x):
    return (function(x + 1e-6) - function(x - 1e-6)) / 2e-6


@pytest.mark.parametrize("name", [name for name, function in FUNCTIONS.items() if function.value])
def test_an_entry_agrees_with_its_value(name):
    function = FUNCTIONS[name]
    shapes, x = (1.7, 2.4)[: len(function.arguments) - 1], {"acosh": 1.6, "lambertw": -0.2}.get(name, 0.6)
    y = function.value(*shapes, x)
    assert np.isfinite(y)
    for slope in filter(None, (function.slope, function.factored_slope)):
        expected = central_difference(lambda x: function.value(*shapes, x), x)
        assert functions.read(name, slope, NUMPY, *shapes, x, y=y) == pytest.approx(expected, rel=1e-7)
    if function.inverse:
        assert functions.read(name, function.inverse, NUMPY, *shapes, y) == pytest.approx(x)
    if function.definition:
        assert functions.read(name, function.definition, NUMPY, *shapes, x) == pytest.approx(y)
    if function.precise:
        assert float(function.precise(mpmath.mp, *shapes, x)) == pytest.approx(y)


@pytest.mark.parametrize("name", [name for name, operation in OPERATIONS.items() if operation.slope])
def test_an_operation_has_the_slope_of_its_value(name):
    node = g.node(name, g.symbol("t"), value={"polynomial": (1.0, 2.0, 3.0), "log_poisson_tail": 3}.get(name))
    program = Program([node, derivative(node, "t")])
    expected = central_difference(lambda t: program({"t": t})[0], 0.6)
    assert program({"t": 0.6})[1] == pytest.approx(expected, rel=1e-7)


def test_one_entry_adds_a_function_to_the_language(monkeypatch):
    entry = Function(definition="x/(1 + x)")
    monkeypatch.setitem(FUNCTIONS, "saturation", entry)
    # The parser's tables are made from FUNCTIONS at import.
    monkeypatch.setitem(vocabulary.TYPABLE, "saturation", entry)
    monkeypatch.setitem(vocabulary.CALLS, "saturation", vocabulary._calls()["saturation"])
    law = lifelaws.define("printed", cdf="saturation(a*x)", parameters=["a"])
    assert law(a=2).pdf(1.5) == pytest.approx(2 / 4**2)
    assert "1 + a x" in mathematics(family_of(law)).stages[0].equations[0].punctuated("")


def test_pi_in_a_definition_is_printed_as_a_letter():
    law = lifelaws.define("printed", pdf="2*a*phi(a*x)", parameters=["a"])
    density = next(one for one in mathematics(family_of(law)).stages[0].equations if one.key == "pdf")
    assert r"\pi" in density.punctuated("") and "6.28" not in density.punctuated("")


@pytest.mark.parametrize("x", ["0.37", "-2.6", "1e-300", "17.25", "5000.1"])
def test_the_gamma_function_in_many_digits(x):
    context = mpmath.MPContext()
    context.prec = 700
    found = FUNCTIONS["gamma"].precise(context, context.mpf(x))
    assert abs(found / context.gamma(context.mpf(x)) - 1) < context.mpf(2) ** -695
