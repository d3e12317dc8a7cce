"""The parts of a document, each as Markdown. `numbering.py` numbers them and resolves their links."""

import os
from collections.abc import Iterable
from pathlib import Path

from lifelaws.errors import InputError
from lifelaws.render.table import Table
from lifelaws.render.text import anchor, ref, to_markdown

CHAPTER = "::: chapter\n:::"


def _fenced(kind: str, body: str, key: str = "", source: str = "") -> str:
    return f'::: {{.{kind} key="{key}" source="{source}"}}\n{body.strip()}\n:::'


def _saved(stem: Path) -> str:
    try:
        return Path(f"{stem}.md").read_text(encoding="utf-8")
    except FileNotFoundError:
        raise InputError(f"{stem}.md is missing: run `snakemake --cores 8` first") from None


def _led(caption: str, lead: str) -> str:
    return f"{to_markdown(lead)}. {caption}" if lead else caption


def heading(level: int, text: str, key: str = "", numbered: bool = True) -> str:
    attributes = " ".join(filter(None, [key and f"#{anchor(key)}", "" if numbered else ".unnumbered"]))
    return f"{'#' * level} {to_markdown(text)}" + (f" {{{attributes}}}" if attributes else "")


def paragraph(*sentences: str) -> str:
    return to_markdown(" ".join(filter(None, sentences)))


def bullets(sentences: Iterable[str]) -> str:
    return "\n".join(f"- {to_markdown(sentence)}" for sentence in sentences)


def standing_notes(sentences: Iterable[str]) -> str:
    """Notes that hold for the whole document. A table that has one of them points here instead."""
    return _fenced("standing", bullets(sentences))


def equation(latex: str, key: str = "") -> str:
    return _fenced("equation", f"$${' '.join(latex.split())}$$", anchor(key))


def table_block(table: Table, key: str = "") -> str:
    """A table that has no files of its own."""
    return _fenced("table", table.markdown(toned=True), anchor(key))


def saved_table(stem: Path, lead: str = "") -> str:
    return _fenced("table", _led(_saved(stem), lead), anchor(stem), stem.as_posix())


def read_table(stem: Path, subject: str, sentences: Iterable[str] = ()) -> list[str]:
    """A saved table, after the paragraph that reads it."""
    return [paragraph(f"{ref(stem)} {subject}.", *sentences), saved_table(stem)]


def saved_figure(stem: Path, base: Path, lead: str = "") -> str:
    """For a document whose links are relative to `base`."""
    caption = _saved(stem).split("\n\n", 1)[1]
    link = Path(os.path.relpath(stem, base)).as_posix()
    return _fenced("figure", f"![]({link}.png)\n\n{_led(caption, lead)}", anchor(stem))
