"""A Word file: A4, with page numbers and the styles of assets/styles.xml."""

import io
import re
import tempfile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from lifelaws.render.pandoc import ASSETS, pandoc

_SECTION = (
    '<w:sectPr><w:footerReference w:type="default" r:id="rIdFooter"/><w:pgSz w:w="11906" w:h="16838"/>'
    '<w:pgMar w:top="1304" w:right="1361" w:bottom="1304" w:left="1361" w:header="709" w:footer="624" '
    'w:gutter="0"/></w:sectPr>'
)
_FOOTER = (
    '<?xml version="1.0" encoding="UTF-8"?>'
    '<w:ftr xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:p>'
    '<w:pPr><w:jc w:val="center"/></w:pPr><w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
    "</w:p></w:ftr>"
)
_FOOTER_LINK = (
    '<Relationship Id="rIdFooter" Target="footer1.xml" '
    'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/footer"/>'
)
_FOOTER_TYPE = (
    '<Override PartName="/word/footer1.xml" '
    'ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.footer+xml"/>'
)
# What pandoc has no setting for: a table is centred, and no row is split between two pages.
_DIRECT_FORMATTING = (
    (rb'(<w:tblStyle w:val="Table" ?/><w:tblW [^>]*>)(?:<w:jc [^>]*>)?', rb'\1<w:jc w:val="center"/>'),
    (rb"<w:tr>(?=<w:tc>)", rb"<w:tr><w:trPr><w:cantSplit/></w:trPr>"),
)


def _write_reference(path: Path) -> None:
    """Pandoc's own reference file, with our page and styles."""
    default = ZipFile(io.BytesIO(pandoc("", path.parent, "--print-default-data-file=reference.docx")))
    parts = {name: default.read(name).decode() for name in default.namelist()}
    parts["word/styles.xml"] = (ASSETS / "styles.xml").read_text(encoding="utf-8")
    parts["word/footer1.xml"] = _FOOTER
    for name, pattern, text in (
        ("word/document.xml", r"<w:sectPr.*</w:sectPr>|<w:sectPr ?/>", _SECTION),
        ("word/_rels/document.xml.rels", "(?=</Relationships>)", _FOOTER_LINK),
        ("[Content_Types].xml", "(?=</Types>)", _FOOTER_TYPE),
    ):
        parts[name] = re.sub(pattern, text, parts[name], flags=re.DOTALL)
    with ZipFile(path, "w") as reference:
        for name, text in parts.items():
            reference.writestr(ZipInfo(name), text)  # with a fixed date, which pandoc copies


def word_file(markdown: str, base: Path) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        _write_reference(reference := Path(scratch, "reference.docx"))
        options = (f"--reference-doc={reference}", f"--lua-filter={ASSETS / 'word.lua'}")
        made = ZipFile(io.BytesIO(pandoc(markdown, base, "--to=docx", "--output=-", *options)))
    with ZipFile(result := io.BytesIO(), "w") as changed:
        for item in made.infolist():
            content = made.read(item)
            if item.filename == "word/document.xml":
                for pattern, replacement in _DIRECT_FORMATTING:
                    content = re.sub(pattern, replacement, content)
            item.compress_type = ZIP_STORED if item.filename.endswith(".png") else ZIP_DEFLATED
            changed.writestr(item, content)
    return result.getvalue()
