"""The part of the config, and the data, that a build used."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel

from lifelaws.io.artifacts import checksum
from lifelaws.io.datasets import SOURCES, provenance
from lifelaws.laws.user_defined.definition import needed
from lifelaws.pipeline.archive.manifest import lies_inside
from lifelaws.pipeline.config.root import Config
from lifelaws.pipeline.config.validation import named_dataset
from lifelaws.pipeline.jobs.build import attached_files
from lifelaws.pipeline.jobs.papers import PRINTED
from lifelaws.pipeline.jobs.plan import RESULTS
from lifelaws.pipeline.project.location import input_file


@dataclass
class Inputs:
    """`data` and `sources` are by their names in the archive. `moved` gives that name for each path of the
    user's config that had to change."""

    settings: dict[str, Any] = field(default_factory=dict)
    data: dict[str, Path] = field(default_factory=dict)
    sources: dict[str, dict[str, Any]] = field(default_factory=dict)
    moved: dict[str, str] = field(default_factory=dict)


def as_yaml(content: dict[str, Any], heading: str) -> bytes:
    return (f"# {heading}\n" + yaml.safe_dump(content, sort_keys=False, allow_unicode=True)).encode()


def _without_unused(config: Config) -> Config:
    """A data set, law or design that no job reads is no part of the work, and may be private."""
    config = config.model_copy(deep=True)
    designs = [config.replication[paper] for paper in config.papers]
    comparisons = [one for design in designs for one in design.comparisons.values()]
    datasets = {name for one in comparisons for name in (one.data, one.corrected_data)}
    datasets |= {named_dataset(config, entry) for study in config.studies for entry in study.data}
    wording = {"name", "title", "authors", "licence", "abstract", "data"}
    parts = [part.model_dump(exclude=wording, exclude_unset=True) for part in (*config.studies, *designs)]
    laws = needed({name: law.model_dump() for name, law in config.laws.items()}, map(str, parts))
    for key, used in (("replication", config.papers), ("datasets", datasets), ("laws", laws)):
        entries = getattr(config, key)
        for name in set(entries) - set(used):
            del entries[name]
        if not entries:
            config.model_fields_set.discard(key)
    return config


def _file_keys(config: Config) -> Iterator[tuple[BaseModel, str]]:
    """Each place where the config may name a file."""
    yield from ((entry, "file") for entry in config.datasets.values())
    for study in config.studies:
        yield from ((entry, "file") for entry in study.data if not named_dataset(config, entry))
        yield study, "printed"


def _name_in_archive(file: Path) -> str:
    """A file from outside the project moves into it. So does one among the results, which a rebuild lacks."""
    if lies_inside(file.as_posix()) and file.parts[0] != RESULTS:
        return file.as_posix()
    return f"data/external/{checksum(file)[:8]}/{file.name}".replace("\\", "_")


def used_inputs(config: Config) -> Inputs:
    config, inputs = _without_unused(config), Inputs()
    for section, key in _file_keys(config):
        if (path := getattr(section, key)) is None:
            continue
        name = _name_in_archive(Path(path))
        inputs.data[name] = Path(path)
        if name != Path(path).as_posix():
            setattr(section, key, inputs.moved.setdefault(path, name))
        if key == "file" and (entry := provenance(path)):
            inputs.sources.setdefault(Path(name).with_name(SOURCES).as_posix(), {})[Path(name).name] = entry
    if config.papers:
        for name in (PRINTED, Path(PRINTED).with_name("README.md").as_posix()):
            if Path(path := input_file(name)).is_file():
                inputs.data[name], inputs.moved[path] = Path(path), name
    config.attachments[:] = attached_files(config.attachments)
    inputs.settings = config.model_dump(exclude_unset=True)
    return inputs
