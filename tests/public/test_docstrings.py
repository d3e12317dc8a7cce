"""Whatever `lifelaws.__all__` names or returns is documented, and its examples run."""

import dataclasses
import doctest
import enum
import inspect

import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate
from support import ROOT

import lifelaws
from docs.conf import is_built_by_users, members, public_objects
from lifelaws.laws import catalogue

# numpydoc's codes for a missing docstring or summary, an unknown or misplaced section, and a parameter or
# result that is missing, unknown, out of order or not described.
LAYOUT = {"GL06", "GL07", "GL08", "SS01"}
SIGNATURE = {"PR01", "PR02", "PR03", "PR04", "PR07", "PR10", "RT01", "RT03"}

OBJECTS = {f"{thing.__module__}.{thing.__name__}": thing for thing in public_objects()}
CLASSES = {path: thing for path, thing in OBJECTS.items() if inspect.isclass(thing)}
MEMBERS = {
    f"{path}.{name}": getattr(owner, name) for path, owner in CLASSES.items() for name in members(owner)
}
PUBLIC = OBJECTS | MEMBERS


def faults(path, thing):
    has_signature = is_built_by_users(thing) if inspect.isclass(thing) else callable(thing)
    codes = LAYOUT | SIGNATURE if has_signature else LAYOUT
    found = {code: text for code, text in validate(path)["errors"] if code in codes}
    # A class without a docstring inherits one, or gets its signature from `dataclass`.
    if inspect.isclass(thing) and (not thing.__doc__ or thing.__doc__.startswith(f"{thing.__name__}(")):
        found["GL08"] = "The class has no docstring"
    return found


def undocumented_fields(owner):
    names = {field.name for field in dataclasses.fields(owner)} if dataclasses.is_dataclass(owner) else set()
    names |= set(owner.__members__) if issubclass(owner, enum.Enum) else set()
    described = {one.name for one in NumpyDocString(inspect.getdoc(owner))["Attributes"] if one.desc}
    return {name for name in names - described if not name.startswith("_")}


def test_classes_that_are_only_returned_count_as_public():
    assert {"Law", "Distribution", "LikelihoodRatio", "Vuong"} <= {one.__name__ for one in CLASSES.values()}
    assert {"lifelaws.result.Fit.dist", "lifelaws.laws.public.Law.__call__"} <= MEMBERS.keys()
    assert is_built_by_users(lifelaws.Data)


def test_every_public_name_and_parameter_is_documented():
    assert {path: found for path, thing in PUBLIC.items() if (found := faults(path, thing))} == {}
    assert {path: found for path, owner in CLASSES.items() if (found := undocumented_fields(owner))} == {}


def test_gaps_are_noticed(monkeypatch):
    fit, simulation = lifelaws.fit, lifelaws.Simulation
    monkeypatch.setattr(fit, "__doc__", fit.__doc__.replace("fixed :", "held :"))
    assert {"PR01", "PR02"} <= faults("lifelaws.api.fit", fit).keys()
    monkeypatch.setattr(lifelaws.Fit.aic, "__doc__", None)
    assert "GL08" in faults("lifelaws.result.Fit.aic", lifelaws.Fit.aic)
    monkeypatch.setattr(simulation, "__doc__", "Simulation(summary, replicates)")
    assert "GL08" in faults("lifelaws.simulation.public.Simulation", simulation)
    assert undocumented_fields(simulation) == {"summary", "replicates"}


@pytest.mark.parametrize("path", [path for path, thing in PUBLIC.items() if ">>>" in (thing.__doc__ or "")])
def test_the_example_runs(path, monkeypatch):
    monkeypatch.chdir(ROOT)
    defined = dict(catalogue.DEFINED)
    example = doctest.DocTestParser().get_doctest(PUBLIC[path].__doc__, {"lifelaws": lifelaws}, path, None, 0)
    failed = doctest.DocTestRunner(verbose=False).run(example).failed
    catalogue.DEFINED.clear()
    catalogue.DEFINED.update(defined)
    assert not failed
