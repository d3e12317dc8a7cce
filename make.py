#!/usr/bin/env python3
"""Set up .venv with the locked versions, then build, test or archive. It needs only a Python.

Whatever follows the task goes to Snakemake, pytest or Sphinx, as in `python make.py build --verbose report`.
"""

# This file must start under an old Python, to find a newer one or say what to install.
from __future__ import annotations

import argparse
import hashlib
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
SUPPORTED = ("3.13", "3.12", "3.11")  # those for which every locked package has a wheel
WITHOUT_WHEEL = "connection-pool"  # pure Python, so it needs no compiler
# An earlier lock installed these on Windows too, where they keep Snakemake from starting.
NOT_FOR_WINDOWS = ("snakemake-executor-plugin-slurm", "snakemake-executor-plugin-slurm-jobstep")
TASKS = {
    "build": ["-m snakemake --cores {cores}"],
    "archive": ["-m snakemake archive --cores {cores}"],
    "unlock": ["-m snakemake --unlock"],
    "test": ["-m pytest -n 2 --dist loadgroup"],
    "lint": ["-m ruff check .", "-m ruff format --check .", "-m mypy"],
    "docs": ["-m sphinx --fail-on-warning --fresh-env --quiet docs site"],
    "benchmark": ["benchmarks/run.py", "benchmarks/builds.py"],
    "setup": [],
}
_DESCRIBE = """
import sys, sysconfig
usual = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
wheels = usual and sys.maxsize > 2**32 and sysconfig.get_platform() != "win-arm64"
print("%d.%d" % sys.version_info[:2] if wheels else "")
"""


def environment_python() -> Path:
    return ROOT / ".venv" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def version_of(python: list[str]) -> str:
    """Such as "3.12". Empty for one that does not start, or of a kind that has no wheels."""
    with suppress(OSError, subprocess.SubprocessError):
        done = subprocess.run([*python, "-c", _DESCRIBE], capture_output=True, check=True, timeout=60)
        return done.stdout.decode(errors="replace").strip()
    return ""


def installed(version: str) -> Iterator[list[str]]:
    """Commands that may start this version: on the PATH, by Windows's launcher, and from pyenv or uv."""
    if found := shutil.which(f"python{version}"):
        yield [found]
    if launcher := shutil.which("py"):
        yield [launcher, f"-{version}"]
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    yield from ([str(file)] for file in sorted(pyenv.glob(f"versions/{version}.*/bin/python")))
    if uv := shutil.which("uv"):
        answer = subprocess.run([uv, "python", "find", "--system", version], capture_output=True)
        yield [os.fsdecode(answer.stdout).strip()]


def candidates() -> Iterator[list[str]]:
    """In an archive, the version that made it comes first. Then this Python, then the newest."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        made_with = json.loads((ROOT / "MANIFEST.json").read_bytes())["python"].rpartition(".")[0]
        pythons = [[sys.executable], *installed(made_with)]
        yield from (python for python in pythons if version_of(python) == made_with)
    yield [sys.executable]
    for version in SUPPORTED:
        yield from installed(version)


def supported_python() -> list[str]:
    for python in candidates():
        if version_of(python) in SUPPORTED:
            return python
    sys.exit(
        f"lifelaws needs a 64-bit Python from {SUPPORTED[-1]} to {SUPPORTED[0]}, and found none; this one is "
        f"{sys.version.split()[0]}. Nothing was installed.\n"
        f"Install Python {SUPPORTED[0]} beside it, from python.org or by `uv python install {SUPPORTED[0]}` "
        "(on Windows for ARM, the x64 build), and run this again."
    )


def call(*command: object, otherwise: str = "") -> None:
    if code := subprocess.call([str(part) for part in command], cwd=ROOT):
        sys.exit(otherwise or code)


def link_source() -> None:
    """pip writes the path of src in UTF-8, and Python 3.11 on Windows reads it in the system's code page, so
    a letter such as é would lose it. The relative path is plain ASCII."""
    for link in (ROOT / ".venv").glob("Lib/site-packages/*lifelaws.pth"):
        link.write_text(os.path.relpath(ROOT / "src", link.parent) + "\n")


def set_up(chosen: str | None) -> None:
    """The stamp is written last, so a set-up that was cut short is taken up again."""
    python, stamp = environment_python(), ROOT / ".venv/.installed"
    recipe = [(ROOT / name).read_bytes() for name in ("requirements.lock", "pyproject.toml")]
    wanted = hashlib.sha256(b"".join([*recipe, os.fsencode(ROOT)])).hexdigest()  # a .venv cannot move
    if not chosen and python.exists() and stamp.is_file() and stamp.read_text() == wanted:
        return
    if chosen and not version_of([chosen]):
        sys.exit(f"--python {chosen}: this does not start a 64-bit CPython.")
    present = version_of([str(python)]) if any(python.parent.glob("pip*")) else ""
    if not (present == version_of([chosen]) if chosen else present in SUPPORTED):
        base = [chosen] if chosen else supported_python()
        print(f"Making .venv with Python {version_of(base)}.", flush=True)
        advice = "Python could not make .venv. On Debian or Ubuntu, install the package python3-venv."
        afresh = ["--clear"] if (ROOT / ".venv/pyvenv.cfg").is_file() else []
        call(*base, "-m", "venv", *afresh, ROOT / ".venv", otherwise=advice)
    print("Installing the locked packages into .venv, which takes a minute or two.", flush=True)
    stamp.unlink(missing_ok=True)
    install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    # A Python that was asked for by name may compile what has no wheel for it.
    wheels = [] if chosen else ["--only-binary", ":all:", "--no-binary", WITHOUT_WHEEL]
    advice = (
        "The packages could not be installed, for the reason above. Check the network. If one has no "
        "wheel for this system, see docs/reproducing.md, under Platforms."
    )
    call(*install, *wheels, "--requirement", "requirements.lock", otherwise=advice)
    if sys.platform == "win32" and present:
        call(python, "-m", "pip", "uninstall", "--quiet", "--quiet", "--yes", *NOT_FOR_WINDOWS)
    call(*install, "--no-build-isolation", "--editable", ".")
    link_source()
    call(python, "-m", "compileall", "-q", "src")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        usage=f"python make.py [{'|'.join(TASKS)}] [options]", description=__doc__, allow_abbrev=False
    )
    parser.add_argument("--cores", default=os.cpu_count() or 1, help="jobs at a time (default: all cores)")
    parser.add_argument("--python", help="make .venv with this Python, even one that was not tested")
    task = arguments.pop(0) if arguments and arguments[0] in TASKS else "build"
    options, rest = parser.parse_known_args(arguments)
    set_up(options.python)
    os.environ["PYTHONUTF8"] = "1"  # Windows would read and print text in its own code page
    for command in TASKS[task]:
        call(environment_python(), *command.format(cores=options.cores).split(), *rest)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
