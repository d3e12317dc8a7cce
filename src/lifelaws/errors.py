"""The one error that users are meant to see, and help in wording it."""

import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the place and the cause, and is shown without a traceback."""


class Faults:
    """Gathers what is wrong with one input, so that the user can mend it all at once."""

    def __init__(self) -> None:
        self._found: list[str] = []

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, *faults: str) -> None:
        self._found += faults

    @contextmanager
    def noted(self, remark: str = "") -> Iterator[None]:
        """Bad input ends the block, and is kept with the remark."""
        try:
            yield
        except InputError as error:
            self.add(f"{str(error).rstrip('. ')}. {remark}" if remark else str(error))

    def error(self) -> InputError:
        if len(self._found) == 1:
            return InputError(self._found[0])
        return InputError("\n    - ".join([f"there are {len(self._found)} faults:", *self._found]))


def program_fault() -> str:
    """What is shown of the error being handled, when nothing in the input explains it."""
    return (
        f"{traceback.format_exc()}This is a fault of the program, and says nothing about your data or law. "
        "No result was kept. Please report it, with the lines above."
    )


def suggest(name: object, known: Iterable[str]) -> str:
    """A sentence that offers the valid name nearest to a wrong one."""
    names = list(known)
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0.4)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Valid names: {', '.join(names)}." if names else "None is defined."


def first_few(items: Sequence[object], most: int = 12) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def os_problem(error: OSError) -> str:
    """The cause and the file, without the error number."""
    return f"{error.strerror or error}" + (f": {error.filename}" if error.filename else "")
