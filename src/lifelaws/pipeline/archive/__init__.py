"""Pack a finished build into one file that stands alone, and that holds only what the build used."""

import io
import json
import platform
import re
import subprocess
import tarfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from typing import Any

from lifelaws import __version__
from lifelaws.errors import InputError, first_few
from lifelaws.io.artifacts import read_json, replacing, to_json
from lifelaws.io.serialisation import read_record
from lifelaws.pipeline.archive import pages
from lifelaws.pipeline.archive.citations import CRATE, bibtex, citation_file, crate_file, zenodo_file
from lifelaws.pipeline.archive.manifest import MANIFEST, Commit, Manifest
from lifelaws.pipeline.archive.used_inputs import Inputs, as_yaml, used_inputs
from lifelaws.pipeline.archive.work import Work, described
from lifelaws.pipeline.config.validation import validated
from lifelaws.pipeline.jobs.build import ARCHIVE_CONTENTS, attached_files
from lifelaws.pipeline.jobs.build_settings import Index
from lifelaws.pipeline.jobs.plan import CACHE, job_file, log_file
from lifelaws.pipeline.project.archived_code import archived_code
from lifelaws.pipeline.project.location import project_folder
from lifelaws.pipeline.project.portable import refuse_clashing_paths
from lifelaws.pipeline.runner.fingerprint import LIBRARIES, LOCK_FILE
from lifelaws.pipeline.runner.job import Log
from lifelaws.pipeline.runner.outdated_files import presented, results_folder

Members = dict[str, bytes]


def _read(files: Mapping[str, Path]) -> Members:
    return {name: file.read_bytes() for name, file in files.items()}


def _renamed(value: Any, names: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(item, names) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, names) for item in value]
    return names.get(value, value) if isinstance(value, str) else value


def _refuse_edited(results: list[str]) -> None:
    """It would pass for what the build made, and may hold private notes."""
    folder = results_folder()
    if edited := sorted(file.as_posix() for file in presented(results) if folder.is_edited(file)):
        raise InputError(
            f"you have edited {first_few(edited)}, and an archive holds results as the build made them. "
            "Rename yours and run again, which builds the original anew. To publish yours too, list it under "
            "`attachments`"
        )


def _results(index: Index, index_file: str, inputs: Inputs) -> Members:
    """The index and the job files repeat the config, so they get the archive's in place of the user's."""
    members = _read({name: Path(name) for name in (*index.files, *index.jobs)})
    members[index_file] = to_json(read_json(index_file) | {"config": inputs.settings}).encode()
    for name in index.jobs:
        job = _renamed(read_json(name), inputs.moved)
        if name == job_file("index", "index"):
            job["settings"]["config"] = inputs.settings
        members[name] = to_json(job).encode()
    return members


def _installable(pyproject: bytes, names: list[str]) -> bytes:
    """Without its lines that put into a wheel what the archive lacks: pip would refuse to install it."""

    def kept(line: re.Match[bytes]) -> bytes:
        return line[0] if any(f"{name}/".startswith(f"{line[1].decode()}/") for name in names) else b""

    return re.sub(rb'(?m)^"([^"]+)" = "lifelaws/_project/.*\n', kept, pyproject)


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
    earlier = Manifest.read(Path(), "this folder").run_seconds if Path(MANIFEST).is_file() else {}
    times = {}
    for file in job_files:
        job = file.removeprefix(f"{CACHE}/jobs/").removesuffix(".json")
        seconds = Log.read(log_file(file)).seconds
        if seconds is not None or job in earlier:
            times[job] = earlier[job] if seconds is None else seconds
    return times


def _canonical(package: str) -> str:
    return re.sub(r"[-_.]+", "-", package).lower()


def _pins(lock: bytes) -> set[tuple[str, str]]:
    found = re.findall(r"(?m)^([\w.-]+)== *([^\s;]+)", lock.decode(errors="replace"))
    return {(_canonical(name), version) for name, version in found}


def _packages(lock: bytes) -> dict[str, str]:
    """The versions installed of those that lifelaws uses; whatever else is installed is not named."""
    ours = {"lifelaws", *LIBRARIES, *(name for name, _ in _pins(lock))}
    found = ((package.name or "", package.version) for package in metadata.distributions())
    return dict(sorted(pair for pair in found if _canonical(pair[0]) in ours))


def _joined(groups: Iterable[Members]) -> Members:
    members: Members = {}
    for name, content in (item for group in groups for item in group.items()):
        if members.setdefault(name, content) != content:
            raise InputError(f"the archive has a {name} of its own, so it cannot hold yours: rename yours")
    refuse_clashing_paths(members)
    return members


def _doubts(members: Members, left_out: list[str]) -> Iterator[str]:
    if lacking := [name for name in left_out if name not in members]:
        yield (
            f"Your rules, scripts or notebooks name {first_few(lacking)}, which the archive leaves out. To "
            "publish such a file, list it under `attachments`."
        )
    places = [Path.cwd(), project_folder().absolute(), Path.home()]
    spelt = {text for place in places if len(place.parts) > 2 for text in (str(place), place.as_posix())}
    marks = {mark.encode() for text in spelt for mark in (text, json.dumps(text, ensure_ascii=False)[1:-1])}
    if naming := [name for name, content in members.items() if any(mark in content for mark in marks)]:
        yield f"A path of this computer stands in {first_few(naming)}, which the archive holds."
    pins = _pins(members[LOCK_FILE])
    if others := [f"{name} {now}" for name in LIBRARIES if (name, now := metadata.version(name)) not in pins]:
        yield (
            f"The results were computed with {first_few(others)}, but a rebuild installs {LOCK_FILE}, which "
            f"has other versions. For the same numbers, run `pip install -r {LOCK_FILE}` and archive again."
        )


def _description(work: Work, manifest: Manifest, inputs: Inputs) -> Members:
    entries = bibtex(work, (manifest.created or "")[:4])
    sources = {
        Path(listing).with_name(name).as_posix(): entry.get("source", "")
        for listing, files in inputs.sources.items()
        for name, entry in files.items()
    }
    return {
        "README.md": pages.readme(work, manifest, inputs.data, sources, entries),
        "CITATION.cff": citation_file(work),
        "CITATION.bib": entries.encode(),
        ".zenodo.json": zenodo_file(work),
    }


def _pack(members: Members, output: str) -> None:
    stamp = int(datetime.now(UTC).timestamp()) - 2 * 86400  # past in every time zone, so that edits are newer
    with (
        replacing(output) as scratch,
        scratch.open("wb") as stream,
        tarfile.open("", "w:gz", stream, compresslevel=6) as archive,
    ):
        for name, data in members.items():
            info = tarfile.TarInfo(f"{Path(output).name.removesuffix('.tar.gz')}/{name}")
            info.size, info.mtime, info.mode = len(data), stamp, 0o755 if data.startswith(b"#!") else 0o644
            archive.addfile(info, io.BytesIO(data))


def write_archive(index_file: str, output: str) -> None:
    """What the user should know before depositing it is printed, or given as warnings."""
    index = read_record(Index, index_file)
    _refuse_edited(index.files)
    config = validated(index.config)
    notebooks = read_json(job_file("report", "report"))["settings"]["notebooks"] if config.papers else {}
    work = described(config)
    inputs = used_inputs(config)
    code = archived_code(*notebooks)
    tool, attachments = _read(code.tool), _read(attached_files(config.attachments))
    manifest = Manifest.model_construct(
        lifelaws=__version__,
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        commit=_commit(),
        seed=config.seed,
        python=platform.python_version(),
        system=f"{platform.system()} {platform.machine()}",
        packages=_packages(tool[LOCK_FILE]),
        run_seconds=_run_times(index.jobs),
        attachments=[name for name in attachments if name not in index.files],
        files={},
    )
    settings = {
        name: as_yaml(entries, "Where each file comes from.") for name, entries in inputs.sources.items()
    }
    settings["config.yaml"] = as_yaml(
        inputs.settings, "The config as run, without what the build did not use."
    )
    about = _description(work, manifest, inputs)
    groups = {
        "Data, whole": _read(inputs.data),
        "Attachments": attachments,
        "The config, and the data's sources": settings,
        "Rules, scripts and notebooks": _read(code.workflow),
        "Results, and the cache that they were made from": _results(index, index_file, inputs),
        "lifelaws and its set-up": tool | pages.container_files(manifest.python),
    }
    members = _joined([about, *groups.values()])
    members["pyproject.toml"] = _installable(members["pyproject.toml"], list(members))
    listing = pages.contents({**groups, "About the archive": [*about, pages.CONTENTS, CRATE, MANIFEST]})
    members = _joined([members, {pages.CONTENTS: listing}])
    reports = [part.report for part in work.parts]
    members = _joined([members, {CRATE: crate_file(work, manifest.created or "", members, reports)}])
    manifest.files = {name: sha256(content).hexdigest() for name, content in members.items()}
    members = _joined([members, {MANIFEST: manifest.text().encode()}])

    for remark in (*work.gaps(), *_doubts(members, code.left_out)):
        warnings.warn(remark, stacklevel=1)
    names = "; ".join(one.name for one in work.authors) or "nobody named"
    print(f"Title: {work.title}", f"By: {names}", work.terms, sep="\n")
    print(f"Its {len(members)} files are listed in {ARCHIVE_CONTENTS}.")
    if whole := [*inputs.data, *attachments]:
        print(f"It publishes these whole, with every column and sheet: {first_few(whole)}.")
    with replacing(ARCHIVE_CONTENTS) as scratch:
        scratch.write_bytes(listing)
    _pack(members, output)
