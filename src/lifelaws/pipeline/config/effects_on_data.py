"""Check a study's effects and given units against a data set, before any job starts."""

from lifelaws.data import Data
from lifelaws.errors import InputError
from lifelaws.inference.effects.formulas import columns_in
from lifelaws.inference.effects.table import EffectTable
from lifelaws.inference.models.regression import RegressionModel
from lifelaws.inference.problem import held_values
from lifelaws.io.reading.question import Question
from lifelaws.laws.catalogue import family
from lifelaws.pipeline.config.data import Dataset
from lifelaws.pipeline.config.effects import check_unit_names, read_for_effects
from lifelaws.pipeline.config.mistakes import KeyedError, KeyPath, Mistakes
from lifelaws.pipeline.config.priors import check_priors
from lifelaws.pipeline.config.study import Study


def _key(study: Study, model: int) -> KeyPath:
    return ("effects",) if study.models[model].effects is None else ("models", model, "effects")


def _fault(dataset: Dataset, columns: list[str]) -> str:
    try:
        read_for_effects(dataset, columns)
    except InputError as error:
        return str(error)
    return ""


def _data(study: Study, index: int, dataset: Dataset) -> Data:
    """An error is laid at the first formula that brings it about, and else at the data set."""
    try:
        return read_for_effects(dataset, study.covariates)[1]
    except InputError as error:
        if not isinstance(error, Question) and _fault(dataset, []) != str(error):
            for i, entry in enumerate(study.entries):
                if entry.effects and _fault(dataset, columns_in(entry.effects.values())) == str(error):
                    raise KeyedError(_key(study, i), error) from None
        raise KeyedError(("data", index), error) from None


def _check_unit(unit: dict[str, object], tables: list[EffectTable]) -> None:
    for table in tables:
        for name, value in unit.items():
            if isinstance(value, bool) and name in table.columns and table.columns[name].kind != "boolean":
                raise InputError(f"put the value of {name} in quotes: YAML has read it as a flag")
        table.of_unit(unit)


def check_effects(study: Study, index: int, dataset: Dataset) -> None:
    if not study.covariates:
        return
    data = _data(study, index, dataset)
    mistakes = Mistakes()
    tables = dict[str, EffectTable]()
    for i, entry in enumerate(study.entries):
        with mistakes.at_key(*_key(study, i)):
            if entry.effects:
                if (text := repr(entry.effects)) not in tables:
                    tables[text] = EffectTable.of(entry.effects, data)
                model = RegressionModel(family(entry.model), tables[text])
                with mistakes.at_key("models", i, "fixed"):
                    held_values(model, entry.fixed)
    for i, (one, entry) in enumerate(zip(study.models, study.entries, strict=True)):
        if one.priors is not None and (table := tables.get(repr(entry.effects))):
            with mistakes.at_key("models", i, "priors"):
                check_priors(RegressionModel(family(entry.model), table), one.priors, entry.fixed)
    for i, unit in enumerate(study.given):
        with mistakes.at_key("given", i):
            check_unit_names(unit, study.covariates, data)
            _check_unit(unit, list(tables.values()))
    if len(study.data) > 1:
        mistakes.found = [(path, f"in {dataset.label}, {cause}") for path, cause in mistakes.found]
    mistakes.raise_any()
