"""What a run shows: progress, the cause of a failure, and a closing summary. Snakemake's log file keeps all.

This reads Snakemake's log records by their `event`, the field that it documents for logger plugins.
"""

import logging
import re
import sys
import textwrap
from collections.abc import Callable

from lifelaws.pipeline.runner.job import Log

_REPORTS_WITHOUT_TERMINAL = 10  # lines of progress, where one line cannot be rewritten
_MOST_LINES = 40  # of a failed job's log
_ROUTINE = ("Building DAG", "Using shell", "Assuming unrestricted", "Config file")
# Snakemake says in several ways that a job failed. The cause is shown in their place.
_ECHOES = (
    "CalledProcessError",
    "Exiting because a job",
    "At least one job did not complete",
    "Error in rule",
)
_INTERRUPTED = re.compile(r"Signals\.SIGINT|exit status 130\b")  # by Ctrl-C


class Console(logging.Handler):
    """Unless `brief`, it only adds causes and the summary to what Snakemake prints."""

    def __init__(self, brief: bool, summary: Callable[[], list[str]]) -> None:
        super().__init__()
        self.brief, self.summary = brief, summary
        self._running = self._line_is_open = self._interrupted = False
        self._reports = 0
        self._causes: set[str] = set()

    def attach(self, logger: logging.Logger) -> None:
        if self.brief:
            for handler in logger.handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.addFilter(self._worth_showing)
        logger.addHandler(self)

    def _worth_showing(self, record: logging.LogRecord) -> bool:
        text = str(record.msg)
        if record.levelno > logging.INFO:
            worth = not any(echo in text for echo in _ECHOES)
        else:
            worth = not (self._running or hasattr(record, "event") or text.startswith(_ROUTINE))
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

    def _failure(self, rule: str, logs: list[str], message: str | None) -> None:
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
        else:
            self.say(
                "",
                f"A job of the rule {rule} failed and left no cause in a log. If none stands above, it may "
                "have run out of memory: try fewer --cores.",
                "",
            )

    def emit(self, record: logging.LogRecord) -> None:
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
                self._failure(facts["rule_name"], facts["log"], facts["rule_msg"])
            case None if str(record.msg).startswith("Nothing to be done"):
                self.say(*self.summary())
