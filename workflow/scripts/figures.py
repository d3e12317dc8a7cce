"""Draw the figures of one paper or study."""

from lifelaws.io.artifacts import read_json
from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import Settings, run
from lifelaws.render.figure import Figure
from lifelaws.replication.figures import paper_figures, verdicts_figure
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.fit_figures import comparison_figures, diagnostic_figures
from lifelaws.study.law_figures import curves_figure
from lifelaws.study.simulation_figures import simulation_figures
from lifelaws.study.simulations import Summary


def main(settings: Settings, outputs: list[str]) -> None:
    define_all(settings.get("laws", {}))
    figures: dict[str, Figure] = {}
    if paper := settings.get("paper"):
        data = {key: Comparison.load(paths) for key, paths in paper["comparisons"].items()}
        figures |= paper_figures(paper["id"], data, paper["curves"])
    if "verdicts" in settings:
        figures["verdicts"] = verdicts_figure(read_json(settings["verdicts"])["numbers"])
    for name, paths in settings.get("comparisons", {}).items():
        figures |= comparison_figures(name, Comparison.load(paths))
    for name, paths in settings.get("diagnostics", {}).items():
        figures |= diagnostic_figures(name, Comparison.load(paths))
    for name, path in settings.get("simulations", {}).items():
        figures |= simulation_figures(name, Summary.load(path))
    for i, curves in enumerate(settings.get("shapes", [])):
        for stem, function in zip(layout.shape_figures(i), layout.CURVE_FUNCTIONS, strict=True):
            figures[stem] = curves_figure(curves, function)
    for stem, figure in figures.items():
        figure.save(f"{settings['folder']}/{stem}", settings["style"])


run(main)
