"""How a job gets its settings, and how a finished job records them.

A job's record, in results/cache/jobs/, says what its outputs were made from, and only the job writes it.
Its order, a folder in .snakemake/, says what is wanted now, and is the job's input. Reading the Snakefile
writes orders alone, each under its own digest, so that neither a dry run nor a second run disturbs a build.
"""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from lifelaws.io.artifacts import read_json, to_json, write_text

SCRATCH = ".snakemake/lifelaws"
ORDERS = f"{SCRATCH}/jobs"
_LONG_AGO = 946_684_800  # the year 2000, which every file system can hold
_KEPT_SECONDS = 30 * 86400  # longer than any run, since another may be at work here


def write_once(file: Path, content: dict[str, Any]) -> None:
    """For a file that is named by its content, which two runs may write at once. Its date is that of
    its last use."""
    if file.is_file():
        file.touch()
    else:
        own = file.with_suffix(f".{os.getpid()}")
        write_text(own, to_json(content))
        own.replace(file)


def place_order(order: str, record: str, script: str, content: dict[str, Any]) -> bool:
    """Whether the job is outdated. If so its order is dated now, and else long ago.

    An order is a folder since Snakemake judges a folder by its date alone, with or without its own records.
    """
    write_once(Path(order, "job.json"), {"record": record, "script": script, "job": content})
    outdated = not Path(record).is_file() or Path(record).read_bytes() != to_json(content).encode()
    os.utime(order, None if outdated else (_LONG_AGO, _LONG_AGO))
    return outdated


def read_order(order: str) -> dict[str, Any]:
    return read_json(Path(order, "job.json"))


def prune_scratch() -> None:
    """Remove the orders and lists of sources that no run has used for long. They are made anew if needed."""
    for file in [*Path(SCRATCH).glob("sources/*.json"), *Path(ORDERS).glob("*/job.json")]:
        with suppress(OSError):  # another run was first, or the folder holds more
            if time.time() - file.stat().st_mtime > _KEPT_SECONDS:
                file.unlink()
                file.parent.rmdir()
