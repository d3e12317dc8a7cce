"""What a job leaves in its log, and what the console makes of Snakemake's records."""

import logging
import sys
import warnings
from contextlib import nullcontext
from dataclasses import dataclass

import pytest

from lifelaws.errors import InputError
from lifelaws.io.artifacts import digest, write_json
from lifelaws.pipeline.runner import job
from lifelaws.pipeline.runner.console import Console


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
        write_json(tmp_path / "job.json", content)
        monkeypatch.setattr(sys, "argv", ["script", str(tmp_path / "job.json"), digest(content), log])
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
