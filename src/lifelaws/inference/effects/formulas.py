"""Check a formula of effects, and rewrite it so that nothing of the user's text reaches formulaic.

formulaic evaluates what stands inside a function as Python. What it gets here is made only of the functions
listed below, of operators, and of placeholders for columns and numbers.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from lifelaws.errors import InputError, suggest

ARITHMETIC = ("I", "log", "log2", "log10", "exp", "sqrt", "center", "scale")
BASES = {"poly": "degree", "bs": "df"}  # each with its one option
FACTORS = ("C", "factor")
FUNCTIONS = (*ARITHMETIC, *BASES, *FACTORS)
_MOST_TOKENS, _DEEPEST, _LARGEST_BASIS = 4000, 20, 20
_MOST_TERMS = 1000  # that products and powers may expand to
_TOKEN = re.compile(
    r"""\s*(?:`(?P<quoted>[^`]+)`|(?P<text>"[^"]*"|'[^']*')"""
    r"""|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"""
    r"""|(?P<name>[^\W\d][\w.]*)|(?P<sign>\*\*|[-+*/:^(),=])|(?P<other>\S))"""
)


class _Token(NamedTuple):
    kind: str
    text: str


class Variable(NamedTuple):
    """A column as a formula uses it. `as_factor` is set by C(...), which may name the `reference` level."""

    column: str
    as_factor: bool = False
    reference: str | None = None

    @property
    def label(self) -> str:
        return f"C({self.column})" if self.as_factor else self.column


@dataclass
class Formula:
    """`safe` is in the placeholders that key `variables` and `numbers`. `computed` are the columns that
    stand inside a function of numbers."""

    text: str
    safe: str = ""
    variables: dict[str, Variable] = field(default_factory=dict)
    numbers: dict[str, str] = field(default_factory=dict)
    computed: set[str] = field(default_factory=set)


class _Reader:
    """Each method reads one part, and returns it rewritten."""

    def __init__(self, text: str, columns: Sequence[str] | None) -> None:
        self.formula, self._columns, self._depth = Formula(text), columns, 0
        found = _TOKEN.finditer(text.strip().removeprefix("~"))
        self._tokens = [_Token(str(one.lastgroup), one[str(one.lastgroup)]) for one in found][::-1]
        if len(self._tokens) > _MOST_TOKENS:
            self.refuse("it is too long")

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"cannot read the effects {self.formula.text!r:.200}: {cause}")

    @property
    def _next(self) -> _Token:
        return self._tokens[-1] if self._tokens else _Token("end", "")

    def _unexpected(self, wanted: str) -> NoReturn:
        kind, text = self._next
        advice = {
            "~": " Give only the right-hand side, such as 'age + group'.",
            "number": " Arithmetic goes inside I(...), as in I(1000/temp).",
            "name": " A name with spaces goes between backticks, as in `blood pressure`.",
        }
        place = "the formula ends" if kind == "end" else f"{text!r:.60} stands"
        self.refuse(f"{place} where {wanted} should be.{advice.get(kind) or advice.get(text, '')}")

    def _take(self, *signs: str) -> str:
        return self._tokens.pop().text if self._next.kind == "sign" and self._next.text in signs else ""

    def _open(self) -> bool:
        if not self._take("("):
            return False
        self._depth += 1
        if self._depth > _DEEPEST:
            self.refuse("its brackets are nested too deeply")
        return True

    def _close(self) -> str:
        self._depth -= 1
        return self._take(")") or self._unexpected("')'")

    def _whole_number(self, largest: int) -> int:
        if self._next.kind != "number" or self._next.text not in map(str, range(1, largest + 1)):
            self.refuse(f"{self._next.text!r:.60} stands where a whole number from 1 to {largest} should be")
        return int(self._tokens.pop().text)

    def _option(self, name: str) -> None:
        if self._next == ("name", name) and self._tokens[-2:-1] == [("sign", "=")]:
            del self._tokens[-2:]

    def _column(self) -> str:
        if self._next.kind not in ("name", "quoted"):
            self._unexpected("a covariate")
        name = self._tokens.pop().text
        if self._columns is not None and name not in self._columns:
            known = ", ".join(self._columns[:30])
            self.refuse(
                f"there is no covariate {name!r:.60}; the data have {known}. {suggest(name, self._columns)}"
            )
        return name

    def _placeholder(self, variable: Variable) -> str:
        known = self.formula.variables
        key = next((key for key, one in known.items() if one == variable), f"_v{len(known)}_")
        known[key] = variable
        return key

    def _function(self) -> str | None:
        if self._next.kind != "name" or self._tokens[-2:-1] != [("sign", "(")]:
            return None
        name = self._tokens.pop().text.removeprefix("np.")
        if name not in FUNCTIONS:
            self.refuse(f"{name!r:.60} is none of the functions {', '.join(FUNCTIONS)}")
        self._open()
        return name

    def _factor(self) -> str:
        column, reference = self._column(), None
        if self._take(","):
            self._option("reference")
            sign = self._take("-")
            if self._next.kind not in ("text", "number") and self._next.text not in ("True", "False"):
                self._unexpected("the reference level, as in C(group, 'placebo'),")
            kind, text = self._tokens.pop()
            reference = text[1:-1] if kind == "text" else sign + text
        self._close()
        return self._placeholder(Variable(column, True, reference))

    def _call(self, name: str) -> str:
        inside = self._arithmetic()
        if name in BASES:
            self._take(",") or self._unexpected(f"the {BASES[name]}, as in {name}(age, 3),")
            self._option(BASES[name])
            inside += f", {self._whole_number(_LARGEST_BASIS)}"
        return f"{name}({inside}{self._close()}"

    def _operand(self) -> str:
        sign = self._take("-", "+")
        if self._open():
            return f"{sign}({self._arithmetic()}{self._close()}"
        if self._next.kind == "number":
            known, text = self.formula.numbers, self._tokens.pop().text
            key = next((key for key, one in known.items() if one == text), f"_n{len(known)}_")
            known[key] = text
            return sign + key
        if name := self._function():
            if name not in ARITHMETIC:
                self.refuse(f"{name}(...) cannot stand inside another function")
            return sign + self._call(name)
        self.formula.computed.add(column := self._column())
        return sign + self._placeholder(Variable(column))

    def _arithmetic(self) -> str:
        parts = [self._operand()]
        while sign := self._take("+", "-", "*", "/", "**", "^"):
            parts += [sign.replace("^", "**"), self._operand()]
        return " ".join(parts)

    def _counted(self, terms: int) -> int:
        if terms > _MOST_TERMS:
            self.refuse(f"it expands to more than {_MOST_TERMS} terms")
        return terms

    def _term(self) -> tuple[str, int]:
        """With a bound on the number of terms that it expands to, as `_product` and `_sum` give too."""
        if self._open():
            inside, size = self._sum()
            text = f"({inside}{self._close()}"
        elif name := self._function():
            text, size = self._factor() if name in FACTORS else self._call(name), 1
        else:
            text, size = self._placeholder(Variable(self._column())), 1
        if self._take("**", "^"):
            if size == 1:
                self.refuse("a power of one covariate is written inside I(...), as in I(age**2)")
            power = self._whole_number(5)
            text, size = f"{text}**{power}", self._counted(size**power)
        return text, size

    def _product(self) -> tuple[str, int]:
        if self._next in (("number", "0"), ("number", "1")) and self._tokens[-2:-1] != [("sign", "/")]:
            return self._tokens.pop().text, 0
        text, size = self._term()
        while sign := self._take("*", ":", "/"):
            other, more = self._term()
            text, size = text + sign + other, self._counted(size * more + (size + more) * (sign != ":"))
        return text, size

    def _sum(self) -> tuple[str, int]:
        text, size, sign = "", 0, self._take("-") or " "
        while sign:
            other, more = self._product()
            text, size, sign = f"{text} {sign} {other}", self._counted(size + more), self._take("+", "-")
        return text.strip(), size

    def read(self) -> Formula:
        self.formula.safe = self._sum()[0]
        if self._tokens:
            self._unexpected("an operator, such as +,")
        return self.formula


def read(text: str, columns: Sequence[str]) -> Formula:
    return _Reader(text, columns).read()


def columns_in(texts: Iterable[str]) -> list[str]:
    """Those that some formulas name, found before any data are read."""
    read = (_Reader(text, None).read() for text in texts)
    return list(dict.fromkeys(one.column for formula in read for one in formula.variables.values()))
