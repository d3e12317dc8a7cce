"""How a workflow script runs from its job's order, and what it leaves in the job's log."""

import gc
import io
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

from lifelaws.errors import InputError, os_problem, program_fault
from lifelaws.io.artifacts import digest, to_json, write_text
from lifelaws.io.serialisation import from_plain
from lifelaws.pipeline.runner.job_files import read_order
from lifelaws.pipeline.runner.outdated_files import presented, results_folder
from lifelaws.pipeline.runner.sources import refuse_edited_sources

S = TypeVar("S")
_FINISHED = "finished in "
_WARNING = "warning: "
_INTERRUPTED = 130  # the exit code of a command that Ctrl-C stopped


@dataclass(frozen=True)
class Log:
    """`text` is what the job printed, and the cause if it failed. Then it has no `seconds`."""

    text: str = ""
    warnings: tuple[str, ...] = ()
    seconds: float | None = None

    def write(self, path: str) -> None:
        lines = [*(_WARNING + " ".join(text.split()) for text in self.warnings), *self.text.splitlines()]
        if self.seconds is not None:
            lines.append(f"{_FINISHED}{self.seconds:.2f} s")
        Path(path).write_text("".join(f"{line}\n" for line in lines), "utf-8", errors="backslashreplace")

    @classmethod
    def read(cls, path: str) -> Self:
        """Empty if there is none, as in an unpacked archive."""
        try:
            lines = Path(path).read_text("utf-8", errors="replace").splitlines()
        except OSError:
            return cls()
        finished = lines and lines[-1].startswith(_FINISHED) and lines[-1].endswith(" s")
        seconds = float(lines.pop().split()[-2]) if finished else None
        return cls(
            "\n".join(line for line in lines if not line.startswith(_WARNING)),
            tuple(line.removeprefix(_WARNING) for line in lines if line.startswith(_WARNING)),
            seconds,
        )


def _carry_out(kind: type[S], action: Callable[[S, list[str]], None], file: str, expected: str) -> None:
    order = read_order(file)
    job = order["job"]
    if digest(job) != expected:
        raise InputError(f"{file} is damaged: delete it and start again")
    Path(order["record"]).unlink(missing_ok=True)  # so that a job that is cut short stays outdated
    try:
        with results_folder().writing(only=presented(job["outputs"])):
            action(from_plain(kind, job["settings"]), job["outputs"])
    finally:  # also after a failure, which the edit may have caused
        refuse_edited_sources(order["script"], expected)
    write_text(order["record"], to_json(job))


def _failure(kind: type[S], action: Callable[[S, list[str]], None], file: str, expected: str) -> str:
    try:
        _carry_out(kind, action, file, expected)
    except InputError as error:
        return f"error: {error}"
    except OSError as error:
        return f"error: {os_problem(error)}"
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except Exception:
        return program_fault()
    return ""


def run(kind: type[S], action: Callable[[S, list[str]], None]) -> None:
    """Call the action with the settings and outputs of the job that the command line names.
    A UserWarning is kept for the closing summary."""
    file, expected, log = sys.argv[1:]
    gc.set_threshold(100_000)  # imports make most of a short job's objects, and none is garbage
    started = time.perf_counter()
    with warnings.catch_warnings(record=True) as caught, redirect_stdout(io.StringIO()) as printed:
        failure = _failure(kind, action, file, expected)
    for_the_user = dict.fromkeys(str(one.message) for one in caught if issubclass(one.category, UserWarning))
    others = "".join(
        f"{one.category.__name__}: {one.message}\n" for one in caught if str(one.message) not in for_the_user
    )
    seconds = None if failure else time.perf_counter() - started
    try:
        Log(printed.getvalue() + others + failure, tuple(for_the_user), seconds).write(log)
    except OSError as error:
        sys.exit(failure or f"error: {os_problem(error)}")
    if failure:
        sys.exit(1)
