"""Modules under the names that earlier releases gave them, for those releases' scripts and pickles."""

import json
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any


@cache
def _moved() -> dict[str, list[str]]:
    return json.loads(Path(__file__).with_name("former_modules.json").read_bytes())


def successors(module: str) -> list[str]:
    """The modules that now hold what a former one held. None, for any other name."""
    top, _, rest = module.partition(".")
    return [f"{top}.{name}" for name in _moved().get(rest, [])] if top == "lifelaws" else []


class Forwarder:
    """An import hook. Each former module is an empty one that asks its successors for any name."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if successors(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        def forwarded(name: str) -> Any:
            for successor in map(import_module, successors(module.__name__)):
                if hasattr(successor, name) and not successors(f"{module.__name__}.{name}"):
                    return getattr(successor, name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = forwarded
