import os
import re
import shutil
import subprocess
import warnings
from itertools import pairwise
from zipfile import ZipFile

import matplotlib.font_manager
import pypdfium2
import pytest

from lifelaws.errors import InputError
from lifelaws.render import figure_text, fonts, pandoc
from lifelaws.render.blocks import (
    equation,
    heading,
    paragraph,
    saved_figure,
    saved_table,
    standing_notes,
    table_block,
)
from lifelaws.render.document import write_documents
from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.render.numbering import numbered
from lifelaws.render.style import Style
from lifelaws.render.table import Table, without_repeats
from lifelaws.render.text import cite, literal, ref, stated_p
from lifelaws.study.prose.references import REFERENCES

MARK = r"$^{\mathrm{b}}$ Boundary: a long explanation that must stand only once in a document."
SHARED = "A general note that is long enough to be worth printing no more than once."
TYPED = literal('--column "a" ... x-? ~ // 5% λ')
FILES = ("report.html", "report.pdf", "report.docx", "chapter.tex", "references.bib")


def pages(path):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("document")
    rows = without_repeats([["Group" + "AB"[i // 70], str(i)] for i in range(90)], 1)
    Table("Long.", ["Label", "Count"], rows, [], [SHARED], key=[MARK]).save(folder / "long")
    Table("Short.", ["A", "B"], [["a", "-1"]], [], [SHARED], key=[MARK]).save(folder / "short")
    Figure("Drawn.", [Panel([Series([0, 1], [0, 1])], "x", "y")]).save(folder / "drawn", Style(dpi=30))
    links = (ref(folder / "short"), ref(folder / "drawn"), ref("second"), ref("later"))
    blocks = [
        heading(1, "First"),
        paragraph("See {}, {}, {} and {},".format(*links), f"as in {cite('vuong1989')}.", TYPED),
        equation("a = 1"),
        equation(r"\overline{G} = 2", "second"),
        saved_table(folder / "long"),
        saved_table(folder / "short"),
        table_block(Table("Unsaved.", ["A"], [["good"]], [], tones={(0, 0): "good"})),
        saved_figure(folder / "drawn", folder),
        heading(2, "Marks", "later"),
        standing_notes([MARK]),
    ]
    write_documents("Title", blocks, folder, [folder / name for name in FILES], REFERENCES)
    return folder


def words(folder, kind):
    if kind == "pdf":
        text = " ".join(pages(folder / "report.pdf"))
    elif kind == "docx":
        xml = ZipFile(folder / "report.docx").read("word/document.xml").decode()
        text = re.sub(r"<w:instrText.*?</w:instrText>|<[^>]*>", "", xml.replace("</w:p>", " "))
    else:
        text = re.sub(r"<[^>]*>", "", (folder / "report.html").read_text(encoding="utf-8"))
    return " ".join(text.replace("&quot;", '"').split())


@pytest.mark.parametrize("kind", ["html", "pdf", "docx"])
def test_every_format_has_the_same_numbers_and_each_note_once(folder, kind):
    text = words(folder, kind)
    assert "See Table 2, Figure 1, (2) and Section 1.1, as in Vuong (1989)." in text
    assert "Table 2. Short." in text and "Table 3. Unsaved." in text and "Figure 1. Drawn." in text
    assert text.count("must stand only once") == text.count("worth printing") == 1
    assert "See also the notes to Table 1" in text
    assert "Vuong, Q. H. (1989)" in text and "Akaike" not in text
    assert '--column "a" ... x-? ~ // 5% λ' in text


def test_every_link_has_its_target(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r'id="([^"]+)"', page))
    xml = ZipFile(folder / "report.docx").read("word/document.xml").decode()
    wanted = {*re.findall(r"REF (\w+)", xml), *re.findall(r'w:anchor="([^"]+)"', xml)}
    assert len(wanted) >= 6 and wanted <= set(re.findall(r'w:name="([^"]+)"', xml))


def test_a_table_that_runs_over_repeats_its_header_and_labels(folder):
    continued = pages(folder / "report.pdf")[1]
    assert re.match(r"Label Count\s+GroupA \d+", continued)
    floats = (folder / "long.tex").read_text().split(r"\midrule")[1:]
    assert [part.split()[0] for part in floats] == ["GroupA"] * 3


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("bibtex")), reason="needs TeX")
def test_the_chapter_compiles_alone_and_in_a_thesis(folder, tmp_path):
    def run(*command, where):
        done = subprocess.run(command, cwd=where, stdin=subprocess.DEVNULL, capture_output=True)
        assert done.returncode == 0, done.stdout.decode(errors="replace")[-1500:]

    for _ in range(2):
        run("pdflatex", "-halt-on-error", "chapter", where=folder)
    text = " ".join(" ".join(pages(folder / "chapter.pdf")).split())
    assert "See Table 2, Figure 1, (2) and Section 1.1, as in Vuong (1989). --column" in text
    assert text.count("must stand only once") == text.count("worth printing") == 1

    shutil.copytree(folder, tmp_path / "study")
    (tmp_path / "thesis.tex").write_text(
        r"\documentclass{report}\usepackage{amsmath,amssymb,array,booktabs,graphicx,natbib}"
        r"\begin{document}\def\resultsfolder{study/}\input{\resultsfolder chapter}"
        r"\bibliographystyle{plainnat}\bibliography{study/references}\end{document}"
    )
    run("pdflatex", "-halt-on-error", "-draftmode", "thesis", where=tmp_path)
    run("bibtex", "thesis", where=tmp_path)
    assert "Econometrica" in (tmp_path / "thesis.bbl").read_text()


def test_a_word_file_holds_no_date_of_its_making(folder):
    assert {item.date_time[0] for item in ZipFile(folder / "report.docx").infolist()} == {1980}


def test_chapters_number_their_own_parts(tmp_path):
    blocks = [heading(1, "A"), equation("a"), heading(1, "B"), equation("b", "b"), paragraph(ref("b"))]
    assert "[(2.1)]" in numbered("\n\n".join(blocks), tmp_path, chapters=True)


@pytest.mark.parametrize("link", [ref("nowhere"), cite("nobody2000")])
def test_a_link_to_nothing_is_refused(link, tmp_path):
    with pytest.raises(InputError, match=r"nowhere|nobody"):
        write_documents("T", [paragraph(link)], tmp_path, [tmp_path / "r.html"])


@pytest.mark.parametrize(
    "text", ["[](#nowhere)", "\x02nowhere\x03", "# A", '::: {.equation key="" source=""}']
)
def test_users_text_makes_no_link_heading_or_block(text, tmp_path):
    block = paragraph(literal(text))
    assert numbered(f"{block}\nx\n:::", tmp_path) == f"{block}\nx\n:::"


def test_a_pandoc_on_the_path_is_not_used(tmp_path, monkeypatch):
    (tmp_path / "pandoc").touch(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    assert "pypandoc" in pandoc.executable.__wrapped__()


def test_a_missing_glyph_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_system_fonts", list)
    with pytest.warns(UserWarning, match=r"U\+5BFF.*f\.pdf"):
        Figure("c", [Panel([], "寿", "y")]).save(tmp_path / "f", Style(dpi=30))
    with pytest.warns(UserWarning, match=r"U\+5BFF.*r\.pdf"):
        write_documents("寿", [], tmp_path, [tmp_path / "r.pdf"])


def test_a_system_font_supplies_what_ours_lack(tmp_path, monkeypatch):
    stix = matplotlib.font_manager.findfont("STIXGeneral")
    monkeypatch.setattr(fonts, "_system_fonts", lambda: [str(tmp_path / "broken.ttf"), str(stix)])
    (tmp_path / "broken.ttf").write_text("no font")
    with warnings.catch_warnings(action="error"):
        assert fonts.fallbacks("Latin, ελληνικά and فارسی", "here") == []
        assert [font.family for font in fonts.fallbacks("\u2a0f\u2aaf\u29e3", "here")] == ["STIXGeneral"]


def test_persian_is_joined_and_reversed_only_where_matplotlib_does_not_do_it(monkeypatch):
    monkeypatch.setattr(figure_text, "_SHAPES_TEXT", False)
    assert figure_text.lettered("عمر") == "\ufeae\ufee4\ufecb"  # final reh, medial meem, initial ain
    assert figure_text.lettered("عمر (ر)").startswith("(\ufead) ")
    monkeypatch.setattr(figure_text, "_SHAPES_TEXT", True)
    assert figure_text.lettered("عمر") == "عمر"


@pytest.mark.parametrize("style", [Style(), Style(width=4, font_size=11, font="sans")])
def test_nothing_is_cut_off_a_figure(style):
    series = [
        Series([0, 2e7], [-1e-7, 3e-6], f"A rather long name of a model {i}", style=i) for i in range(5)
    ]
    panels = [Panel(series, "Time to failure (thousands of hours)", "$f(x)$", "Kumaraswamy Weibull")] * 2
    canvas = Figure("c", panels, columns=2, aspect=1.0).draw(style)
    drawn = canvas.get_tightbbox()
    assert drawn.x0 >= 0 and drawn.y0 >= 0 and (drawn.max <= canvas.get_size_inches()).all()


@pytest.mark.parametrize(("ends", "log"), [((0.004, 0.013), ""), ((3e-5, 2), "x")])
def test_long_tick_labels_do_not_touch(ends, log):
    canvas = Figure("c", [Panel([Series(ends, [0, 1])], "x", "y", log=log)] * 3, columns=3).draw(Style())
    axes = canvas.axes[0]
    low, high = axes.get_xlim()
    boxes = [
        one.get_window_extent() for one in axes.get_xticklabels() if low <= one.get_position()[0] <= high
    ]
    assert len(boxes) >= 2 and not any(a.overlaps(b) for a, b in pairwise(boxes))


def test_a_bound_on_a_p_value_is_rounded_up():
    assert [stated_p(0.0101, True), stated_p(0.002, True), stated_p(1e-9, True), stated_p(0.0101)] == [
        r"$\leq 0.011$",
        r"$\leq 0.002$",
        "$<0.001$",
        "0.010",
    ]
