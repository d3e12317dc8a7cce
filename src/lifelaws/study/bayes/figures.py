"""The chains and densities of one posterior."""

from dataclasses import replace

from lifelaws.plots.posterior import posterior_figure
from lifelaws.render.figure import Figure, Panel
from lifelaws.study.bayes.posteriors import Shown

_MOST_IN_A_COLUMN = 5  # parameters; more would not fit a page


def chains_and_densities(one: Shown) -> Figure:
    found, name = one.posterior, one.comparison.name
    if not found.pictures:
        caption = f"{name}: the posterior of {one.title} is {found.status}, and has no draws to show."
        return Figure(caption, [Panel([], "", "", found.status.capitalize())])
    subject = f"the posterior of {one.title}" if one.converged else f"an unreliable run for {one.title}"
    sentences = [f"{name}: the chains and the histogram of each parameter in {subject}."]
    if any(picture.prior for picture in found.pictures.values()):
        sentences.append("The line is the density of a proper prior, on the same scale.")
    if any(picture.logarithmic for picture in found.pictures.values()):
        sentences.append("A very skewed parameter is shown by its natural logarithm.")
    if not one.converged:
        sentences.append("These draws may miss part of the posterior, and no estimate may be read from them.")
    figure = posterior_figure(
        found.pictures, found.status, lambda key: f"${one.symbol(key)}$", " ".join(sentences)
    )
    return figure if len(found.pictures) <= _MOST_IN_A_COLUMN else replace(figure, columns=4, aspect=0.7)
