"""lifelaws verify"""

from argparse import Namespace
from functools import partial
from pathlib import Path

from lifelaws.errors import InputError
from lifelaws.pipeline.archive.rebuild import TOLERANCE, moved_numbers
from lifelaws.pipeline.archive.verification import damaged_files, opened

_MOST_SHOWN = 40
_say = partial(print, flush=True)


def _report(problems: list[str], success: str) -> int:
    _say("\n".join(problems[:_MOST_SHOWN]) or success)
    if len(problems) > _MOST_SHOWN:
        _say(f"... and {len(problems) - _MOST_SHOWN} more")
    return 1 if problems else 0


def run(arguments: Namespace) -> int:
    if arguments.cores < 1:
        raise InputError(f"--cores must be at least 1, not {arguments.cores}")
    with opened(Path(arguments.archive)) as (folder, manifest):
        code = _report(
            damaged_files(folder, manifest), f"All {len(manifest.files)} files match the manifest."
        )
        if code or not arguments.rebuild:
            return code
        _say("Rebuilding in a scratch folder...")
        moved = moved_numbers(folder, manifest, arguments.cores, _say)
        return _report(moved, f"The rebuilt numbers agree, within a relative {TOLERANCE:g}.")
