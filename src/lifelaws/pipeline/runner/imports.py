"""Which files of the package a script depends on, found by parsing its imports."""

import ast
import re
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from lifelaws.former_modules import successors

PACKAGE = Path(__file__).parents[2]
_TOP = PACKAGE / "__init__.py"
_DEFINITION = re.compile(r"^(?:def |class |@)", re.MULTILINE)


def _tree(file: Path, text: str) -> ast.Module:
    """Parse a file only up to the first definition after its last import, since every run parses every
    module."""
    if later := _DEFINITION.search(text, max(text.rfind("import"), 0)):
        try:
            return ast.parse(text[: later.start()])
        except SyntaxError:  # the cut fell inside a string
            pass
    return ast.parse(text, file)


def _absolute(name: str, file: Path) -> str:
    if name.startswith(".") and file.is_relative_to(PACKAGE):
        return resolve_name(name, ".".join(file.parent.relative_to(PACKAGE.parent).parts))
    return name


def _named_in_call(call: ast.Call) -> Iterator[str]:
    """The module that a call of `import_module` or `__import__` loads. An f-string gives its fixed start
    and *."""
    if call.args and ast.unparse(call.func).endswith(("import_module", "__import__")):
        match call.args[0]:
            case ast.Constant(str(name)):
                yield name
            case ast.JoinedStr([ast.Constant(str(start)), *_]):
                yield f"{start}*"


def _names(file: Path, text: str) -> Iterator[str]:
    for node in ast.walk(_tree(file, text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            home = _absolute("." * node.level + (node.module or ""), file)
            yield from (home if alias.name == "*" else f"{home}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and file != _TOP:  # whose plain imports list all that it may load
            yield from (_absolute(name, file) for name in _named_in_call(node))


@cache
def _modules(name: str) -> frozenset[Path]:
    """The files that importing a dotted name runs: the module, and the packages above it. The top
    package loads nothing by itself, so it counts only where its own names are used."""
    top, *parts = name.split(".")
    if top != PACKAGE.name or parts == ["__version__"]:
        return frozenset()
    found: set[Path] = set()
    for depth in range(1, len(parts) + 1):
        path = PACKAGE.joinpath(*parts[:depth])
        found.update(*map(_modules, successors(".".join([top, *parts[:depth]]))))
        if path.name.endswith("*"):
            found |= {*path.parent.glob(f"{path.name}.py"), *path.parent.glob(f"{path.name}/**/*.py")}
        else:
            found |= {file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file()}
    return frozenset(found or {_TOP})


@cache
def _data_files(folder: Path) -> dict[str, list[Path]]:
    """What a folder of the package holds besides code, by the name under which a module would open it."""
    return {
        entry.name: [file for file in (entry, *entry.rglob("*")) if file.is_file()]
        for entry in folder.iterdir()
        if entry.suffix != ".py" and entry.name[0] not in "._" and not (entry / "__init__.py").exists()
    }


@cache
def _used_directly(file: Path) -> frozenset[Path]:
    if file.suffix != ".py":
        return frozenset()
    text = file.read_text(encoding="utf-8")
    found = {module for name in _names(file, text) for module in _modules(name)}
    if file.is_relative_to(PACKAGE):
        found.update(*(files for name, files in _data_files(file.parent).items() if f'"{name}' in text))
    return frozenset(found)


def files_used(script: Path) -> list[Path]:
    """Every module of the package that a script imports, directly or not, and the files that these name."""
    seen: set[Path] = set()
    pending = set(_used_directly(script))
    while pending:
        seen.add(file := pending.pop())
        pending |= _used_directly(file) - seen
    return sorted(seen, key=Path.as_posix)
