"""Read a data set so that it has the covariates which some formulas name."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from lifelaws.data import covariate_columns
from lifelaws.errors import InputError
from lifelaws.io.complete_rows import gaps, gaps_in_words
from lifelaws.io.data_record import DataRecord
from lifelaws.io.datasets import DataSource, ingest
from lifelaws.io.reading.options import check_options, option


def _with_covariates(origin: DataSource, covariates: str | list[str]) -> DataSource:
    return replace(origin, options=origin.options | {"covariates": covariates})


def _has(record: DataRecord, names: Sequence[str]) -> bool:
    return {one.name for one in covariate_columns(record.data)} >= set(names)


def _observations(record: DataRecord) -> tuple[object, ...]:
    return record.times, record.event, record.lower, record.count, record.entry, record.removals


def _reading(origin: DataSource, names: Sequence[str]) -> tuple[DataSource, DataRecord]:
    """To name a column in a formula says that it is a covariate. The options say so only where they must,
    and then by `all` if that reads the same, so that a further term does not change them."""
    listed = check_options(origin.options).covariates
    if listed == "all":
        return origin, ingest(origin)
    with suppress(InputError):
        if _has(record := ingest(origin), names):
            return origin, record
    named = _with_covariates(origin, list(dict.fromkeys([*(listed or ()), *names])))
    record = ingest(named)
    if listed is None:
        with suppress(InputError):
            wider = ingest(every := _with_covariates(origin, "all"))
            if _has(wider, names) and _observations(wider) == _observations(record):
                return every, wider
    return named, record


def with_needed(origin: DataSource, names: Sequence[str]) -> tuple[DataSource, DataRecord]:
    """The source as it must be read, and what it then gives."""
    origin, record = _reading(origin, names)
    if not (lacking := list(gaps(record.data, names))):
        return origin, record
    if check_options(origin.options).missing != "skip":
        raise InputError(
            f"{origin.file or origin.name}: covariates are missing: {gaps_in_words(record.data, names)}. "
            f"Fill them in, or leave those out with {option('missing', 'skip')}."
        )
    origin = replace(origin, complete=lacking)
    return origin, ingest(origin)
