"""Covariates and progressive schemes in `Data`, and their way through copies and the cache."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from lifelaws import Data, InputError
from lifelaws.io.data_record import DataRecord, stored_fields
from lifelaws.io.serialisation import read_record, write_record

FRAME = pd.DataFrame(
    {
        "age": [61.5, np.nan, 48.0],
        "nodes": [3, 0, 7],
        "arm": ["B", None, "A"],
        "smoker": [True, False, True],
        "treated": pd.array([True, None, False], dtype="boolean"),
        "dose": pd.Categorical(["low", "high", None], ["low", "mid", "high"], ordered=True),
        "site": pd.Categorical([30, 10, 20], [30, 20, 10]),
    }
)
SAMPLES = [
    Data([5, 6, 7], [1, 0, 1], covariates=FRAME),
    Data(lower=[0, 2, 3], upper=[1, 4, np.inf], count=[2, 0, 3], covariates=FRAME),
    Data.progressive([1, 2, 3], [2, 0, 1]),
    Data.progressive([1, 2], [0, 1], 3, covariates=FRAME, end_time=4, survivors=2),
]


def test_covariates_are_kept_by_position_and_apart_from_the_callers_frame():
    given = FRAME.set_axis([9, 4, 2])
    data = Data([5, 6, 7], covariates=given)
    given.loc[9, "age"] = 0
    returned = data.covariates
    returned.loc[0, ["nodes", "dose"]] = [0, "mid"]
    pd.testing.assert_frame_equal(data.covariates, FRAME)
    assert data == Data([5, 6, 7], covariates=dict(FRAME.items()))
    assert Data([5, 6, 7]).covariates.shape == (3, 0)
    assert Data([5, 6, 7], count=[1, 0, 2], covariates=FRAME).covariates["nodes"].tolist() == [3, 7]


def test_covariates_and_schemes_count_in_equality():
    assert Data([1, 2], covariates={"a": ["x", "y"]}) != Data([1, 2], covariates={"a": ["y", "x"]})
    assert Data([1, 2], covariates={"a": [1, 2]}) != Data([1, 2])
    assert Data.progressive([1, 2], [0, 0]) != Data([1, 2])


@pytest.mark.parametrize("data", SAMPLES)
def test_copies_pickles_and_the_cache_keep_everything(data, tmp_path):
    write_record(tmp_path / "d.json", DataRecord("d", "D", "Time", None, None, "", [], **stored_fields(data)))
    stored = read_record(DataRecord, tmp_path / "d.json").data
    for again in (copy.copy(data), copy.deepcopy(data), pickle.loads(pickle.dumps(data)), stored):
        assert again == data
        pd.testing.assert_frame_equal(again.covariates, data.covariates)
        assert again.removals is None or not again.removals.flags.writeable


def test_a_pickle_from_before_covariates_opens():
    old = Data.__new__(Data)
    old.__setstate__({k: vars(Data([1, 2]))[k] for k in ("lower", "upper", "count", "entry", "notes")})
    assert old == Data([1, 2])


def test_a_progressive_sample_counts_every_unit_of_every_group():
    data = SAMPLES[3]
    assert data.lower.tolist() == [1, 1, 2, 2, 4]
    assert data.exact.tolist() == [True, False, True, False, False]
    assert data.count.tolist() == [1, 2, 1, 5, 6]
    assert data.covariates["nodes"].tolist() == [3, 3, 0, 0, 7]
    assert (data.removals.tolist(), data.group_size, data.end_time, data.survivors) == ([0, 1], 3, 4, 2)
    assert Data.progressive([5, 9, 1, 2], [1, 0, 0, 1], covariates={"volts": [30, 30, 36, 36]}).n == 6


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Data([1, 2], covariates={"a": [1]}), "'a' has 1 values, but times has 2"),
        (lambda: Data([1, 2], covariates={"a": [1, "x"]}), "one kind only"),
        (lambda: Data([1, 2], covariates={"a": 1}), "one value for each row"),
        (lambda: Data([1, 2], covariates=[1, 2]), "DataFrame, or a mapping"),
        (lambda: Data.progressive([2, 1], [0, 1]), r"times\[1\] is 1, less than times\[0\]"),
        (lambda: Data.progressive([1, 2], [0, 1.5]), r"removals\[1\] is 1.5"),
        (lambda: Data.progressive([1, 2], [0, 1], 0), "group_size is 0"),
        (lambda: Data.progressive([1, 2], [0, 1], survivors=2), "needs end_time"),
        (lambda: Data.progressive([1, 2], [0, 1], end_time=1.5), "a failure was seen later"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_data_without_covariates_need_no_pandas():
    code = "import sys, lifelaws.data as d; d.Data.progressive([1], [2]); assert 'pandas' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
