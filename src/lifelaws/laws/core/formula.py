"""The formula language: parsed against a list of names and operations, never executed."""

import ast
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from lifelaws.engine import graph as g
from lifelaws.engine import operations
from lifelaws.engine.functions import CONSTANTS, FUNCTIONS, Algebra, evaluate
from lifelaws.errors import InputError
from lifelaws.laws.core import conditions
from lifelaws.laws.core.grammar import Parser
from lifelaws.laws.core.spelling import spelled_out
from lifelaws.laws.core.tokens import Token, bracket_fault, outermost, tokenised
from lifelaws.laws.core.vocabulary import PIECES, Vocabulary

MAX_CHARACTERS = 2000

# The letters that a paper's left-hand side may have, for each kind of formula.
_LEFT_SIDES = {
    "cdf": ("F", "G", "cdf"),
    "sf": ("S", "R", "barF", "overlineF", "barG", "overlineG", "sf"),
    "cumhazard": ("H", "Lambda", "cumhazard"),
    "hazard": ("h", "r", "lambda", "mu", "hazard"),
    "pdf": ("f", "g", "p", "pdf"),
    "generator": ("F", "H", "generator"),
}
_PIECEWISE = (
    "the formula is piecewise, which is not supported: fits and their standard errors need a likelihood "
    "with smooth derivatives. If it only says where the law starts or ends, give that as `support`"
)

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

    `used` are the declared names in it, or None if it could not be read to its end.
    """

    text: str
    used: set[str] | None
    faults: list[str]


def _left_side_faults(left: list[Token], kind: str) -> list[str]:
    """H(x) = ... given as a `hazard` would be a valid law, but not the one meant."""
    spelled = re.sub(r"[\\{}]", "", "".join(spelled_out(token.text) for token in left))
    found = re.fullmatch(r"([A-Za-z]+)(_\w+)?([(\[].*[)\]])?", spelled)
    if found and found[1] in _LEFT_SIDES.get(kind, ()):
        return []
    meant = [key for key, letters in _LEFT_SIDES.items() if found and found[1] in letters]
    usual = (
        f"{found[1]} usually stands for a `{meant[0]}`, but this is a `{kind}`. " if found and meant else ""
    )
    return [f"{usual}Give the right-hand side only" if usual else "give the right-hand side only"]


def _right_side(text: str, kind: str, ranges: conditions.Ranges) -> tuple[list[Token], list[str]]:
    """Without the name, conditions and punctuation that are printed around a formula."""
    faults, tokens = [], tokenised(text)
    if signs := outermost(tokens, "="):
        faults, tokens = _left_side_faults(tokens[: signs[0]], kind), tokens[signs[0] + 1 :]
    start = conditions.start(text, tokens)
    if not conditions.repeat(tokens[start:], ranges):
        mark = "the comma at " * (tokens[start].text == ",")
        faults.append(
            f"leave out what follows {mark}character {tokens[start].start + 1}, or make the definition agree "
            "with it: a range of times goes under `support`, that of a parameter under `parameters`, and a "
            "number takes a decimal point"
        )
    tokens = tokens[:start]
    return tokens[:-1] if tokens and tokens[-1].text == "." else tokens, faults


def understood(
    text: str, names: Collection[str], kind: str = "", ranges: conditions.Ranges | None = None
) -> Reading:
    """Read a user's formula in these names, and find all the faults that can be told apart. Conditions
    after it may repeat the `ranges`."""
    if len(text) > MAX_CHARACTERS:
        return Reading(text, None, [f"the formula has {len(text)} characters; the limit is {MAX_CHARACTERS}"])
    vocabulary, (tokens, faults) = Vocabulary(names), _right_side(text, kind, ranges or {})
    words = (one.text.lstrip("\\") for one in tokens)
    if any(word in "<>|" or (word.lower() in PIECES and not vocabulary.name(word)) for word in words):
        return Reading(text, None, [_PIECEWISE])
    unmatched = bracket_fault(tokens)
    parser = Parser(text, tokens, vocabulary)
    try:
        if unmatched:
            raise InputError(f"cannot read the formula: {unmatched}")
        written = parser.formula().text
    except InputError as error:
        return Reading(text, None, list(dict.fromkeys([*faults, *parser.faults, str(error)])))
    times = sorted(filter(vocabulary.is_time, parser.used), key=lambda letter: (letter != "x", letter))
    faults += parser.faults
    faults += [f"'{other}' in the formula is not declared, and {times[0]} is the time" for other in times[1:]]
    if times:
        written = re.sub(rf"\b{times[0]}\b", "x", written)
    return Reading(written, parser.used | ({"x"} if times else set()), list(dict.fromkeys(faults)))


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
