"""The description of a paper: what it contains, and the design that it followed."""

from dataclasses import dataclass, field

from lifelaws.laws.user_defined.definition import Definitions
from lifelaws.render.bibliography import Reference
from lifelaws.study.layout import ComparisonPaths

CURVES = ("densities", "hazards")  # the sections of the config that hold parameter values to draw
OPTIMISER_TABLES = ("optimisers", "optimisers_summary")


@dataclass(frozen=True)
class KnownData:
    """A data set, with the size and the sum by which the audit notices that it was edited."""

    name: str
    size: int
    total: float


@dataclass(frozen=True)
class PaperData:
    """What the paper used, and what it should have used if that is something else. `note` goes under each
    table that rests on it."""

    used: KnownData
    correct: KnownData | None = None
    note: str = ""


@dataclass(frozen=True)
class Drawing:
    """`source` is one of CURVES or a comparison, and `kind` a function or a plot that `figures.py` knows."""

    title: str
    source: str
    kind: str


@dataclass(frozen=True)
class Paper:
    """`title` names the paper by its own `model`, and `short` does so in tables. `lost` says what its text
    no longer gives for each part that the config marks as assumed. `remarks` are other readings of it that
    a reader should know. A printed simulation has `replicates`, and true values that never vary.

    For the first page, `errors` are its departures from standard formulas and from the data's source, and
    `caveats` what else a reader must know of our reading.
    """

    title: str
    short: str
    reference: Reference
    model: str
    comparisons: dict[str, PaperData]
    tables: dict[str, str]
    drawings: dict[str, Drawing]
    simulates: bool = False
    printed_replicates: int = 0
    constants: dict[str, float] = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)  # its own names of statistics
    table_of_text: str = ""  # the table that gathers the numbers of its running text
    lost: dict[str, str] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()
    errors: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()

    @property
    def figures(self) -> dict[str, str]:
        return {stem: drawing.title for stem, drawing in self.drawings.items()}

    @property
    def sections(self) -> list[str]:
        """The keys that its config needs besides `comparisons`."""
        drawn = [name for name in CURVES if any(one.source == name for one in self.drawings.values())]
        return [*drawn, "simulation"] if self.simulates else drawn

    def stem(self, table: str) -> str:
        """The file of a table, as the column `table` of printed.csv names it."""
        return self.table_of_text if table == "text" else f"table{table}"


@dataclass(frozen=True)
class PaperPaths:
    """A paper's cached results. `models` are its own rivals, and `assumed` the parts of its design that
    its text has lost."""

    comparisons: dict[str, ComparisonPaths]
    corrected: dict[str, ComparisonPaths]
    models: dict[str, list[str]]
    assumed: list[str]
    laws: Definitions
    simulation: str | None = None
