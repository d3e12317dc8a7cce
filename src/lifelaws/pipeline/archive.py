"""Pack a finished build into one file that stands alone."""

import io
import platform
import re
import subprocess
import tarfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from lifelaws import __version__
from lifelaws.io.artifacts import checksum, read_json, replacing, to_json
from lifelaws.io.datasets import SOURCES
from lifelaws.io.yaml_files import read_yaml
from lifelaws.pipeline.config import named_dataset, validated
from lifelaws.pipeline.job import FINISHED
from lifelaws.pipeline.project import archived_files
from lifelaws.pipeline.schema.data import Dataset
from lifelaws.pipeline.schema.root import Config
from lifelaws.pipeline.verification import MANIFEST


def _datasets(config: Config) -> Iterator[Dataset]:
    """Those that name an existing file."""
    entries = [
        *config.datasets.values(),
        *(e for study in config.studies for e in study.data if not named_dataset(config, e)),
    ]
    return (entry for entry in entries if entry.file and Path(entry.file).is_file())


def _data_and_config(settings: Mapping[str, Any]) -> dict[str, Path | bytes]:
    """Every data file, and the config as run. A file from outside the project moves into it."""
    config, members = validated(settings), {}
    for entry in _datasets(config):
        file = Path(entry.file or "")
        if file.is_absolute() or ".." in file.parts:
            entry.file = f"data/external/{checksum(file)[:8]}/{file.name}"
        members[Path(entry.file or "").as_posix()] = file
        if file.with_name(SOURCES).is_file():
            members[Path(entry.file or "").with_name(SOURCES).as_posix()] = file.with_name(SOURCES)
    as_run = config.model_dump(exclude_unset=True)
    with suppress(ValueError):  # config.yaml alone need not be valid, if an overlay completed it
        if as_run == validated(read_yaml("config.yaml")).model_dump(exclude_unset=True):
            return dict(members)  # the file itself, with its comments
    text = "# The config as run.\n" + yaml.safe_dump(as_run, sort_keys=False, allow_unicode=True)
    return {**members, "config.yaml": text.encode()}


def _commit() -> dict[str, Any] | None:
    def git(*arguments: str) -> str:
        return subprocess.run(["git", *arguments], capture_output=True, text=True, check=True).stdout.strip()

    with suppress(OSError, subprocess.CalledProcessError):
        if Path(".git").exists():
            return {"id": git("rev-parse", "HEAD"), "uncommitted_changes": bool(git("status", "--porcelain"))}
    return None


def _run_times(job_files: list[str]) -> dict[str, float]:
    times = {}
    for name in (file.removeprefix("results/cache/jobs/").removesuffix(".json") for file in job_files):
        with suppress(OSError, IndexError):
            times[name] = float(
                re.findall(rf"{FINISHED} ([\d.]+) s", Path(f"results/logs/{name}.log").read_text("utf-8"))[0]
            )
    return times


def write_archive(index_file: str, output: str) -> None:
    index = read_json(index_file)
    results = {name: Path(name) for name in (*index["jobs"], *index["files"], index_file)}
    members: dict[str, Path | bytes] = {**archived_files(), **_data_and_config(index["config"]), **results}
    previous = read_json(MANIFEST) if Path(MANIFEST).is_file() else {}  # an unpacked archive has no logs
    manifest = {
        "lifelaws": __version__,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": _commit(),
        "seed": validated(index["config"]).seed,
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
        "packages": dict(sorted((package.name, package.version) for package in metadata.distributions())),
        "run_seconds": previous.get("run_seconds", {}) | _run_times(index["jobs"]),
        "files": {
            name: checksum(item) if isinstance(item, Path) else sha256(item).hexdigest()
            for name, item in members.items()
        },
    }
    members[MANIFEST] = to_json(manifest).encode()
    stamp = int(datetime.now(UTC).timestamp()) - 2 * 86400  # past in every time zone, so that edits are newer
    with (
        replacing(output) as scratch,
        scratch.open("wb") as stream,
        tarfile.open("", "w:gz", stream, compresslevel=6) as archive,
    ):
        for name, item in members.items():
            data = item.read_bytes() if isinstance(item, Path) else item
            info = tarfile.TarInfo(f"{Path(output).name.removesuffix('.tar.gz')}/{name}")
            info.size, info.mtime, info.mode = len(data), stamp, 0o755 if data.startswith(b"#!") else 0o644
            archive.addfile(info, io.BytesIO(data))
