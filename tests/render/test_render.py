import shutil
import subprocess
import zipfile

import pytest

from lifelaws.errors import InputError
from lifelaws.io.artifacts import read_csv, read_json, replacing, write_json
from lifelaws.render.blocks import table_block
from lifelaws.render.document import write_documents
from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.render.style import Style
from lifelaws.render.table import Table
from lifelaws.render.text import literal, number, with_error

HOSTILE = r"=1+1 \input{nowhere} $5 & 50% _a_ #b <script>x</script> ![](nowhere.png) @c | `d` {e} ~^ عمر"


@pytest.fixture
def table():
    return Table(
        literal(HOSTILE),
        ["A", "$E|X|$"],
        [[literal(HOSTILE), "-1.5"]] * 45,
        [{"a": HOSTILE, "b": -0.1 - 0.2}],
        [literal(HOSTILE)],
    )


def test_users_text_stays_text_in_a_spreadsheet(table, tmp_path):
    table.save(tmp_path / "t")
    assert read_csv(tmp_path / "t.csv") == [{"a": "'" + HOSTILE, "b": "-0.30000000000000004"}]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_users_text_stays_text_in_latex(table, tmp_path):
    (tmp_path / "d.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}" + table.latex("t") + r"\end{document}"
    )
    assert (
        subprocess.run(
            ["pdflatex", "-halt-on-error", "d"], cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True
        ).returncode
        == 0
    )


def test_users_text_stays_text_in_documents(table, tmp_path):
    write_documents(
        literal(HOSTILE),
        [table_block(table)],
        tmp_path,
        [tmp_path / f"r.{kind}" for kind in ("html", "pdf", "docx")],
    )
    page = (tmp_path / "r.html").read_text()
    assert "<script" not in page and "<img" not in page and "<em>" not in page
    assert page.count(r"\input{nowhere} $5 &amp; 50% _a_ #b &lt;script&gt;") >= 47
    assert page.count("<math") == 1
    assert r"\input{nowhere}" in zipfile.ZipFile(tmp_path / "r.docx").read("word/document.xml").decode()
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


def test_the_legend_is_clear_of_the_curves(tmp_path):
    series = [Series([0, 1], [i, 1], literal(f"_{HOSTILE[:30]} {i}"), style=i) for i in range(7)]
    figure = Figure("c", [Panel(series, literal(HOSTILE), "$f(x)$")])
    figure.save(tmp_path / "f", Style())
    canvas = figure.draw(Style())
    assert len(canvas.legends[0].texts) == 7
    assert not canvas.legends[0].get_window_extent().overlaps(canvas.axes[0].get_window_extent())


def test_numbers_show_the_digits_that_they_have():
    assert [number(v) for v in (0.000123456, 9.99996, 1.5e20, float("nan"))] == [
        "0.0001235",
        "10.00",
        r"$1.50\times10^{20}$",
        "–",
    ]
    assert [with_error(1634.2, 437), with_error(-0.00004, 0.012)] == ["1630 (440)", "0.000 (0.012)"]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    write_json(tmp_path / "a.json", {"value": float("inf")})
    with pytest.raises(OSError), replacing(tmp_path / "a.json") as scratch:
        scratch.write_text("half")
        raise OSError
    assert read_json(tmp_path / "a.json") == {"value": float("inf")}
    assert len(list(tmp_path.iterdir())) == 1


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "a.json").write_text('{"format": 3}')
    with pytest.raises(InputError, match="upgrade"):
        read_json(tmp_path / "a.json")
