"""The small algebra behind the typeset equations, on random formulas."""

import ast
import random

import numpy as np
import pytest
import read_latex
from support import THOROUGH

from lifelaws.laws.equations import latex
from lifelaws.laws.equations.expression import Symbol, X
from lifelaws.laws.equations.functions import read
from lifelaws.laws.equations.letters import Letters, abbreviated
from lifelaws.laws.equations.simplify import antiderivative, derivative, tidy

VALUES = {"a": 0.7, "b": 1.9}
LEAVES = ["x", "x", "x", "a", "b", "1", "2", "0.35", "pi", "(a - b)", "(-1/3)"]
PATTERNS = [
    *("({} + {})", "({} - {})", "(1 - {})", "(-{})", "({}*{})", "({}*{})", "({}/{})", "({}/{})"),
    *("({}**{})", "({}**2)", "({}**-a)", "sqrt({})", "exp({})", "exp(-{})", "log({})"),
    *("sin({})", "cos({})", "tan({})", "atan({})", "tanh({})"),
]
NUMPY = {name: getattr(np, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "tanh", "pi")}
POINT, STEP = 0.6, 1e-5


def random_formula(draw, depth, earlier):
    if depth == 0 or draw.random() < 0.15:
        return draw.choice(earlier if earlier and draw.random() < 0.3 else LEAVES)
    pattern = draw.choice(PATTERNS)
    earlier.append(pattern.format(*(random_formula(draw, depth - 1, earlier) for _ in range(2))))
    return earlier[-1]


def computed(text, x):
    with np.errstate(all="raise"):
        return eval(text, NUMPY | {"atan": np.arctan, "x": np.float64(x)} | VALUES)


def as_read(expr, x, names=None):
    text = " ".join(line.latex for line in latex.lines_of(expr))
    reader = read_latex.Reader(text, VALUES | (names or {}), {})
    value = reader.sum()({"x": x})
    assert reader.tokens == [""], text
    return value


def has_no_real_slope(text):
    """A negative base has a real power only where rounding makes a varying exponent whole."""
    powers = [node for node in ast.walk(ast.parse(text)) if isinstance(getattr(node, "op", None), ast.Pow)]
    varying = [one for one in powers if any(getattr(name, "id", "") == "x" for name in ast.walk(one.right))]
    return any(computed(ast.unparse(one.left), POINT) <= 0 for one in varying)


def ordinary_formulas(count):
    """Those that are real, and smooth enough for a difference quotient, with their value and slope."""
    draw = random.Random(2)
    while count:
        text = random_formula(draw, 4, [])
        try:
            left, here, right = (computed(text, POINT + step) for step in (-STEP, 0, STEP))
        except ArithmeticError:
            continue
        smooth = 1e-9 < abs(right - left) < 1e-3 and abs(right - 2 * here + left) < 1e-7
        modest = len(text) < 400 and np.isrealobj(here) and abs(here) < 1e3
        if modest and smooth and not has_no_real_slope(text):
            count -= 1
            yield text, here, (right - left) / (2 * STEP)


def test_powers_of_a_product_may_add_up_to_a_whole_one():
    slope = derivative(read("x*(x/2)^a", {"x": X, "a": Symbol("a")}))
    assert as_read(slope, POINT) == pytest.approx(1.7 * 0.3**0.7)


def test_the_root_of_a_square_is_not_negative():
    expr = read("x*sqrt(m^2)", {"x": X, "m": Symbol("m")})
    assert as_read(expr, POINT, {"m": -2.0}) == pytest.approx(2 * POINT)


def test_a_formula_keeps_its_value_when_tidied_named_differentiated_and_printed():
    for text, value, slope in ordinary_formulas(20_000 if THOROUGH else 60):
        expr = read(text, {"x": X, **{name: Symbol(name) for name in VALUES}})
        assert [as_read(expr, POINT), as_read(tidy(expr), POINT)] == pytest.approx([value] * 2, abs=1e-9), (
            text
        )
        (_, short), definitions = abbreviated([expr, derivative(expr)], Letters(VALUES))
        names = {}
        for name, meaning in definitions:
            names[name.latex] = as_read(meaning, POINT, names)
        assert as_read(short, POINT, names) == pytest.approx(slope, rel=1e-4, abs=1e-6), text
        if (primitive := antiderivative(expr)) is not None:
            assert as_read(derivative(primitive), POINT) == pytest.approx(value, abs=1e-8), text
