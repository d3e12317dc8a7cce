"""The one way from a law, its effects and a `Data` to a model and its sample."""

from lifelaws.data import Data
from lifelaws.errors import InputError, suggest
from lifelaws.inference.effects.table import EffectTable, Formulas, as_mapping
from lifelaws.inference.model import Model
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.models.regression import RegressionModel
from lifelaws.inference.models.unit_law import RATIOS
from lifelaws.inference.samples import Samples
from lifelaws.laws import catalogue
from lifelaws.laws.core import spelling
from lifelaws.laws.core.family import Family

MISSING = ("error", "skip")


def check_missing(missing: str) -> None:
    if missing not in MISSING:
        raise InputError(f"missing is 'error' or 'skip', not {missing!r}")


def checked_effects(law: Family, effects: Formulas) -> dict[str, str]:
    """Each formula by what it acts on. The formulas themselves are checked against the data."""
    found, known = {}, (*RATIOS, *law.parameters)
    for key, text in as_mapping(effects).items():
        on = key if key in RATIOS else spelling.declared(key, law.parameters) or key
        if on not in known:
            raise InputError(
                f"effects of {law.name} are on {', '.join(known)}, not on {key!r}. {suggest(key, known)}"
            )
        if on in found:
            raise InputError(f"the effects on {on} are given twice")
        if on in RATIOS and on in law.parameters:
            raise InputError(
                f"{law.name} has a parameter called {on}, so effects on {on} are ambiguous: rename it"
            )
        found[on] = text
    if "time" in found and not law.support.is_half_line:
        raise InputError(
            f"an effect on time would move the fixed ends of the support of {law.name}. Name what the "
            f"effects are on, as in {{'{law.parameters[0]}': ...}}: one of {', '.join(known[1:])}"
        )
    return found


def model_and_sample(
    law: str | Family, effects: Formulas, data: Data, missing: str = "error"
) -> tuple[Model, Samples]:
    """Without effects, the plain law and the pooled sample."""
    check_missing(missing)
    law = catalogue.family(law) if isinstance(law, str) else law
    if not (formulas := checked_effects(law, effects)):
        return PlainModel(law), Samples.from_data(data)
    table = EffectTable.of(formulas, data, missing)
    return RegressionModel(law, table), Samples.from_rows(data, table.rows)
