"""Every named function, declared once: its value, slope, inverse, printed form and other spellings.

To add a function to the formula language, add one entry with a `definition` in the functions that are there.
"""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

# What a formula is read into: how to make a "number", a "power", and the functions that it has of its own.
Algebra = Mapping[str, Callable[..., Any]]
CONSTANTS = {"pi": math.pi, "e": math.e}
OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}


@dataclass(frozen=True)
class Function:
    """Its formulas are in the letters of `arguments`. Only x may vary with time; y is the function's value.

    Users can type it if it has a `definition`, or else `precise` and a method of its name in
    `positive.special`. Without `latex` it is printed as its definition, and needs no value or slope.
    """

    latex: str = ""
    value: Callable[..., Any] | None = None  # on NumPy arrays
    slope: str = ""  # the derivative in x
    inverse: str = ""  # the last argument at which its value is x
    definition: str = ""  # in other functions
    precise: Callable[..., Any] | None = None  # of an mpmath context and the arguments
    arguments: str = "x"
    spellings: tuple[str, ...] = ()  # other calls that mean it
    meaning: str = ""  # for the glossary under an equation
    subscripted: bool = False  # whether x is printed below the name
    factored_slope: str = ""  # to compute with: x^a/x cancels against other powers, where x^(a - 1) may not


def scipy_special(name: str, *leading: float, **options: float) -> Callable[..., Any]:
    def value(*arguments: Any) -> Any:
        from scipy import special  # slow to import, and most laws never need it

        return np.real(getattr(special, name)(*leading, *arguments, **options))

    return value


def _precise_exp(mp: Any, x: Any) -> Any:
    if abs(x) > 1e300:  # mpmath would work out its digits for ever
        raise OverflowError
    return mp.exp(x)


def _precise_log(mp: Any, x: Any) -> Any:
    if not x > 0:
        raise ArithmeticError
    return mp.log(x)


def _precise_gamma(mp: Any, x: Any) -> Any:
    """By way of a large argument: for a small one in many digits, mpmath spends a second on a table."""
    if mp.prec < 600 or mp.isint(x) or not abs(x) < (shift := mp.prec // 4):
        return mp.gamma(x)
    with mp.extraprec(32):
        value = mp.gamma(x + 2 * shift) / mp.fprod(x + i for i in range(2 * shift))
    return +value


_ERF = r"$\mathrm{erf}$ is the error function"

# An entry opens with its printed name, value, slope and inverse.
# fmt: off
FUNCTIONS = {
    "sqrt": Function(definition="x^0.5"),
    "exp": Function(r"\exp", np.exp, "y", "log(x)", precise=_precise_exp),
    "log": Function(r"\log", np.log, "1/x", "exp(x)", precise=_precise_log, spellings=("ln(x)",)),
    "expm1": Function(value=np.expm1, slope="exp(x)", definition="exp(x) - 1"),
    "log1p": Function(value=np.log1p, slope="1/(1 + x)", definition="log(1 + x)"),
    "log10": Function(definition="log(x)/log(10)"),
    "log2": Function(definition="log(x)/log(2)"),
    "logit": Function(definition="log(x/(1 - x))"),

    "sin": Function(r"\sin", np.sin, "cos(x)", "asin(x)", precise=lambda mp, x: mp.sin(x)),
    "cos": Function(r"\cos", np.cos, "-sin(x)", "acos(x)", precise=lambda mp, x: mp.cos(x)),
    "tan": Function(r"\tan", np.tan, "sec(x)^2", "atan(x)", definition="sin(x)/cos(x)"),
    "cot": Function(r"\cot", lambda x: 1 / np.tan(x), "-csc(x)^2", "acot(x)", definition="1/tan(x)"),
    "sec": Function(r"\sec", lambda x: 1 / np.cos(x), "sec(x)*tan(x)", "acos(1/x)", definition="1/cos(x)"),
    "csc": Function(r"\csc", lambda x: 1 / np.sin(x), "-csc(x)*cot(x)", "asin(1/x)",
                    definition="1/sin(x)", spellings=("cosec(x)",)),
    "asin": Function(r"\arcsin", np.arcsin, "(1 - x^2)^-0.5", "sin(x)",
                     definition="atan(x/sqrt(1 - x^2))", spellings=("arcsin(x)",)),
    "acos": Function(r"\arccos", np.arccos, "-(1 - x^2)^-0.5", "cos(x)",
                     definition="pi/2 - asin(x)", spellings=("arccos(x)",)),
    "atan": Function(r"\arctan", np.arctan, "1/(1 + x^2)", "tan(x)",
                     precise=lambda mp, x: mp.atan(x), spellings=("arctan(x)", "arctg(x)")),
    "acot": Function(r"\operatorname{arccot}", lambda x: np.pi / 2 - np.arctan(x), "-1/(1 + x^2)", "cot(x)",
                     definition="pi/2 - atan(x)", spellings=("arccot(x)",)),

    "sinh": Function(r"\sinh", np.sinh, "cosh(x)", "asinh(x)", definition="(exp(x) - exp(-x))/2"),
    "cosh": Function(r"\cosh", np.cosh, "sinh(x)", "acosh(x)", definition="(exp(x) + exp(-x))/2"),
    "tanh": Function(r"\tanh", np.tanh, "cosh(x)^-2", "atanh(x)",
                     definition="(1 - exp(-2*x))/(1 + exp(-2*x))"),
    "coth": Function(definition="1/tanh(x)"),
    "sech": Function(definition="1/cosh(x)"),
    "csch": Function(definition="1/sinh(x)", spellings=("cosech(x)",)),
    "asinh": Function(r"\operatorname{arsinh}", np.arcsinh, "(1 + x^2)^-0.5", "sinh(x)",
                      definition="log(x + sqrt(1 + x^2))", spellings=("arcsinh(x)", "arsinh(x)")),
    "acosh": Function(r"\operatorname{arcosh}", np.arccosh, "(x^2 - 1)^-0.5", "cosh(x)",
                      definition="log(x + sqrt(x^2 - 1))", spellings=("arccosh(x)", "arcosh(x)")),
    "atanh": Function(r"\operatorname{artanh}", np.arctanh, "1/(1 - x^2)", "tanh(x)",
                      definition="log((1 + x)/(1 - x))/2", spellings=("arctanh(x)", "artanh(x)")),

    "erf": Function(r"\operatorname{erf}", scipy_special("erf"), "exp(-x^2)*(2/sqrt(pi))", "erfinv(x)",
                    definition="2*Phi(sqrt(2)*x) - 1", meaning=_ERF),
    "erfc": Function(r"\operatorname{erfc}", scipy_special("erfc"), "-2*exp(-x^2)/sqrt(pi)", "erfinv(1 - x)",
                     definition="2*Phi(-sqrt(2)*x)",
                     meaning=r"$\mathrm{erfc}$ is the complementary error function"),
    "phi": Function(definition="exp(-x^2/2)/sqrt(2*pi)", spellings=("dnorm(x)",)),
    "Phi": Function(r"\Phi", scipy_special("ndtr"), "phi(x)", "Phiinv(x)",
                    precise=lambda mp, x: mp.ncdf(x), spellings=("pnorm(x)",),
                    meaning=r"$\Phi$ is the standard normal CDF"),

    "gamma": Function(r"\Gamma", scipy_special("gamma"), precise=_precise_gamma,
                      spellings=("Gamma(x)",), meaning=r"$\Gamma$ is the gamma function"),
    "lgamma": Function(definition="log(gamma(x))"),
    "gammainc": Function("P", scipy_special("gammainc"), "x^(a - 1)*exp(-x)/gamma(a)", "gammaincinv(a, x)",
                         factored_slope="x^a*exp(-x)/(x*gamma(a))",
                         precise=lambda mp, a, x: mp.gammainc(a, 0, x, regularized=True),
                         arguments="ax", spellings=("P(a, x)", "pgamma(x, a)"),
                         meaning=r"$P(s, \cdot)$ is the regularised lower incomplete gamma function"),
    "gammaincc": Function(definition="1 - gammainc(a, x)", arguments="ax", spellings=("Q(a, x)",)),
    "lowergamma": Function(definition="gamma(a)*gammainc(a, x)", arguments="ax", spellings=("gamma(a, x)",)),
    "uppergamma": Function(definition="gamma(a)*gammaincc(a, x)", arguments="ax", spellings=("Gamma(a, x)",)),

    "beta": Function("B", scipy_special("beta"), definition="gamma(a)*gamma(b)/gamma(a + b)",
                     arguments="ab", spellings=("B(a, b)", "Beta(a, b)"), meaning="$B$ is the beta function"),
    "betainc": Function("I", scipy_special("betainc"), "x^(a - 1)*(1 - x)^(b - 1)/beta(a, b)",
                        "betaincinv(a, b, x)", factored_slope="x^a*(1 - x)^b/(x*(1 - x)*beta(a, b))",
                        precise=lambda mp, a, b, x: mp.betainc(a, b, 0, x, regularized=True),
                        arguments="abx", spellings=("I(x, a, b)", "pbeta(x, a, b)"), subscripted=True,
                        meaning="$I$ is the regularised incomplete beta function"),
    "lowerbeta": Function(definition="beta(a, b)*betainc(a, b, x)", arguments="abx",
                          spellings=("B(x, a, b)",)),

    # These appear only in printed quantile functions.
    "erfinv": Function(r"\operatorname{erf}^{-1}", scipy_special("erfinv"), meaning=_ERF),
    "Phiinv": Function(r"\Phi^{-1}", scipy_special("ndtri"),
                       meaning=r"$\Phi^{-1}$ is the standard normal quantile function"),
    "gammaincinv": Function("P^{-1}", scipy_special("gammaincinv"), arguments="ax",
                            meaning=r"$P^{-1}(s, \cdot)$ is the inverse of the regularised lower incomplete "
                                    "gamma function"),
    "betaincinv": Function("I^{-1}", scipy_special("betaincinv"), arguments="abx", subscripted=True,
                           meaning="$I^{-1}$ is the inverse of the regularised incomplete beta function"),
    "lambertw": Function("W_{-1}", scipy_special("lambertw", k=-1),
                         meaning="$W_{-1}$ is the lower branch of Lambert's $W$ function"),
}
# fmt: on


def evaluate(tree: ast.expr, named: Callable[[str], Any], algebra: Algebra) -> Any:
    """A parsed formula's value. A function that the algebra lacks is replaced by its definition."""

    def value(part: ast.expr) -> Any:
        match part:
            case ast.BinOp(op=ast.Pow()):
                return algebra["power"](value(part.left), value(part.right))
            case ast.BinOp():
                return OPERATORS[type(part.op)](value(part.left), value(part.right))
            case ast.UnaryOp():
                return -value(part.operand) if isinstance(part.op, ast.USub) else value(part.operand)
            case ast.Call(func=ast.Name(id=name)) if name in algebra:
                return algebra[name](*map(value, part.args))
            case ast.Call(func=ast.Name(id=name)):
                return read(name, FUNCTIONS[name].definition, algebra, *map(value, part.args))
            case ast.Name(id=name):
                return named(name)
        return algebra["number"](ast.literal_eval(part))

    return value(tree)


@cache
def _tree(text: str) -> ast.expr:
    return ast.parse(text.replace("^", "**"), mode="eval").body


def read(name: str, text: str, algebra: Algebra, *arguments: Any, y: Any = None) -> Any:
    """One of the formulas of a function's entry, at these arguments."""
    known = dict(zip(FUNCTIONS[name].arguments, arguments, strict=True), y=y)
    return evaluate(
        _tree(text),
        lambda word: known[word] if word in known else algebra["number"](CONSTANTS[word]),
        algebra,
    )
