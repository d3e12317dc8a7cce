"""Formulas give the columns that they say, refuse all else, and never run code."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lifelaws
from lifelaws import InputError
from lifelaws.inference.effects import formulas
from lifelaws.inference.effects.table import EffectTable

ROWS = np.arange(12.0)
FRAME = pd.DataFrame(
    {
        "age": 1 + ROWS**1.5,
        "group": list("BAC") * 4,
        "dose": [10, 20] * 6,
        "ph.ecog": np.sin(ROWS),
        "blood pressure (mm)": np.cos(ROWS),
        "__import__('os').getcwd()": ROWS % 5,
        "log": ROWS % 7,
        "سن": ROWS**2,
        "stage": pd.Categorical(["II", "_v0_", "_v0_", "II"] * 3, ["IV", "_v0_", "II"]),
    }
)


def table(text, frame=FRAME, missing="error"):
    return EffectTable.of({"time": text}, lifelaws.Data(1 + ROWS, covariates=frame), missing)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("~ group", {"group[T.B]": FRAME.group == "B", "group[T.C]": FRAME.group == "C"}),
        ("0 + C(group, 'C')", {"C(group)[T.A]": FRAME.group == "A", "C(group)[T.B]": FRAME.group == "B"}),
        (
            "factor(dose, reference=20):age",
            {f"C(dose)[{v}]:age": (FRAME.dose == v) * FRAME.age for v in (20, 10)},
        ),
        ("stage", {"stage[T.II]": FRAME.stage == "II"}),
        (
            "I(-age^2/1e3) + np.log(age)",
            {"I(-age ** 2 / 1e3)": -(FRAME.age**2) / 1e3, "log(age)": np.log(FRAME.age)},
        ),
        ("ph.ecog + `blood pressure (mm)`", {"ph.ecog": np.sin(ROWS), "blood pressure (mm)": np.cos(ROWS)}),
        ("sqrt(`__import__('os').getcwd()`)", {"sqrt(__import__('os').getcwd())": np.sqrt(ROWS % 5)}),
        ("exp(log) + سن", {"exp(log)": np.exp(ROWS % 7), "سن": ROWS**2}),
        ("(age + dose)**2 - dose", {"age": FRAME.age, "age:dose": FRAME.age * FRAME.dose}),
    ],
)
def test_a_formula_gives_its_columns(text, columns):
    (design,) = table(text).designs
    assert design.names == list(columns)
    assert design.matrix == pytest.approx(np.column_stack(list(columns.values())).astype(float))


@pytest.mark.parametrize("text", ["scale(age) * group", "poly(age, 2) + C(dose)", "bs(log(age), df=4)"])
def test_a_given_unit_reuses_the_fitted_transformations(text):
    found = table(text)
    for unit in (FRAME.iloc[5], FRAME.iloc[[5]], FRAME.iloc[5].to_dict()):
        assert found.of_unit(unit)[0] == pytest.approx(found.designs[0].matrix[5])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("print(age)", "'print' is none of the functions"),
        ("I(age.sum())", "'age.sum' is none of the functions"),
        ("I(`age`.T)", "'.' stands where"),
        ("I(age[0])", r"'\[' stands where"),
        ("{age}", "'{' stands where a covariate should be"),
        ("I('a')", "stands where a covariate should be"),
        ("I(9**9**9**9 * age)", "is not a finite number in rows 0, 1"),
        ("poly(age, 1000000)", "whole number from 1 to 20"),
        ("time ~ age", "no covariate 'time'"),
        ("agee", "Did you mean 'age'"),
        ("1000/age", r"Arithmetic goes inside I"),
        ("age^2", r"I\(age\*\*2\)"),
        ("log(group)", "group does not hold numbers"),
        ("log(age - 1)", r"log\(age - 1\) is not a finite number in row 0"),
        ("C(group, 'D')", "group has no level 'D'"),
        ("C(age)*group", "cannot determine"),
        ("I(0*age)", "the same for every unit"),
        ("bs(age, 2)", "cannot work out"),
        ("", "the formula ends"),
        ("1", "have no term"),
        ("(" * 50 + "age" + ")" * 50, "nested too deeply"),
        ("*".join(["age"] * 30), "more than 1000 terms"),
    ],
)
def test_anything_else_is_refused_with_its_cause(text, reason):
    with pytest.raises(InputError, match=reason):
        table(text)


PIECES = [
    *"+-*/:^(),=`'\"[]{}.~ ",
    "age",
    "group",
    "log",
    "I(",
    "C(",
    "poly(",
    "2",
    "1",
    "lambda",
    "_v0_",
    "`log`",
]


@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_formulaic_sees_only_placeholders_operators_and_listed_functions(text):
    try:
        safe = formulas.read(f"age + {text}", list(FRAME)).safe
    except InputError:
        return
    assert re.fullmatch(rf"(_[vn]\d+_|({'|'.join(formulas.FUNCTIONS)})\(|[-+*/:(), 0-9])*", safe)


@pytest.mark.parametrize(
    ("unit", "reason"),
    [
        ({"age": 3, "group": "D"}, "group has no level 'D' in the data that were fitted: A, B, C"),
        ({"age": 3, "grup": "A"}, "needs a value for group. There is no covariate 'grup'"),
        ({"age": "old", "group": "A"}, "age must be one finite number"),
        ({"age": [3, 4], "group": "A"}, "age must be one finite number"),
        ({"age": -1, "group": "A"}, r"log\(age\) is not a finite number for this unit"),
        (FRAME, "covariates of one unit"),
    ],
)
def test_a_unit_that_the_fit_cannot_describe_is_refused(unit, reason):
    with pytest.raises(InputError, match=reason):
        table("log(age) + group").of_unit(unit)


def test_missing_covariates_are_named_or_skipped():
    frame = FRAME.assign(age=FRAME.age.mask(ROWS == 2), group=FRAME.group.mask(ROWS > 9), dose=np.nan)
    data, kept = lifelaws.Data(1 + ROWS % 5, covariates=frame), (ROWS != 2) & (ROWS <= 9)
    with pytest.raises(InputError, match=r"age in row 2 .*; group in rows 10, 11 "):
        lifelaws.fit(data, "exponential", effects="age + group")
    fit = lifelaws.fit(data, "exponential", effects="age + group", missing="skip")
    rest = lifelaws.fit(
        lifelaws.Data(data.lower[kept], covariates=frame[kept]), "exponential", effects="age + group"
    )
    assert (fit.n, fit.loglik) == (9, pytest.approx(rest.loglik)) and "rows 2, 10, 11" in fit.message
    assert (
        fit.residuals()[kept].to_numpy() == pytest.approx(rest.residuals())
        and fit.residuals()[~kept].isna().all()
    )


def test_an_empty_cell_of_an_interaction_is_named():
    data = lifelaws.Data(np.arange(1.0, 10), covariates={"a": list("xxxxxxyyy"), "b": list("uuuvvvuuu")})
    with pytest.raises(lifelaws.InputError, match=r"a\[T.y\]:b\[T.v\] is 0 for every unit, as none has"):
        lifelaws.fit(data, "weibull", effects="a*b")
