"""Orders and records, sources edited during a run, and what is tidied."""

import os
import sys
from pathlib import Path

import pytest

from lifelaws.io.artifacts import checksum, digest, write_json, write_text
from lifelaws.io.results_folder import ResultsFolder
from lifelaws.pipeline.runner import job
from lifelaws.pipeline.runner.job_files import ORDERS, place_order, prune_scratch
from lifelaws.pipeline.runner.outdated_files import remove_outdated
from lifelaws.pipeline.runner.sources import note_sources, stamp

CONTENT = {"settings": {}, "outputs": ["results/a/report.docx"]}
SOURCES = ["used.py", "other.py"]


@pytest.fixture(autouse=True)
def build(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LIFELAWS_SOURCES", "")
    monkeypatch.setattr(sys, "argv", ["script", "order", digest(CONTENT), "log"])
    for name in SOURCES:
        Path(name).write_text("x = 1")
        os.utime(name, (1e9, 1e9))
    note_sources({name: stamp(Path(name)) for name in SOURCES}, {"fit": ["used.py"]}, [digest(CONTENT)])


def outdated(script="fit", content=CONTENT):
    return place_order("order", "results/cache/jobs/a.json", script, content)


def run(meanwhile=lambda: None):
    job.run(dict[str, str], lambda _, outputs: (write_text(outputs[0], "made"), meanwhile()))


def edit(name, text="x = 2"):
    return lambda: Path(name).write_text(text)


def test_only_a_finished_job_writes_its_record():
    assert outdated() and not Path("results").exists()
    run(edit("other.py"))
    assert not outdated() and outdated(content=CONTENT | {"code": "new"})
    with pytest.raises(SystemExit):
        run(lambda: 1 / 0)
    assert outdated()


@pytest.mark.parametrize(
    ("script", "change"),
    [
        ("fit", edit("used.py")),
        ("fit", edit("used.py", "x = 1")),  # edited and undone
        ("fit", lambda: (edit("used.py")(), os.utime("used.py", (1e9, 1e9)))),
        ("fit", Path("used.py").unlink),
        ("archive", edit("other.py")),
    ],
)
def test_a_job_whose_source_is_edited_fails_and_stays_outdated(script, change):
    outdated(script)
    with pytest.raises(SystemExit):
        run(change)
    assert ".py changed during this run" in Path("log").read_text() and outdated(script)


def test_a_node_that_read_another_config_fails():
    note_sources({}, {"fit": []}, ["the digest that the main run planned"])
    outdated()
    with pytest.raises(SystemExit):
        run()
    assert "the config or the code changed" in Path("log").read_text()


def left():
    return sorted(file.as_posix() for file in Path("results").rglob("*.docx"))


def test_another_config_removes_only_what_is_still_ours():
    outdated()
    run()
    for name in ("a/own", "old/report", "packed/report"):
        write_text(f"results/{name}.docx", name)
    earlier = ["results/old/report.docx", "results/packed/report.docx", "results/../used.py", "other.py"]
    write_json("results/cache/ledger.json", {"files": earlier})
    write_json("MANIFEST.json", {"files": {earlier[1]: checksum(earlier[1])}})
    remove_outdated(CONTENT["outputs"])
    assert left() == ["results/a/own.docx", "results/a/report.docx", "results/set_aside/old/report.docx"]
    remove_outdated([])
    assert left() == ["results/a/own.docx", "results/set_aside/old/report.docx"]
    assert all(map(os.path.exists, SOURCES))


def test_a_build_leaves_what_a_command_wrote_among_its_results():
    for text in ("first", "second"):
        with ResultsFolder(Path("results")).writing():  # as for `lifelaws fit --out results`
            write_text("results/quick.docx", text)
    remove_outdated([])
    assert left() == ["results/quick.docx"]


def test_a_fault_of_the_program_is_shown_as_one_and_leaves_the_job_outdated():
    outdated()
    with pytest.raises(SystemExit):
        run(lambda: len(1))
    log = job.Log.read("log")
    assert "TypeError" in log.text and "fault of the program" in log.text
    assert log.seconds is None and outdated()


def test_only_orders_that_have_long_been_unused_are_pruned():
    def place(name):
        place_order(f"{ORDERS}/{name}", "record.json", "fit", CONTENT)

    for name in ("old", "used_again"):
        place(name)
        os.utime(f"{ORDERS}/{name}/job.json", (1e9, 1e9))
    place("used_again")
    place("new")
    prune_scratch()
    assert sorted(folder.name for folder in Path(ORDERS).iterdir()) == ["new", "used_again"]
    assert Path(os.environ["LIFELAWS_SOURCES"]).is_file()
