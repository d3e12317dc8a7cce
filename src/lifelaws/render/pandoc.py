"""Run pandoc."""

import os
import subprocess
from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from shutil import which

from lifelaws.errors import InputError

ASSETS = Path(str(files("lifelaws.render"))) / "assets"
# Nothing is read as raw HTML or TeX, and no dash or quote is changed.
_DISABLED = (
    "raw_html raw_tex raw_attribute native_divs native_spans citations implicit_figures fancy_lists smart "
    "yaml_metadata_block example_lists definition_lists simple_tables multiline_tables grid_tables "
    "line_blocks latex_macros implicit_header_references table_captions footnotes inline_notes"
)
_READER = "-".join(["markdown", *_DISABLED.split()])
_MEMORY = ("+RTS", "-A32m", "-O512m", "-RTS")  # fewer garbage collections: a sixth of its time
_FIXED_DATE = "315532800"  # 1980, the earliest that a zip file can hold


@cache
def executable() -> str:
    """The one that pypandoc_binary carries, whatever is on the PATH: the filters are written for it."""
    spec = find_spec("pypandoc")
    folder = Path(spec.origin).parent / "files" if spec and spec.origin else Path()
    for name in ("pandoc", "pandoc.exe"):
        if spec and (folder / name).is_file():
            return str(folder / name)
    if found := which("pandoc"):  # conda's pypandoc comes without it
        return found
    raise InputError("reports need pandoc: run `pip install pypandoc_binary`")


def pandoc(markdown: str, base: Path, *options: str) -> bytes:
    # No line is wide enough to make pandoc fix the columns' widths, and the user's own templates and
    # defaults stay out of it.
    command = [
        executable(),
        *_MEMORY,
        f"--from={_READER}",
        "--columns=100000",
        f"--data-dir={ASSETS}",
        *options,
    ]
    done = subprocess.run(
        command,
        input=markdown.encode(),
        cwd=base,
        capture_output=True,
        env=os.environ | {"SOURCE_DATE_EPOCH": _FIXED_DATE},
    )
    if done.returncode:
        raise OSError(f"pandoc failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout
