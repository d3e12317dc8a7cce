"""A part of a parsed formula: its tree, and its text in the one notation that leaves no doubt."""

import ast
from dataclasses import dataclass
from enum import IntEnum

_OPERATORS = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult, "/": ast.Div, "^": ast.Pow}


class Rank(IntEnum):
    """How tightly a term holds together."""

    SUM = 0
    QUOTIENT = 1
    PRODUCT = 2
    NEGATIVE = 3
    POWER = 4
    ATOM = 5


@dataclass(frozen=True)
class Term:
    """Its text, parsed again, gives the same tree."""

    tree: ast.expr
    text: str
    rank: Rank = Rank.ATOM
    varies: bool = False  # with time
    operations: frozenset[str] = frozenset()  # the text of each, so that a repeated part counts once

    def within(self, rank: Rank) -> str:
        return self.text if self.rank >= rank else f"({self.text})"


def _made(tree: ast.expr, text: str, rank: Rank, *parts: Term) -> Term:
    operations = frozenset([text]).union(*(part.operations for part in parts))
    return Term(tree, text, rank, any(part.varies for part in parts), operations)


def number(text: str) -> Term:
    return Term(ast.Constant(int(text) if text.isdecimal() else float(text)), text)


def named(name: str, varies: bool = False, typed: str = "") -> Term:
    return Term(ast.Name(name, ast.Load()), typed or name, varies=varies)


def negative(term: Term) -> Term:
    return _made(ast.UnaryOp(ast.USub(), term.tree), f"-{term.within(Rank.POWER)}", Rank.NEGATIVE, term)


def call(name: str, *arguments: Term) -> Term:
    tree = ast.Call(ast.Name(name, ast.Load()), [one.tree for one in arguments], [])
    shown = {"gamma": "Gamma", "phi": "dnorm"}.get(name, name)  # the spellings that no parameter shares
    return _made(tree, f"{shown}({', '.join(one.text for one in arguments)})", Rank.ATOM, *arguments)


def binary(left: Term, sign: str, right: Term) -> Term:
    if sign in "+-":
        text, rank = f"{left.text} {sign} {right.within(Rank.QUOTIENT)}", Rank.SUM
    elif sign == "^":
        base = "(e)" if left.text == "e" else left.within(Rank.ATOM)  # a parameter, since e^x is exp(x)
        text, rank = f"{base}^{right.within(Rank.ATOM)}", Rank.POWER
    else:
        text = f"{left.within(Rank.PRODUCT)}{sign}{right.within(Rank.POWER)}"
        rank = Rank.PRODUCT if sign == "*" else Rank.QUOTIENT
    return _made(ast.BinOp(left.tree, _OPERATORS[sign](), right.tree), text, rank, left, right)
