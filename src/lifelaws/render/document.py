"""From blocks of Markdown to a self-contained HTML page, a PDF, a Word file and a LaTeX chapter.

All are made offline and without TeX.
"""

import base64
import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import typst

from lifelaws.io.artifacts import replacing
from lifelaws.render.bibliography import Reference, bib_file, reference_list, with_citations
from lifelaws.render.fonts import Font, bundled_folder, fallbacks
from lifelaws.render.numbering import numbered
from lifelaws.render.pandoc import ASSETS, pandoc
from lifelaws.render.text import for_pdflatex, to_markdown
from lifelaws.render.word import word_file

_IMAGE = re.compile(r"!\[\]\(([^)]+)\.png\)")
# Chromium draws no bar over a letter, which changes a formula, and leaves no space around "log".
_MATHML_MENDS = (
    ('<mo accent="true">[¯‾]</mo></mover>', '<mrow class="bar"></mrow></mover>'),
    (r'<mrow>(?=<mi mathvariant="normal">\w+</mi><mo>&#8289;</mo></mrow>)', '<mrow class="function">'),
)
# A phrase in Hebrew, Arabic or Persian letters.
_RIGHT_TO_LEFT = re.compile(r"[\u0590-\u08ff](?:[^A-Za-z\n$|]*[\u0590-\u08ff])?")


def _in_order(markdown: str) -> str:
    """A left-to-right mark after each such phrase keeps it from drawing in the numbers that follow."""

    def closed(phrase: re.Match[str]) -> str:
        opened = phrase[0].count("(") > phrase[0].count(")")
        return phrase[0] if opened else f"{phrase[0]}\u200e"

    return _RIGHT_TO_LEFT.sub(closed, markdown)


def _with_apostrophes(markdown: str) -> str:
    return re.sub(r"(?<=[A-Za-z]{2})'(?=s\b)", "’", markdown)


def _for_print(markdown: str) -> str:
    """With true minus signs too."""
    return re.sub(r"(?<=[ (])-(?=\d)", "−", _with_apostrophes(_in_order(markdown)))


def _options(template: str, filter_: str) -> tuple[str, str]:
    return f"--template={ASSETS / template}", f"--lua-filter={ASSETS / filter_}"


def _html(markdown: str, base: Path) -> bytes:
    def embedded(image: re.Match[bytes]) -> bytes:
        content = base64.b64encode((base / image[1].decode()).read_bytes())
        return b'<img src="data:image/png;base64,' + content + b'"'

    options = (
        "--to=html5",
        "--mathml",
        "--wrap=none",
        "--toc",
        "--toc-depth=2",
        *_options("report.html", "html.lua"),
    )
    page = pandoc(markdown, base, *options).decode()
    for pattern, replacement in _MATHML_MENDS:
        page = re.sub(pattern, replacement, page)
    return re.sub(rb'<img src="([^"]+)"', embedded, page.encode())


def _pdf(markdown: str, base: Path, fonts: Sequence[Font]) -> bytes:
    # Typst reads only below one folder, so the vector figures are copied there.
    with tempfile.TemporaryDirectory() as scratch:
        for i, link in enumerate(dict.fromkeys(_IMAGE.findall(markdown))):
            shutil.copyfile(base / f"{link}.pdf", Path(scratch, f"{i}.pdf"))
            markdown = markdown.replace(f"![]({link}.png)", f"![]({i}.pdf)")
        (folder := Path(scratch, "fonts")).mkdir()
        for path in (*bundled_folder().glob("DejaVuSans[.-]*"), *(Path(font.path) for font in fonts)):
            shutil.copyfile(path, folder / path.name)
        source = Path(scratch, "report.typ")
        text = pandoc(markdown, base, "--to=typst", *_options("report.typ", "typst.lua"))
        # Pandoc leaves two of Typst's shorthands, for an ellipsis and a soft hyphen, unescaped.
        source.write_bytes(text.replace(b"...", rb".\.\.").replace(b"-?", rb"-\?"))
        return typst.compile(str(source), font_paths=[str(folder)], ignore_system_fonts=True, pdf_tags=False)


def _latex(markdown: str, base: Path, folder: Path, chapters: bool) -> bytes:
    def beside(image: re.Match[str]) -> str:
        return f"![]({Path(os.path.relpath(base / image[1], folder)).as_posix()}.pdf)"

    options = ["--to=latex", "--wrap=preserve", *_options("chapter.tex", "latex.lua")]
    if chapters:
        options.append("--variable=chapters")
    return for_pdflatex(pandoc(_IMAGE.sub(beside, markdown), base, *options).decode()).encode()


def write_documents(
    title: str,
    blocks: Sequence[str],
    base: Path,
    outputs: Sequence[str | Path],
    references: Sequence[Reference] = (),
    chapters: bool = False,
) -> None:
    """Each output in the format of its suffix, all in one folder. Links in the blocks are relative to
    `base`. With `chapters`, tables, figures and equations are numbered within each top heading."""
    paths = [Path(output) for output in outputs]
    text, cited = with_citations("\n\n".join(filter(None, blocks)), {work.key: work for work in references})
    parts = [f"% {to_markdown(title)}", numbered(text, paths[0].parent, chapters)]
    markdown = "\n\n".join([*parts, reference_list(cited) if cited else ""]) + "\n"
    fonts = [font for path in paths if path.suffix == ".pdf" for font in fallbacks(markdown, path.as_posix())]

    def content(path: Path) -> bytes:
        match path.suffix:
            case ".pdf":
                return _pdf(_for_print(markdown), base, fonts)
            case ".docx":
                return word_file(_for_print(markdown), base)
            case ".tex":
                return _latex(_with_apostrophes(markdown), base, path.parent, chapters)
            case ".bib":
                return bib_file(cited).encode()
        return _html(_in_order(markdown), base)

    with ThreadPoolExecutor() as pool:  # each waits on a pandoc of its own
        for path, made in zip(paths, list(pool.map(content, paths)), strict=True):
            with replacing(path) as scratch:
                scratch.write_bytes(made)
