"""Pack a finished build into one file that stands alone."""

import io
import platform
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
from pydantic import BaseModel

from lifelaws import __version__
from lifelaws.io.artifacts import checksum, replacing
from lifelaws.io.datasets import SOURCES
from lifelaws.io.serialisation import read_record
from lifelaws.io.yaml_files import read_yaml
from lifelaws.pipeline.archive.manifest import MANIFEST, Commit, Manifest, lies_inside
from lifelaws.pipeline.config.root import Config
from lifelaws.pipeline.config.validation import named_dataset, validated
from lifelaws.pipeline.jobs.build_settings import Index
from lifelaws.pipeline.jobs.plan import CACHE, log_file
from lifelaws.pipeline.project.files import archived_files
from lifelaws.pipeline.project.portable import refuse_clashing_paths
from lifelaws.pipeline.runner.job import Log

_END_OF_PREFACE = "<!-- The project's own README follows. -->\n"
_PREFACE = """\
# About this archive

It holds a finished study: source, data, config, and the results under `results/`, which open without any
software of ours. lifelaws {version} made it with Python {python} on {system}.

To run it again you need Python {series}, as the locked libraries may not exist for a later one. Get it from
python.org, or by `uv python install {python}` or `pyenv install {python}`; it can stand beside another.
Then, in this folder and with a network:

```sh
python make.py setup                 # finds Python {series}, and installs requirements.lock into .venv
.venv/bin/lifelaws verify --rebuild  # checks every file, builds anew, and names each number that moved
```

On Windows the second command starts with `.venv\\Scripts\\lifelaws`.
`MANIFEST.json` has every version and checksum.

"""


def _file_keys(config: Config) -> Iterator[tuple[BaseModel, str]]:
    """Each place where the config may name a file."""
    yield from ((entry, "file") for entry in config.datasets.values())
    for study in config.studies:
        yield from ((entry, "file") for entry in study.data if not named_dataset(config, entry))
        yield study, "printed"


def _config_as_run(config: Config) -> Path | bytes:
    """The config to archive: the user's own file, with its comments, if it matches the config as run and
    its paths have forward slashes; otherwise the config written anew."""
    as_run = config.model_dump(exclude_unset=True)
    paths = [path for section, key in _file_keys(config) if (path := getattr(section, key, None))]
    with suppress(ValueError):  # config.yaml alone need not be valid, if an overlay completed it
        written = read_yaml("config.yaml")
        same = as_run == validated(written).model_dump(exclude_unset=True)
        if same and all(repr(path)[1:-1] in repr(written) for path in paths):
            return Path("config.yaml")
    return ("# The config as run.\n" + yaml.safe_dump(as_run, sort_keys=False, allow_unicode=True)).encode()


def _data_and_config(settings: Mapping[str, Any]) -> dict[str, Path | bytes]:
    """Every file that the config names, and the config. A file from outside the project moves into it."""
    config, members = validated(settings), {}
    for section, key in _file_keys(config):
        if not (file := Path(getattr(section, key, None) or "")).is_file():
            continue
        name = file.as_posix()
        if not lies_inside(name):
            name = f"data/external/{checksum(file)[:8]}/{file.name}".replace("\\", "_")
            setattr(section, key, name)
        members[name] = file
        if file.with_name(SOURCES).is_file():
            members[Path(name).with_name(SOURCES).as_posix()] = file.with_name(SOURCES)
    return {**members, "config.yaml": _config_as_run(config)}


def _readme(own: Path) -> bytes:
    python = platform.python_version()
    preface = _PREFACE.format(
        version=__version__, python=python, series=python.rpartition(".")[0], system=_system()
    )
    return (preface + _END_OF_PREFACE).encode() + own.read_bytes().rpartition(_END_OF_PREFACE.encode())[2]


def _system() -> str:
    return f"{platform.system()} {platform.machine()}"


def _commit() -> Commit | None:
    def git(*arguments: str) -> str:
        return subprocess.run(
            ["git", *arguments], capture_output=True, errors="replace", check=True
        ).stdout.strip()

    with suppress(OSError, subprocess.CalledProcessError):
        if Path(".git").exists():
            return Commit(id=git("rev-parse", "HEAD"), uncommitted_changes=bool(git("status", "--porcelain")))
    return None


def _run_times(job_files: list[str]) -> dict[str, float]:
    """An unpacked archive has no logs, so its manifest's times carry over."""
    times = Manifest.read(Path(), "this folder").run_seconds if Path(MANIFEST).is_file() else {}
    for file in job_files:
        if (seconds := Log.read(log_file(file)).seconds) is not None:
            times[file.removeprefix(f"{CACHE}/jobs/").removesuffix(".json")] = seconds
    return times


def write_archive(index_file: str, output: str) -> None:
    index, sources = read_record(Index, index_file), archived_files()
    members: dict[str, Path | bytes] = {
        **sources,
        "README.md": _readme(sources["README.md"]),
        **_data_and_config(index.config),
        **{name: Path(name) for name in (*index.jobs, *index.files, index_file)},
    }
    refuse_clashing_paths(members)
    manifest = Manifest(
        lifelaws=__version__,
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        commit=_commit(),
        seed=validated(index.config).seed,
        python=platform.python_version(),
        system=_system(),
        packages=dict(sorted((package.name, package.version) for package in metadata.distributions())),
        run_seconds=_run_times(index.jobs),
        files={
            name: checksum(item) if isinstance(item, Path) else sha256(item).hexdigest()
            for name, item in members.items()
        },
    )
    members[MANIFEST] = manifest.text().encode()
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
