"""Every figure of each paper."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.replication.layout import PAPERS, VERDICTS
from lifelaws.study import fit_figures
from lifelaws.study.comparison import Comparison
from lifelaws.study.law_figures import curves_figure
from lifelaws.study.layout import CurveSet


def paper_figures(
    paper: str, data: Mapping[str, Comparison], curves: Mapping[str, CurveSet]
) -> dict[str, Figure]:
    if paper == "gp":
        both = [data["glass"], data["turbocharger"]]
        figures = [*map(fit_figures.ttt, both), *map(fit_figures.density, both)]
    else:
        functions = ("pdf", "cdf", "sf") if paper == "gld" else ("pdf",)
        figures = [
            *(curves_figure(curves["densities"], name) for name in functions),
            curves_figure(curves["hazards"], "hazard"),
        ]
    if paper == "mog":
        figures.append(fit_figures.density(data["glass"]))
    if paper == "gld":
        own = data["kevlar"].of([PAPERS[paper].model])
        figures += [fit_figures.density(data["kevlar"]), fit_figures.cdf(own)]
        figures += [fit_figures.fitted_function(own, own.fits[0], name) for name in ("reliability", "hazard")]
    return dict(zip(PAPERS[paper].figures, figures, strict=True))


def verdicts_figure(numbers: Sequence[Mapping[str, Any]]) -> Figure:
    papers = list(dict.fromkeys(row["paper"] for row in numbers))[::-1]
    counts = Counter((row["paper"], row["verdict"]) for row in numbers)
    series = [
        Series(values, papers, f"{verdict.replace('_', ' ').capitalize()} ({sum(values)})", "bars", i)
        for i, verdict in enumerate(VERDICTS)
        if any(values := [counts[paper, verdict] for paper in papers])
    ]
    caption = "Every printed number by its verdict. " + " ".join(
        f"{paper}: {PAPERS[paper].title}." for paper in papers[::-1]
    )
    return Figure(caption, [Panel(series, "Printed numbers", "")], aspect=0.12 + 0.04 * len(papers))
