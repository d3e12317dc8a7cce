"""Lay out a project, and keep its copy of the workflow in step with the installed package.

A project is upgraded when the files that it records differ from those that the package ships, which can
happen within one version. A file is replaced only if it is exactly as it was laid out, and a copy is kept.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from itertools import count
from pathlib import Path
from typing import Any

from lifelaws import __version__
from lifelaws.errors import InputError
from lifelaws.io.artifacts import read_json, replacing, write_json
from lifelaws.pipeline.project.files import LAID_OUT, files_under, source_tree
from lifelaws.pipeline.project.location import PREVIEW, project_folder, set_project
from lifelaws.pipeline.runner.invocation import Invocation, invocation, is_locked
from lifelaws.pipeline.runner.job_files import SCRATCH

RECORD = "workflow/laid_out.json"
COPIES = "before_upgrade"
_FIRST_RECORD = Path(__file__).with_name("first_layout.json")  # 0.1.0 wrote none
_ENTRY = "workflow/rules/common.smk"
_NEEDED = ("workflow/", "paper/")
_MAY_BE_INCLUDED = (
    "*.smk",
    "*/*.smk",
    "*/*/*.smk",
    "*.py",
    "*/*.py",
)  # by a Snakefile with rules of one's own
# Rules and scripts import private modules. Those of these releases still run, through `former_modules`.
_STILL_RUN = ("0.2.0", "0.3.0", "0.3.1", __version__)


def _mark(file: Path) -> str | None:
    """Line ends do not count as an edit: git may have converted them."""
    if not file.is_file():
        return None
    return hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:16]


def _marks(shipped: dict[str, Path]) -> dict[str, str | None]:
    return {name: _mark(file) for name, file in shipped.items() if name != "config.yaml"}


def _copy(names: list[str], shipped: dict[str, Path], folder: Path) -> None:
    # The files that lead here come last, so that an upgrade that is cut short starts again.
    for name in sorted(names, key=lambda name: (name == "Snakefile", name == _ENTRY)):
        with replacing(folder / name) as scratch:
            scratch.write_bytes(shipped[name].read_bytes())
    write_json(folder / RECORD, {"lifelaws": __version__, "files": _marks(shipped)})


def _shipped() -> dict[str, Path]:
    return {name: file for name, file in files_under(source_tree(), LAID_OUT).items() if name != RECORD}


def lay_out(folder: Path) -> None:
    _copy(list(_shipped()), _shipped(), folder)


def _keep_copies(folder: Path, release: str, names: list[str]) -> str:
    """In a new folder, whose name it gives."""
    options = (f"{COPIES}/{release}" + (f"-{i}" if i > 1 else "") for i in count(1))
    copies = next(name for name in options if not (folder / name).exists())
    (folder / copies).mkdir(parents=True)
    for name, file in files_under(folder, names).items():
        (folder / copies / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(file, folder / copies / name)
    return copies


def _upgrade(folder: Path, release: str, written: dict[str, str]) -> str:
    shipped, renewed, obsolete, edited = _shipped(), [], [], []
    for name in sorted({*shipped, *written} - {"config.yaml"}):
        found, old, new = _mark(folder / name), written.get(name), shipped.get(name)
        wanted = _mark(new) if new else None
        if found == wanted:
            continue
        if found == old and new is None:
            obsolete.append(name)
        elif found == old or (found is None and name.startswith(_NEEDED)):
            renewed.append(name)
        elif found and wanted != old:
            edited.append(name)
    blocking = [name for name in edited if name.startswith("workflow/")]
    if blocking and release not in _STILL_RUN:
        entry = f" Take the new {_ENTRY} from a project made by `lifelaws new`." if _ENTRY in blocking else ""
        raise InputError(
            f"this project was laid out by lifelaws {release}, and {__version__} must replace files that you "
            f"have edited: {', '.join(blocking)}. Nothing was changed. Rename each (add .mine), run "
            f"again, and carry your edits over to the new file.{entry} Or install lifelaws {release} again"
        )
    copies = _keep_copies(folder, release, [*renewed, *obsolete, RECORD])
    for name in obsolete:
        (folder / name).unlink()
    _copy(renewed, shipped, folder)
    kept = f" The files that it replaced are in {copies}/."
    if edited:
        kept += f" You had edited these, so they are as you left them: {', '.join(edited)}."
    if release == __version__:
        return f"Brought this project's workflow in step with the installed copy of lifelaws {release}.{kept}"
    return f"Brought this project's workflow from lifelaws {release} to {__version__}.{kept}"


def _outdated_record(folder: Path) -> dict[str, Any] | None:
    """The project's record, if it was laid out with other files than this package ships."""
    if not (folder / _ENTRY).is_file():
        return None
    if (own_source := folder / "src/lifelaws/__init__.py").is_file():  # a checkout or an archive
        own = re.search(r'__version__ = "(.*)"', own_source.read_text(encoding="utf-8"))
        if own and own[1] != __version__:
            raise InputError(
                f"this folder holds its own lifelaws {own[1]}, but {__version__} is running. Run `make` "
                "here to use its own, or copy config.yaml and your data into a project made by `lifelaws new`"
            )
        return None
    record = read_json(folder / RECORD if (folder / RECORD).is_file() else _FIRST_RECORD)
    if record["lifelaws"] == __version__ and record["files"] == _marks(_shipped()):
        return None
    return record


def upgraded(folder: Path) -> str | None:
    """What was done, if anything had to be."""
    record = _outdated_record(folder)
    return _upgrade(folder, record["lifelaws"], record["files"]) if record else None


def _start_over(run: Invocation, *options: str | Path, **variables: str) -> int:
    """The rules that were read so far are the old ones."""
    given = sys.orig_argv[1:]
    end = given.index("--") if "--" in given else len(given)
    command = [sys.executable, *given[:end], *options, *given[end:]]
    return subprocess.call(command, cwd=run.started_in, env=os.environ | variables)


def _look_at_upgraded_copy(run: Invocation, folder: Path) -> int:
    """So that a dry run tells what a build would do, and changes nothing."""
    Path(SCRATCH).mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=Path(SCRATCH).absolute()) as scratch:
        included = [file for pattern in _MAY_BE_INCLUDED for file in folder.glob(pattern)]
        names = [*LAID_OUT, run.snakefile.name, *(file.relative_to(folder).as_posix() for file in included)]
        for name, file in files_under(
            folder, [name for name in names if not name.startswith("data/")]
        ).items():
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(file, Path(scratch, name))
        upgraded(Path(scratch))
        print(
            f"The next build will bring this project's workflow in step with lifelaws {__version__}. "
            "What follows is as it will be then; nothing has been changed.",
            file=sys.stderr,
            flush=True,
        )
        snakefile = Path(scratch, run.snakefile.name)
        return _start_over(
            run, "--snakefile", snakefile, **{PREVIEW: scratch, "PYTHONDONTWRITEBYTECODE": "1"}
        )


def restart_if_upgraded() -> None:
    if not (run := invocation()) or not run.is_main or PREVIEW in os.environ:
        return
    set_project(run.snakefile.parent)
    if not _outdated_record(folder := project_folder()):
        return
    if run.only_looks:
        sys.exit(_look_at_upgraded_copy(run, folder))
    if is_locked():
        raise InputError(
            "this project's workflow has to be upgraded, but another run has locked the folder. Wait for it "
            "to end, or if it was killed, run `snakemake --unlock`"
        )
    print(upgraded(folder), file=sys.stderr, flush=True)
    sys.exit(_start_over(run))
