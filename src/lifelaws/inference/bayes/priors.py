"""Priors as users write them: their arguments, their densities and their LaTeX."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest
from lifelaws.inference.model import Model
from lifelaws.laws.core import spelling
from lifelaws.laws.core.parameter import Parameter

_ARGUMENTS = {
    "gamma": ("shape", "rate"),
    "lognormal": ("mu", "sigma"),
    "normal": ("mu", "sigma"),
    "beta": ("a", "b"),
    "uniform": ("lower", "upper"),
    "flat": (),
    "log_flat": (),
}
_SIGNED = ("mu", "lower", "upper")
_CALL = re.compile(r"\s*([\w-]+)\s*(?:\((.*)\))?\s*", re.DOTALL)
_LEVEL = re.compile(r"\[[^]]*\]")
_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


class Place(Protocol):
    """Values of a parameter, whose distance from a bound is known even where it rounds to 0."""

    @property
    def value(self) -> Array: ...

    def log_above(self, bound: float) -> Array: ...

    def log_below(self, bound: float) -> Array: ...


@dataclass(frozen=True)
class Prior:
    """`family` is one of ours, or else SciPy's name for `frozen`, which is not stored."""

    family: str
    arguments: dict[str, float] = field(default_factory=dict)
    from_scipy: bool = False
    frozen: Any = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        listed = ", ".join(f"{name}={value:.12g}" for name, value in self.arguments.items())
        return f"{'scipy.stats.' * self.from_scipy}{self.family}" + (f"({listed})" if listed else "")

    @property
    def is_flat(self) -> bool:
        """Flat in the parameter or in its logarithm."""
        return not self.from_scipy and self.family in ("flat", "log_flat")

    @property
    def support(self) -> tuple[float, float]:
        if self.from_scipy:
            lower, upper = self.distribution().support()
            return float(lower), float(upper)
        if self.family == "uniform":
            return self.arguments["lower"], self.arguments["upper"]
        lower = -math.inf if self.family in ("normal", "flat") else 0.0
        return lower, 1.0 if self.family == "beta" else math.inf

    def distribution(self) -> Any:
        """As SciPy has it. A flat prior has none."""
        from scipy import stats

        if self.from_scipy:
            return self.frozen or getattr(stats, self.family)(**self.arguments)
        first, second = self.arguments.values()
        match self.family:
            case "gamma":
                return stats.gamma(first, scale=1 / second)
            case "lognormal":
                return stats.lognorm(second, scale=np.exp(first))
            case "normal":
                return stats.norm(first, second)
            case "beta":
                return stats.beta(first, second)
        return stats.uniform(first, second - first)

    def mass(self, lower: float, upper: float) -> float:
        """Between two points of the support. Infinite if the prior is improper there."""
        if self.is_flat:
            with np.errstate(divide="ignore"):
                return float(upper - lower if self.family == "flat" else np.log(upper) - np.log(lower))
        if (lower, upper) == self.support:
            return 1.0
        law = self.distribution()
        return float(max(law.cdf(upper) - law.cdf(lower), law.sf(lower) - law.sf(upper)))

    def log_density(self, at: Place) -> Array:
        if self.from_scipy:
            return self.distribution().logpdf(at.value)
        if self.is_flat:
            return -at.log_above(0) if self.family == "log_flat" else np.zeros_like(at.value)
        a, b = self.arguments.values()
        match self.family:
            case "gamma":
                return a * math.log(b) - math.lgamma(a) + (a - 1) * at.log_above(0) - b * at.value
            case "lognormal":
                log = at.log_above(0)
                return -0.5 * ((log - a) / b) ** 2 - math.log(b) - _LOG_ROOT_TWO_PI - log
            case "normal":
                return -0.5 * ((at.value - a) / b) ** 2 - math.log(b) - _LOG_ROOT_TWO_PI
            case "beta":
                constant = math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b)
                return constant + (a - 1) * at.log_above(0) + (b - 1) * at.log_below(1)
        return np.full_like(at.value, -math.log(b - a))

    def latex(self, symbol: str) -> str:
        r"""The prior's statement, such as `\alpha \sim \mathrm{Gamma}(2, 1)`, with a gamma's rate."""
        if self.is_flat:
            return rf"\pi({symbol}) \propto {self.kernel_latex(symbol)}"
        numbers = [_number(value) for value in self.arguments.values()]
        if not self.from_scipy and self.family in ("normal", "lognormal"):
            numbers[1] = _squared(numbers[1])
        name = self.family.replace("_", r"\_") if self.from_scipy else self.family.capitalize()
        return rf"{symbol} \sim \mathrm{{{name}}}({', '.join(numbers)})"

    def kernel_latex(self, symbol: str) -> str:
        """The density without its constant, as a factor of the posterior."""
        if self.from_scipy:
            return rf"\pi({symbol})"
        if self.is_flat:
            return "1" if self.family == "flat" else _power(symbol, -1)
        a, b = self.arguments.values()
        match self.family:
            case "gamma":
                factors = [_power(symbol, a - 1), rf"e^{{-{'' if b == 1 else _number(b)} {symbol}}}"]
            case "lognormal":
                factors = [_power(symbol, -1), _bell(rf"\log {symbol}", a, b)]
            case "normal":
                factors = [_bell(symbol, a, b)]
            case "beta":
                factors = [_power(symbol, a - 1), _power(f"(1 - {symbol})", b - 1)]
            case _:
                factors = [rf"\mathbf{{1}}({_number(a)} < {symbol} < {_number(b)})"]
        return r" \, ".join(filter(None, factors)) or "1"


def _number(value: float) -> str:
    digits, _, exponent = f"{value:.10g}".partition("e")
    if not exponent:
        return digits
    return ("" if digits == "1" else rf"{digits} \times ") + f"10^{{{int(exponent)}}}"


def _squared(number: str) -> str:
    return f"({number})^2" if "^" in number else f"{number}^2"


def _power(base: str, exponent: float) -> str:
    return "" if exponent == 0 else base if exponent == 1 else f"{{{base}}}^{{{_number(exponent)}}}"


def _bell(variable: str, mean: float, deviation: float) -> str:
    centred = f"{variable} {'-' if mean > 0 else '+'} {_number(abs(mean))}" if mean else variable
    return rf"\exp\left(-\frac{{({centred})^2}}{{{_number(2 * deviation**2)}}}\right)"


def _usage(family: str) -> str:
    if family == "gamma":
        return "gamma(shape=, rate=) or gamma(shape=, scale=)"
    names = ", ".join(f"{name}=" for name in _ARGUMENTS[family])
    return f"{family}({names})" if names else family


def _read_arguments(family: str, listed: str) -> dict[str, float]:
    found = {}
    for item in filter(str.strip, listed.split(",")):
        name, equals, number = (part.strip() for part in item.partition("="))
        if not equals:
            why = ", since papers mean a rate and SciPy a scale" if family == "gamma" else ""
            raise InputError(f"its arguments need names{why}: write {_usage(family)}")
        if name in found:
            raise InputError(f"{name} is given twice")
        try:
            above, slash, below = number.replace("−", "-").partition("/")
            found[name] = float(above) / (float(below) if slash else 1)
        except (ValueError, ZeroDivisionError):
            raise InputError(f"{name} must be a number, not {number!r}") from None
    return found


def _built(family: str, given: Mapping[str, float]) -> Prior:
    given = dict(given)
    by_scale = family == "gamma" and given.keys() == {"shape", "scale"}
    if not by_scale and given.keys() != set(_ARGUMENTS[family]):
        raise InputError(f"write it as {_usage(family)}")
    for name, value in given.items():
        if not math.isfinite(value) or (value <= 0 and name not in _SIGNED):
            kind = "finite" if name in _SIGNED else "positive and finite"
            raise InputError(
                f"{name} must be {kind}, not {value:g}. The improper priors are flat and log_flat"
            )
    if family == "uniform" and given["lower"] >= given["upper"]:
        raise InputError("lower must be less than upper")
    if by_scale:
        given["rate"] = 1 / given["scale"]
    return Prior(family, {name: given[name] for name in _ARGUMENTS[family]})


def _from_scipy(frozen: Any) -> Prior:
    """Those that are also ours become ours, whose tails are exact."""
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1} | dict(zip(names, frozen.args, strict=False)) | frozen.kwds
    if any(np.ndim(value) for value in given.values()) or np.isnan(frozen.support()).any():
        raise InputError("it must be one distribution, with valid arguments")
    values = {name: float(given[name]) for name in names}
    *shapes, loc, scale = values.values()
    match frozen.dist.name:
        case "gamma" | "expon" if loc == 0:
            return _built("gamma", {"shape": shapes[0] if shapes else 1.0, "scale": scale})
        case "lognorm" if loc == 0:
            return _built("lognormal", {"mu": math.log(scale), "sigma": shapes[0]})
        case "norm":
            return _built("normal", {"mu": loc, "sigma": scale})
        case "beta" if (loc, scale) == (0, 1):
            return _built("beta", {"a": shapes[0], "b": shapes[1]})
        case "uniform":
            return _built("uniform", {"lower": loc, "upper": loc + scale})
    return Prior(frozen.dist.name, values, from_scipy=True, frozen=frozen)


def parse_prior(given: Any) -> Prior:
    """From text or a frozen SciPy distribution. An error does not say whose prior it is."""
    if isinstance(given, Prior):
        return given
    if hasattr(getattr(given, "dist", None), "logpdf"):
        return _from_scipy(given)
    if not isinstance(given, str) or not (call := _CALL.fullmatch(given)):
        raise InputError(
            "a prior is text, such as 'gamma(shape=2, rate=1)', or a frozen continuous SciPy distribution, "
            "such as scipy.stats.invgamma(3, scale=2)"
        )
    if (family := call[1].lower().replace("-", "_")) not in _ARGUMENTS:
        raise InputError(f"there is no prior called {family}. {suggest(family, _ARGUMENTS)}")
    return _built(family, _read_arguments(family, call[2] or ""))


def _natural_family(spec: Parameter) -> str:
    return "normal" if spec.lower < 0 else "beta" if spec.upper == 1 else "lognormal"


def _coefficients_called(model: Model, name: str) -> list[str]:
    """A name may leave out what the effect is on, and the levels of a factor."""
    return [
        spec.name
        for spec in model.coefficients
        if name in (spec.term, _LEVEL.sub("", spec.term), _LEVEL.sub("", spec.name))
    ]


def checked_priors(model: Model, given: Any, held: Mapping[str, float]) -> dict[str, Prior]:
    """A prior for each parameter that is not held, in the model's order."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"priors map each parameter of {model.name} to its prior, and {given!r} does not")
    found: dict[str, Prior] = {}
    shared: dict[str, Prior] = {}
    for written, text in (given or {}).items():
        name = spelling.declared(str(written), model.parameters) or written
        try:
            prior = parse_prior(text)
        except InputError as error:
            shown = f" ({text})" if isinstance(text, str | int | float) else ""
            raise InputError(f"the prior of {name}{shown} is not valid: {error}") from None
        if name in held or name in found:
            raise InputError(f"{name} has a prior, and {'is fixed' if name in held else 'another'} too")
        if name in model.parameters:
            found[name] = prior
        elif coefficients := _coefficients_called(model, name):
            if twice := next((one for one in coefficients if one in shared), None):
                raise InputError(f"two priors apply to {twice}: name the coefficients in full")
            shared |= dict.fromkeys(coefficients, prior)
        else:
            raise InputError(
                f"there is a prior for '{name}', but {model.name} has {', '.join(model.parameters)}. "
                + suggest(name, model.parameters)
            )
    found = shared | found
    free = [spec for spec in model.specs if spec.name not in held]
    if missing := [spec for spec in free if spec.name not in found]:
        forms = ", ".join(f'"{spec.name}": "{_usage(_natural_family(spec))}"' for spec in missing)
        raise InputError(
            f"{model.name} needs a prior for {', '.join(spec.name for spec in missing)}. There is no "
            "default, as no prior suits every law and unit of time. Add to priors, with your numbers: "
            f"{{{forms}}}. The priors are {', '.join(_ARGUMENTS)}"
        )
    return {spec.name: found[spec.name] for spec in free}
