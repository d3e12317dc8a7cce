"""What a run shows: progress, the cause of a failure, and a closing summary. Snakemake's log file keeps all.

This reads Snakemake's log records by their `event`, the field that it documents for logger plugins.
If they are not as expected, it steps aside and Snakemake's own output is shown.
"""

import logging
import re
import sys
import textwrap
from collections.abc import Callable
from typing import Any

from lifelaws.pipeline.runner.job import Log
from lifelaws.pipeline.runner.job_files import ORDERS

_REPORTS_WITHOUT_TERMINAL = 10  # lines of progress, where one line cannot be rewritten
_MOST_LINES = 40  # of a failed job's log
_BEFORE_JOBS = ("workflow_started", "resources_info", "rulegraph", "run_info")
_ROUTINE = ("Building DAG", "Using shell", "Assuming unrestricted", "Config file")
# Snakemake says in several ways that a job failed. For a job of ours, the cause is shown in their place.
_ECHOES = ("Exiting because a job", "At least one job did not complete")
_INTERRUPTED = re.compile(r"Signals\.SIGINT|exit status 130\b")  # by Ctrl-C


def _is_users_job(facts: dict[str, Any]) -> bool:
    """Each job of ours has its order among its inputs."""
    return "input" in facts and ORDERS not in str(facts["input"])


class Console(logging.Handler):
    """Unless `brief`, it only adds causes and the summary to what Snakemake prints."""

    def __init__(self, brief: bool, summary: Callable[[], list[str]]) -> None:
        super().__init__()
        self.brief, self.summary = brief, summary
        self._running = self._line_is_open = self._interrupted = False
        self._reports = 0
        self._snakemakes: list[logging.Handler] = []
        self._causes: set[str] = set()

    def attach(self, logger: logging.Logger) -> None:
        self._snakemakes = [handler for handler in logger.handlers if handler.name == "DefaultStreamHandler"]
        self.brief = self.brief and bool(self._snakemakes)
        for handler in self._snakemakes:
            handler.addFilter(self._worth_showing)
        logger.addHandler(self)

    def _worth_showing(self, record: logging.LogRecord) -> bool:
        text, facts = str(record.msg), vars(record)
        if not self.brief:
            worth = True
        elif record.levelno <= logging.INFO:
            worth = not (self._running or facts.get("event") in _BEFORE_JOBS or text.startswith(_ROUTINE))
        elif facts.get("event") == "job_error":
            worth = _is_users_job(facts)
        else:
            ours = "CalledProcessError" in text and ORDERS in text
            worth = not (self._running and (ours or any(echo in text for echo in _ECHOES)))
        if worth:
            self._close_line()
        return worth

    def _close_line(self) -> None:
        if self._line_is_open:
            print(file=sys.stderr)
            self._line_is_open = False

    def say(self, *lines: str) -> None:
        self._close_line()
        for line in lines:
            print(line, file=sys.stderr, flush=True)

    def _progress(self, done: int, total: int) -> None:
        line = f"{done} of {total} jobs done"
        if sys.stderr.isatty():
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            self._line_is_open = True
        elif (due := done * _REPORTS_WITHOUT_TERMINAL // total) > self._reports:
            self._reports = due
            self.say(line)

    def _failure(self, rule: str, logs: list[str], message: str | None, users: bool) -> None:
        """A cluster adds a log of its own after the job's, and a message."""
        read = [Log.read(log) for log in logs]
        cause = next((log.text for log in read if log.text and log.seconds is None), message)
        if self._interrupted or (cause and cause in self._causes):
            return
        if cause:
            self._causes.add(cause)
            last = "\n".join(cause.splitlines()[-_MOST_LINES:])
            self.say(
                "", f"A job of the rule {rule} failed ({', '.join(logs)}):", textwrap.indent(last, "  "), ""
            )
        elif not users:  # for whose rule Snakemake's own account is shown
            self.say(
                "",
                f"A job of the rule {rule} failed and left no cause in a log. If none stands above, it may "
                "have run out of memory: try fewer --cores.",
                "",
            )

    def emit(self, record: logging.LogRecord) -> None:
        try:
            self._follow(record)
        except (LookupError, TypeError, AttributeError):
            hidden, self.brief = not self._worth_showing(record), False
            for handler in self._snakemakes if hidden else []:
                handler.handle(record)

    def _follow(self, record: logging.LogRecord) -> None:
        facts = vars(record)
        match facts.get("event"):
            case "run_info" if self.brief:
                self._running = True
                self.say(
                    f"Jobs to run: {facts['stats']['total']}. Add --verbose to see Snakemake's full log."
                )
            case "progress" if self.brief:
                self._progress(facts["done"], facts["total"])
            case "error" if _INTERRUPTED.search(str(record.msg)):
                self._interrupted = True
            case "job_error":
                self._failure(facts["rule_name"], facts["log"], facts["rule_msg"], _is_users_job(facts))
            case None if str(record.msg).startswith("Nothing to be done"):
                self.say(*self.summary())
