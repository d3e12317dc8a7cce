"""Strip what surrounds pasted data: comments, code fences, table rules, c(...) and brackets."""

import re

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.source import Row, Source

_DECORATION = re.compile(
    r"(```|~~~)\w*|[-=+|: ]*(---|===)[-=+|: ]*|\\(hline|toprule|midrule|bottomrule)|\\(begin|end)\{.*"
)
# '#N/A' is a missing value, '#12' a label and '#,time' a header.
_COMMENT = re.compile(r"#(?![\d,;\t|]|N/A|[A-Z/0]+[!?])|%\s|//")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)
_OPENING = re.compile(
    r"\s*(?:[\w.$]+\s*(?:<-|=|:)\s*)?(?:(?:c|(?:np\.|numpy\.)?array)\s*)?(?:\(\s*\[|[(\[{])(?=\s*[-+.\d])"
)
_CLOSING = re.compile(r"(?:\]\s*\)|[)\]}])[;.]?\Z")
_R_POSITION = re.compile(r"^ *\[\d+\] +", re.MULTILINE)
_LABEL = re.compile(r"\s*([^\W\d][^:=,;\t]{0,60}[:=]) *(?=(?:[\d.]+\+?[,; ]+){2}[\d.])")


def strip_markup(lines: list[str], source: Source) -> tuple[list[str], str | None]:
    """The lines, with markup blanked so that rows keep their numbers, and a separator the file declares."""
    lines = list(lines)
    declared = None
    skipped = []
    for at in [at for at, line in enumerate(lines) if line and not line[0].isdigit()]:
        line = lines[at].strip()
        if match := _SEPARATOR_LINE.fullmatch(lines[at].strip(" ")):
            declared = match[1]
        elif not (_DECORATION.fullmatch(line) or _COMMENT.match(line)):
            continue
        elif _is_commented_header(lines, at):
            lines[at] = line.lstrip("# ")
            continue
        skipped.append(Row(at + 1, [line]))
        lines[at] = ""
    source.note_skipped("comments and markup", skipped)
    return _unwrap("\n".join(lines), source).split("\n"), declared


def _is_commented_header(lines: list[str], at: int) -> bool:
    """NumPy writes a header as '# time event'."""
    if at > 50 or at + 1 == len(lines) or not lines[at + 1].lstrip()[:1].isdigit() or any(lines[:at]):
        return False
    return not re.search(r"[\d:]", lines[at]) and bool(vocabulary.words(lines[at]) & vocabulary.TIME_NAMES)


def _unwrap(text: str, source: Source) -> str:
    if _R_POSITION.search(text[:2000]):
        source.is_list = True
        source.note("Skipped the positions that R prints, such as [1].")
        return _R_POSITION.sub("", text)
    if "\\\\" in text and "&" in text:  # rows of a LaTeX table
        return re.sub(r"\\\\ *(\\hline)? *$", "", text, flags=re.MULTILINE)
    text = text.rstrip()
    opening = _OPENING.match(text)
    if opening and (closing := _CLOSING.search(text, max(0, len(text) - 100))):
        inside = re.sub(r"#.*", "", text[opening.end() : closing.start()])
        if re.search(r"[()\[\]{}]", inside):
            raise source.error(
                "this holds several lists or a nested one. Give one list of times, with 12+ for a censored "
                "time, or a table with the columns time and event."
            )
        source.is_list = True
        return "\n" * opening[0].count("\n") + re.sub(r"(?<=\d)L\b", "", inside)
    if label := _LABEL.match(text):
        source.note(f"Skipped the label '{label[1]}'.")
        return "\n" * label[0].count("\n") + text[label.end() :]
    return text
