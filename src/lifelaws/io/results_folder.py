"""A folder of results that people also write in. No file leaves it unless it is exactly what we wrote."""

import os
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from itertools import count
from pathlib import Path

from lifelaws.errors import InputError, first_few
from lifelaws.io.artifacts import WATCHERS, checksum

RECORDS = ".written"  # a checksum for each result, each in a file of its own, so that jobs need no lock
SET_ASIDE = "set_aside"
_BY_COMMAND = b" by a command"  # after the checksum of what `--out` wrote, which no build tidies away
_DOCUMENTS = ("report", "chapter")


def _to_terminal(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _unused(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{i}") if i > 1 else path for i in count(1))
    return next(name for name in numbered if not os.path.lexists(name))


def listed(files: Collection[Path]) -> str:
    """The first few, documents first, since people write in those."""
    names = [file.as_posix() for file in sorted(files, key=lambda file: (file.stem not in _DOCUMENTS, file))]
    return first_few(names, 6)


def _held_open(file: Path) -> InputError:
    return InputError(
        f"{file.as_posix()} cannot be replaced: another program, such as Word or a PDF viewer, has it open, "
        "or it is protected. Close it and run again; the file is as you left it"
    )


def refuse_if_held(file: Path) -> None:
    """Windows will not move a file that is open, even onto itself. Other systems do not mind."""
    try:
        if sys.platform == "win32" and file.is_file():
            file.rename(file)
    except PermissionError:
        raise _held_open(file) from None


def has_lock_file(file: Path) -> bool:
    """As Word, Excel and LibreOffice leave beside a document while it is open, or after a crash."""
    names = [f".~lock.{file.name}#", *(f"~${file.name[cut:]}" for cut in range(3))]
    return any(file.with_name(name).exists() for name in names)


class ResultsFolder:
    """`vouched` gives further checksums by path, such as those of an unpacked archive."""

    def __init__(
        self,
        root: Path,
        say: Callable[[str], None] = _to_terminal,
        vouched: Callable[[], Mapping[str, str]] = dict,
    ) -> None:
        self.root, self.say, self._vouched = root, say, vouched
        self._unrecorded: list[Path] = []

    def _record_of(self, file: Path) -> Path:
        return self.root / RECORDS / f"{file.relative_to(self.root)}.sha256"

    def _as_written(self, file: Path) -> str | None:
        try:
            return self._record_of(file).read_bytes().removesuffix(_BY_COMMAND).decode("latin-1").strip()
        except FileNotFoundError:
            return self._vouched().get(file.as_posix())

    def record(self, file: Path, content: Path, by_command: bool = False) -> None:
        record = self._record_of(file)
        record.parent.mkdir(parents=True, exist_ok=True)
        mark = _BY_COMMAND if by_command else b""
        record.write_bytes(checksum(content).encode() + mark)  # if cut short, the file counts as edited

    def recorded(self) -> list[Path]:
        """The files that jobs wrote."""
        records = self.root / RECORDS
        of_jobs = (one for one in records.rglob("*.sha256") if not one.read_bytes().endswith(_BY_COMMAND))
        return [self.root / one.relative_to(records).with_suffix("") for one in of_jobs]

    def is_edited(self, file: Path) -> bool:
        with suppress(OSError):  # it is gone, or a program holds it
            return self._as_written(file) not in (None, checksum(file))
        return False

    def make_way(self, file: Path, new: Path | None = None) -> None:
        """Set a file aside unless it is what we wrote, or equals the `new` one. Only its content counts."""
        if not file.is_file():
            return
        refuse_if_held(file)
        try:
            found, written = checksum(file), self._as_written(file)
            if found == written or (new and found == checksum(new)):
                return
            if written is None:
                kept = _unused(self.root / SET_ASIDE / file.relative_to(self.root))
                kept.parent.mkdir(parents=True, exist_ok=True)
                file.rename(kept)
                self._unrecorded.append(file)
            else:  # beside the result, where its links to tables and figures still hold
                kept = file.rename(_unused(file.with_stem(f"{file.stem}.edited-{date.today()}")))
                self.say(f"You had edited {file.as_posix()}. Your version is kept as {kept.as_posix()}")
        except PermissionError:
            raise _held_open(file) from None

    def tell_of_unrecorded(self) -> None:
        """In one message, since all the results of an earlier release are such."""
        if self._unrecorded:
            self.say(
                f"Moved to {(self.root / SET_ASIDE).as_posix()}/, since no record shows whether they hold "
                f"work of yours: {listed(self._unrecorded)}. Delete them there if they do not."
            )
            self._unrecorded.clear()

    def remove(self, files: Iterable[Path]) -> None:
        """With their records, and the folders that this leaves empty."""
        for file in files:
            self.make_way(file)
            for path in (file, self._record_of(file)):
                if path.is_file():
                    path.unlink()
                with suppress(OSError):  # it still holds something
                    for folder in path.relative_to(self.root).parents[:-1]:
                        (self.root / folder).rmdir()
        self.tell_of_unrecorded()

    @contextmanager
    def writing(self, only: Collection[Path] | None = None) -> Iterator[None]:
        """Inside the block, a result that is written makes way for itself and is recorded. A job gives
        its outputs as `only`; any that does not pass through `replacing` is recorded at the end."""
        unseen = set(only or ())

        def before_replacing(file: Path, new: Path) -> None:
            if file.is_relative_to(self.root) and (only is None or file in only):
                self.make_way(file, new)
                self.record(file, new, by_command=only is None)
                unseen.discard(file)

        WATCHERS.append(before_replacing)
        try:
            yield
        finally:
            WATCHERS.remove(before_replacing)
            self.tell_of_unrecorded()
        for file in filter(Path.is_file, unseen):
            self.record(file, file)
