"""The one error that users are meant to see, and help in wording it."""

import traceback
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the place and the cause, and is shown without a traceback."""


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


def os_problem(error: OSError) -> str:
    """The cause and the file, without the error number."""
    return f"{error.strerror or error}" + (f": {error.filename}" if error.filename else "")
