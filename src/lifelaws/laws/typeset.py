"""The CDF, density and hazard of a law in LaTeX, from the same steps that compute them."""

from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from lifelaws.laws import formula
from lifelaws.laws.family import Family
from lifelaws.laws.layer import Layer
from lifelaws.laws.notation import symbol
from lifelaws.laws.steps import CdfFormula, IncompleteBeta, IncompleteGamma, Normal, Scale, Step

_LAST = "~"  # an unprinted prefix that sorts variables after parameters in a product
_X = sp.Symbol(f"{_LAST}x", positive=True)
_CONSTANTS = {formula.CONSTANTS["pi"]: sp.pi, formula.CONSTANTS["e"]: sp.E}
_ALGEBRA: formula.Algebra = {
    "number": lambda value: _CONSTANTS.get(value, sp.Number(value)),
    # Exact powers of numbers could take forever.
    "power": lambda base, exponent: sp.Pow(
        base, exponent, evaluate=not (base.is_Number and exponent.is_Number)
    ),
    "exp": sp.exp,
    "log": sp.log,
    "sqrt": sp.sqrt,
    "expm1": lambda a: sp.exp(a) - 1,
    "log1p": lambda a: sp.log(1 + a),
}


def _function(name: str, latex: str, slope: Any = None) -> Any:
    """A special function that prints in its usual notation and is differentiated in its first argument."""

    def printed(self: Any, printer: Any, exp: str | None = None) -> str:
        text = latex.format(*map(printer._print, self.args))
        return rf"\left[{text}\right]^{{{exp}}}" if exp else text

    return type(name, (sp.Function,), {"_latex": printed, "fdiff": lambda self, _=1: slope(*self.args)})


_BETA = _function(
    "BetaCdf",
    r"I_{{{0}}}\left({1}, {2}\right)",
    lambda u, a, b: u ** (a - 1) * (1 - u) ** (b - 1) / sp.beta(a, b),
)
_GAMMA = _function(
    "GammaCdf", r"P\left({1}, {0}\right)", lambda u, a: u ** (a - 1) * sp.exp(-u) / sp.gamma(a)
)
_NORMAL = _function("NormalCdf", r"\Phi\left({0}\right)", lambda z: sp.exp(-(z**2) / 2) / sp.sqrt(2 * sp.pi))
SPECIAL_FUNCTIONS = {
    IncompleteBeta: "$I$ is the regularised incomplete beta function.",
    IncompleteGamma: "$P$ is the regularised lower incomplete gamma function.",
    Normal: r"$\Phi$ is the standard normal CDF.",
}


def _exp(argument: sp.Expr) -> sp.Expr:
    """exp(a log u) as u^a."""
    logs = [factor for factor in sp.Mul.make_args(argument) if isinstance(factor, sp.log)]
    return logs[0].args[0] ** (argument / logs[0]) if len(logs) == 1 else sp.exp(argument)


def _log(argument: sp.Expr) -> sp.Expr:
    return argument.args[0] if isinstance(argument, sp.exp) else sp.log(argument)


def _after(step: Step, cdf: sp.Expr, values: dict[str, sp.Expr]) -> sp.Expr:
    known = {"G": cdf, "S": 1 - cdf, "O": cdf / (1 - cdf), "H": -_log(1 - cdf), "R": -_log(cdf)}
    known = {name: value for name, value in known.items() if name not in values} | values

    def read(text: str) -> sp.Expr:
        return formula.read(text, known, _ALGEBRA)

    if isinstance(step, IncompleteBeta):
        return _BETA(cdf, read(step.a), read(step.b))
    if isinstance(step, IncompleteGamma):
        lower = _GAMMA(read(step.source.value), read(step.shape))
        return 1 - lower if step.source is Scale.REVERSED else lower
    if isinstance(step, Normal):
        return _NORMAL(read(f"(log(x) - {step.mean})/{step.deviation}"))
    value = read(step.text)
    if isinstance(step, CdfFormula):
        return value
    return {Scale.HAZARD: 1 - _exp(-value), Scale.REVERSED: _exp(-value), Scale.ODDS: value / (1 + value)}[
        step.target
    ]


def layer_cdf(layer: Layer, names: tuple[str, ...], inner: sp.Expr) -> sp.Expr:
    """In x for a baseline; in the inner CDF for a generator."""
    values = {
        spec.name: sp.Symbol(symbol(name), positive=spec.lower >= 0 or None)
        for spec, name in zip(layer.parameters, names, strict=True)
    }
    values["x"] = _X - sum(values[spec.name] for spec in layer.parameters if spec.shift)
    if layer.textbook:
        return formula.read(layer.textbook, {"G": inner, "S": 1 - inner, **values}, _ALGEBRA)
    for step in layer.steps:
        inner = _after(step, inner, values)
    return inner


def _tidy(expression: sp.Expr) -> sp.Expr:
    """The shortest of a few cheap rewritings."""
    forms = [expression, sp.factor_terms(expression)]
    if sp.count_ops(expression) < 60:
        forms += [sp.factor_terms(sp.together(expression))]
        forms += [sp.factor(expression)] if expression.is_rational_function() else []
    shortest = min((sp.powsimp(form, combine="exp") for form in forms), key=sp.count_ops)
    return shortest.replace(
        lambda part: part.is_Pow and part.exp.is_Add,
        lambda part: part.base ** min(part.exp, sp.expand_mul(part.exp), key=sp.count_ops),
    )


class _Printer(LatexPrinter):
    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return expr.name.lstrip(_LAST)

    def _print_ExpBase(self, expr: sp.Expr, exp: str | None = None) -> str:
        if sp.count_ops(expr.args[0]) < 4 and not exp:
            return f"e^{{{self._print(expr.args[0])}}}"
        return rf"\exp\left\{{{self._print(expr.args[0])}\right\}}" + (f"^{{{exp}}}" if exp else "")

    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        return sorted(
            expr.as_ordered_terms(), key=lambda term: (term.could_extract_minus_sign(), not term.is_Number)
        )


def equations(law: Family) -> list[str]:
    """Each layer's CDF and density, from the baseline outwards, and then the hazard."""
    lines, inner, density, depth = [], sp.Symbol("G"), sp.Integer(1), len(law.layers)
    latex = _Printer({"mul_symbol": r"\,"}).doprint
    for i, (layer, names) in enumerate(zip(law.layers, law.names, strict=True)):
        cdf = layer_cdf(layer, names, inner)
        slope = _tidy(sp.diff(cdf, inner if i else _X))
        index = f"_{i}" if depth > 2 else ""
        upper, lower = ("F", "f") if i == depth - 1 else (f"G{index}", f"g{index}")
        lines += [f"{upper}(x) = {latex(cdf)}", f"{lower}(x) = {latex(density * slope)}"]
        hazard = density * _tidy(slope / (1 - cdf))
        inner, density = sp.Symbol(f"{_LAST * 2}{upper}(x)", positive=True), sp.Symbol(f"{_LAST}{lower}(x)")
    short = sp.count_ops(hazard) <= sp.count_ops(slope) + 12
    return [*lines, r"h(x) = \frac{f(x)}{1 - F(x)}" + f" = {latex(hazard)}" * short]


def legend(law: Family) -> str:
    """The parameters' domains, and what any special function stands for."""
    domains = [
        "$"
        + spec.domain()
        .replace(spec.name, "@", 1)
        .replace(" real", r"\in\mathbb{R}")
        .replace("<=", r"\le ")
        .replace(">=", r"\ge ")
        .replace("@", symbol(spec.name))
        + "$"
        for spec in law.specs
    ]
    kinds = {type(step) for layer in law.layers for step in layer.steps}
    support = f"$x > {symbol(law.shift) if law.shift else 0}$"
    return " ".join(
        [
            f"Here {support}, {', '.join(domains)}.",
            *(text for kind, text in SPECIAL_FUNCTIONS.items() if kind in kinds),
        ]
    )
