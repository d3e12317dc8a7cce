"""From bytes to text."""

import codecs
import re

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.options import option
from lifelaws.io.reading.source import Source

_BYTE_ORDER_MARKS = (  # UTF-32 first, since its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1252", "cp1256", "cp1251", "cp1250", "cp1254", "cp1253", "gbk", "cp932", "cp949", "big5"]
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook or a password-protected Office file",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive or an R data file",
    b"$FL2": "an SPSS file",
    b"<stata_dta>": "a Stata file",
    b"{\\rtf": "an RTF document",
}
_KNOWN_WORDS = vocabulary.TIME_NAMES | vocabulary.EVENT_NAMES | vocabulary.CENSORED_WORDS
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_PROBE_BYTES = 20_000


def decode(data: bytes, source: Source) -> str:
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise source.error(f"this is {kind}, which cannot be read. Save the data as .xlsx or CSV.")
    encoding = source.options.encoding or unicode_encoding(data)
    head = data[:_PROBE_BYTES].decode(encoding or "latin-1", "ignore") if not source.options.encoding else ""
    _refuse_binary(head, source)
    encoding = encoding or _code_page(data, source)
    try:
        text = data.decode(encoding)
    except UnicodeError as problem:
        raise source.error(
            f"it is not valid {encoding} ({problem}). Set {option('encoding')} or save the file as UTF-8."
        ) from None
    _refuse_binary(text, source)
    if encoding != "utf-8":
        source.note(f"Decoded as {encoding}.")
    return text.rstrip("\x1a")  # the end-of-file mark of DOS programs


def _refuse_binary(text: str, source: Source) -> None:
    head = text[:_PROBE_BYTES]
    if len(_CONTROL.findall(head)) > 2 + len(head) / 100:  # a stray one in a remark does no harm
        raise source.error(
            f"this is a binary file, not text. Save the data as CSV or .xlsx; if it is text, set "
            f"{option('encoding')}."
        )


def unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_PROBE_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 20 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(data: bytes, source: Source) -> str:
    """Digits are the same in every code page, so a wrong guess garbles labels, never times."""
    source.note(f"The file is not Unicode; if names look garbled, set {option('encoding')}.")
    probe = b"\n".join([line for line in data.splitlines() if not line.isascii()][:200])[:_PROBE_BYTES]
    # A header is too short for statistical detection, so words that are expected in one decide first.
    for page in _CODE_PAGES:
        found = {word for word in re.findall(r"\w{2,}", probe.decode(page, "replace")) if not word.isascii()}
        if any(vocabulary.fold(word) in _KNOWN_WORDS for word in found if len(word) > 3 or page != "cp1252"):
            return page
    accents_stand_alone = not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", probe)
    if accents_stand_alone:
        return "cp1252"

    from charset_normalizer import from_bytes

    best = from_bytes(probe, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "latin-1"
