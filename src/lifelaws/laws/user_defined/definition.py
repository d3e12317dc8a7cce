"""Users' own baselines and generators, from a formula."""

import keyword
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from lifelaws.errors import Faults, InputError, suggest
from lifelaws.laws import catalogue
from lifelaws.laws.core import formula, spelling
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.parameter import Parameter
from lifelaws.laws.core.steps import Typed
from lifelaws.laws.core.support import HALF_LINE, Support
from lifelaws.laws.public import Law, model
from lifelaws.laws.user_defined import printed_ranges
from lifelaws.laws.user_defined.submodels import with_submodels
from lifelaws.laws.user_defined.units import with_time_powers
from lifelaws.laws.user_defined.validity import check_is_distribution

Definitions = dict[str, dict[str, Any]]  # for each name, the keywords of `define`

MAX_PARAMETERS = 6
_KINDS = ("cdf", "sf", "cumhazard", "hazard", "pdf", "generator")
_DOMAINS = {"positive": (0.0, math.inf), "real": (-math.inf, math.inf), "unit": (0.0, 1.0)}
_RESERVED = {
    *("x", "O"),  # variables
    *("loglik", "status", "replicate", "events", "estimator"),  # the other columns of result tables
    *("exp", "log", "sqrt", "expm1", "log1p"),
}


def _check_parameter_name(name: str, is_generator: bool) -> None:
    if len(name) > 20 or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", spelling.spelled_out(name)):
        raise InputError(
            f"the parameter name {name!r} must be a Latin or Greek letter and up to 19 more letters, "
            "digits or _"
        )
    is_variable = is_generator and name in _variables("generator")
    if (keyword.iskeyword(name) and name != "lambda") or name in _RESERVED or is_variable:
        raise InputError(f"'{name}' is reserved and cannot name a parameter: call it {name}1, say")


def _parameter(name: str, domain: Any) -> Parameter:
    if isinstance(domain, str):
        if domain not in _DOMAINS:
            raise InputError(
                f"unknown domain '{domain}' for {name}: use {', '.join(_DOMAINS)} or [lower, upper]. "
                f"{suggest(domain, _DOMAINS)}"
            )
        return Parameter(name, *_DOMAINS[domain])
    try:
        lower, upper = map(float, domain)
    except (TypeError, ValueError):
        raise InputError(
            f"the domain of {name} is one of {', '.join(_DOMAINS)} or [lower, upper], not {domain!r}"
        ) from None
    if not lower < upper:
        raise InputError(f"the domain of {name} is empty: [{lower:g}, {upper:g}]")
    return Parameter(name, lower, upper)


def _parameters(given: Any, is_generator: bool, faults: Faults) -> tuple[Parameter, ...]:
    """A faulty one stands in as positive, so that the formula can still be read."""
    if isinstance(given, str):
        given = re.findall(r"[^\s,]+", given)
    if not isinstance(given, Iterable):
        faults.add(f"parameters is a list of names, or maps each name to its domain; it is {given!r}")
        given = ()
    domains = given if isinstance(given, Mapping) else dict.fromkeys(map(str, given), "positive")
    if not (0 if is_generator else 1) <= len(domains) <= MAX_PARAMETERS:
        faults.add(f"a law takes 1 to {MAX_PARAMETERS} parameters, not {len(domains)}")
    specs = []
    for written, domain in domains.items():
        specs.append(Parameter(spelling.bare(str(written))))
        with faults.noted():
            _check_parameter_name(specs[-1].name, is_generator)
        with faults.noted():
            specs[-1] = _parameter(specs[-1].name, domain)
    spelled = [spelling.spelled_out(spec.name) for spec in specs]
    for name in dict.fromkeys(name for name in spelled if spelled.count(name) > 1):
        faults.add(f"the parameter {name} is declared twice, in two spellings")
    return tuple(specs)


def _fixed_end(end: Any, names: list[str], refusal: str) -> float:
    try:
        return math.inf if end is None else float(re.sub(r"∞|\\infty", "inf", str(end)))
    except ValueError:
        reading = formula.understood(str(end), names)
    if reading.faults or reading.used:
        raise InputError(f"in the support, {reading.faults[0]}" if reading.faults else refusal)
    number = formula.read(reading.text, {})
    return number.value if number.op == "const" else math.nan


def _support(given: Any, specs: tuple[Parameter, ...]) -> tuple[Support, tuple[Parameter, ...]]:
    """The fixed ends, and the parameters with a threshold marked among them."""
    if given is None:
        return HALF_LINE, specs
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable) or len(ends := list(given)) != 2:
        raise InputError(f"the support is a pair such as [0, 1] or [K, inf], not {given!r}")
    names = [spec.name for spec in specs]
    threshold = spelling.declared(str(ends[0]), names)
    lower = (
        0.0
        if threshold
        else _fixed_end(
            ends[0],
            names,
            "the support can start at a parameter, but not at a formula: make that a parameter",
        )
    )
    upper = _fixed_end(
        ends[1],
        names,
        "an upper end that moves with the parameters is not supported, as the likelihood is then not regular",
    )
    if lower < 0:
        raise InputError(
            "a law on the whole line, or on any negative times, is not supported: lifetimes are positive"
        )
    if not lower < upper:
        raise InputError(f"the support is empty: [{lower:g}, {upper:g}]")
    if any(spec.name == threshold and (spec.lower, spec.upper) != _DOMAINS["positive"] for spec in specs):
        raise InputError(
            f"the domain of {threshold} must be positive: a threshold lies between 0 and the first failure"
        )
    return Support(lower, upper), tuple(s.as_threshold() if s.name == threshold else s for s in specs)


def _check_name(name: str) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name):
        raise InputError(f"the name {name!r} must be a letter and up to 39 more letters, digits or _")
    if catalogue.is_built_in(name.lower()) or name == "G":  # results are files, whose names may lose case
        raise InputError(f"'{name}' is a built-in name; choose another")


def _printed_support(
    given: Any, specs: tuple[Parameter, ...], reading: formula.Reading
) -> tuple[Support, tuple[Parameter, ...]]:
    """As `_support`, from the conditions after the formula if none is given."""
    found, (start, stop) = _support(given, specs), printed_ranges.ends(reading.printed)
    if not (start or stop):
        return found
    ends = list(given or (0, math.inf))
    printed = _support((start or ends[0], stop or ends[1]), specs)
    if given is not None and printed != found:
        raise InputError("the range of times after the formula differs from that under `support`")
    return printed


def _reading(definition: Mapping[str, Any], specs: tuple[Parameter, ...]) -> tuple[str, formula.Reading]:
    """The kind of formula, which is empty if there is none, and how it is understood."""
    given = [(kind, definition[kind]) for kind in _KINDS if definition.get(kind) is not None]
    if len(given) != 1 or not isinstance(given[0][1], str):
        fault = f"give exactly one formula, as text: {', '.join(_KINDS[:-1])} or {_KINDS[-1]}"
        return "", formula.Reading("", None, [fault])
    ((kind, text),) = given
    return kind, formula.understood(text, [*_variables(kind), *(spec.name for spec in specs)], kind)


def _variables(kind: str) -> list[str]:
    return ["G", "S"] if kind == "generator" else ["x"]


def _step(kind: str, reading: formula.Reading, specs: tuple[Parameter, ...], faults: Faults) -> Typed | None:
    faults.add(*reading.faults)
    if reading.used is not None:
        unused = [spec.name for spec in specs if spec.name not in reading.used and not spec.shift]
        if reading.used.isdisjoint(_variables(kind)) and kind != "hazard" and not reading.faults:
            unused.append(_variables(kind)[0])
        if unused:
            faults.add(f"the formula does not use {', '.join(unused)}")
    return Typed(kind, reading.text) if kind else None


def _add_submodel_faults(layer: Layer, submodels: Any, checked: bool, faults: Faults) -> None:
    entries = (
        [dict([entry]) for entry in submodels.items()] if isinstance(submodels, Mapping) else [submodels]
    )
    for entry in entries:
        with faults.noted():
            with_submodels(layer, entry, checked)


def _layer(name: str, definition: Mapping[str, Any], checked: bool) -> Layer:
    """Every fault is reported at once. The numerical checks wait only for what they need."""
    faults, is_generator = Faults(), definition.get("generator") is not None
    specs = _parameters(definition.get("parameters", ()), is_generator, faults)
    support, submodels = HALF_LINE, definition.get("submodels") or {}
    kind, reading = _reading(definition, specs)
    with faults.noted():
        if not is_generator:
            support, specs = _printed_support(definition.get("support"), specs, reading)
        elif definition.get("support") is not None:
            raise InputError("a generator takes no support: it keeps that of the law inside it")
    with faults.noted():
        if not isinstance(definition.get("parameters"), Mapping):
            specs = printed_ranges.with_domains(specs, reading.printed)
        printed_ranges.check_domains(specs, reading.printed)
    step = _step(kind, reading, specs, faults)
    words = str(name).replace("_", " ")
    title = definition.get("title") or words[:1].upper() + words[1:]
    layer = Layer(name, title, specs, (step or Typed("cdf", ""),), user_defined=True, support=support)
    if checked and not faults:
        with faults.noted(f"The formula was read as {step and step.text}"):
            check_is_distribution(layer)
    is_law = not faults
    with faults.noted():
        _check_name(name)
    if is_law:
        layer = with_time_powers(layer)
    if not faults:
        with suppress(InputError):  # found again below, with the others
            return with_submodels(layer, submodels, checked)
    if step:
        _add_submodel_faults(layer, submodels, checked and is_law, faults)
    raise faults.error()


def define(
    name: str,
    *,
    parameters: Mapping[str, str | Sequence[float]] | Sequence[str] = (),
    cdf: str | None = None,
    sf: str | None = None,
    cumhazard: str | None = None,
    hazard: str | None = None,
    pdf: str | None = None,
    generator: str | None = None,
    support: Sequence[float | str] | None = None,
    submodels: Mapping[str, Any] | None = None,
    title: str | None = None,
) -> Law | None:
    """Add a law, or a generator of laws, by its formula.

    Give exactly one of `cdf`, `sf`, `cumhazard`, `hazard`, `pdf` and `generator`. A formula is parsed, never
    executed. It may be plain text, LaTeX or Mathematica; the manual's page on laws has the notation, and
    `Law.formula` shows how it was read. The name then works wherever a built-in one does.

    Parameters
    ----------
    name : str
        What to call it.
    parameters : mapping or sequence of str
        Up to six names, each mapped to "positive", "real", "unit" or (lower, upper). In a list of names, all
        are positive, unless a condition after the formula says otherwise.
    cdf, sf, cumhazard, hazard, pdf : str, optional
        A baseline, by that function of x. A `hazard` or `pdf` is integrated numerically, which is slower.
    generator : str, optional
        A generator, by its CDF in G, the CDF of the law inside it, and S = 1 - G.
    support : pair of float or str, optional
        Where a baseline lives, if not on all positive times: such as (0, 1), or ("K", inf) for a law that
        starts at its parameter K.
    submodels : mapping, optional
        The laws that it contains, and at which values, such as {"weibull": {"c": 1}}.
    title : str, optional
        Its name in reports.

    Returns
    -------
    Law or None
        The law, or None for a generator.

    Raises
    ------
    InputError
        If the formula cannot be parsed or gives no distribution, or another argument is not valid. It lists
        all the faults, and gives both readings of whatever can be read in two ways.

    Examples
    --------
    >>> law = lifelaws.define("linear_hazard", cumhazard="a*x + b*x^2/2", parameters=["a", "b"])
    >>> law(a=1, b=2).hazard([1, 2]).round(6).tolist()
    [3.0, 5.0]
    """
    formulas = dict(zip(_KINDS, (cdf, sf, cumhazard, hazard, pdf, generator), strict=True))
    others = {"parameters": parameters, "support": support, "submodels": submodels, "title": title}
    catalogue.DEFINED[name] = _layer(name, formulas | others, checked=True)
    return None if generator else model(name)


def needed(definitions: Mapping[str, Mapping[str, Any]], models: Iterable[str]) -> list[str]:
    """The definitions that these models are made of or name as sub-models, each after those that it needs."""
    seen: set[str] = set()
    order: list[str] = []

    def visit(texts: Iterable[str]) -> None:
        for name in (word for text in texts for word in re.findall(r"\w+", str(text))):
            if name in definitions and name not in seen:
                seen.add(name)
                visit(definitions[name].get("submodels") or ())
                order.append(name)

    visit(models)
    return order


def define_all(definitions: Mapping[str, Mapping[str, Any]]) -> None:
    """For a job. The config's validation has made the numerical checks, so they are not made again."""
    for name in needed(definitions, definitions):
        catalogue.DEFINED[name] = _layer(name, definitions[name], checked=False)
