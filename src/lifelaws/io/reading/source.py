"""The input being read: its name for messages, its options and the notes gathered on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lifelaws.errors import InputError
from lifelaws.io.reading.options import Options, option


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def text(self) -> str:
        return " ".join(self.filled)


class Ambiguity(InputError):
    """The cells themselves can be read in several `ways`, each an option with its value."""

    ways: Sequence[tuple[str, str]]


@dataclass
class Source:
    name: str
    options: Options
    notes: list[str] = field(default_factory=list)
    separator: str | None = None  # None for a workbook
    is_list: bool = False  # wrapped in c(...) or brackets
    is_pasted: bool = False
    proven_mark: str | None = None  # the decimal mark that some number in the table shows

    def error(self, message: str, row: int | None = None) -> InputError:
        place = self.name if row is None else f"{self.name}, row {row}"
        return InputError(f"{place}: {message}")

    def ambiguity(self, cause: str, ways: Sequence[tuple[str, str]], row: int | None = None) -> Ambiguity:
        found = Ambiguity(str(self.error(f"{cause} Set {' or '.join(option(*way) for way in ways)}.", row)))
        found.ways = ways
        return found

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def note_skipped(self, what: str, rows: Sequence[Row]) -> None:
        if rows:
            shown = [
                f"{row.number} ({quoted(row.text)})" if row.text else str(row.number) for row in rows[:8]
            ]
            self.note(f"Skipped {what}: {'row' if len(rows) == 1 else 'rows'} {listed(shown, len(rows))}.")


def quoted(text: str, most: int = 60) -> str:
    shown = text if len(text) <= most else text[: most - 3] + "..."
    return "'" + "".join(char if char.isprintable() else " " for char in shown) + "'"


def listed(items: Sequence[str], total: int | None = None) -> str:
    shown = items[:12]
    hidden = (len(items) if total is None else total) - len(shown)
    return ", ".join(shown) + (f" and {hidden} more" if hidden else "")


def spread(count: int) -> list[int]:
    """Positions of a sample that shows a file's form: its head, its tail and points between."""
    if count <= 1000:
        return list(range(count))
    return [*range(300), *range(300, count - 50, count // 500), *range(count - 50, count)]
