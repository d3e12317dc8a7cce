"""Atoms, their products, and the graphs that compute them through their logarithms."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from lifelaws.engine import graph as g
from lifelaws.engine.graph import Node

Exponent = int | Fraction
_ORDINARY = 200.0  # a coefficient whose log is larger than this might overflow, and is kept as a log


@dataclass(eq=False, repr=False)
class Atom:
    """A quantity that is not split into factors: e^log, times `signed` if its sign is not known."""

    serial: int  # the order of creation: an atom is defined in terms of earlier ones
    kind: str
    log: Node
    signed: Node | None
    varies: bool  # whether it depends on the formula's variable
    cancels: bool  # whether a difference that was not resolved is part of it
    terms: tuple[Term, ...] = ()  # a sum that equals it
    argument: Term | None = None  # of the function that `kind` names
    unit: bool = False  # known to lie between 0 and 1
    complement: Term | None = None  # 1 - atom
    log_odds: Node | None = None  # log(atom / complement)
    # Its leading term where it tends to 0, as z is for 1 - e^-z, and the log of its ratio to that term.
    leading: tuple[Term, Node] | None = None
    # Another form of it, as a factor and the log of the rest: (e^z - 1)/z is e^z times (1 - e^-z)/z.
    mirror: tuple[Term, Node] | None = None
    whole: int | None = None  # its value, if it is an integer under a root, as 2 is in sqrt(2)

    @property
    def term(self) -> Term:
        return Term(Fraction(1), ((self, 1),))


@dataclass(frozen=True, slots=True)
class Term:
    """An exact coefficient times powers of atoms, oldest first. A fractional power has a positive atom."""

    coefficient: Fraction
    powers: tuple[tuple[Atom, Exponent], ...] = ()

    @classmethod
    def of(cls, coefficient: Exponent, powers: Mapping[Atom, Exponent]) -> Term:
        for atom, k in list(powers.items()):
            if atom.whole and not 0 <= k < 1:
                coefficient, powers = (
                    coefficient * Fraction(atom.whole) ** math.floor(k),
                    {**powers, atom: k % 1},
                )
        kept = [
            (atom, int(k) if k.denominator == 1 else k) for atom, k in powers.items() if k and coefficient
        ]
        return cls(Fraction(coefficient), tuple(sorted(kept, key=lambda pair: pair[0].serial)))

    def __bool__(self) -> bool:
        return bool(self.coefficient)

    def __neg__(self) -> Term:
        return Term(-self.coefficient, self.powers)

    def __mul__(self, other: Term | Exponent) -> Term:
        if not isinstance(other, Term):
            return Term(self.coefficient * other, self.powers) if other else ZERO
        powers = dict(self.powers)
        for atom, k in other.powers:
            powers[atom] = powers.get(atom, 0) + k
        return Term.of(self.coefficient * other.coefficient, powers)

    def __truediv__(self, other: Term | int) -> Term:
        return self * (other**-1 if isinstance(other, Term) else Fraction(1, other))

    def __pow__(self, exponent: Exponent) -> Term:
        """A fractional exponent needs a coefficient of 1."""
        assert exponent.denominator == 1 or self.coefficient == 1
        return Term.of(self.coefficient**exponent.numerator, {atom: k * exponent for atom, k in self.powers})

    @property
    def atoms(self) -> list[Atom]:
        return [atom for atom, _ in self.powers]

    @property
    def sign(self) -> int:
        """0 if it is not known."""
        if any(atom.signed and k % 2 for atom, k in self.powers):
            return 0
        return (self.coefficient > 0) - (self.coefficient < 0)

    @property
    def varies(self) -> bool:
        return any(atom.varies for atom, _ in self.powers)

    @property
    def cancels(self) -> bool:
        return any(atom.cancels for atom, _ in self.powers)

    @property
    def keeps_its_sign(self) -> bool:
        """Whether its sign is the same at every value of the variable. It may depend on the parameters."""
        return not any(atom.signed and atom.varies and k % 2 for atom, k in self.powers)

    @property
    def log_size(self) -> float:
        """log |coefficient|, also where the coefficient itself would overflow."""
        return math.log(abs(self.coefficient.numerator)) - math.log(self.coefficient.denominator)

    def power_of(self, atom: Atom) -> Exponent:
        return next((k for own, k in self.powers if own is atom), 0)

    def alone(self, kind: str) -> Atom | None:
        """The atom, if this is a multiple of one atom of this kind."""
        match self.powers:
            case [(atom, 1)] if atom.kind == kind:
                return atom
        return None


ZERO, ONE = Term(Fraction(0)), Term(Fraction(1))
Sum = tuple[Term, ...]


def collected(terms: Iterable[Term]) -> list[Term]:
    totals: dict[tuple[tuple[Atom, Exponent], ...], Fraction] = {}
    for term in terms:
        known = totals.get(term.powers)
        totals[term.powers] = term.coefficient if known is None else known + term.coefficient
    return [Term(coefficient, powers) for powers, coefficient in totals.items() if coefficient]


def factored(terms: Iterable[Term]) -> tuple[Term, Sum]:
    """The common factor, denominators included, and the rest in a standard order, led by a 1."""
    rest = collected(terms)
    if len(rest) <= 1:
        return (rest[0] if rest else ZERO), (ONE,)
    tables = [dict(term.powers) for term in rest]
    lowest = {atom: min(table.get(atom, 0) for table in tables) for atom in set().union(*tables)}
    if (common := Term.of(1, lowest)).powers:
        inverse = common**-1
        rest = [term * inverse for term in rest]
    rest.sort(key=lambda term: [(atom.serial, k) for atom, k in term.powers])
    lead = rest[0].coefficient
    return common * lead, tuple(Term(term.coefficient / lead, term.powers) for term in rest)


def expanded(terms: Iterable[Term], atom: Atom) -> list[Term]:
    """With whole positive powers of the atom written out as sums."""
    result, multiples = [], [[ONE]]
    for term in terms:
        count = max(0, math.floor(term.power_of(atom)))
        while len(multiples) <= count:
            multiples.append(collected(a * b for a in multiples[-1] for b in atom.terms))
        rest = term * atom.term**-count
        result += [rest * part for part in multiples[count]] if count else [term]
    return collected(result)


def _with_leading_parts(powers: dict[Atom, Exponent]) -> list[Node]:
    """Replace each divisor that tends to 0 by its leading term, and return the logs of the corrections.

    A slope such as z/(1 - e^-z) is near 1 where both logs are huge. The z's then cancel exactly.
    """
    logs = []
    while divisors := [atom for atom, k in powers.items() if k < 0 and atom.leading and atom.varies]:
        atom = max(divisors, key=lambda atom: atom.serial)
        assert atom.leading
        (leading, log_ratio), k = atom.leading, powers.pop(atom)
        logs += [float(k) * log_ratio, g.const(float(k) * leading.log_size)]
        for part, own in leading.powers:
            powers[part] = powers.get(part, 0) + k * own
    return logs


def _with_mirrors(powers: dict[Atom, Exponent]) -> list[Node]:
    """Take an atom's other form where its factor cancels exactly, as its huge log would only roughly."""
    logs = []
    for atom, k in list(powers.items()):
        if not atom.mirror:
            continue
        factor, log = atom.mirror
        after = {part: powers.get(part, 0) + k * own for part, own in factor.powers}
        if sum(abs(float(own)) - abs(float(powers.get(part, 0))) for part, own in after.items()) < 0:
            del powers[atom]
            powers |= after
            logs += [float(k) * log, g.const(float(k) * factor.log_size)]
    return logs


def _with_odds(powers: dict[Atom, Exponent]) -> list[Node]:
    """Take out each power of atom/(1 - atom) whose log odds are known, and return their logs."""
    logs = []
    for atom in list(powers):
        k, rest = powers.get(atom, 0), atom.complement
        if not (k and atom.log_odds and rest and rest.coefficient == 1):
            continue
        if all(powers.get(other) == -k * own for other, own in rest.powers):
            logs.append(float(k) * atom.log_odds)
            for used in (atom, *rest.atoms):
                del powers[used]
    return logs


def _total(logs: list[Node]) -> Node:
    """The terms with the fewest symbols are added first, so that their sum serves every observation."""
    return sum(sorted(logs, key=lambda n: (g.STATE in n.symbols, len(n.symbols))), start=g.ZERO)


def split(term: Term, is_slope: bool = False) -> tuple[Node, Node]:
    """(s, l) such that the term is s e^l, where s is of ordinary size."""
    if not term:
        return g.ZERO, g.ZERO
    powers = dict(term.powers)
    logs = _with_leading_parts(powers) if is_slope else []
    logs += _with_mirrors(powers) + _with_odds(powers)
    if abs(term.log_size) < _ORDINARY:
        signed = g.const(float(term.coefficient))
    else:
        signed = g.ONE if term.coefficient > 0 else g.MINUS_ONE
        logs.append(g.const(term.log_size))
    for atom, k in powers.items():
        logs.append(float(k) * atom.log)
        if atom.signed:
            repeated = math.prod([atom.signed] * abs(int(k)), start=g.ONE)
            signed = signed * repeated if k >= 0 else signed / repeated
    return signed, _total(logs)


def value_of(term: Term) -> Node:
    signed, log = split(term)
    return signed * g.exp(log)


def log_of(term: Term, is_slope: bool = False) -> Node:
    """NaN where the term is negative."""
    signed, log = split(term, is_slope)
    return _total([g.plain_log(signed), log])


def scaled_sum(terms: Sum) -> tuple[Node, Node]:
    """As `split`, for a sum: each term is taken relative to the largest, so that none overflows."""
    parts = [split(term) for term in terms]
    top = parts[0][1]
    for _, log in parts[1:]:
        top = g.where(top, log, log, top)
    return sum((signed * g.exp(log - top) for signed, log in parts), start=g.ZERO), top


def log_of_sum(terms: Sum) -> Node:
    """For terms that are not negative."""
    # A square may be 0, where its log is not smooth.
    if any(atom.signed for term in terms for atom in term.atoms):
        signed, log = scaled_sum(terms)
        return g.plain_log(signed) + log
    total, *others = (log_of(term) for term in sorted(terms, key=lambda term: term.varies))
    for log in others:
        total = g.softplus(log) if total is g.ZERO else g.logaddexp(total, log)
    return total
