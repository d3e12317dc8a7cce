"""A job's settings file, and how a workflow script runs from it."""

import gc
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from lifelaws.errors import InputError, os_problem
from lifelaws.io.artifacts import digest, read_json
from lifelaws.io.records import from_plain

S = TypeVar("S")
FINISHED = "finished in"


def run(kind: type[S], action: Callable[[S, list[str]], None]) -> None:
    """Call the action with the settings and outputs of the job that the command line names.
    A failure's cause goes to the terminal as well as to the log."""
    file, expected, log = sys.argv[1:]
    gc.set_threshold(100_000)  # imports make most of a short job's objects, and none is garbage
    started = time.perf_counter()
    try:
        job = read_json(file)
        if digest(job) != expected:
            raise InputError("the config or the code changed during this run: start it again")
        action(from_plain(kind, job["settings"]), job["outputs"])
        outcome = f"{FINISHED} {time.perf_counter() - started:.2f} s\n"
        Path(log).write_text(outcome, encoding="utf-8")
        return
    except InputError as error:
        outcome = f"error: {error}\n"
    except OSError as error:
        outcome = f"error: {os_problem(error)}\n"
    except Exception:
        outcome = traceback.format_exc()
    print(f"\n{outcome}", file=sys.stderr)
    with suppress(OSError):
        Path(log).write_text(outcome, encoding="utf-8")
    sys.exit(1)
