"""A data set as the cache holds it."""

from dataclasses import dataclass

from lifelaws.data import Data


@dataclass(frozen=True)
class DataRecord:
    """`read` says how the file was understood."""

    name: str
    title: str
    quantity: str
    unit: str | None
    source: str | None
    read: str
    notes: list[str]
    times: list[float]
    event: list[int]

    @property
    def data(self) -> Data:
        return Data(self.times, self.event)
