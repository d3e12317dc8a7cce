"""Letters for what equations introduce, and names for the parts of a formula that repeat or run too long."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations import latex
from lifelaws.laws.equations.expression import Expr, Symbol

_SMALLEST_REPEATED = 4  # a part of this size gets a name if it occurs twice in one formula
_SMALLEST_SHARED = 8  # and one of this size if it occurs three times among the formulas
_MOST_NAMES = 8
_WIDEST_PART = 0.8 * latex.LINE  # which leaves room for a sum sign and a log before it
_WIDEST_HALF = 0.6 * latex.LINE

Definition = tuple[Symbol, Expr]


class Letters:
    """Hands out letters that no parameter has, with a subscript or without."""

    def __init__(self, symbols: Iterable[str]) -> None:
        self._taken = {latex.partition("_")[0] for latex in symbols} | set(symbols)

    def take(self, choices: str) -> str:
        numbered = (f"{choices[0]}_{{{i}}}" for i in count(1))
        letter = next(
            letter for options in (choices, numbered) for letter in options if letter not in self._taken
        )
        self._taken.add(letter)
        return letter


def _nameable(expr: Expr) -> Iterator[Expr]:
    """An exponential is left in sight, and its exponent named instead."""
    for part in ex.subexpressions(expr):
        factors = ex.factors_of(part)
        if not part.varies or ex.coefficient_of(part) != 1 or isinstance(part, ex.Integral):
            continue
        if len(factors) > 1 or ex.argument_of("exp", factors[0][0]) is None:
            yield part


def _too_wide(expr: Expr) -> bool:
    return any(line.width > latex.LINE for line in latex.lines_of(expr)) or any(
        latex.box_of(base).width > _WIDEST_PART for base, _ in ex.factors_of(expr) if base != expr
    )


def _best_part(formulas: Sequence[Expr]) -> Expr | None:
    counts = [Counter(_nameable(formula)) for formula in formulas]
    total = sum(counts, Counter[Expr]())
    repeated = [part for part, times in counts[0].items() if times > 1 and part.size >= _SMALLEST_REPEATED]
    if repeated:
        return max(repeated, key=lambda part: part.size)
    worthy = [
        part
        for part, times in total.items()
        if (part.size >= _SMALLEST_REPEATED and any(own[part] > 1 for own in counts))
        or (part.size >= _SMALLEST_SHARED and times > 2 and part not in formulas)
    ]
    if worthy:
        return max(worthy, key=lambda part: (part.size - 1) * (total[part] - 1))
    parts = [
        part
        for formula, own in zip(formulas, counts, strict=True)
        if _too_wide(formula)
        for part in own
        if part != formula and part.size >= _SMALLEST_REPEATED and latex.box_of(part).width <= latex.LINE
    ]
    # A part of half a line or so leaves two formulas of like length.
    halves = [part for part in parts if latex.box_of(part).width <= _WIDEST_HALF]
    return max(halves or parts, key=lambda part: part.size * total[part], default=None)


def abbreviated(formulas: Sequence[Expr], letters: Letters) -> tuple[list[Expr], list[Definition]]:
    """The formulas with names for their parts, and what the names stand for, each before its first use."""
    formulas, names = list(formulas), list[Symbol]()
    while len(names) < _MOST_NAMES and (part := _best_part(formulas)) is not None:
        names.append(Symbol(letters.take("zyvsqAC"), variable=True))
        formulas = [*(ex.substitute(formula, {part: names[-1]}) for formula in formulas), part]
    shown = len(formulas) - len(names)
    pending = dict(zip(names, formulas[shown:], strict=True))
    definitions = []
    while pending:
        name = next(
            name for name, meaning in pending.items() if pending.keys().isdisjoint(ex.subexpressions(meaning))
        )
        definitions.append((name, pending.pop(name)))
    return formulas[:shown], definitions
