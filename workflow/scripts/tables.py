"""Write the tables of one paper or study."""

from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import Settings, run
from lifelaws.render.table import Table
from lifelaws.replication.fit_tables import Edition
from lifelaws.replication.tables import paper_tables
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.fit_tables import comparison_tables
from lifelaws.study.law_tables import properties_table
from lifelaws.study.simulation_tables import simulation_tables
from lifelaws.study.simulations import Summary


def main(settings: Settings, outputs: list[str]) -> None:
    define_all(settings["laws"])
    tables: dict[str, Table] = {}
    if paper := settings.get("paper"):
        data = {
            key: Comparison.load(paths).of(paper["models"][key])
            for key, paths in paper["comparisons"].items()
        }
        summary = Summary.load(paper["simulation"]) if "simulation" in paper else None
        tables |= paper_tables(Edition(paper["id"], paper["corrected"]), data, summary)
    for name, paths in settings.get("comparisons", {}).items():
        tables |= comparison_tables(name, Comparison.load(paths))
    for name, path in settings.get("simulations", {}).items():
        tables |= simulation_tables(name, Summary.load(path))
    for i, grid in enumerate(settings.get("properties", [])):
        tables[layout.properties_table(i)] = properties_table(grid)
    for stem, table in tables.items():
        table.save(f"{settings['folder']}/{stem}")


run(main)
