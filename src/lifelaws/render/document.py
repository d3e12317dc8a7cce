"""From Markdown to a self-contained HTML page, a PDF and a Word file, offline and without TeX."""

import io
import os
import re
import subprocess
import tempfile
from collections.abc import Sequence
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from zipfile import ZipFile

from lifelaws.errors import InputError
from lifelaws.io.artifacts import replacing
from lifelaws.render.text import to_markdown

# Raw HTML and TeX are off, and no line is wide enough to make pandoc fix the columns' widths.
_DISABLED = "raw_html raw_tex raw_attribute native_divs native_spans citations implicit_figures fancy_lists"
_READER = "-".join(["markdown", "yaml_metadata_block", *_DISABLED.split()])
_TABLE_STYLE = rb'(w:styleId="Compact".*?)</w:style>'
_SMALL_TYPE = rb'\1<w:rPr><w:rFonts w:ascii="Times" w:hAnsi="Times"/><w:sz w:val="16"/></w:rPr></w:style>'
_ASSETS = Path(str(files("lifelaws.render"))) / "assets"


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8")
    except FileNotFoundError:
        raise InputError(f"{path} is missing: run `snakemake --cores 8` first") from None


def table_block(markdown: str, label: str = "") -> str:
    """A table's Markdown, with its caption and notes marked for styling."""
    caption, *rest = markdown.strip().split("\n\n")
    blocks = [
        f"::: notes\n{part}\n:::" if part.startswith("- ") else f"::: sheet\n{part}\n:::" for part in rest
    ]
    return "\n\n".join([f"::: heading\n{label and f'**{label}.** '}{caption}\n:::", *blocks])


def saved_table(stem: Path, label: str = "") -> str:
    return table_block(_read(Path(f"{stem}.md")), label)


def saved_figure(stem: Path, base: Path, label: str = "") -> str:
    """A saved figure and its caption, for a document that lies in `base`."""
    caption = _read(Path(f"{stem}.md")).split("\n\n", 1)[1].strip()
    link = Path(os.path.relpath(stem, base)).as_posix()
    image = f'![]({link}.png){{alt="{label or stem.name}"}}'
    return f"::: plate\n{image}\n\n{label and f'**{label}.** '}{caption}\n:::"


def _pandoc(markdown: str, base: Path, *options: str) -> bytes:
    import pypandoc

    command = [pypandoc.get_pandoc_path(), "--from", _READER, "--columns=100000", *options]
    done = subprocess.run(
        command,
        input=markdown.encode(),
        cwd=base,
        capture_output=True,
        env=os.environ | {"SOURCE_DATE_EPOCH": "315532800"},
    )
    if done.returncode:
        raise OSError(f"pandoc failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def _pdf(markdown: str, base: Path) -> bytes:
    import typst

    # Typst reads only below one folder, so the vector figures are copied there.
    with tempfile.TemporaryDirectory() as scratch:
        links = list(dict.fromkeys(re.findall(r"!\[\]\(([^)]+)\.png\)", markdown)))
        for i, link in enumerate(links):
            Path(scratch, f"{i}.pdf").write_bytes((base / f"{link}.pdf").read_bytes())
            markdown = markdown.replace(f"![]({link}.png)", f"![]({i}.pdf)")
        source = Path(scratch, "report.typ")
        options = (
            "--to=typst",
            f"--template={_ASSETS / 'report.typ'}",
            f"--lua-filter={_ASSETS / 'typst.lua'}",
        )
        source.write_bytes(_pandoc(markdown, base, *options))
        spec = find_spec("matplotlib")  # its DejaVu fonts cover Persian and Arabic
        fonts = [str(Path(spec.origin).parent / "mpl-data/fonts/ttf")] if spec and spec.origin else []
        return typst.compile(str(source), font_paths=fonts, ignore_system_fonts=True)


def _word(markdown: str, base: Path) -> bytes:
    """With pandoc's own styles, but for the small type that a wide table needs."""
    default = ZipFile(io.BytesIO(_pandoc("", base, "--print-default-data-file=reference.docx")))
    with tempfile.TemporaryDirectory() as scratch:
        with ZipFile(reference := Path(scratch, "reference.docx"), "w") as changed:
            for item in default.infolist():
                changed.writestr(item, re.sub(_TABLE_STYLE, _SMALL_TYPE, default.read(item), flags=re.DOTALL))
        options = (f"--reference-doc={reference}", f"--lua-filter={_ASSETS / 'word.lua'}")
        return _pandoc(markdown, base, "--to=docx", "--output=-", *options)


def write_documents(title: str, blocks: Sequence[str], base: Path, outputs: Sequence[str | Path]) -> None:
    """Each output in the format of its suffix. Links in the blocks are relative to `base`."""
    markdown = f"% {to_markdown(title)}\n\n" + "\n\n".join(blocks) + "\n"
    for output in map(Path, outputs):
        if output.suffix == ".pdf":
            content = _pdf(markdown, base)
        elif output.suffix == ".docx":
            content = _word(markdown, base)
        else:
            options = (
                "--standalone",
                "--embed-resources",
                "--mathml",
                "--toc",
                "--toc-depth=2",
                "--metadata=lang:en",
            )
            content = _pandoc(
                markdown,
                base,
                "--to=html5",
                f"--include-in-header={_ASSETS / 'style.html'}",
                "--variable=document-css=",
                *options,
            )
        with replacing(output) as scratch:
            scratch.write_bytes(content)
