"""Exponentials, logarithms and powers, and the differences of them that have a form without cancellation."""

import math
from fractions import Fraction

from lifelaws.engine import graph as g
from lifelaws.engine import operations
from lifelaws.engine.positive.summation import Rule, Summation
from lifelaws.engine.positive.terms import ONE, ZERO, Atom, Exponent, Sum, Term, log_of, split, value_of

_LARGEST_EXPONENT = 64  # that is kept as an exact power
_LONGEST_COEFFICIENT = 4000  # in bits, of an exact power
_MOST_TAYLOR_TERMS = 8
_PRIMES = (2, 3, 5, 7)


def _is_modest(base: Term, exponent: Exponent) -> bool:
    bits = max(base.coefficient.numerator.bit_length(), base.coefficient.denominator.bit_length())
    return abs(Fraction(exponent)) <= min(_LARGEST_EXPONENT, _LONGEST_COEFFICIENT / bits)


class Elementary(Summation):
    """An "exp" atom is exp(-argument), and a "log" atom is log(argument)."""

    @staticmethod
    def number(value: float) -> Term:
        return Term(Fraction(str(value)))

    def exp(self, u: Term) -> Term:
        if not u:
            return ONE
        base, k = (atom.argument if (atom := u.alone("log")) else None), u.coefficient
        if base and _is_modest(base, k) and (k.denominator == 1 or base.coefficient == 1):
            return base**k
        size, power = Term(Fraction(1), u.powers), -u.coefficient
        if not Fraction(1, 10**9) < abs(power) < 10**9:
            size, power = size * abs(power), power / abs(power)
        return self.atom("exp", (size,), -value_of(size), argument=size, unit=size.sign > 0).term ** power

    def log(self, u: Term) -> Term:
        u = self.positive(u)
        simple = len(u.powers) <= 1 or all(atom.kind == "exp" for atom in u.atoms)
        if u.coefficient == 1 and simple:
            return self._log_by_factors(u)
        log = self._log_near_one(u) or self._log_by_factors(u)
        return self._signed_log(u) if log and not log.sign and log.cancels else log

    def power(self, base: Term, exponent: Term) -> Term:
        if not exponent.powers and _is_modest(base, k := exponent.coefficient):
            if k.denominator == 1:
                return base**k
            base = self.positive(base)
            return Term(Fraction(1), base.powers) ** k * self._root(base.coefficient, k)
        if not exponent.powers and exponent.coefficient.denominator == 1 and base.sign <= 0:
            odd = exponent.coefficient % 2
            return base**odd * self.exp(self.log(base**2) * ((exponent.coefficient - odd) / 2))
        whole = ZERO
        if not exponent.sign:  # u^(a - 1) is u^a / u, whose second factor may then cancel
            constants = [term for term in self.written_out(exponent) if not term.powers]
            if constants and constants[0].coefficient in (-2, -1, 1, 2):
                whole = constants[0]
        return base**whole.coefficient * self.exp(self.add(exponent, -whole) * self.log(base))

    def _root(self, number: Fraction, k: Fraction) -> Term:
        """In primes, so that sqrt(2) sqrt(2) is 2 and sqrt(8) is 2 sqrt(2)."""
        root = ONE
        for whole, power in ((number.numerator, k), (number.denominator, -k)):
            while whole > 1:
                factor = next((prime for prime in _PRIMES if whole % prime == 0), whole)
                root *= self.atom("root", (), g.const(math.log(factor)), whole=factor).term ** power
                whole //= factor
        return root

    def _log_by_factors(self, u: Term) -> Term:
        parts = [self._log_of_atom(atom) * k for atom, k in u.powers]
        if u.coefficient != 1:
            parts.append(self._log_near_one(Term(u.coefficient)) or ZERO)
        return self.add(*parts)

    def _log_of_atom(self, atom: Atom) -> Term:
        if atom.kind == "exp" and atom.argument:
            return -atom.argument
        if atom.whole:
            return self.log(ONE * atom.whole)
        is_free = not (atom.terms or atom.unit or atom.argument) and atom.log.symbols
        return (None if is_free else self._log_near_one(atom.term)) or self._signed_log(atom.term)

    def _signed_log(self, u: Term) -> Term:
        return self.atom("log", (u,), signed=log_of(u), argument=u).term

    def _log_near_one(self, u: Term) -> Term | None:
        """log u by way of u - 1, if that keeps one sign."""
        excess = self.add(u, -ONE)
        if excess.sign < 0:
            return -self._log_above_one(u**-1, -excess / u)
        if excess.sign > 0:
            return self._log_above_one(u, excess)
        if excess and u.varies and excess.keeps_its_sign:
            log = self._signed_log(u)
            ratio = -operations.log_exprel(log_of(u))
            return excess * self.atom("log ratio", (u,), ratio, terms=(log / excess,)).term
        return None

    def _log_above_one(self, u: Term, excess: Term) -> Term:
        t = log_of(excess)
        leading = None
        if not any(atom.signed for atom in excess.atoms):
            leading = (excess / u, -g.node("log_log1p_exp_log_slope", t))
        return self.atom("log", (u, excess), g.log_log1p_exp(t), argument=u, leading=leading).term

    def _rules(self, one_sign: bool) -> list[Rule]:
        """Those that give the simplest forms come first."""
        if not one_sign:
            return [self._of_two, self._of_logarithms]
        return [
            self._of_exponentials,
            self._by_shares,
            self._by_taylor,
            self._of_two,
            self._of_logarithms,
            self._by_pairs,
        ]

    def _one_less_decay(self, decay: Term, rate: Term) -> Term:
        """1 - decay, where decay = exp(-rate) and the rate is positive."""
        t = log_of(rate)
        leading = None
        if not any(atom.signed for atom in rate.atoms):
            leading = (rate, -g.node("log_expm1_exp_log_slope", t))
        return self.atom(
            "one less decay",
            (decay,),
            g.log_1m_exp_exp(t),
            terms=(ONE, -decay),
            unit=True,
            complement=decay,
            log_odds=g.log_expm1_exp(t),
            leading=leading,
        ).term

    def _of_exponentials(self, terms: Sum) -> Term | None:
        pure = all(atom.kind == "exp" for term in terms for atom in term.atoms)
        return self._of_two(terms) if pure and terms[-1].coefficient == -1 else None

    def _of_two(self, terms: Sum) -> Term | None:
        """a - b = b expm1(log(a/b))"""
        if [term.sign for term in terms] != [1, -1]:
            return None
        a, b = terms[0], -terms[1]
        ratio = a / b
        transcendental = any(atom.kind == "exp" or k.denominator > 1 for atom, k in ratio.powers)
        if any(atom.signed for atom in ratio.atoms) or (ratio.varies and not transcendental):
            return None
        gap = self._log_by_factors(ratio)
        if not gap:
            return ZERO
        if gap.sign:
            return (
                a * self._one_less_decay(b / a, gap)
                if gap.sign > 0
                else -b * self._one_less_decay(ratio, -gap)
            )
        if not gap.keeps_its_sign or gap.cancels:
            return None
        # The sign depends on a parameter. Taking out the gap lets it cancel, so that (a^G - 1)/(a - 1) is
        # defined at a = 1 too.
        signed, log_size = split(gap)
        log_size = g.plain_log(g.magnitude(signed)) + log_size
        log, mirrored = (operations.log_exprel(side * value_of(gap), log_size) for side in (1, -1))
        exprel = self.atom("exprel", (ratio,), log, terms=(ratio / gap, -ONE / gap), mirror=(ratio, mirrored))
        return b * gap * exprel.term

    def _of_logarithms(self, terms: Sum) -> Term | None:
        """log a - log b = log(a/b)"""
        multiples = [term.coefficient for term in terms if term.alone("log")]
        scale = math.lcm(*(k.denominator for k in multiples))
        if not multiples or any(abs(k) * scale > _LARGEST_EXPONENT for k in (Fraction(1), *multiples)):
            return None
        log = self._log_near_one(math.prod((self.exp(term * scale) for term in terms), start=ONE))
        return log and log / scale

    def _by_taylor(self, terms: Sum) -> Term | None:
        """1 = e^-z (1 + z + ... + z^(k-1)/(k-1)!) + a positive remainder: as in Lindley-type laws."""
        for atom, decay, coefficients in self._polynomials(terms):
            if atom.kind != "exp" or not atom.argument or any(part.signed for part in atom.argument.atoms):
                continue
            z = atom.argument * decay.power_of(atom)
            degrees = [k for term in terms for other, k in term.powers if other is not atom]
            series = [ONE]
            for count in range(2, min(math.ceil(max(degrees, default=0)) + 1, _MOST_TAYLOR_TERMS) + 1):
                series.append(series[-1] * z / (count - 1))
                if totals := self._of_one_sign(self._homogeneous(coefficients, series)):
                    log = g.node("log_poisson_tail", log_of(z), value=count)
                    remainder = self.atom("remainder", (z,), log, terms=(ONE, *(-decay * s for s in series)))
                    return self._in_shares(totals, decay, remainder.term)
        return None
