"""Typeset equations read as a person reads them, and computed with SciPy apart from the library."""

import re

import numpy as np
from scipy import integrate, special

FUNCTIONS = {
    **{
        f"\\{name}": getattr(np, name)
        for name in ["exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan"]
    },
    r"\sec": lambda z: 1 / np.cos(z),
    r"\csc": lambda z: 1 / np.sin(z),
    r"\cot": lambda z: 1 / np.tan(z),
    r"\operatorname{arccot}": lambda z: np.arctan2(1, z),
    r"\operatorname{arsinh}": np.arcsinh,
    r"\operatorname{arcosh}": np.arccosh,
    r"\operatorname{artanh}": np.arctanh,
    r"\operatorname{erf}": special.erf,
    r"\operatorname{erfc}": special.erfc,
    r"\Phi": special.ndtr,
    r"\Gamma": special.gamma,
    "B": special.beta,
    "P": special.gammainc,
    "I": special.betainc,
    "W_{-1}": lambda z: special.lambertw(z, -1).real,
}
INVERSES = {
    r"\operatorname{erf}": special.erfinv,
    r"\Phi": special.ndtri,
    "P": special.gammaincinv,
    "I": special.betaincinv,
}
LAYOUT = re.compile(r"\\left|\\right|\\quad|\\,|\\(?:begin|end)\{aligned\}|\\\\|&")
NAME = r"(?:\\(?:mathrm|operatorname|overline)\{[^}]*\}|\\[A-Za-z]+|[A-Za-z])(?:_\{(?:[^{}]|\{[^}]*\})*\})?"
TOKEN = re.compile(rf"\\int|\\mathrm\{{d\}}|I(?=_)|{NAME}|\d+\.?\d*|\\[{{}}]|\S")
CLOSING = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}
ENDS = {*CLOSING.values(), "+", "-", ",", "=", "", r"\mathrm{d}"}


class Reader:
    """Each method reads one construction and returns it as a function of the names' values."""

    def __init__(self, text, parameters, functions):
        self.tokens = [*TOKEN.findall(LAYOUT.sub(" ", text)), ""]
        self.parameters, self.functions = parameters, functions

    def skip(self, *options):
        return self.tokens.pop(0) if self.tokens[0] in options else None

    def sum(self):
        terms = [(self.skip("-"), self.product())]
        while sign := self.skip("+", "-"):
            terms.append((sign, self.product()))
        return lambda at: sum(-term(at) if sign == "-" else term(at) for sign, term in terms)

    def product(self):
        factors = []
        while self.tokens[0] not in ENDS:
            factors.append((self.skip("/", r"\cdot", r"\times"), self.power()))
            # A reader could take a/bc either way.
            assert factors[-1][0] != "/" or self.tokens[0] in ENDS, self.tokens
        assert factors, self.tokens
        return lambda at: np.prod([1 / f(at) if sign == "/" else f(at) for sign, f in factors])

    def group(self):
        closing = CLOSING[self.tokens.pop(0)]
        parts = [self.sum()]
        while self.skip(","):
            parts.append(self.sum())
        assert self.skip(closing), self.tokens
        return parts

    def power(self):
        base = self.atom()
        if not self.skip("^"):
            return base
        (exponent,) = self.group()
        return lambda at: base(at) ** exponent(at)

    def atom(self):
        if self.tokens[0] in CLOSING:
            return self.group()[0]
        token = self.tokens.pop(0)
        if token[0].isdigit():
            return lambda at: float(token)
        if token == r"\frac":
            (top,), (bottom,) = self.group(), self.group()
            return lambda at: top(at) / bottom(at)
        if token == r"\sqrt":
            (inner,) = self.group()
            return lambda at: np.sqrt(inner(at))
        if token == r"\int":
            return self.integral()
        if token.startswith(r"\sum"):
            return self.total(token)
        if token in self.functions and self.tokens[0] == "(":
            (argument,) = self.group()
            return lambda at: self.functions[token](argument(at))
        if token in FUNCTIONS and token not in self.parameters:
            return self.call(token)
        if token in self.functions:  # a letter that stands for part of a quantile
            return lambda at: self.functions[token](None, at)
        return lambda at: ({"e": np.e, r"\pi": np.pi} | self.parameters | at)[token]

    def call(self, name):
        function, exponent, below = FUNCTIONS[name], 1, []
        if self.skip("^"):
            exponent = self.group()[0]({})
            if exponent == -1:
                function, exponent = INVERSES[name], 1
        if self.skip("_"):
            below = self.group()
        if self.tokens[0] in CLOSING:
            arguments = self.group() + below
        else:
            arguments = [self.power()]
            assert self.tokens[0] in ENDS, self.tokens  # nor is log x y clear
        return lambda at: function(*(argument(at) for argument in arguments)) ** exponent

    def integral(self):
        (lower,), (upper,) = self.skip("_") and self.group(), self.skip("^") and self.group()
        integrand = self.product()
        over = self.skip(r"\mathrm{d}") and self.tokens.pop(0)
        return lambda at: integrate.quad(lambda t: integrand(at | {over: t}), lower(at), upper(at), epsabs=0)[
            0
        ]

    def total(self, token):
        """Over the rows of the named sets, or over all that have a time of their own."""
        if self.skip("^"):
            self.group()
        summand, sets = self.product(), re.findall(r"mathcal\{(.)\}", token) or "DRLI"
        return lambda at: sum(summand(at | row) for name in sets for row in at["rows"].get(name, []))


def defined(equations, parameters):
    """The functions that equations define, by name. A left side without an argument is a plain letter."""
    functions = {}

    def define(name, variable, equation):
        sides = Reader(equation.punctuated(""), parameters, functions)
        sides.tokens = sides.tokens[sides.tokens.index("=") + 1 :]
        right = sides.sum()
        assert sides.tokens == [""], sides.tokens
        return lambda value, at=None: right({variable: value} if variable else at)

    lefts = [
        (*re.fullmatch(r"(.+?)(?:\((.)\))?", equation.left).groups(), equation) for equation in equations
    ]
    assert len({name for name, _, _ in lefts} | set(parameters)) == len(lefts) + len(parameters)
    functions |= dict.fromkeys(name for name, _, _ in lefts)
    for name in [name for name in functions if name.startswith("G")]:
        functions[name.replace("G", r"\overline{G}")] = lambda value, name=name: 1 - functions[name](value)
    for name, variable, equation in lefts:
        functions[name] = define(name, variable, equation)
    return functions


def sides(equation, parameters, functions):
    """Each right-hand side of an equation that has several."""
    reader = Reader(" ".join(equation.lines), parameters, functions)
    while reader.skip("="):
        yield reader.sum()
    assert reader.tokens == [""], reader.tokens
