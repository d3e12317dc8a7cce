"""The part that each column of a table plays."""

from dataclasses import dataclass, field

from lifelaws.errors import suggest
from lifelaws.io.reading.characters import normalise
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.options import option
from lifelaws.io.reading.source import Source, listed, quoted
from lifelaws.io.reading.table import Table
from lifelaws.io.reading.vocabulary import fold, stem

# How far a column's values speak for a role. A header such as 'age' or 'dose' takes one step off. What is
# possible brings a note, or is offered in a question that has another cause; what is likely brings one.
NONE, POSSIBLE, LIKELY, STRONG = range(4)
Evidence = int


@dataclass
class Roles:
    """Filled in as the columns are understood. There are either times, or a lower and an upper bound."""

    time: Column | None = None
    upper: Column | None = None
    lower: Column | None = None
    event: Column | None = None
    count: Column | None = None
    entry: Column | None = None
    suspension: Column | None = None
    suspension_count: Column | None = None
    marks: Column | None = None  # says apart from the times which of them are limits
    removals: Column | None = None
    failed: Column | None = None
    right_truncation: Column | None = None
    covariates: list[Column] = field(default_factory=list)
    doubts: dict[str, list[Column]] = field(default_factory=dict)  # the candidates for each open option

    @property
    def named(self) -> dict[Column, str]:
        return {one: role for role, one in vars(self).items() if isinstance(one, Column)}

    @property
    def last_time(self) -> Column:
        column = self.time or self.upper
        assert column is not None
        return column

    @property
    def times(self) -> list[Column]:
        return self.doubts.get("column") or [self.last_time]

    def doubted(self, column: Column) -> bool:
        return any(column in columns for columns in self.doubts.values())

    def others(self, table: Table) -> list[Column]:
        taken = {*self.named, *self.covariates}
        return [column for column in table.columns if column not in taken]


def role_of(name: str) -> str:
    return "time" if name == "column" else name.removesuffix("_column")


def given_roles(table: Table, source: Source) -> Roles:
    """Those that the options give."""
    roles = Roles()
    named: dict[Column, str] = {}
    for name, wanted in source.options.named_columns.items():
        column = _look_up(wanted, table, source)
        if column in named and (named[column] != "column" or name not in ("lower_column", "upper_column")):
            raise source.error(f"{column.shown} cannot be both {option(named[column])} and {option(name)}.")
        named[column] = name
    for column, name in named.items():
        setattr(roles, role_of(name), column)
    if isinstance(listed_columns := source.options.covariates, tuple):
        roles.covariates = list(dict.fromkeys(_look_up(wanted, table, source) for wanted in listed_columns))
    for column in set(roles.covariates) & set(named):
        raise source.error(f"{column.shown} cannot be both {option(named[column])} and a covariate.")
    if roles.time and roles.lower and roles.upper:
        raise source.error(f"give either {option('column')} or the two columns of bounds, not all three.")
    if roles.suspension and (roles.lower or roles.upper or roles.event or roles.entry):
        raise source.error(
            f"{option('suspension_column')} stands beside a column of failure times, and cannot be combined "
            "with events, bounds or entry times. Give each unit its own row instead."
        )
    return roles


def _look_up(wanted: str, table: Table, source: Source) -> Column:
    wanted = normalise(wanted).strip()
    for spelling in (str, fold, stem):
        found = [column for column in table.columns if spelling(column.header) == spelling(wanted) != ""]
        if len(found) == 1:
            return found[0]
        if found:
            numbers = listed([str(column.index + 1) for column in found])
            raise source.error(f"columns {numbers} are all called {quoted(wanted)}. Give the number of one.")
    for column in table.columns:
        if wanted == str(column.index + 1):
            return column
    if wanted.lstrip("-").isdecimal() or table.header is None:
        numbers = listed([str(column.index + 1) for column in table.columns])
        header = "" if table.header else " No header was found."
        raise source.error(f"there is no column {quoted(wanted)}.{header} Columns with data: {numbers}.")
    headers = [column.header for column in table.columns if column.header]
    raise source.error(f"there is no column {quoted(wanted)}. {suggest(wanted, headers)}")
