"""What a paper prints around a formula: its name, its conditions, its abbreviations and its number."""

import re
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from lifelaws.laws.core.spelling import spelled_out
from lifelaws.laws.core.tokens import BRACED, Token, closing, outermost, tokenised

RELATIONS = ("<", ">", "∈", "≠")
_LEAD_WORDS = ("for", "forall", "∀", "if", "where", "with", "and")
_SHOWN_BRACKETS = (*"()[]", r"\{", r"\}")
_WORDING = re.compile(r"\bfor all\b|(?<=\{) *when *(?=\})")  # which mean "for"
_OPEN_RANGE = re.compile(r"(\\in|∈)(\s*)[\[\]]([^\[\]()]*,[^\[\]()]*)[\[\]]")  # as in ]0, 1[
_WIDE_GAP = re.compile(r"quad|hspace|hfill|\\[ ;\\]|\\,\\,|[~&]|\s{3}")
_NUMBER = re.compile(r"\([1-9][\d.]*[a-z]?\)\.?")  # of an equation

# The letters that a paper's left-hand side may have, for each kind of formula.
_LEFT_SIDES = {
    "cdf": ("F", "G", "cdf", "H"),
    "sf": ("S", "R", "barF", "barG", "sf", "s", "barH", "1-F", "1-G"),
    "cumhazard": ("H", "Lambda", "cumhazard", "chf"),
    "hazard": ("h", "r", "lambda", "mu", "hazard", "hrf"),
    "pdf": ("f", "g", "p", "pdf", "h"),
    "generator": ("F", "H", "G", "cdf", "generator"),
    "quantile function": ("Q",),
}
_CASES = re.compile(
    rf"""(?: \\begin\{{d?cases\}}
           | \\left\s*\\(?:\{{|lbrace) (?P<brace>\s*\{{)? \s*\\begin\{{(?:array\}}\s*{BRACED}|\w+\}}) )
         (?P<rows>.*?)
         \\end\{{\w+\}} (?(brace)\s*\}}) (?:\s*\\right\s*\.)?""",
    re.VERBOSE | re.DOTALL,
)
_CONSTANT_ROW = re.compile(r"[\s{&]*([01])[\s}]*(?:[,;&]|\\(?:q?quad|text|mbox)|$)")
_INDICATOR = re.compile(
    r"""(?:\\math\w+\s*\{[I1]\} | (?<![\\A-Za-z])I | 1(?=_)) \s*
        (?: _\{ (?P<range>[(\[][^{}]*[)\]]) \} \((?P<time>\w)\)
          | (?=_\{|\\\{|[(\[]) (?:_\{)? (?:\\\{|[(\[])?
            (?P<test>[^(){}\[\]]*(?:[<>≤≥]|\\[lg]e)[^(){}]*?) (?:\\\}|[)\]])? \}? )
        (?=\s*(?:[,;$]|\.?\s*$|\\q?quad))""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Parts:
    """`clauses` follow the formula: conditions, and abbreviations such as z = x/s."""

    text: str  # that the tokens have their places in
    left: list[Token]
    body: list[Token]
    clauses: list[list[Token]]


def _is_outside(row: str, kind: str) -> bool:
    """Whether a case is the value beyond an end of the support. Only a probability is 1 there."""
    found = _CONSTANT_ROW.match(row)
    return found is not None and (found[1] == "0" or kind not in ("pdf", "hazard", "cumhazard"))


def _only_case(kind: str, found: re.Match[str]) -> str:
    """The case that matters, in its place, if the others are 0 or 1 outside the support, or the limit at one
    value of a parameter. Otherwise the formula is piecewise."""
    rows = [row for row in re.finditer(r"(?:(?!\\\\).)+(?:\\\\|$)", found["rows"], re.S) if tokenised(row[0])]
    signs = [{token.text for token in tokenised(row[0])} for row in rows]
    kept = [i for i, row in enumerate(rows) if "=" not in signs[i] and not _is_outside(row[0], kind)]
    if len(kept) != 1 or (len(rows) > 1 and signs[kept[0]].isdisjoint(RELATIONS)):
        return "cases".ljust(len(found[0]))
    before = found.start("rows") - found.start() + rows[kept[0]].start()
    return (" " * before + rows[kept[0]][0]).ljust(len(found[0]))


def _as_condition(found: re.Match[str]) -> str:
    """An indicator that multiplies the whole formula."""
    before = tokenised(found.string[: found.start()].rpartition("=")[2])
    if not before or outermost(before[1:], "+", "-", "/", ","):
        return " cases "
    return f", {found['test'] or found['time'] + '∈' + found['range']}"


def _is_lead(token: Token) -> bool:
    return token.text.lstrip("\\") in _LEAD_WORDS


def _unbraced(tokens: list[Token]) -> list[Token]:
    """Without the braces round a whole equation, a condition, words, one bracket or nothing, and with
    punctuation outside all."""
    tokens = list(tokens)
    for i in reversed(range(len(tokens) - 2)):
        first, middle, third = (*(token.text for token in tokens[i : i + 3]), "", "")[:3]
        if (first, third) == ("{", "}") and middle in _SHOWN_BRACKETS:  # as in {\big (}
            del tokens[i + 2], tokens[i]
        elif first in ("^", "_") and (middle, third) == ("{", "}"):
            del tokens[i : i + 3]
    for i in range(len(tokens) - 1):
        if tokens[i].text in (",", ".") and tokens[i + 1].text == "}":
            tokens[i], tokens[i + 1] = tokens[i + 1], tokens[i]
    for i in reversed([i for i, token in enumerate(tokens) if token.text == "{"]):
        last = closing(tokens, i)
        inside = tokens[i + 1 : last]
        is_script = i and tokens[i - 1].text in ("^", "_")
        is_no_term = not inside or outermost(inside, "=", *RELATIONS) or any(map(_is_lead, inside))
        if tokens[last].text == "}" and is_no_term and not is_script:
            del tokens[last], tokens[i]
    return tokens


def _is_set_apart(text: str, tokens: list[Token], index: int) -> bool:
    before = tokens[index - 1]
    gap = text[before.end : tokens[index].start]
    return bool(_WIDE_GAP.search(gap)) and before.text not in (*RELATIONS, *"+-*/^=|")


def _unnumbered(text: str, tokens: list[Token]) -> list[Token]:
    """Without the equation's number, and without brackets round a last condition."""
    if not (start := max(outermost(tokens, "("), default=0)):
        return tokens
    if _NUMBER.fullmatch("".join(token.text for token in tokens[start:])):
        apart = tokens[start - 1].text in (",", ".") or _is_set_apart(text, tokens, start)
        return tokens[:start] if apart or outermost(tokens, *RELATIONS) else tokens
    last = closing(tokens, start)
    if outermost(tokens[start + 1 : last], "<", ">") and all(one.text == "." for one in tokens[last + 1 :]):
        before = tokens[start - 1]
        if before.text in (",", ".") or (tokens[start].spaced and before.text not in "+-*/^"):
            return [*tokens[:start], tokenised(",")[0], *tokens[start + 1 : last]]
    return tokens


def _split(text: str, tokens: list[Token]) -> list[list[Token]]:
    """At commas and words, and at the last wide gap before a relation."""
    marks = outermost(tokens, ",", ":", *(token.text for token in tokens if _is_lead(token)))
    pieces = []
    for before, after in pairwise([-1, *marks, len(tokens)]):
        own, cuts = tokens[before + 1 : after], [0]
        signs = outermost(own, *RELATIONS)
        # Only the formula itself can stand before a piece's first relation.
        for previous, sign in pairwise([0, *signs] if before < 0 else signs):
            cuts += [i for i in range(previous + 1, sign) if _is_set_apart(text, own, i)][-1:]
        pieces += [own[start:end] for start, end in pairwise([*cuts, len(own)])]
    return [piece[:-1] if piece and piece[-1].text == "." else piece for piece in pieces]


def parts(text: str, kind: str) -> Parts:
    """Of a chain of equal signs, the first side is the name and the last the formula."""
    text = _WORDING.sub(lambda found: "for".ljust(len(found[0])), _OPEN_RANGE.sub(r"\1\2(\3)", text))
    text = _INDICATOR.sub(_as_condition, _CASES.sub(partial(_only_case, kind), text))
    equation, *clauses = _split(text, _unnumbered(text, _unbraced(tokenised(text))))
    signs = outermost(equation, "=")
    left, body = (equation[: signs[0]], equation[signs[-1] + 1 :]) if signs else ([], equation)
    return Parts(text, left, body, [clause for clause in clauses if clause])


def _name_and_arguments(left: list[Token]) -> tuple[str, str] | None:
    spelled = re.sub(r"[\\{}]", "", "".join(spelled_out(token.text) for token in left))
    found = re.fullmatch(r"((?:1-)?[A-Za-z]+)\d*(?:_[-\w]+?)?(?:\^?\*)?(?:[(\[](.*)[)\]])?", spelled)
    return (found[1].replace("overline", "bar"), found[2] or "") if found else None


def time_letter(left: list[Token]) -> str:
    """The first argument on the left, as w in f(w; a), with Greek spelled out."""
    found = _name_and_arguments(left)
    return re.split(r"[,|/]", found[1])[0] if found else ""


def left_side_faults(left: list[Token], kind: str) -> list[str]:
    """H(x) = ... given as a `hazard` would be a valid law, but not the one meant."""
    if not left:
        return []
    if not (found := _name_and_arguments(left)) or not re.fullmatch(r"\w*([<>]\w+)?", time_letter(left)):
        return ["give the right-hand side only"]
    name = found[0]
    if name in ("P", "Pr"):
        name = "F" if "<" in found[1] else "S"
    meant = [key for key, letters in _LEFT_SIDES.items() if name in letters]
    if kind in meant or (not meant and name.isalpha() and not re.match("log|ln", name)):
        return []
    usual = min(meant, key=lambda key: _LEFT_SIDES[key].index(name), default="")
    if not usual:
        return ["give the right-hand side only"]
    return [
        f"{found[0]} usually stands for a `{usual}`, but this is a `{kind}`. Give the right-hand side only"
    ]
