"""A law's properties over a grid of parameter values."""

from lifelaws.laws.catalogue import in_sentence
from lifelaws.laws.measures import measure
from lifelaws.laws.notation import symbol
from lifelaws.laws.public import model
from lifelaws.render.table import Table
from lifelaws.render.text import literal, number
from lifelaws.study.layout import PropertyGrid


def properties_table(settings: PropertyGrid) -> Table:
    law = model(settings.model)
    measures = {name: measure(name) for name in settings.measures}
    rows, records = [], []
    for values in settings.grid:
        found = {name: compute(law(**values)) for name, (_, compute) in measures.items()}
        rows.append(
            [
                *(f"{v:g}" for v in values.values()),
                *(v if isinstance(v, str) else number(v) for v in found.values()),
            ]
        )
        records.append({**values, **{name + "_" * (name in values): value for name, value in found.items()}})
    notes = [
        r"By quadrature. A moment that diverges is $\infty$; a dash marks what is undefined or could "
        r"not be decided."
    ]
    notes += ["Kurtosis is 3 for a normal law."] * ("kurtosis" in measures)
    notes += ["Shapes are judged over all but $10^{-11}$ of the probability at either end."] * any(
        "shape" in name for name in measures
    )
    header = [
        *(f"${symbol(name)}$" for name in law.parameters),
        *(heading for heading, _ in measures.values()),
    ]
    return Table(
        f"Properties of the {literal(in_sentence(law.title))} law.",
        header,
        rows,
        records,
        notes,
        len(law.parameters),
    )
