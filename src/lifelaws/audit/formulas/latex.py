r"""Evaluates LaTeX in mpmath, so that the formula a reader sees is the very one that was tested.

It reads arithmetic with implied products, \frac, \sqrt, \binom, \log, \exp, factorials, \sum, \max, and
\int ... \mathrm{d}x. A sum covers the product that follows it. A name followed by a bracket is a product,
unless it is one of the functions below. The tokens are those of typed laws. The grammar differs, as it has no
list of names to go by: each letter is a symbol, a subscript is an index, and a slash divides by one factor.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from mpmath import mp

from lifelaws.audit.formulas import special
from lifelaws.audit.formulas.series import infinite_sum
from lifelaws.laws.core.tokens import BRACKETS as BRACKETS
from lifelaws.laws.core.tokens import Kind, tokenised

Scope = Mapping[str, Any]
Expression = Callable[[Scope], Any]

_DIFFERENTIAL = r"\d"  # from \mathrm{d}
_AFTER_A_PRODUCT = {"+", "-", ",", "", "<", _DIFFERENTIAL, *BRACKETS.values()}
_SPECIAL: dict[str, Callable[..., Any]] = {
    "B": mp.beta,
    r"\Gamma": special.gamma,
    r"\Beta": special.incomplete_beta,
}
_FROM_SCOPE = {"F", "f", "G", "g", "H", "Q"}
_OF_GROUPS: dict[str, tuple[int, Callable[..., Any]]] = {
    r"\frac": (2, lambda a, b: a / b),
    r"\binom": (2, mp.binomial),
    r"\sqrt": (1, mp.sqrt),
    r"\log": (1, mp.log),
    r"\exp": (1, mp.exp),
}


@dataclass(frozen=True)
class Abbreviation:
    """A name that stands for an expression, evaluated wherever the name is used."""

    expression: Expression


def symbol_name(token: str) -> str:
    return "lam" if token == r"\lambda" else token.lstrip("\\")


@cache
def parse(text: str) -> Expression:
    parser = _Parser(text)
    expression = parser.expression()
    parser.expect("")
    return expression


def _symbols(text: str) -> list[str]:
    found: list[str] = []
    for token in tokenised(text):
        found += re.findall(r"\d+|.", token.text) if token.kind is Kind.WORD else [token.text]
        if found[-3:] == ["m", "^", "*"]:  # a raw moment
            found[-3:] = ["m^*"]
    return found


def _apply(function: Callable[..., Any], *arguments: Expression) -> Expression:
    return lambda scope: function(*[argument(scope) for argument in arguments])


def _constant(value: Any) -> Expression:
    return lambda scope: value


def _symbol(name: str, subscript: Expression | None) -> Expression:
    def value(scope: Scope) -> Any:
        found = scope[name]
        if isinstance(found, Abbreviation):
            return found.expression(scope)
        if subscript is None:
            return found
        index = int(subscript(scope))
        return mp.mpf(found(index) if callable(found) else found[index - 1])

    return value


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._pending = ["", *reversed(_symbols(text))]

    def _accept(self, token: str) -> bool:
        if found := self._pending[-1] == token:
            self._pending.pop()
        return found

    def expect(self, *tokens: str) -> None:
        for token in tokens:
            if not self._accept(token):
                raise SyntaxError(f"expected {token!r}, not {self._pending[-1]!r}, in {self._text}")

    def expression(self) -> Expression:
        total = _constant(mp.zero) if self._pending[-1] == "-" else self._product()
        while self._pending[-1] in ("+", "-"):
            total = _apply(mp.fadd if self._pending.pop() == "+" else mp.fsub, total, self._product())
        return total

    def _product(self) -> Expression:
        product = self._power()
        while self._pending[-1] not in _AFTER_A_PRODUCT:
            self._accept("*")
            product = _apply(mp.fdiv if self._accept("/") else mp.fmul, product, self._power())
        return product

    def _power(self) -> Expression:
        base = self._atom()
        if self._accept("!"):
            return _apply(mp.factorial, base)
        return _apply(mp.power, base, self._atom(indexed=False)) if self._accept("^") else base

    def _arguments(self) -> list[Expression]:
        closing = BRACKETS[self._pending.pop()]
        arguments = [self.expression()]
        while self._accept(","):
            arguments.append(self.expression())
        self.expect(closing)
        return arguments

    def _script(self, mark: str) -> Expression:
        self.expect(mark)
        return self._atom(indexed=False)

    def _atom(self, indexed: bool = True) -> Expression:
        if self._pending[-1] in BRACKETS:
            (inside,) = self._arguments()
            return inside
        token = self._pending.pop()
        if token.isdigit() or token == r"\infty":
            return _constant(mp.mpf(token) if token.isdigit() else mp.inf)
        if token == "e":
            return _apply(mp.exp, self._script("^"))
        if token == "E":
            s = self._script("_")
            n = self._script("^") if self._pending[-1] == "^" else _constant(0)
            return _apply(special.integro_exponential, s, n, *self._arguments())
        if token in _OF_GROUPS:
            count, function = _OF_GROUPS[token]
            arguments = [self._atom() for _ in range(count)]
            if token == r"\log" and self._pending[-1] == "^":
                raise SyntaxError(f"a power after a logarithm is ambiguous in {self._text}")
            return _apply(function, *arguments)
        if token in _SPECIAL:
            return _apply(_SPECIAL[token], *self._arguments())
        if token in _FROM_SCOPE:
            (argument,) = self._arguments()
            return lambda scope: mp.mpf(float(scope[token](float(argument(scope)))))
        if operator := {r"\sum": self._sum, r"\int": self._integral, r"\max": self._maximum}.get(token):
            return operator()
        if not symbol_name(token)[:1].isalpha():
            raise SyntaxError(f"unexpected {token!r} in {self._text}")
        return _symbol(
            symbol_name(token), self._script("_") if indexed and self._pending[-1] == "_" else None
        )

    def _sum(self) -> Expression:
        self.expect("_", "{")
        index = self._pending.pop()
        self.expect("=")
        first = self.expression()
        self.expect("}")
        last = self._script("^")
        self._accept("*")
        body = self._product()

        def value(scope: Scope) -> Any:
            start, stop = first(scope), last(scope)

            def term(j: int) -> Any:
                return body({**scope, index: start + j})

            return infinite_sum(term) if stop == mp.inf else mp.fsum(map(term, range(int(stop - start) + 1)))

        return value

    def _integral(self) -> Expression:
        low = self._script("_")
        high = self._script("^")
        body = self._product()
        self.expect(_DIFFERENTIAL)
        variable = symbol_name(self._pending.pop())
        return lambda scope: mp.mpf(
            special.integral(
                lambda x: body({**scope, variable: mp.mpf(x)}), float(low(scope)), float(high(scope))
            )
        )

    def _maximum(self) -> Expression:
        self.expect("_", "{", "1", "<", "i", "<", "n", "}")
        options = self._arguments()
        return lambda scope: max(
            option({**scope, "i": mp.mpf(i + 1)}) for i in range(int(scope["n"])) for option in options
        )
