"""The conditions that are printed after a formula, such as "0 < x < 1, a, b > 0", as inequalities."""

import re
from itertools import pairwise, product

from lifelaws.laws.core.tokens import Token

Inequality = tuple[str, str]  # its lesser and its greater side

_SPELLINGS = {r"\infty": "inf", "∞": "inf", r"\Re": "R", r"\R": "R"}
_EXCEPTION = re.compile(r"\( ≠ (- )?[\d.]+ \)|≠ (- )?[\d.]+|(\\setminus|\\backslash|∖|-) \\\{ [^,]+ \\\}$")
_NAME = re.compile(r"\\?(?!inf$)[^\W\d]\w*( _ (\{ [^{}]+ \}|\S+))?")
_RANGE = re.compile(r"[(\[] (.+) , (.+) [)\]]")


def _chain(clause: str) -> list[str]:
    """The sides of a clause, from the least to the greatest."""
    if size := re.fullmatch(r"\| (.+) \| < (.+)", clause):
        return [f"-({size[2]})", size[1], size[2]]
    names, _, within = (part.strip() for part in clause.partition("∈"))
    if ends := _RANGE.fullmatch(within):
        return [ends[1], names, ends[2]]
    if reals := re.fullmatch(r"R\d?(\+|>0)?\d?", re.sub(r"[\s{}()^_↑]", "", within)):
        return ["0" if reals[1] else "-inf", names, "inf"]
    return clause.split(" > ")[::-1] if ">" in clause else clause.split(" < ")


def _listed(side: str) -> list[str]:
    return side.strip("() ").split(" , ") if " , " in side else [side]


def inequalities(clauses: list[list[Token]]) -> list[Inequality] | None:
    """None if a clause is no condition. That a parameter avoids one value is no restriction worth keeping."""
    found: list[Inequality] = []
    waiting: list[str] = []  # the a in a, b > 0
    floor = None  # the 0 in 0 < a, b < 1
    for tokens in clauses:
        whole = " ".join(_SPELLINGS.get(token.text, token.text) for token in tokens)
        clause = " ".join(_EXCEPTION.sub("", whole).split())
        chain = _chain(clause)
        if len(chain) == 1:
            if not _NAME.fullmatch(clause):
                return None
            waiting = [*waiting, clause] if clause == whole else []
            continue
        if floor and len(chain) == 2 and " < " in clause and _NAME.fullmatch(chain[0]):
            found += [(floor, name) for name in (*waiting, chain[0])]
            waiting.append(found[-len(waiting) - 2][1])
        sides = [_listed(side) for side in chain]
        named = [side for side in sides[:: -1 if " > " in clause else 1] if _NAME.fullmatch(side[0])]
        if waiting and not named:
            return None
        for side in named[:1]:
            side += waiting
        found += [pair for lesser, greater in pairwise(sides) for pair in product(lesser, greater)]
        is_open = len(chain) == 2 and " < " in clause and not _NAME.fullmatch(chain[0])
        waiting, floor = [], chain[0] if is_open else None
    if waiting and not floor:
        return None
    return found + [(floor or "", name) for name in waiting]
