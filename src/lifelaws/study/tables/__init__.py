"""Every table of a study."""

from lifelaws.render.table import Table
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.simulation_summary import Summary
from lifelaws.study.tables.fits import comparison_tables
from lifelaws.study.tables.properties import properties_table
from lifelaws.study.tables.simulations import simulation_tables


def study_tables(wanted: layout.TableSet) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for name, paths in wanted.comparisons.items():
        tables |= comparison_tables(name, Comparison.load(paths, wanted.look))
    for name, path in wanted.simulations.items():
        tables |= simulation_tables(name, Summary.load(path, wanted.look))
    for i, grid in enumerate(wanted.properties):
        tables[layout.properties_table(i)] = properties_table(grid, wanted.look)
    return tables
