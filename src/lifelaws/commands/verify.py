"""lifelaws verify"""

from argparse import Namespace
from pathlib import Path

from lifelaws.pipeline import verification

_MOST_SHOWN = 40


def _report(problems: list[str], success: str) -> bool:
    print("\n".join(problems[:_MOST_SHOWN]) or success)
    if len(problems) > _MOST_SHOWN:
        print(f"... and {len(problems) - _MOST_SHOWN} more")
    return not problems


def run(arguments: Namespace) -> int:
    with verification.opened(Path(arguments.archive)) as (folder, manifest):
        if not _report(
            verification.damaged_files(folder, manifest),
            f"All {len(manifest['files'])} files match the manifest.",
        ):
            return 1
        if arguments.rebuild:
            print("Rebuilding in a scratch folder...", flush=True)
            moved = verification.moved_numbers(folder, manifest, arguments.cores)
            return (
                0
                if _report(moved, f"The rebuilt numbers agree, within a relative {verification.TOLERANCE:g}.")
                else 1
            )
    return 0
