"""Size limits, far above any lifetime study, so that a wrong file is refused quickly."""

from lifelaws.errors import InputError

MEGABYTE = 1_000_000
MAX_BYTES = 100 * MEGABYTE  # also bounds a workbook once unpacked
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000


def check_bytes(name: str, count: int, what: str = "the file") -> None:
    if count > MAX_BYTES:
        raise _too_large(name, f"{what} is over the limit of {MAX_BYTES // MEGABYTE} MB")


def check_shape(name: str, rows: int, cells: int = 0) -> None:
    if rows > MAX_ROWS:
        raise _too_large(name, f"it is over the limit of {MAX_ROWS:,} rows or times")
    if cells > MAX_CELLS:
        raise _too_large(name, f"it is over the limit of {MAX_CELLS:,} cells")


def _too_large(name: str, cause: str) -> InputError:
    advice = "Save only the time and event columns, or a sample of the rows, as CSV."
    return InputError(f"{name}: {cause}. {advice}")
