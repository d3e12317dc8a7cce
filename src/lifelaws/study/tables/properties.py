"""A law's properties over a grid of parameter values."""

from lifelaws.laws.properties.tabulated import explanation, measure, stress, stress_model
from lifelaws.laws.public import model
from lifelaws.render.table import Table
from lifelaws.render.text import number
from lifelaws.study.layout import PropertyGrid
from lifelaws.study.naming import DEFAULT_LOOK, Look


def _stresses(settings: PropertyGrid, look: Look) -> dict[str, str]:
    """For each stress-strength measure, the law of its stress in words."""
    law, found = look.law(settings.model), {}
    for name in settings.measures:
        if against := stress(name, law.family):
            other = look.law(against.law.name) if stress_model(name) else law
            which = f"the {other.in_sentence} law" if stress_model(name) else "the law of its row, but"
            found[name] = f"{which} with {other.assignments(against.values)}"
    return found


def properties_table(settings: PropertyGrid, look: Look = DEFAULT_LOOK) -> Table:
    law, named = model(settings.model), look.law(settings.model)
    measures = {name: measure(name) for name in settings.measures}
    rows, records = [], []
    for values in settings.grid:
        dist = law(**values)
        found = {name: compute(dist) for name, (_, compute) in measures.items()}
        cells = [value if isinstance(value, str) else number(value, look.digits) for value in found.values()]
        rows.append([*(f"{value:g}" for value in values.values()), *cells])
        records.append(values | {f"{name}_" if name in values else name: v for name, v in found.items()})

    headings = {name: heading for name, (heading, _) in measures.items()}
    notes = [
        r"By quadrature. A moment that diverges is $\infty$; a dash marks what is undefined or could not be "
        "decided.",
        " ".join(dict.fromkeys(filter(None, map(explanation, measures)))),
    ]
    stresses = _stresses(settings, look)
    for i, (name, words) in enumerate(stresses.items()):
        letter = f"Y_{{{i + 1}}}" if len(stresses) > 1 else "Y"
        headings[name] = headings[name].replace("Y", letter)
        notes.append(f"${letter}$ follows {words}.")
    if "kurtosis" in measures:
        notes.append("Kurtosis is 3 for a normal law.")
    if any(name.endswith("_shape") for name in measures):
        notes.append("Shapes are judged over all but $10^{-11}$ of the probability at either end.")
    header = [*(f"${named.symbol(name)}$" for name in law.parameters), *headings.values()]
    caption = f"Properties of the {named.in_sentence} law."
    return Table(caption, header, rows, records, notes, len(law.parameters))
