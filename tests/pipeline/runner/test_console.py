"""What a job leaves in its log, and what the console makes of Snakemake's records."""

import logging
import sys
import warnings
from contextlib import nullcontext
from dataclasses import dataclass

import pytest

from lifelaws.errors import InputError
from lifelaws.io.artifacts import digest
from lifelaws.pipeline.runner import job
from lifelaws.pipeline.runner.console import Console
from lifelaws.pipeline.runner.job_files import place_order


@dataclass
class Settings:
    fail: bool


def work(settings, outputs):
    print("a step")
    for _ in range(2):
        warnings.warn("no glyph\nfor this", stacklevel=1)
    if settings.fail:
        raise InputError("a question:\n  - one answer")


@pytest.fixture
def logged(tmp_path, monkeypatch):
    def run(fail):
        content, log = {"settings": {"fail": fail}, "outputs": []}, str(tmp_path / "log")
        place_order(str(tmp_path / "order"), str(tmp_path / "record.json"), "script", content)
        monkeypatch.setattr(sys, "argv", ["script", str(tmp_path / "order"), digest(content), log])
        with pytest.raises(SystemExit) if fail else nullcontext():
            job.run(Settings, work)
        return log

    return run


def shown(capsys, *records):
    console = Console(True, list)
    for record in records:
        console.emit(logging.makeLogRecord(record))
    return capsys.readouterr().err


def test_a_log_keeps_warnings_apart(logged):
    log = job.Log.read(logged(fail=False))
    assert (log.text, log.warnings) == ("a step", ("no glyph for this",)) and log.seconds >= 0


def test_a_cause_is_shown_once_and_an_interruption_is_no_failure(logged, capsys):
    failure = {"event": "job_error", "rule_name": "ingest", "rule_msg": None, "log": [logged(fail=True)]}
    assert shown(capsys, failure, failure).count("error: a question:\n    - one answer") == 1
    assert "out of memory" in shown(capsys, failure | {"log": ["absent"]})
    assert "TIMEOUT" in shown(capsys, failure | {"log": ["absent"], "rule_msg": "TIMEOUT"})
    assert not shown(capsys, {"event": "error", "msg": "died with <Signals.SIGINT: 2>"}, failure)


@pytest.fixture
def on_the_terminal(capsys):
    """What Snakemake's handler and ours show of these records, after the one that starts a run."""

    def show(*records, start=None):
        logger, own = logging.Logger("snakemake"), logging.StreamHandler()
        own.name = "DefaultStreamHandler"
        logger.addHandler(own)
        Console(True, list).attach(logger)
        for record in (start or {"event": "run_info", "stats": {"total": 1}}, *records):
            logger.handle(logging.makeLogRecord({"levelno": logging.INFO} | record))
        return capsys.readouterr().err

    return show


def failing(command):
    facts = {"rule_name": "r", "rule_msg": None, "log": [], "input": [command], "msg": "Error in rule r"}
    return [
        {"levelno": logging.ERROR, "event": "error", "msg": f"CalledProcessError: {command}"},
        {"levelno": logging.ERROR, "event": "job_error", **facts},
    ]


def test_a_users_rule_fails_in_snakemakes_words_and_ours_in_our_own(on_the_terminal):
    users, ours = (on_the_terminal(*failing(one)) for one in ("mine.R", ".snakemake/lifelaws/jobs/fit-0"))
    assert "CalledProcessError: mine.R" in users and "Error in rule r" in users and "memory" not in users
    assert "Error" not in ours and "memory" in ours


@pytest.mark.parametrize("start", [{"event": "renamed"}, {"event": "run_info", "statistics": {}}])
def test_records_of_another_form_are_left_to_snakemake(on_the_terminal, start):
    records = [{"msg": "rule fit:"}, *failing(".snakemake/lifelaws/jobs/fit-0")]
    text = on_the_terminal(*records, start=start | {"msg": "Job stats"})
    assert "Job stats" in text and "rule fit:" in text and "CalledProcessError" in text
