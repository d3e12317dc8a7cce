"""What the words of a formula stand for: parameters, the time, constants and functions."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from lifelaws.engine.functions import CONSTANTS, FUNCTIONS
from lifelaws.errors import InputError, suggest
from lifelaws.laws.core.spelling import GREEK, declared, spelled_out, unvaried
from lifelaws.laws.core.tokens import BRACKETS, RAISED, Kind, Token, closing

Calls = dict[str, dict[int, tuple[str, str]]]

TIMES = ("x", "t", "y", "z")
PIECES = {"abs", "min", "max", "sign", "piecewise", "heaviside", "ifelse", "where", "floor", "ceil"}
PIECES |= {"if", "else", "otherwise", "cases"}
PIECEWISE = (
    "the formula is piecewise, which is not supported: fits and their standard errors need a likelihood "
    "with smooth derivatives. If it only says where the law starts or ends, give that as `support`"
)
STRUCTURES = (r"\frac", r"\sqrt", r"\bar")  # commands that the grammar reads
_ACCENTS = (r"\bar", r"\hat", r"\widehat", r"\tilde", r"\widetilde")
_UNSUPPORTED = {
    **dict.fromkeys(
        ("int", "∫", "Integrate"),
        "an integral is not supported: type the `pdf`, or an incomplete function such as I(x; a, b)",
    ),
    **dict.fromkeys(("sum", "∑", "Sum", "prod"), "a series is not supported: type its sum or its terms"),
    **dict.fromkeys(("W", "ProductLog", "LambertW"), "Lambert's W function is not supported"),
    **dict.fromkeys(("<", ">", "|", *PIECES), PIECEWISE),
}
SUBSCRIPTED = ("log", "I", "B")  # functions that are printed with an argument below their name
_LONGEST_PRODUCT = 40  # characters in one word
_MATHEMATICA = {
    "gammaincc": "GammaRegularized(a, x)",
    "betainc": "BetaRegularized(x, a, b)",
    "lowerbeta": "Beta(x, a, b)",
    "lgamma": "LogGamma(x)",
}
TYPABLE = {name: function for name, function in FUNCTIONS.items() if function.definition or function.precise}


def _calls() -> Calls:
    """For each written name and number of arguments: the function meant, and the order of its arguments."""
    calls = {name: {len(one.arguments): (name, one.arguments)} for name, one in TYPABLE.items()}
    spellings = [(name, call) for name, one in TYPABLE.items() for call in one.spellings]
    for name, call in (*spellings, *_MATHEMATICA.items()):
        written, *order = re.findall(r"\w+", call)
        calls.setdefault(written, {})[len(order)] = name, "".join(order)
    return calls


CALLS = _calls()


@dataclass(frozen=True)
class Vocabulary:
    """`names` are the parameters and the variables: x, or a generator's G and S. `internal` are further
    functions, which only built-in formulas use. `times` are the letters that the time may have."""

    names: Collection[str]
    internal: Collection[str] = ()
    times: Collection[str] = TIMES

    def name(self, word: str) -> str | None:
        """The parameter or variable that a word is."""
        if found := declared(word, self.names):
            return found
        return word if spelled_out(word) in self.times and "x" in self.names else None

    def is_time(self, word: str) -> bool:
        is_free = word == "x" or not declared(word, self.names)
        return "x" in self.names and spelled_out(word) in self.times and is_free

    def varies(self, word: str) -> bool:
        return self.is_time(word) or (word in ("G", "S") and word in self.names and "x" not in self.names)

    def constant(self, word: str) -> str | None:
        return None if self.name(word) else declared({"E": "e", "Pi": "pi"}.get(word, word), CONSTANTS)

    def function(self, word: str) -> str | None:
        """Its name in CALLS or `internal`. Capitals matter only to tell two apart, as Phi from phi."""
        name = unvaried(spelled_out(word))
        if name in CALLS or name in self.internal:
            return name
        return name.lower() if name.lower() in CALLS else None

    def knows(self, word: str) -> bool:
        return bool(self.name(word) or self.constant(word) or self.function(word))

    def products(self, word: str, raised: bool) -> list[tuple[str, ...]]:
        """The first two ways to read an unknown word as names side by side. So that a misspelt word is not
        taken for one, e counts only before a power, and the name of a Greek letter is never cut up."""
        if len(word) > _LONGEST_PRODUCT or word.lower() in (*GREEK.values(), *PIECES):
            return []
        ways: dict[int, list[tuple[str, ...]]] = {len(word): [()]}
        for start in reversed(range(len(word))):
            ways[start] = [
                (piece, *rest)
                for end in range(len(word), start, -1)
                if ways[end] and self._is_factor(piece := word[start:end], raised and end == len(word))
                for rest in ways[end]
            ][:2]
        return ways[0]

    def _is_factor(self, piece: str, raised: bool) -> bool:
        if piece.strip("_") != piece and piece not in self.names:
            return False
        if self.name(piece) or spelled_out(piece) == "pi" or (piece == "e" and raised):
            return True
        return len(spelled_out(piece)) > 1 and spelled_out(piece) in CALLS

    def undeclared(self, word: str, called: bool) -> str:
        if word in _ACCENTS:
            return f"a name under {word} is declared with it, as `{word}{{a}}` or `a_{word[1:]}`"
        if called and len(word) > 1 and spelled_out(word).lower() not in GREEK.values():
            return (
                f"'{word}' is not declared, and is not an allowed function. The functions are "
                f"{', '.join(sorted(TYPABLE))}"
            )
        hint = suggest(word, self.names)
        if self.function(word):
            hint = f"Declare it, or write {word}(...) for the function."
        elif (lost := re.fullmatch(r"(\D+)(\d+)", word)) and self.name(lost[1]):
            hint = f"If a power was lost in copying, write {lost[1]}^{lost[2]}."
        return f"'{word}' in the formula is not declared. {hint}"


def _text_at(tokens: list[Token], index: int) -> str:
    return tokens[index].text if index < len(tokens) else ""


def _script(tokens: list[Token], index: int) -> tuple[str, int]:
    """The text of the token or the braces at this index, and the index of their last token."""
    last = closing(tokens, index) if tokens[index].text == "{" else index
    return "".join(token.text.strip("\\{}") for token in tokens[index : last + 1]), last


def _ungrouped(tokens: list[Token], vocabulary: Vocabulary) -> list[Token]:
    r"""Without the braces that TeX does not show and that hold no term, which equation editors write:
    e{^{x}}, {\exp}(x), {\theta}_1, {-} and {}."""
    tokens = list(tokens)
    for index in reversed([index for index, token in enumerate(tokens) if token.text == "{"]):
        last = closing(tokens, index)
        inside = [token.text.lstrip("\\") for token in tokens[index + 1 : last]]
        lone = inside[0] if len(inside) == 1 else ""
        function = vocabulary.function(lone) and not vocabulary.name(lone)
        is_argument = index and tokens[index - 1].text in ("^", "_", *STRUCTURES)
        no_term = not inside or inside[0] in ("^", "_") or lone in ("+", "-", "*", "/") or function
        if (
            tokens[last].text == "}"
            and not is_argument
            and (no_term or (lone and _text_at(tokens, last + 1) == "_"))
        ):
            del tokens[last], tokens[index]
    return tokens


def _subscripts_first(tokens: list[Token], vocabulary: Vocabulary) -> list[Token]:
    """a^{2}_{1} as a_{1}^{2}. In x^a_{1} the subscript stays with a, if that makes a declared name."""
    tokens = list(tokens)
    for index in [index for index, token in enumerate(tokens[:-1]) if token.text == "^"]:
        below = _script(tokens, index + 1)[1] + 1
        if _text_at(tokens, below) == "_" and _text_at(tokens, below + 1):
            subscript, last = _script(tokens, below + 1)
            if below > index + 2 or not vocabulary.name(f"{_script(tokens, index + 1)[0]}_{subscript}"):
                tokens[index : last + 1] = tokens[below : last + 1] + tokens[index:below]
    return tokens


def _joined(tokens: list[Token], vocabulary: Vocabulary) -> Iterator[Token]:
    r"""Each name as one token without a backslash, be it \alpha_{1}, \hat{a}, or a generator's \bar{G}(x)."""
    index, generator = 0, "x" not in vocabulary.names and "G" in vocabulary.names
    words = {token.text for token in tokens}
    inner = "F" if generator and "G" not in words and not vocabulary.name("F") else "G"
    while index < len(tokens):
        token, following = tokens[index], [_text_at(tokens, index + ahead) for ahead in (1, 2)]
        if generator and token.text == "(" and following[0] in TIMES and following[1] in (")", ",", "|"):
            if not vocabulary.name(following[0]):
                index = closing(tokens, index) + 1
                continue
        elif token.text in _ACCENTS and following[0]:
            (under, last), accent = _script(tokens, index + 1), token.text[1:].removeprefix("wide")
            spellings = ["S"] if generator and under == inner else [accent + under, f"{under}_{accent}"]
            if name := next(filter(vocabulary.name, spellings), None):
                token, index = replace(token, text=name, end=tokens[last].end), last
        elif token.kind in (Kind.WORD, Kind.COMMAND) and token.text not in STRUCTURES:
            token = replace(token, text="G" if token.text == inner else token.text.lstrip("\\"))
            if following[0] == "_" and following[1]:
                below, last = _script(tokens, index + 2)
                if token.text not in SUBSCRIPTED or vocabulary.name(f"{token.text}_{below}"):
                    token, index = replace(token, text=f"{token.text}_{below}", end=tokens[last].end), last
        yield token
        index += 1


def _without_doubled_signs(tokens: list[Token]) -> Iterator[Token]:
    """Some print a full stop between factors, and many repeat the sign of a product after a line break."""
    for before, token, after in zip([None, *tokens], tokens, [*tokens[1:], None], strict=False):
        if token.text == "." and before and after and after.kind is not Kind.NUMBER:
            yield replace(token, text="*")
        elif not (before and before.text == token.text == "*" and token.end - token.start > 1):
            yield token


def _cut(token: Token, pieces: tuple[str, ...]) -> Iterator[Token]:
    start = token.start
    for index, piece in enumerate(pieces):
        end = token.end if index == len(pieces) - 1 else min(start + len(piece), token.end)
        kind = Kind.SIGN if piece == "_" else Kind.NUMBER if piece.isdecimal() else Kind.WORD
        yield Token(kind, piece, start, end, token.spaced and not index)
        start = end


def resolved(tokens: list[Token], vocabulary: Vocabulary) -> tuple[list[Token], list[str]]:
    """The tokens with one name in each word, and the faults of the words that are not known."""
    tokens = _subscripts_first(_ungrouped(list(_without_doubled_signs(tokens)), vocabulary), vocabulary)
    tokens, found, faults = list(_joined(tokens, vocabulary)), [], []
    for index, token in enumerate(tokens):
        word, following = token.text, _text_at(tokens, index + 1)
        stem, _, below = word.partition("_")
        reason = _UNSUPPORTED.get(stem) or _UNSUPPORTED.get(word.lower())
        if reason and not vocabulary.name(word) and (stem != "W" or following in BRACKETS):
            raise InputError(reason)
        if token.kind not in (Kind.WORD, Kind.COMMAND) or word in STRUCTURES or vocabulary.knows(word):
            found.append(token)
        elif stem in SUBSCRIPTED and (below.isdecimal() or vocabulary.knows(below)):
            found += _cut(token, (stem, "_", below))
        elif ways := vocabulary.products(word, following in ("^", RAISED)):
            found += _cut(token, ways[0])
            if len(ways) > 1:
                first, second = (" ".join(way) for way in ways)
                faults.append(question(word, first, second))
        else:
            found.append(token)
            faults.append(vocabulary.undeclared(word, following in BRACKETS))
    return found, faults


def question(typed: str, first: str, second: str) -> str:
    return f"`{typed}` can be read in two ways: write `{first}` or `{second}`"
