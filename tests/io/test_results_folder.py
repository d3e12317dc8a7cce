"""No file leaves a folder of results unless it is exactly what we wrote."""

import os
import sys
from pathlib import Path

import pytest
from support import ROOT

from lifelaws.cli import main
from lifelaws.errors import InputError
from lifelaws.io.artifacts import write_text
from lifelaws.io.results_folder import ResultsFolder, has_lock_file


@pytest.fixture
def folder(tmp_path):
    return ResultsFolder(tmp_path)


@pytest.fixture
def report(folder):
    write(folder, folder.root / "study/report.docx", "first")
    return folder.root / "study/report.docx"


def write(folder, file, text):
    with folder.writing(only=[file]):
        write_text(file, text)


def texts(folder):
    files = (file for file in folder.root.rglob("*") if file.is_file() and file.suffix != ".sha256")
    return sorted(file.read_text() for file in files)


def test_what_we_wrote_goes_without_a_word_whatever_its_date(folder, report, capsys):
    os.utime(report, (1e9, 1e9))
    write(folder, report, "second")
    assert texts(folder) == ["second"]
    folder.remove([report])
    assert not list(folder.root.iterdir()) and not capsys.readouterr().err


def test_an_edit_that_keeps_size_and_date_is_set_aside_and_named(folder, report, capsys):
    before = report.stat()
    report.write_text("frist")
    os.utime(report, ns=(before.st_atime_ns, before.st_mtime_ns))
    write(folder, report, "second")
    (kept,) = report.parent.glob("report.edited-*.docx")
    assert (kept.read_text(), report.read_text()) == ("frist", "second")
    assert kept.name in capsys.readouterr().err


def test_a_second_edit_leaves_the_first_and_neither_is_tidied(folder, report):
    for edit in ("mine 1", "mine 2"):
        report.write_text(edit)
        write(folder, report, "new")
    report.write_text("mine 3")
    folder.remove(folder.recorded())
    assert texts(folder) == ["mine 1", "mine 2", "mine 3"] and not folder.recorded()


def test_a_file_of_which_there_is_no_record_is_kept_unless_it_equals_the_new(folder, capsys):
    for name, text in (("chapter.tex", "mine"), ("table.csv", "same")):
        (folder.root / name).write_text(text)
        write(folder, folder.root / name, "same")
    assert [file.name for file in (folder.root / "set_aside").iterdir()] == ["chapter.tex"]
    assert texts(folder) == ["mine", "same", "same"] and "chapter.tex" in capsys.readouterr().err


def test_a_damaged_record_loses_nothing(folder, report):
    next(folder.root.rglob("*.sha256")).write_bytes(b"\xff")
    write(folder, report, "second")
    assert texts(folder) == ["first", "second"]


def test_an_edit_saved_while_the_job_runs(folder, report):
    report.unlink()  # as Snakemake does first
    with folder.writing(only=[report]):
        report.write_text("saved from Word")
        write_text(report, "second")
    assert texts(folder) == ["saved from Word", "second"]


def test_a_job_that_fails_midway_has_recorded_what_it_wrote(folder, report):
    with pytest.raises(ZeroDivisionError), folder.writing(only=[report]):
        write_text(report, "second")
        raise ZeroDivisionError
    assert not folder.is_edited(report)


def test_a_script_may_write_its_outputs_in_its_own_way(folder, report):
    with folder.writing(only=[report]):
        report.write_text("by open()")
        write_text(folder.root / "extra.csv", "undeclared, so never tidied")
    assert not folder.is_edited(report) and folder.recorded() == [report]


@pytest.mark.parametrize("edited", [False, True])
def test_a_file_held_open_gets_a_plain_message(folder, report, monkeypatch, edited):
    def in_use(*_):
        raise PermissionError(13, "The process cannot access the file")

    if edited:
        report.write_text("mine")
    if sys.platform != "win32":
        monkeypatch.setattr(sys, "platform", "win32")
        monkeypatch.setattr(Path, "rename", in_use)
    with report.open("rb"), pytest.raises(InputError, match=r"report\.docx cannot be replaced: .* Word"):
        write(folder, report, "second")
    assert texts(folder) == ["mine" if edited else "first"]


@pytest.mark.parametrize("lock", ["~$report.docx", "~$port.docx", ".~lock.report.docx#"])
def test_a_lock_file_is_noticed_and_left_alone(folder, report, lock):
    assert not has_lock_file(report)
    report.with_name(lock).write_text("owner")
    assert has_lock_file(report)
    folder.remove(folder.recorded())
    assert texts(folder) == ["owner"]


@pytest.mark.parametrize(
    "command",
    [
        pytest.param(
            ["fit", str(ROOT / "data/raw/yarn.csv"), "-m", "exponential"], marks=pytest.mark.thorough
        ),
        ["simulate", "exponential", "rate=1", "-n", "9", "--replicates", "5"],
    ],
)
def test_a_command_keeps_an_edit_in_its_out_folder(command, tmp_path):
    assert main([*command, "--out", str(tmp_path)]) == 0
    next(tmp_path.glob("*.csv")).write_text("mine")
    assert main([*command, "--out", str(tmp_path)]) == 0
    assert [file.read_text() for file in tmp_path.glob("*.edited-*")] == ["mine"]
    assert not (tmp_path / "set_aside").exists()
