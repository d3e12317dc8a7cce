"""Checksums of the code and environment that a job runs in, so that an edit to either reruns it."""

import re
from functools import cache
from importlib import metadata
from pathlib import Path

from lifelaws.io.artifacts import checksum, digest

PACKAGE = Path(__file__).parents[1]
LOCK_FILE = "requirements.lock"
LIBRARIES = (
    "numpy",
    "scipy",
    "llvmlite",
    "pandas",
    "sympy",
    "mpmath",
    "matplotlib",
    "openpyxl",
    "pypandoc-binary",
    "typst",
)
_IMPORT = re.compile(r"^\s*from lifelaws((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _imported(file: Path) -> frozenset[Path]:
    found = set()
    for dotted, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        home = PACKAGE.joinpath(*dotted.split("."))
        candidates = [home.with_suffix(".py"), *(home / f"{name}.py" for name in re.findall(r"\w+", names))]
        candidates += [
            home / "__init__.py",
            *(home / name / "__init__.py" for name in re.findall(r"\w+", names)),
        ] * bool(dotted)
        found |= {path for path in candidates if path.is_file()}
    return frozenset(found)


def modules_used(script: Path) -> list[Path]:
    """Every module of the package that a script imports, directly or not."""
    seen: set[Path] = set()
    pending = set(_imported(script))
    while pending:
        seen.add(file := pending.pop())
        pending |= _imported(file) - seen
    return sorted(seen)


@cache
def code_digest(script: str) -> str:
    files = modules_used(Path(script))
    if PACKAGE / "render" / "document.py" in files:
        files += sorted((PACKAGE / "render" / "assets").iterdir())
    return digest([checksum(file) for file in [Path(script), *files]])


@cache
def environment_digest() -> str:
    lock = checksum(LOCK_FILE) if Path(LOCK_FILE).is_file() else None
    return digest([lock, [metadata.version(name) for name in LIBRARIES]])
