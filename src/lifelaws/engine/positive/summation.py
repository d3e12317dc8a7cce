"""Sums of terms of both signs, turned into sums of terms of one sign wherever that can be proved."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import TrialValues
from lifelaws.engine.graph import Node
from lifelaws.engine.positive.terms import (
    ONE,
    ZERO,
    Atom,
    Sum,
    Term,
    collected,
    expanded,
    factored,
    log_of,
    log_of_sum,
    scaled_sum,
)

Rule = Callable[[Sum], Term | None]
Stage = tuple[Term, Sum]  # a common factor, and the sum that it multiplies

_MOST_TERMS = 100  # of a sum that is written out
_HIGHEST_POWER = 8  # that is written out
# A difference is left as it is after this many terms (about a second's work), or this depth of recursion.
_WORK, _DEEPEST = 12_000, 9
_CLEAR = 1e-9  # a sum above this share of its largest term has a sign that is not due to rounding
_VANISHED = 1e-14  # a sum of constants below this share of its largest term is 0


def _one_sign(terms: Sum) -> bool:
    """Whether all terms share a sign. The sum is factored, so its first term is positive."""
    return all(term.sign > 0 for term in terms)


def _atoms(terms: Iterable[Term]) -> list[Atom]:
    """The newest first."""
    return sorted({atom for term in terms for atom in term.atoms}, key=lambda atom: -atom.serial)


class Summation:
    """The polynomial part of the algebra. Its subclasses add functions, and rules for their differences.

    A difference is first written out, one atom at a time, in the hope that its negative terms cancel.
    Failing that, rules are tried on each of those stages. What none resolves becomes an atom of unknown sign.
    """

    def __init__(self) -> None:
        self._atoms: dict[Hashable, Atom] = {}
        self._known: dict[Sum, Term] = {}
        self._pending: set[Sum] = set()
        self._failed: dict[Sum, Term] = {}
        self._work = 0
        self._trials = TrialValues()

    def atom(
        self,
        kind: str,
        inputs: tuple[Term, ...],
        log: Node = g.ZERO,
        signed: Node | None = None,
        cancels: bool = False,
        **traits: Any,
    ) -> Atom:
        key = (kind, inputs, log, signed)
        if key not in self._atoms:
            varies = any(n and g.STATE in n.symbols for n in (log, signed))
            cancels = cancels or any(term.cancels for term in inputs)
            self._atoms[key] = Atom(len(self._atoms), kind, log, signed, varies, cancels, **traits)
        return self._atoms[key]

    def shares(self, log: Node, log_rest: Node, log_odds: Node | None, *inputs: Term) -> tuple[Term, Term]:
        """Two positive quantities that add up to 1."""
        share = self.atom("share", inputs, log, unit=True, log_odds=log_odds)
        rest = self.atom("rest", inputs, log_rest, terms=(ONE, -share.term))
        share.complement = rest.term
        return share.term, rest.term

    def logistic(self, log_odds: Node, *inputs: Term) -> tuple[Term, Term]:
        return self.shares(-g.softplus(-log_odds), -g.softplus(log_odds), log_odds, *inputs)

    def add(self, *terms: Term) -> Term:
        common, rest = factored(terms)
        total = common * self._resolved(rest)
        if len(terms) == 2:  # so that 1 - (1 - u) is u again, whatever form the difference took
            for given, other in (terms, terms[::-1]):
                common, rest = factored([total, -other])
                if len(rest) == 2 and given.sign and not given.cancels and not _one_sign(rest):
                    self._known.setdefault(rest, given / common)
        return total

    def written_out(self, term: Term) -> list[Term]:
        terms = [term]
        while len(terms) <= _MOST_TERMS and (atom := self._expandable(terms)):
            terms = expanded(terms, atom)
        return terms

    def _resolved(self, terms: Sum) -> Term:
        if len(terms) == 1:
            return ONE
        if terms in self._known:
            return self._known[terms]
        if terms in self._failed:
            return self._failed[terms]
        if terms in self._pending or self._work > _WORK or len(self._pending) >= _DEEPEST:
            return self._as_it_is(terms)
        self._pending.add(terms)
        result = self._resolve(terms)
        self._pending.remove(terms)
        # A nested attempt may have failed only because an outer one is unfinished, so it may be tried again.
        (self._known if result.sign or not self._pending else self._failed)[terms] = result
        if not self._pending:
            self._failed.clear()
        return result

    def _resolve(self, terms: Sum) -> Term:
        stages = list(self._stages(terms))
        if settled := [stage for stage in stages if _one_sign(stage[1])]:
            common, rest = min(settled, key=lambda stage: len(stage[1]))
            return common * self._as_it_is(rest)
        if not any(n and n.symbols for atom in _atoms(terms) for n in (atom.log, atom.signed)):
            return self._constant(terms)
        for rule in self._rules(one_sign=len(self._signs(terms)) == 1):
            for common, rest in stages:
                if (result := rule(rest)) is not None:
                    return common * result
        return self._unresolved(stages)

    def _rules(self, one_sign: bool) -> list[Rule]:
        """`one_sign` is whether the sum has a single sign at all the trial values."""
        raise NotImplementedError

    @staticmethod
    def _expandable(terms: Iterable[Term]) -> Atom | None:
        powers = [(atom, k) for term in terms for atom, k in term.powers if atom.terms and k >= 1]
        too_high = {atom for atom, k in powers if k > _HIGHEST_POWER}
        return max((a for a, _ in powers if a not in too_high), key=lambda atom: atom.serial, default=None)

    def _stages(self, terms: Sum) -> Iterator[Stage]:
        common = ONE
        while len(terms) <= _MOST_TERMS or common is ONE:
            yield common, terms
            if not (atom := self._expandable(terms)):
                return
            factor, terms = factored(expanded(terms, atom))
            common = common * factor
            self._work += len(terms)

    def _as_it_is(self, terms: Sum) -> Term:
        """A factored sum as one atom."""
        if len(terms) == 1:
            return terms[0]
        if _one_sign(terms):
            return self.atom("sum", terms, log_of_sum(terms), terms=terms).term
        signed, log = scaled_sum(terms)
        # A difference of logarithms is harmless: it needs only absolute accuracy, which subtraction keeps.
        harmless = all(term.alone("log") and not term.sign for term in terms)
        return self.atom("difference", terms, log, signed, cancels=not harmless, terms=terms).term

    def _joined(self, terms: Iterable[Term]) -> Term:
        common, rest = factored(terms)
        return common * self._as_it_is(rest)

    @np.errstate(all="ignore")
    def _relative(self, terms: Iterable[Term]) -> np.ndarray:
        """The sum over its largest term, at a few scattered values of every symbol."""
        signs, logs = [], []
        for term in terms:
            sign, log = (
                self._trials.zeros + (1 if term.coefficient > 0 else -1),
                self._trials.zeros + term.log_size,
            )
            for atom, k in term.powers:
                log = log + float(k) * self._trials(atom.log)
                if atom.signed:
                    signed = self._trials(atom.signed)
                    sign, log = sign * np.sign(signed) ** int(k % 2), log + float(k) * np.log(np.abs(signed))
            signs.append(sign)
            logs.append(log)
        return (signs * np.exp(logs - np.max(logs, axis=0))).sum(axis=0) if logs else self._trials.zeros

    def _signs(self, terms: Iterable[Term]) -> set[int]:
        """The signs that a sum takes at the trial values. They rule out rewrites, and prove nothing."""
        relative = self._relative(terms)
        return {sign for sign in (1, -1) if (sign * relative > _CLEAR).any()}

    def _constant(self, terms: Sum) -> Term:
        relative = self._relative(terms)[0]
        if abs(relative) < _VANISHED:
            return ZERO
        if math.isnan(relative):
            return self._as_it_is(terms)
        sign = 1 if relative > 0 else -1
        terms = tuple(term * sign for term in terms)
        signed, log = scaled_sum(terms)
        return self.atom("sum", terms, g.plain_log(signed) + log, terms=terms).term * sign

    def _as_polynomial(self, terms: Sum, atom: Atom) -> tuple[Term, list[list[Term]]] | None:
        """The power of the atom that the sum is a polynomial in, and its coefficients, lowest first."""
        powers = [Fraction(term.power_of(atom)) for term in terms]
        step = Fraction(math.gcd(*(k.numerator for k in powers)), math.lcm(*(k.denominator for k in powers)))
        if atom.kind != "exp":  # only an exponential's other powers have a complement too
            step = Fraction(step.denominator == 1)
        if not step or max(powers) / step > _HIGHEST_POWER:
            return None
        coefficients: list[list[Term]] = [[] for _ in range(int(max(powers) / step) + 1)]
        for term, k in zip(terms, powers, strict=True):
            coefficients[int(k / step)].append(term * atom.term**-k)
        return atom.term**step, coefficients

    def _homogeneous(
        self, coefficients: list[list[Term]], weight: Iterable[Term] = (ONE,)
    ) -> list[list[Term]]:
        """Given 1 = q + weight u, the coefficients of u^i q^(n - i) in a polynomial in u of degree n. With a
        weight of 1 this is Bernstein's form."""
        result = coefficients[:1]
        for coefficient in coefficients[1:]:
            raised = [[a * b for a in part for b in weight] for part in result]
            raised[-1] += coefficient
            result = [collected(a + b) for a, b in zip([*result, []], [[], *raised], strict=True)]
        self._work += sum(map(len, result))
        return result

    def _of_one_sign(self, coefficients: list[list[Term]]) -> list[Term] | None:
        """The coefficients summed, if they provably share a sign."""
        if len(set().union(*map(self._signs, coefficients))) > 1:
            return None
        totals = []
        for part in coefficients:
            totals.append(self.add(*part))
            if totals[-1] and not totals[-1].sign:
                return None
        return totals if len({total.sign for total in totals if total}) < 2 else None

    def _in_shares(self, totals: list[Term], share: Term, rest: Term) -> Term:
        return self._joined(
            total * share**i * rest ** (len(totals) - 1 - i) for i, total in enumerate(totals)
        )

    def _rest(self, atom: Atom, share: Term) -> Term:
        return atom.complement or self.add(ONE, -share)

    def _polynomials(self, terms: Sum) -> Iterator[tuple[Atom, Term, list[list[Term]]]]:
        """The sum as a polynomial in each of its atoms that lie between 0 and 1, those that vary first."""
        for atom in sorted(_atoms(terms), key=lambda atom: not atom.varies):
            if atom.unit and (found := self._as_polynomial(terms, atom)):
                yield atom, *found

    def _by_shares(self, terms: Sum) -> Term | None:
        """1 - (1 - p) u = (1 - u) + p u"""
        for atom, share, coefficients in self._polynomials(terms):
            # From the second degree on, a positive polynomial may need a higher one to show it.
            for padded in [coefficients] if len(coefficients) < 3 else [coefficients, [*coefficients, []]]:
                if totals := self._of_one_sign(self._homogeneous(padded)):
                    return self._in_shares(totals, share, self._rest(atom, share))
        return None

    def _by_pairs(self, terms: Sum) -> Term | None:
        """a + b - c = (a - c) + b, where c is the only term of its sign and a - c is provably positive."""
        for sign in (1, -1):
            odd, others = ([term for term in terms if term.sign == side] for side in (-sign, sign))
            if len(odd) == 1 and len(others) == len(terms) - 1 > 1:
                for partner in others:
                    if (
                        -sign not in self._signs([partner, *odd])
                        and (pair := self.add(partner, *odd)).sign == sign
                    ):
                        return self._joined([pair, *(term for term in others if term is not partner)])
        return None

    def _unresolved(self, stages: list[Stage]) -> Term:
        """A sum whose sign stays unknown. Factors that vanish at an end of the variable's range are taken
        out of it, so that the tail there stays accurate."""
        last = max(i for i, (common, _) in enumerate(stages) if not i or (common / stages[i - 1][0]).varies)
        forms = [
            (common, atom, share, self._homogeneous(coefficients))
            for common, rest in stages[last:]
            for atom, share, coefficients in self._polynomials(rest)
            if atom.varies
        ]
        vanishing = [form for form in forms if not form[3][-1]]
        for common, atom, share, coefficients in vanishing or (forms if last else []):
            return common * self._in_shares(
                [self.add(*part) for part in coefficients], share, self._rest(atom, share)
            )
        return stages[last][0] * self._as_it_is(stages[last][1])

    def positive(self, term: Term) -> Term:
        """The term, which the formula takes to be positive, without atoms of unknown sign."""
        if not term or term.sign < 0:
            raise ArithmeticError("it takes a logarithm or a power of something that is never positive")
        if not (doubtful := {atom: k for atom, k in term.powers if atom.signed}):
            return term
        part = Term.of(1 if term.coefficient > 0 else -1, doubtful)
        return term / part * self.atom("size", (part,), log_of(part), terms=(part,)).term
