"""The grammar of formulas, by recursive descent. What can be read in two ways becomes a question.

Signs bind as in Python, and factors side by side bind as * does. Doubt arises only where such a factor
follows something with no marked end: a denominator, an exponent, or an argument without brackets.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple, NoReturn

from lifelaws.engine.functions import FUNCTIONS
from lifelaws.errors import InputError
from lifelaws.laws.core import terms
from lifelaws.laws.core.spelling import GREEK, spelled_out, unvaried
from lifelaws.laws.core.terms import Term, binary, call
from lifelaws.laws.core.tokens import BRACKETS, RAISED, Kind, Token, closing, outermost
from lifelaws.laws.core.vocabulary import CALLS, SUBSCRIPTED, Vocabulary, question, resolved

MAX_OPERATIONS = 100  # a part that is repeated counts once
MAX_DEPTH = 60
_LONGEST = 50_000  # characters, with the abbreviations written out

_POWERS = ("^", RAISED)
_SIGNS = ("+", "-")
_ONE = terms.number("1")


class Abbreviation(NamedTuple):
    term: Term
    of_time: bool  # whether it is printed as a function, such as z(x)


def _factorial(term: Term) -> Term:
    return call("gamma", binary(term, "+", _ONE))


class Parser:
    """`faults` gathers all that leaves the rest readable; anything else raises an InputError.

    A `trusted` formula is built in or was written by this parser, so no limit applies to it.
    """

    def __init__(
        self,
        text: str,
        tokens: list[Token],
        vocabulary: Vocabulary,
        trusted: bool = False,
        abbreviations: Mapping[str, Abbreviation] | None = None,
    ) -> None:
        self._text, self._words, self._trusted = text, vocabulary, trusted
        self._abbreviations = abbreviations or {}
        self._tokens, self.faults = resolved(tokens, vocabulary)
        self._tokens.append(Token(Kind.SIGN, "", len(text), len(text)))
        self._index = self._depth = 0
        self.used: set[str] = set()  # parameters and variables, the time by its letter
        self._latex = bool(re.search(r"\\(?!\[[A-Z])", text))
        self._raises_one_token = self._latex or "^{" in text  # as TeX does
        self._mathematica = bool(re.search(r"\b[A-Z][a-z]\w+\[|\\\[[A-Z]", text))
        # Where every product has its sign, gamma(a) is no product. These are questions only elsewhere.
        self._implied, self._if_implied = self._latex, list[str]()

    @property
    def names(self) -> set[str]:
        """The declared names that it mentions."""
        return {name for token in self._tokens if (name := self._words.name(token.text))}

    def formula(self) -> Term:
        term = self._sum()
        if self._next.text:
            self._unexpected()
        if self._implied:
            self.faults += self._if_implied
        return term

    # Tokens

    @property
    def _next(self) -> Token:
        return self._tokens[self._index]

    def _take(self) -> Token:
        self._index += 1
        return self._tokens[self._index - 1]

    def _accept(self, *texts: str) -> str:
        return self._take().text if self._next.text in texts else ""

    def _unexpected(self) -> NoReturn:
        token = self._next
        if not token.text:
            raise InputError("cannot read the formula: it ends where a number or a name should follow")
        raise InputError(
            f"cannot read the formula: '{self._text[token.start : token.end]}' at character "
            f"{token.start + 1} is not allowed there. Allowed are numbers, declared names, "
            "functions, brackets and + - * / ^"
        )

    def _factor_follows(self) -> bool:
        return self._next.kind is not Kind.SIGN or self._next.text in BRACKETS

    def _function_follows(self) -> bool:
        word = self._next.text
        exponential = self._words.constant(word) == "e" and self._tokens[self._index + 1].text in _POWERS
        return (
            exponential or word == r"\sqrt" or bool(self._words.function(word) and not self._words.name(word))
        )

    def _question(self, first: Token, one: str, other: str) -> str:
        return question(self._text[first.start : self._tokens[self._index - 1].end], one, other)

    def _ask(self, first: Token, one: Term, other: Term) -> Term:
        """About the text from `first` up to here. Parsing goes on with one reading, to find more faults."""
        self.faults.append(self._question(first, one.text, other.text))
        return one

    def _limited(self, term: Term) -> Term:
        if (len(term.operations) > MAX_OPERATIONS or len(term.text) > _LONGEST) and not self._trusted:
            raise InputError(f"the formula has more than {MAX_OPERATIONS} operations, which is the limit")
        return term

    def _nested(self, parse: Callable[[], Term]) -> Term:
        self._depth += 1
        if self._depth > 2 * MAX_DEPTH and not self._trusted:  # a bracket is a factor and an atom
            raise InputError(f"the formula is nested more than {MAX_DEPTH} deep, which is the limit")
        term = self._limited(parse())
        self._depth -= 1
        return term

    # Sums and products

    def _sum(self) -> Term:
        total = self._product()
        while sign := self._accept(*_SIGNS):
            total = self._limited(binary(total, sign, self._product()))
        return binary(total, "/", self._nested(self._sum)) if self._accept(r"\over") else total

    def _product(self) -> Term:
        first, product = self._next, self._nested(self._factor)
        while True:
            if self._accept("*"):
                product = binary(product, "*", self._nested(self._factor))
            elif self._next.text == "/":
                product = self._quotient(first, product)
            elif self._factor_follows():
                product = self._beside(product)
            else:
                return product
            self._limited(product)

    def _beside(self, left: Term) -> Term:
        """Times the next factor. Text copied from a page has x 2 for x², so a number is in doubt."""
        self._implied, token, before = True, self._next, self._tokens[self._index - 1]
        right = self._nested(self._factor)
        typed, may_be_label = self._text[before.start : before.end], re.fullmatch(r"[1-9][\d.]*", right.text)
        if token.kind is Kind.NUMBER and right.text == token.text and not self._latex:
            self.faults.append(self._question(before, f"{typed}*{right.text}", f"{typed}^{right.text}"))
        elif before.kind is Kind.NUMBER and typed.isdecimal() and self._is_proper_fraction(token, right):
            self.faults.append(self._question(before, f"({typed} + {right.text})", f"{typed}*({right.text})"))
        elif may_be_label and token.text == "(" and token.spaced and not self._next.text:
            self.faults.append(f"if ({right.text}) numbers the equation, leave it out; if not, write *")
        return self._limited(binary(left, "*", right))

    def _is_proper_fraction(self, first: Token, term: Term) -> bool:
        """As in a mixed number. One in the user's own brackets is a factor."""
        is_set = self._text[first.start] not in BRACKETS or first.text == "{"
        found = re.fullmatch(r"(\d+)/(\d+)", term.text)
        return bool(is_set and found and int(found[1]) < int(found[2]))

    def _run(self) -> Term:
        """Factors side by side."""
        run = self._nested(self._factor)
        while self._factor_follows():
            run = self._beside(run)
        return run

    def _ask_reach(self, first: Token, whole: Callable[[Term], Term], inner: Term) -> Term:
        """Whether the factors that follow belong to `inner`, the open end of `whole`."""
        self._implied, rest = True, self._run()
        return self._ask(first, whole(binary(inner, "*", rest)), binary(whole(inner), "*", rest))

    def _quotient(self, first: Token, numerator: Term) -> Term:
        slash = self._take()
        bracketed, denominator = self._next.text in BRACKETS, self._nested(self._factor)
        # In a/(1 + a) (1 + x), both the brackets and the spacing mark the end. TeX shows no spacing.
        marked = self._mathematica or (bracketed and not slash.spaced and not self._latex)
        if self._factor_follows() and not (marked and self._next.spaced):
            return self._ask_reach(first, lambda below: binary(numerator, "/", below), denominator)
        return binary(numerator, "/", denominator)

    # Powers

    def _factor(self) -> Term:
        if sign := self._accept(*_SIGNS):
            operand = self._nested(self._factor)
            return terms.negative(operand) if sign == "-" else operand
        first, base = self._next, self._nested(self._atom)
        if self._accept("!"):
            base = _factorial(base)
        return self._power(first, base) if self._next.text in _POWERS else base

    def _raised(self, base: Term, exponent: Term) -> Term:
        if base.text == "exp(1)" or (base.text == "e" and not self._words.name("e")):
            return call("exp", exponent)
        return binary(base, "^", exponent)

    def _power(self, first: Token, base: Term) -> Term:
        if self._take().text == RAISED or self._next.text == "{":
            exponent = self._nested(self._atom)
            if self._accept(*_POWERS):
                top = self._nested(self._factor)
                outer = self._raised(self._raised(base, exponent), top)
                return self._ask(first, outer, self._raised(base, binary(exponent, "^", top)))
            if self._accept("!"):
                inner = self._raised(base, _factorial(exponent))
                return self._ask(first, _factorial(self._raised(base, exponent)), inner)
        else:
            start, exponent = self._next, self._nested(self._factor)
            if self._factor_follows() and self._may_go_on(first, start):
                return self._ask_reach(first, lambda above: self._raised(base, above), exponent)
        power = self._raised(base, exponent)
        if (
            base.text == "e"
            and first.text != "("
            and self._words.name("e")
            and sum(one.text == "e" for one in self._tokens) > 1
        ):
            doubt = self._question(first, call("exp", exponent).text, power.text)
            if exponent.varies:
                self.faults.append(doubt)
            elif not exponent.text.isdecimal():
                self._if_implied.append(doubt)
        return power

    def _may_go_on(self, base: Token, start: Token) -> bool:
        """Whether the factor after an exponent, which began at `start`, could be a part of it."""
        signed, last = start.text in _SIGNS, self._tokens[self._index - 1]
        if not signed and (last.text in BRACKETS.values() or last.kind is Kind.COMMAND):
            return False
        if base.text in ("e", "E") and self._words.constant(base.text):
            return signed or not (self._latex and self._next.text in BRACKETS)
        if self._next.spaced or (self._raises_one_token and not signed):
            return False
        return not (last.kind is Kind.NUMBER and (self._next.text in BRACKETS or self._function_follows()))

    # Atoms

    def _bracketed(self) -> list[Term]:
        end = BRACKETS[self._take().text]
        inside = [self._sum()]
        while self._accept(","):
            inside.append(self._sum())
        if not self._accept(end):
            self._unexpected()
        return inside

    def _tex_argument(self) -> Term:
        r"""Braces or one token, as in \frac12."""
        token = self._next
        if token.kind is Kind.NUMBER and len(token.text) > 1 and token.text.isdecimal():
            self._tokens[self._index] = replace(token, text=token.text[1:], start=token.start + 1)
            return terms.number(token.text[0])
        return self._nested(self._atom)

    def _atom(self) -> Term:
        token = self._next
        if token.text in BRACKETS:
            inside, *others = self._bracketed()
            if others:
                self.faults.append(
                    f"the bracket at character {token.start + 1} holds a comma, but follows no function. "
                    "A number takes a decimal point"
                )
            return inside
        if token.kind is Kind.SIGN or (token.kind is Kind.NUMBER and not float(token.text) < 1e300):
            self._unexpected()
        self._take()
        if token.kind is Kind.NUMBER:
            if self._latex and (found := re.fullmatch(r"([2-9])e([-+]\d+)", token.text)):
                self.faults.append(self._question(token, f"{float(token.text):f}", f"{found[1]}*e{found[2]}"))
            return terms.number(token.text)
        if token.text == r"\bar":
            return self._complement()
        if token.text == r"\frac":
            return binary(self._tex_argument(), "/", self._tex_argument())
        if token.text == r"\sqrt":
            return self._root(token)
        return self._word(token)

    def _complement(self) -> Term:
        """A bar over a parameter, or over a distribution function."""
        if self._next.text == "{" and closing(self._tokens, self._index) == self._index + 2:
            del self._tokens[self._index + 2], self._tokens[self._index]
        under = self._next
        if (under.kind is not Kind.WORD and not self._words.knows(under.text)) or self._words.is_time(
            under.text
        ):
            self.faults.append(f"the bar at character {under.start + 1} is allowed only for 1 minus a name")
        return binary(_ONE, "-", self._nested(self._atom))

    def _root(self, token: Token) -> Term:
        if self._text[token.start] == "\\" and self._next.text != "-":
            if self._next.text != "[":
                return call("sqrt", self._tex_argument())
            degree = self._nested(self._atom)
            return binary(self._tex_argument(), "^", binary(_ONE, "/", degree))
        if self._next.text in BRACKETS:
            return call("sqrt", self._nested(self._atom))
        return self._unbracketed(token, lambda argument: call("sqrt", argument))

    def _word(self, token: Token) -> Term:
        words, word = self._words, token.text
        name, function = words.name(word), words.function(word)
        if name and name in self._abbreviations:
            return self._written_out(name)
        if function and (not name or self._is_call(token, function)):
            return self._call(token, function)
        if name:
            self.used.add(name)
            return terms.named("x" if words.is_time(word) else name, words.varies(word), name)
        if constant := words.constant(word):  # by a spelling that a parameter has left free
            free = {"e": call("exp", _ONE), "pi": call("acos", terms.negative(_ONE))}[constant]
            return free if words.name(constant) else terms.named(constant)
        if self._next.text in BRACKETS:  # its fault is recorded
            return call(word, *self._bracketed())
        return terms.named(word)

    def _written_out(self, name: str) -> Term:
        term, of_time = self._abbreviations[name]
        if of_time and self._accept("^"):  # G^a(x)
            term = binary(term, "^", self._nested(self._factor_above))
        opening, time, after, *_ = (*(one.text for one in self._tokens[self._index :][:3]), "", "")
        if of_time and opening == "(" and self._words.is_time(time) and after in (")", ",", "|"):
            self._index = closing(self._tokens, self._index) + 1
        elif of_time:
            self.faults.append(f"{name} is defined as a function of the time, so write {name}(x) throughout")
        return term

    # Functions

    def _is_call(self, token: Token, function: str) -> bool:
        """For a parameter that has a function's name."""
        if self._next.text not in BRACKETS:
            return self._next.text == "_"
        end = closing(self._tokens, self._index)
        inside = self._tokens[self._index + 1 : end]
        if outermost(inside, ","):
            return True
        if function not in CALLS or 1 not in CALLS[function]:
            return False
        # The gamma function is printed with a capital, and its argument cannot vary with time.
        if function == "gamma" and (token.text != function or token.kind is Kind.COMMAND):
            return False
        if function.lower() == "gamma" and any(self._words.varies(one.text) for one in inside):
            return False
        if function == "phi" and self._has_no_normal_law(token):
            return False
        word, bracket = token.text, self._text[self._next.start : self._tokens[end].end]
        free = {"phi": "dnorm", "Phi": "pnorm", "Gamma": "gamma"}.get(function, function.title())
        self._if_implied.append(question(word + bracket, free + bracket, f"{word}*{bracket}"))
        return True

    def _has_no_normal_law(self, phi: Token) -> bool:
        """A paper that has φ for a parameter needs another letter for the normal density, or else has Φ."""
        letters = {self._text[one.start : one.end] for one in self._tokens}
        letters = {one for one in letters if unvaried(spelled_out(one)).lower() == "phi"}
        is_printed = self._latex or ("*" not in self._text and not phi.text.isascii())
        return is_printed and len(letters) == 1

    def _applied(self, token: Token, function: str, arguments: list[Term]) -> Term:
        if function in self._words.internal and function not in CALLS:
            return call(function, *arguments)
        if len(arguments) not in CALLS[function]:
            forms = " or ".join(f"{function}({', '.join(order)})" for _, order in CALLS[function].values())
            count = f"{len(arguments)} argument{'s' * (len(arguments) > 1)}"
            self.faults.append(f"'{token.text}' with {count} is not allowed: write {forms}, or declare it")
            return call(function, *arguments)
        meant, order = CALLS[function][len(arguments)]
        return call(meant, *(arguments[order.index(letter)] for letter in FUNCTIONS[meant].arguments))

    def _call(self, token: Token, function: str) -> Term:
        below = [self._nested(self._atom)] if function in SUBSCRIPTED and self._accept("_") else []
        if function == "exp" and self._next.text in _POWERS and self._is_exponent_of_e():
            return self._power_of_e(token)
        # Only log, sin and their like are printed without brackets. A lone gamma is an undeclared name.
        operator = function.islower() and function not in GREEK.values()
        exponent = self._nested(self._factor_above) if self._accept(*_POWERS) else None
        if exponent and exponent.text == "-1":
            if f"a{function}" not in CALLS:
                self.faults.append(f"the inverse of '{token.text}' is not allowed; for 1 over it, write 1/")
            function, exponent = f"a{function}" if f"a{function}" in CALLS else function, None

        def applied(*arguments: Term) -> Term:
            if function == "log" and below:
                value = binary(self._applied(token, function, [*arguments]), "/", call("log", *below))
            else:
                value = self._applied(token, function, [*below, *arguments])
            return binary(value, "^", exponent) if exponent else value

        if self._next.text in BRACKETS:
            arguments = self._bracketed()
            # Papers print \log(1 + x)^a for either.
            if operator and token.kind is Kind.COMMAND and len(arguments) == 1 and self._accept(*_POWERS):
                top = self._nested(self._factor)
                inner = applied(binary(arguments[0], "^", top)).text
                self.faults.append(self._question(token, inner, binary(applied(*arguments), "^", top).text))
            return applied(*arguments)
        if ((operator or function == "Gamma") and self._factor_follows()) or (
            operator and self._next.text == "-"
        ):
            return self._unbracketed(token, applied)
        self.faults.append(self._words.undeclared(token.text, called=False))
        return terms.named(token.text)

    def _power_of_e(self, token: Token) -> Term:
        """A constant exponent before a bracket or the time may be that of the function, as in sin^a x."""
        power = self._power(replace(token, text="e"), call("exp", _ONE))
        if power.varies or not (self._next.text in BRACKETS or self._words.is_time(self._next.text)):
            return power
        argument = self._nested(self._atom)
        product, exponent = binary(power, "*", argument), power.text.removeprefix("exp")
        self.faults.append(self._question(token, product.text, f"{call('exp', argument).text}^{exponent}"))
        return product

    def _is_exponent_of_e(self) -> bool:
        """Some print exp^{-x} for e^{-x}. In exp^2(x) the exponent is that of the function."""
        first = self._index + 1
        last = closing(self._tokens, first) if self._tokens[first].text in BRACKETS else first
        return self._tokens[first].text == "-" or any(
            one.kind in (Kind.WORD, Kind.COMMAND) for one in self._tokens[first : last + 1]
        )

    def _factor_above(self) -> Term:
        """The exponent of a function's name, which its argument follows."""
        return terms.negative(self._nested(self._atom)) if self._accept("-") else self._atom()

    def _unbracketed(self, token: Token, applied: Callable[[Term], Term]) -> Term:
        """A function of the next atom, as in log x."""
        self._implied = True
        argument = self._nested(self._factor if self._next.text == "-" else self._atom)
        if self._factor_follows() and not self._function_follows():
            return self._ask_reach(token, applied, argument)
        if sign := self._accept(*_POWERS, "/"):
            if sign == "/" and self._function_follows():
                self._index -= 1
                return applied(argument)
            sign, other = sign.replace(RAISED, "^"), self._nested(self._factor)
            return self._ask(
                token, applied(binary(argument, sign, other)), binary(applied(argument), sign, other)
            )
        return applied(argument)
