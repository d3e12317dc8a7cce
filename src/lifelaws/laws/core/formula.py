"""The formula language: parsed against a list of names and operations, never executed."""

import ast
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from typing import Any

from lifelaws.engine import graph as g
from lifelaws.engine import operations
from lifelaws.engine.functions import CONSTANTS, FUNCTIONS, Algebra, evaluate
from lifelaws.errors import InputError
from lifelaws.laws.core import conditions, surroundings
from lifelaws.laws.core.grammar import Abbreviation, Parser
from lifelaws.laws.core.spelling import bare, declared
from lifelaws.laws.core.terms import Term
from lifelaws.laws.core.tokens import Token, bracket_fault, outermost, tokenised
from lifelaws.laws.core.vocabulary import PIECES, PIECEWISE, TIMES, Vocabulary

MAX_CHARACTERS = 2000

# For the steps of built-in laws, which are written so that they do not cancel.
GRAPH: Algebra = {
    "number": g.const,
    "power": g.power,
    "exp": g.exp,
    "log": g.log,
    "expm1": g.expm1,
    "log1p": g.log1p,
    "exprel": lambda a: g.exp(operations.log_exprel(a)),
    "excess": operations.excess,
}


@dataclass(frozen=True)
class Reading:
    """A user's formula as it was understood: every product with its sign, and x for the time.

    `used` are the declared names in it, or None if it could not be read to its end. `printed` are the
    conditions after it, whose sides are understood formulas or infinite.
    """

    text: str
    used: set[str] | None
    faults: list[str]
    printed: tuple[conditions.Inequality, ...] = ()


class _Reader:
    """Reads the parts of one text, and gathers their faults and names."""

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self._text, self._words = text, vocabulary
        self._abbreviations: dict[str, Abbreviation] = {}
        self.used: set[str] = set()
        self.faults: list[str] = []

    def _parser(self, tokens: list[Token]) -> Parser:
        return Parser(self._text, tokens, self._words, abbreviations=self._abbreviations)

    def term(self, tokens: list[Token]) -> Term:
        parser = self._parser(tokens)
        try:
            if unmatched := bracket_fault(tokens):
                raise InputError(f"cannot read the formula: {unmatched}")
            return parser.formula()
        finally:
            self.used |= parser.used
            self.faults += parser.faults

    def with_abbreviations(self, body: list[Token], clauses: list[list[Token]]) -> Term:
        """Each clause, such as z = x/s, is read after those that it uses."""
        waiting: dict[str, tuple[list[Token], bool]] = {}
        for clause in clauses:
            signs = outermost(clause, "=")
            left = bare("".join(token.text for token in clause[: signs[0]]))
            found = re.fullmatch(r"([^\W\d]\w*)(\(.+\))?", left)
            if not found or declared(found[1], [*self._words.names, *waiting]):
                raise InputError(f"`{left} = ...` after the formula must define a new name, or be left out")
            waiting[found[1]] = clause[signs[-1] + 1 :], bool(found[2])
        self._words = replace(self._words, names=[*self._words.names, *waiting])
        needs = {name: self._parser(tokens).names for name, (tokens, _) in waiting.items()}
        if unused := waiting.keys() - self._parser(body).names.union(*needs.values()):
            self.faults.append(f"the formula does not use {', '.join(sorted(unused))}")
        while waiting:
            if not (name := next((name for name in waiting if needs[name].isdisjoint(waiting)), "")):
                raise InputError(f"the definition of {', '.join(waiting)} is circular")
            tokens, of_time = waiting.pop(name)
            self._abbreviations[name] = Abbreviation(self.term(tokens), of_time)
        return self.term(body)


def _side(text: str, vocabulary: Vocabulary) -> str:
    """Of a condition."""
    if infinite := re.fullmatch(r"(?:(-)|\+)? ?inf", text):
        return f"{infinite[1] or ''}inf"
    reader = _Reader(text, vocabulary)
    term = reader.term(tokenised(text))
    if reader.faults:
        raise InputError(reader.faults[0])
    return "x" if vocabulary.is_time(term.text) else term.text.removesuffix(".")


def _printed(clauses: list[list[Token]], vocabulary: Vocabulary) -> tuple[conditions.Inequality, ...]:
    vocabulary = replace(vocabulary, names={"x", *vocabulary.names})
    with suppress(InputError):
        if (found := conditions.inequalities(clauses)) is not None:
            return tuple((_side(lesser, vocabulary), _side(greater, vocabulary)) for lesser, greater in found)
    if any(token.text.lstrip("\\") in PIECES for token in chain(*clauses)):
        raise InputError(PIECEWISE)
    raise InputError(
        f"leave out what follows character {clauses[0][0].start}: only conditions on the time and the "
        "parameters, such as 0 < x < 1, and abbreviations, such as z = x/s, can follow a formula. A number "
        "takes a decimal point"
    )


def understood(text: str, names: Collection[str], kind: str = "") -> Reading:
    """Read a user's formula in these names, and find all the faults that can be told apart."""
    if len(text) > MAX_CHARACTERS:
        return Reading(text, None, [f"the formula has {len(text)} characters; the limit is {MAX_CHARACTERS}"])
    parts = surroundings.parts(text, kind)
    letter = surroundings.time_letter(parts.left)
    defining = [clause for clause in parts.clauses if outermost(clause, "=")]
    letters = {*TIMES, *filter(str.isidentifier, [letter])} - {clause[0].text for clause in defining}
    vocabulary = Vocabulary(names, times=letters)
    reader, printed = _Reader(parts.text, vocabulary), tuple[conditions.Inequality, ...]()
    reader.faults += surroundings.left_side_faults(parts.left, kind)
    try:
        printed = _printed([clause for clause in parts.clauses if clause not in defining], vocabulary)
    except InputError as error:
        reader.faults.append(str(error))
    try:
        written = reader.with_abbreviations(parts.body, defining).text
    except InputError as error:
        return Reading(text, None, list(dict.fromkeys([*reader.faults, str(error)])))
    times = sorted(filter(vocabulary.is_time, reader.used), key=lambda letter: (letter != "x", letter))
    faults = reader.faults
    faults += [f"'{other}' in the formula is not declared, and {times[0]} is the time" for other in times[1:]]
    if times:
        written = re.sub(rf"\b{times[0]}\b", "x", written)
    return Reading(written, reader.used | ({"x"} if times else set()), list(dict.fromkeys(faults)), printed)


@lru_cache(maxsize=1024)
def _tree(text: str, names: frozenset[str]) -> ast.expr:
    parser = Parser(text, tokenised(text), Vocabulary(names, (*FUNCTIONS, *GRAPH)), trusted=True)
    tree = parser.formula().tree
    if parser.faults:
        raise InputError(parser.faults[0])
    return tree


def read(text: str, values: Mapping[str, Any], algebra: Algebra = GRAPH) -> Any:
    """The value of a built-in or understood formula in the given algebra."""

    def named(name: str) -> Any:
        return values[name] if name in values else algebra["number"](CONSTANTS[name])

    return evaluate(_tree(text, frozenset(values)), named, algebra)
