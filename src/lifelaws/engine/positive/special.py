"""Trigonometric and special functions, and the differences of them that have a form without cancellation."""

import math
from fractions import Fraction

from lifelaws.engine import graph as g
from lifelaws.engine import incomplete, operations
from lifelaws.engine.positive.elementary import Elementary
from lifelaws.engine.positive.summation import Rule
from lifelaws.engine.positive.terms import ONE, ZERO, Sum, Term, log_of, value_of

# The angles, as shares of pi, with a rational sine or tangent.
_SINES = {Fraction(1): Fraction(1, 2), Fraction(1, 2): Fraction(1, 6)}
_QUARTER = Fraction(1, 4)
_LARGEST_FACTORIAL = 30


class Special(Elementary):
    """A method that has the name of one of `functions.FUNCTIONS` computes that function.

    A "sin" atom is the sine of an acute angle, and an "atan" atom the arctangent of a positive number.
    """

    @property
    def pi(self) -> Term:
        return self.atom("pi", (), g.const(math.log(math.pi))).term

    def _plain(self, function: str, u: Term) -> Term:
        return self.atom("plain", (u,), signed=g.node(function, value_of(u)), cancels=True).term

    def _is_acute(self, u: Term) -> bool:
        return u.sign > 0 and self.add(self.pi / 2, -u).sign > 0

    def sin(self, u: Term) -> Term:
        if u.sign < 0:
            return -self.sin(-u)
        for value, share in _SINES.items():
            if u == self.pi * share:
                return Term(value)
        if self._is_acute(u):
            ratio = operations.log_sinc(value_of(u))
            leading = None if any(atom.signed for atom in u.atoms) else (u, ratio)
            return self.atom("sin", (u,), log_of(u) + ratio, argument=u, unit=True, leading=leading).term
        if not u or u == self.pi:
            return ZERO
        return self.sin(u / 2) * self.cos(u / 2) * 2 if self._is_acute(u / 2) else self._plain("sin", u)

    def cos(self, u: Term) -> Term:
        if u.sign < 0:
            return self.cos(-u)
        if self._is_acute(u):
            return self.sin(self.add(self.pi / 2, -u))
        return ZERO if u == self.pi / 2 else self.add(ONE, self.sin(u / 2) ** 2 * -2)

    def tan(self, u: Term) -> Term:
        return self.sin(u) / self.cos(u)

    def atan(self, u: Term) -> Term:
        if u.sign < 0:
            return -self.atan(-u)
        if not u or u == ONE:
            return u * self.pi * _QUARTER
        if not u.sign:
            return self._plain("atan", u)
        return self.atom("atan", (u,), g.node("log_atan_exp", log_of(u)), argument=u).term

    def _rules(self, one_sign: bool) -> list[Rule]:
        return [self._of_sines, self._of_arctangents, *super()._rules(one_sign)]

    def _of_sines(self, terms: Sum) -> Term | None:
        """sin a - sin b = 2 cos((a + b)/2) sin((a - b)/2)"""
        if len(terms) != 2 or not (second := terms[1].alone("sin")) or not (b := second.argument):
            return None
        size = -terms[1].coefficient
        if not terms[0].powers and 1 / size in _SINES:
            a = self.pi * _SINES[1 / size]
        elif (first := terms[0].alone("sin")) and first.argument and size == 1:
            a = first.argument
        else:
            return None
        return self.cos(self.add(a, b) / 2) * self.sin(self.add(a, -b) / 2) * (2 * size)

    def _of_arctangents(self, terms: Sum) -> Term | None:
        """atan a - atan b = atan((a - b)/(1 + a b))"""
        if len(terms) != 2:
            return None
        for one, other in (terms, terms[::-1]):
            if not (atom := other.alone("atan")) or not (b := atom.argument):
                continue
            size = -other.coefficient
            angle = one * (1 / size)
            if angle == self.pi / 2:
                return self.atan(b**-1) * size
            if angle == self.pi * _QUARTER:
                a = ONE
            elif (first := angle.alone("atan")) and first.argument and angle.coefficient == 1:
                a = first.argument
            else:
                continue
            return self.atan(self.add(a, -b) / self.add(ONE, a * b)) * size
        return None

    def Phi(self, u: Term) -> Term:
        size = u if u.coefficient > 0 else -u
        below, above = (g.node("log_Phi", side * value_of(size)) for side in (1, -1))
        if not size.sign:
            return self.shares(below, above, None, size)[u.coefficient < 0]
        # Split at one half, since the formulas of half-normal laws subtract that.
        outside, _ = self.shares(
            math.log(2) + above, operations.log_half_normal_cdf(log_of(size)), None, size
        )
        return outside / 2 if u.sign < 0 else self.add(ONE, -outside / 2)

    def gamma(self, a: Term) -> Term:
        if not a.powers and a.coefficient.denominator == 1 and 0 < a.coefficient <= _LARGEST_FACTORIAL:
            return ONE * math.factorial(a.coefficient.numerator - 1)
        a = self.positive(a)
        # Gamma(a + 1) = a Gamma(a) keeps the derivatives finite as a goes to 0.
        return self.atom("factorial", (a,), g.node("log_gamma", 1 + value_of(a))).term / a

    def beta(self, a: Term, b: Term) -> Term:
        a, b = self.positive(a), self.positive(b)
        return self.atom("beta", (a, b), operations.log_beta(g.exp(log_of(a)), g.exp(log_of(b)))).term

    def gammainc(self, a: Term, u: Term) -> Term:
        return self.logistic(incomplete.gamma_log_odds(log_of(u), log_of(a)), a, u)[0]

    def betainc(self, a: Term, b: Term, u: Term) -> Term:
        odds = u / self.add(ONE, -u)
        return self.logistic(incomplete.beta_log_odds(log_of(odds), log_of(a), log_of(b)), a, b, odds)[0]
