"""Expressions in LaTeX, with an estimate of their width so that long ones can be broken over lines."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from lifelaws.engine.functions import FUNCTIONS
from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations.expression import (
    HALF,
    ONE,
    Applied,
    Call,
    Expr,
    Factor,
    Integral,
    Number,
    Product,
    Sum,
    Symbol,
)

# Widths are in ems. A line of 16 cm at 11 pt has 41, of which the left side and the number take some.
LINE = 30.0
_LETTER, _SIGN, _BRACKET, _THIN, _SCRIPT = 0.56, 1.25, 0.42, 0.17, 0.72
_WIDEST_EXPONENT = 4.6  # beyond it, e^u is written exp(u)
_SLASHED_SIZE = 3  # up to it, a quotient inside brackets is written with a slash
_ROUND = ("(", ")")
_BRACKETS = (_ROUND, ("[", "]"), (r"\{", r"\}"))
_SQUARED_BY_NAME = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh")


@dataclass(frozen=True)
class Box:
    """Typeset text. `depth` counts the brackets nested in it; it is `tall` if they must stretch round it."""

    latex: str
    width: float
    depth: int = 0
    tall: bool = False


def word(latex: str) -> Box:
    shown = re.sub(
        r"\\(mathrm|mathcal|operatorname|overline)|\\(?=log|exp|sin|cos|tan|cot|sec|csc|arc)|[{}_^]",
        "",
        latex,
    )
    return Box(latex, _LETTER * len(re.sub(r"\\[A-Za-z]+", "x", shown)))


def side_by_side(boxes: Iterable[Box], between: str = " ", gap: float = 0.0) -> Box:
    boxes = list(boxes)
    return Box(
        between.join(box.latex for box in boxes),
        sum(box.width + gap for box in boxes) - gap,
        max(box.depth for box in boxes),
        any(box.tall for box in boxes),
    )


def bracketed(box: Box, pair: tuple[str, str] | None = None) -> Box:
    opening, closing = pair or _BRACKETS[box.depth % len(_BRACKETS)]
    if box.tall:
        return Box(
            rf"\left{opening}{box.latex}\right{closing}", box.width + 4 * _BRACKET, box.depth + 1, True
        )
    return Box(opening + box.latex + closing, box.width + 2 * _BRACKET, box.depth + 1)


def _scripted(box: Box, mark: str, script: Box) -> Box:
    latex = f"{box.latex}{mark}{{{script.latex}}}"
    return replace(box, latex=latex, width=box.width + _SCRIPT * script.width)


def _number(value: Fraction) -> Box:
    exact = (Decimal(value.numerator) / value.denominator).normalize()
    if -6 < exact.adjusted() < 7:
        return word(f"{exact:f}")
    mantissa, exponent = f"{exact:e}".split("e")
    return word(rf"{mantissa}\times 10^{{{int(exponent)}}}")


def _numbers(value: Fraction) -> tuple[Fraction, Fraction]:
    """Above and below the line: 1/2 and 2/3 are fractions, and 0.35 is a decimal."""
    decimal = 10**30 % value.denominator == 0 and value.denominator >= 5
    if decimal and not (value.numerator == 1 and value.denominator <= 1000):
        return value, Fraction(1)
    return Fraction(value.numerator), Fraction(value.denominator)


def is_negative(expr: Expr) -> bool:
    return ex.coefficient_of(expr) < 0


def signed(terms: Sequence[tuple[bool, Box]]) -> list[Box]:
    """Terms, each with whether it is subtracted, as the pieces of a sum."""
    pieces = [side_by_side([Box("-" if minus else "+", _SIGN), box]) for minus, box in terms]
    minus, first = terms[0]
    return [side_by_side([Box("-", _SIGN * 0.6), first], "") if minus else first, *pieces[1:]]


def _terms(expr: Expr, small: bool) -> list[Box]:
    terms = list(ex.terms_of(expr))
    if expr.varies:
        terms.sort(key=lambda term: term != ONE)
    terms.insert(0, terms.pop(next((i for i, term in enumerate(terms) if not is_negative(term)), 0)))
    return signed(
        [(is_negative(term), factor_box(-term if is_negative(term) else term, small)) for term in terms]
    )


def _inside(expr: Expr, small: bool) -> Box:
    return box_of(expr, small or expr.size <= _SLASHED_SIZE)


def _exponent(expr: Expr) -> Box:
    if isinstance(expr, Sum) and all(map(is_negative, expr.terms)):
        expr = -ex.add(-expr)
    box = box_of(expr, small=True)
    return replace(box, width=box.width - 0.45 * len(re.findall(" [-+] ", box.latex)))  # set without spaces


def _call(expr: Call, small: bool, last: bool = True, raised: Expr = ONE) -> Box:
    function, arguments = FUNCTIONS[expr.name], expr.arguments
    head = word(function.latex) if raised == ONE else _scripted(word(function.latex), "^", _exponent(raised))
    if function.subscripted:
        head = _scripted(head, "_", box_of(arguments[-1], small=True))
        arguments = arguments[:-1]
    inner = side_by_side((_inside(argument, small) for argument in arguments), ", ", _LETTER)
    bare = isinstance(arguments[0], Symbol | Applied | Number) and "/" not in inner.latex
    special = isinstance(arguments[0], Call) and arguments[0].name in ("gamma", "beta")
    if last and expr.name == "log" and (bare or special):
        return side_by_side([head, inner], " ", _THIN)
    return side_by_side([head, bracketed(inner, _ROUND if len(arguments) > 1 else None)], "")


def _exponential(argument: Expr, small: bool) -> Box:
    if argument == ONE:
        return word("e")
    exponent = _exponent(argument)
    if exponent.width <= _WIDEST_EXPONENT and "e^" not in exponent.latex and "exp" not in exponent.latex:
        return _scripted(word("e"), "^", exponent)
    return side_by_side([word(r"\exp"), bracketed(box_of(argument, small))], "")


def _power(base: Expr, exponent: Expr, small: bool, last: bool) -> Box:
    if (argument := ex.argument_of("exp", base)) is not None:
        return _exponential(argument, small)
    if exponent == HALF:
        inner = _inside(base, small)
        return replace(inner, latex=rf"\sqrt{{{inner.latex}}}", width=inner.width + 2 * _BRACKET)
    if isinstance(base, Call) and (
        exponent == ONE or (base.name in _SQUARED_BY_NAME and ex.whole(exponent) == 2)
    ):
        return _call(base, small, last, exponent)
    box = box_of(base, small) if isinstance(base, Product) else _inside(base, small)
    if not (isinstance(base, Symbol | Applied) or (isinstance(base, Number) and box.latex.isdigit())):
        box = box if isinstance(base, Integral) and exponent == ONE else bracketed(box)
    if exponent == ONE:
        return box
    if box.depth and not box.latex.startswith(r"\left"):  # or LibreOffice raises the closing bracket alone
        box = replace(box, latex=f"{{{box.latex}}}")
    return _scripted(box, "^", _exponent(exponent))


def _place(factor: Factor) -> tuple[int, bool, str]:
    """Constants come first, in alphabetical order, and exponentials last."""
    base, exponent = factor
    if ex.argument_of("exp", base) is not None:
        return 9, False, ""
    if exponent == HALF:  # what follows a root may seem to be under it
        return 8, False, ""
    if not (base.varies or exponent.varies):
        if isinstance(base, Symbol):
            return 0 if base.leads else 1, base.latex.startswith("\\"), base.latex
        # A bracket after log(p) would be taken for part of its argument.
        return {Number: -1, Call: 7}.get(type(base), 2), False, ""
    if isinstance(base, Applied):
        return 3 if base.latex.startswith("g") else 5, False, ""
    return {Symbol: 4, Product: 4, Sum: 6}.get(type(base), 7), True, ""


def _above_and_below(expr: Expr) -> tuple[list[Factor], list[Factor]]:
    above: list[Factor] = []
    below: list[Factor] = []
    arguments = []
    for base, exponent in ex.factors_of(expr):
        if (argument := ex.argument_of("exp", base)) is not None:
            arguments.append(exponent * argument)
        elif is_negative(exponent) and (
            isinstance(exponent, Number) or (expr.varies and not base.varies and not exponent.varies)
        ):
            below.append((base, -exponent))
        else:
            above.append((base, exponent))
    if arguments:
        above.append((Call("exp", (arguments[0] if len(arguments) == 1 else ex.add(*arguments),)), ONE))
    return sorted(above, key=_place), sorted(below, key=_place)


def _factors(
    value: Fraction, factors: Sequence[Factor], small: bool, last: bool = True, alone: bool = False
) -> Box:
    """`alone` is for one side of a fraction, where a single sum needs no brackets."""
    if alone and value == 1 and len(factors) == 1 and isinstance(factors[0][0], Sum) and factors[0][1] == ONE:
        return box_of(factors[0][0], small)
    boxes = [_power(*factor, small, last and i == len(factors) - 1) for i, factor in enumerate(factors)]
    if value != 1 or not boxes:
        boxes.insert(0, _number(value))
    box = boxes[0]
    for following in boxes[1:]:
        if following.latex[0].isdigit():
            box = side_by_side([box, following], r" \cdot ", _SIGN)
        elif (
            re.match(r"\{?(\\overline\{G\}|[A-Za-z])(_\{\w+\})?\(|\\mathrm", following.latex)
            or "mathrm" in box.latex
        ):
            box = side_by_side(
                [box, following], r"\,", _THIN
            )  # sets g(x) and words off from their neighbours
        else:
            box = side_by_side([box, following])
    return box


def _quotient(
    value: Fraction, above: Sequence[Factor], below: Sequence[Factor], small: bool, last: bool = True
) -> Box:
    over, under = _numbers(value)
    if under == 1 and not below:
        return _factors(over, above, small, last)
    top = _factors(over, above, small=True, last=not small, alone=not small)
    bottom = _factors(under, below, small=True, alone=not small)
    if small:
        return side_by_side(
            [top, bracketed(bottom) if len(below) + (under != 1) > 1 else bottom], "/", _LETTER
        )
    return Box(rf"\frac{{{top.latex}}}{{{bottom.latex}}}", max(top.width, bottom.width) + 0.3, 0, True)


def factor_box(expr: Expr, small: bool = False, last: bool = True) -> Box:
    """A positive term, fit to stand in a product. Only the `last` factor may be a log without brackets."""
    value, (above, below) = ex.coefficient_of(expr), _above_and_below(expr)
    if isinstance(expr, Symbol | Applied | Integral):
        return box_of(expr, small)
    if small or not (below or _numbers(value)[1] != 1):
        return _quotient(value, above, below, small, last)
    # Large factors stand beside the fraction, not on it, unless they are what it divides.
    beside = [factor for factor in above if ex.factor_varies(factor) and ex.assembled(1, factor).size > 2]
    if any(isinstance(base, Call) or (isinstance(base, Sum | Applied) and base.varies) for base, _ in below):
        beside = [factor for factor in beside if r"\exp" in _power(*factor, small, last=True).latex]
    if beside and beside == above and isinstance(above[0][0], Sum) and ex.whole(above[0][1]):
        beside = beside[1:]
    fraction = _quotient(value, [factor for factor in above if factor not in beside], below, small)
    return side_by_side([fraction, _factors(Fraction(1), beside, small)]) if beside else fraction


def box_of(expr: Expr, small: bool = False) -> Box:
    """`small` is for exponents and the two sides of a fraction, where quotients take a slash."""
    match expr:
        case Symbol():
            return word(expr.latex)
        case Applied():
            argument = box_of(expr.argument, small=True)
            return side_by_side([word(expr.latex), replace(bracketed(argument, _ROUND), depth=1)], "")
        case Integral():
            lower, upper = (box_of(end, small=True) for end in (expr.lower, expr.upper))
            sign = _scripted(_scripted(Box(r"\int", 1.2, tall=True), "_", lower), "^", upper)
            integrand = side_by_side([sign, box_of(expr.integrand, small)])
            return side_by_side([integrand, word(rf"\mathrm{{d}}{expr.over.latex}")], r"\,", _THIN)
    return side_by_side(_terms(expr, small))


def packed(pieces: Sequence[Box], joint: str = "") -> list[Box]:
    """The pieces on as few lines as hold them. `joint` starts each line after the first."""
    lines = [pieces[0]]
    for piece in pieces[1:]:
        if lines[-1].width + piece.width <= LINE:
            lines[-1] = side_by_side([lines[-1], piece])
        else:
            lines.append(side_by_side([Box(rf"\quad {joint}".rstrip(), 1 + _SIGN * bool(joint)), piece]))
    return lines


def lines_of(expr: Expr) -> list[Box]:
    """Broken between the terms of a sum or the factors of a product, if it is wider than a line."""
    if (box := box_of(expr)).width <= LINE:
        return [box]
    if not isinstance(expr, Product):
        return packed(_terms(expr, small=False))
    above, below = _above_and_below(expr)
    constants = [factor for factor in above if not ex.factor_varies(factor)]
    pieces = [_power(*factor, small=False, last=False) for factor in above if ex.factor_varies(factor)]
    first = _quotient(abs(expr.coefficient), constants, below, small=False, last=False)
    if first.latex != "1" or is_negative(expr):
        pieces.insert(0, signed([(is_negative(expr), first)])[0])
    return packed(pieces, r"\times")
