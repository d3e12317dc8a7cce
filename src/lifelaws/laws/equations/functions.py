"""The functions that a formula may hold: how each is written, computed, differentiated and inverted."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifelaws.laws.core import formula
from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations.expression import HALF, PI, Expr, call, exp, log


@dataclass(frozen=True)
class Function:
    """`slope` and `inverse` are in the last argument, which they take first. A `subscripted` function
    writes that argument below its name."""

    latex: str
    compute: Callable[..., Any]
    slope: Callable[..., Expr] | None = None
    inverse: Callable[..., Expr] | None = None
    meaning: str = ""
    subscripted: bool = False


def _special(name: str, *rest: float) -> Callable[..., Any]:
    def compute(*arguments: Any) -> Any:
        from scipy import special

        return np.real(getattr(special, name)(*arguments, *rest))

    return compute


def _by(name: str) -> Callable[..., Expr]:
    return lambda last, *others: call(name, *others, last)


def _gamma_density(z: Expr, a: Expr) -> Expr:
    return z ** (a - 1) * exp(-z) / call("gamma", a)


def _beta_density(z: Expr, a: Expr, b: Expr) -> Expr:
    return z ** (a - 1) * (1 - z) ** (b - 1) / call("beta", a, b)


_P = r"$P(s, \cdot)$ is the regularised lower incomplete gamma function"
_I = r"$I$ is the regularised incomplete beta function"
_ERF = r"$\mathrm{erf}$ is the error function"
_PHI = r"$\Phi$ is the standard normal CDF"

FUNCTIONS = {
    "exp": Function(r"\exp", np.exp, exp, log),
    "log": Function(r"\log", np.log, lambda z: 1 / z, exp),
    "sin": Function(r"\sin", np.sin, _by("cos"), _by("asin")),
    "cos": Function(r"\cos", np.cos, lambda z: -call("sin", z), _by("acos")),
    "tan": Function(r"\tan", np.tan, lambda z: call("sec", z) ** 2, _by("atan")),
    "cot": Function(r"\cot", lambda z: 1 / np.tan(z), lambda z: -(call("csc", z) ** 2), _by("acot")),
    "sec": Function(
        r"\sec",
        lambda z: 1 / np.cos(z),
        lambda z: call("sec", z) * call("tan", z),
        lambda z: call("acos", 1 / z),
    ),
    "csc": Function(
        r"\csc",
        lambda z: 1 / np.sin(z),
        lambda z: -call("csc", z) * call("cot", z),
        lambda z: call("asin", 1 / z),
    ),
    "acot": Function(
        r"\operatorname{arccot}", lambda z: np.pi / 2 - np.arctan(z), lambda z: -1 / (1 + z**2), _by("cot")
    ),
    "asin": Function(r"\arcsin", np.arcsin, lambda z: (1 - z**2) ** -HALF, _by("sin")),
    "acos": Function(r"\arccos", np.arccos, lambda z: -((1 - z**2) ** -HALF), _by("cos")),
    "atan": Function(r"\arctan", np.arctan, lambda z: 1 / (1 + z**2), _by("tan")),
    "sinh": Function(r"\sinh", np.sinh, _by("cosh"), _by("asinh")),
    "cosh": Function(r"\cosh", np.cosh, _by("sinh"), _by("acosh")),
    "tanh": Function(r"\tanh", np.tanh, lambda z: call("cosh", z) ** -2, _by("atanh")),
    "asinh": Function(r"\operatorname{arsinh}", np.arcsinh, lambda z: (1 + z**2) ** -HALF, _by("sinh")),
    "acosh": Function(r"\operatorname{arcosh}", np.arccosh, lambda z: (z**2 - 1) ** -HALF, _by("cosh")),
    "atanh": Function(r"\operatorname{artanh}", np.arctanh, lambda z: 1 / (1 - z**2), _by("tanh")),
    "erf": Function(
        r"\operatorname{erf}", _special("erf"), lambda z: 2 * exp(-(z**2)) / PI**HALF, _by("erfinv"), _ERF
    ),
    "erfc": Function(
        r"\operatorname{erfc}",
        _special("erfc"),
        lambda z: -2 * exp(-(z**2)) / PI**HALF,
        lambda z: call("erfinv", 1 - z),
        r"$\mathrm{erfc}$ is the complementary error function",
    ),
    "erfinv": Function(r"\operatorname{erf}^{-1}", _special("erfinv"), meaning=_ERF),
    "Phi": Function(
        r"\Phi", _special("ndtr"), lambda z: exp(-(z**2) / 2) / (2 * PI) ** HALF, _by("Phiinv"), _PHI
    ),
    "Phiinv": Function(
        r"\Phi^{-1}", _special("ndtri"), meaning=r"$\Phi^{-1}$ is the standard normal quantile function"
    ),
    "gamma": Function(r"\Gamma", _special("gamma"), meaning=r"$\Gamma$ is the gamma function"),
    "beta": Function("B", _special("beta"), meaning="$B$ is the beta function"),
    "gammainc": Function("P", _special("gammainc"), _gamma_density, _by("gammaincinv"), _P),
    "gammaincinv": Function(
        "P^{-1}",
        _special("gammaincinv"),
        meaning=r"$P^{-1}(s, \cdot)$ is the inverse of the regularised lower incomplete gamma function",
    ),
    "betainc": Function("I", _special("betainc"), _beta_density, _by("betaincinv"), _I, subscripted=True),
    "betaincinv": Function(
        "I^{-1}",
        _special("betaincinv"),
        meaning="$I^{-1}$ is the inverse of the regularised incomplete beta function",
        subscripted=True,
    ),
    "lambertw": Function(
        "W_{-1}", _special("lambertw", -1), meaning="$W_{-1}$ is the lower branch of Lambert's $W$ function"
    ),
}

_ALGEBRA: formula.Algebra = {
    **{name: lambda *arguments, name=name: call(name, *arguments) for name in FUNCTIONS},
    "number": ex.number,
    "power": ex.power,
    "sqrt": lambda z: z**HALF,
}


def read(text: str, values: dict[str, Expr]) -> Expr:
    """A checked or built-in formula as an expression."""
    return formula.read(text, {"pi": PI, "e": ex.E, **values}, _ALGEBRA)


def meanings(*exprs: Expr) -> tuple[str, ...]:
    """What the special functions in these expressions stand for."""
    calls = (part for expr in exprs for part in ex.subexpressions(expr) if isinstance(part, ex.Call))
    return tuple(filter(None, dict.fromkeys(FUNCTIONS[part.name].meaning for part in calls)))
