"""The log-likelihood of a law: first as a sum over the kinds of observation, and then written out."""

from collections.abc import Iterator
from dataclasses import dataclass

from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations import latex
from lifelaws.laws.equations.expression import ONE, Applied, Expr, Sum, Symbol, X
from lifelaws.laws.equations.forms import Forms
from lifelaws.laws.equations.latex import Box
from lifelaws.laws.equations.letters import Letters
from lifelaws.laws.equations.simplify import tidy

_SUM_SIGN = 1.7  # its width in ems


@dataclass(frozen=True)
class Observed:
    """What the data hold: which kinds of time, and whether observations have counts or late entry."""

    right: bool = False
    left: bool = False
    interval: bool = False
    counted: bool = False
    truncated: bool = False
    exact: bool = True


@dataclass(frozen=True)
class _Term:
    """A coefficient times a sum over some observations, or the coefficient alone."""

    coefficient: Expr
    indices: str = ""  # under the sum sign, in LaTeX
    summand: Expr = ONE


def _linear(expr: Expr, scale: Expr = ONE) -> Iterator[tuple[Expr, Expr]]:
    """A sum's terms, each as a coefficient and what it multiplies: a function of x, a log, or 1."""
    for term in ex.terms_of(expr):
        constant, varying = ex.separated(term)
        factors = [base for base, exponent in ex.factors_of(term) if exponent == ONE]
        logs = [base for base in factors if ex.argument_of("log", base) is not None]
        if isinstance(varying, Sum):
            yield from _linear(varying, scale * constant)
        elif varying == ONE and len(logs) == 1:
            yield scale * constant / logs[0], logs[0]
        else:
            yield scale * constant, varying


def _collected(expr: Expr) -> dict[Expr, Expr]:
    found: dict[Expr, Expr] = {}
    for coefficient, part in _linear(expr):
        found[part] = tidy(found.get(part, ex.ZERO) + coefficient)
    return {part: coefficient for part, coefficient in found.items() if coefficient != ex.ZERO}


def _box(term: _Term, weight: str) -> tuple[bool, Box]:
    minus = all(map(latex.is_negative, ex.terms_of(term.coefficient)))
    coefficient = ex.add(-term.coefficient) if minus else term.coefficient
    if not term.indices:
        return minus, latex.factor_box(coefficient * term.summand)
    boxes = [] if coefficient == ONE else [latex.factor_box(coefficient, last=False)]
    boxes.append(Box(rf"\sum{term.indices}", _SUM_SIGN + 0.8 * term.indices.count("cup")))
    if weight:
        boxes.append(latex.word(rf"{weight}\,"))
    return minus, latex.side_by_side([*boxes, latex.factor_box(term.summand)], gap=0.17)


class _Likelihood:
    def __init__(self, observed: Observed, letters: Letters) -> None:
        self.observed, self.letters = observed, letters
        self.censored = observed.right or observed.left or observed.interval
        self.time = Symbol("x_{i}", variable=True)
        self.glossary: list[str] = []
        self.everyone = "_{i}" if observed.counted else "_{i=1}^{n}"
        self.weight = self._indexed("wcm").latex if observed.counted else ""
        if observed.counted:
            self.glossary.append(f"row $i$ of the data stands for ${self.weight}$ units, $n$ in all")
        self.failures, self.count = self.everyone, Symbol("n", leads=True)
        if self.censored and observed.exact:
            self.failures = self._over("D")
            self.count = Symbol(letters.take("rmd"), leads=True)
            self.glossary.append(
                rf"$\mathcal{{D}}$ holds the ${self.count.latex}$ failures seen at a time $x_i$"
            )
        elif not self.censored:
            self.glossary.append(
                "$x_i$ is the $i$th time" if observed.counted else r"$x_1, \ldots, x_n$ are the times"
            )

    def _indexed(self, choices: str) -> Symbol:
        return Symbol(f"{self.letters.take(choices).partition('_')[0]}_{{i}}", variable=True)

    @staticmethod
    def _over(*sets: str) -> str:
        return r"_{i \in " + r" \cup ".join(rf"\mathcal{{{name}}}" for name in sets) + "}"

    def unexpanded(self) -> list[_Term]:
        """The terms of censored and truncated observations, the right-censored first."""
        terms = []
        if self.observed.right:
            terms.append(_Term(ONE, self._over("R"), ex.log(Applied("S", self.time))))
            self.glossary.append(r"$\mathcal{R}$ holds the units that outlived $x_i$")
        if self.observed.left:
            terms.append(_Term(ONE, self._over("L"), ex.log(Applied("F", self.time))))
            self.glossary.append(r"$\mathcal{L}$ holds the units that had failed by $x_i$")
        if self.observed.interval:
            left, right = self._indexed("LlA"), self._indexed("RUC")
            terms.append(_Term(ONE, self._over("I"), ex.log(Applied("F", right) - Applied("F", left))))
            self.glossary.append(
                rf"$\mathcal{{I}}$ holds the units that failed between ${left.latex}$ and ${right.latex}$"
            )
        if self.observed.truncated:
            entry = self._indexed("tsoj")
            terms.append(_Term(-ONE, self._over("T"), ex.log(Applied("S", entry))))
            self.glossary.append(
                rf"$\mathcal{{T}}$ holds the units that entered late, at age ${entry.latex}$"
            )
        return terms

    def expanded(self, forms: Forms, others: list[_Term]) -> list[_Term]:
        failed = _collected(forms.log_pdf) if self.observed.exact else {}
        outlived: dict[Expr, Expr] = {}
        if self.observed.right and forms.log_sf:
            outlived, others = _collected(forms.log_sf), others[1:]
        terms = [_Term(self.count * value, "", part) for part, value in failed.items() if not part.varies]
        if any(not part.varies for part in outlived):
            count = Symbol(self.letters.take("mkj"), leads=True)
            self.glossary.append(rf"${count.latex}$ is the number of units in $\mathcal{{R}}$")
            terms += [_Term(count * value, "", part) for part, value in outlived.items() if not part.varies]
        both = self._over("D", "R") if self.observed.left or self.observed.interval else self.everyone
        sums = [
            _Term(value, both if outlived.get(part) == value else self.failures, part)
            for part, value in failed.items()
        ]
        sums += [
            _Term(value, self._over("R"), part)
            for part, value in outlived.items()
            if failed.get(part) != value
        ]
        terms += [
            _Term(term.coefficient, term.indices, ex.substitute(term.summand, {X: self.time}))
            for term in sums
            if term.summand.varies
        ]
        return terms + others


def log_likelihood(forms: Forms, observed: Observed, letters: Letters) -> tuple[list[list[Box]], list[str]]:
    """The lines of the general sum and of the sum written out, and what their letters stand for."""
    sums = _Likelihood(observed, letters)
    others = sums.unexpanded()
    exact = [_Term(ONE, sums.failures, ex.log(Applied("f", sums.time)))] if observed.exact else []
    general, written = exact + others, sums.expanded(forms, others)
    sides = [general] if written in (general, []) else [general, written]
    lines = [latex.packed(latex.signed([_box(term, sums.weight) for term in side])) for side in sides]
    return lines, sums.glossary
