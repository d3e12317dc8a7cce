import copy
import pickle

import numpy as np
import pytest

from lifelaws.data import Data, as_data
from lifelaws.errors import InputError

INF = np.inf


def test_times_with_flags_and_bounds_are_one_form():
    assert Data([3, 1, 2], [1, 0, 1]) == Data(lower=[3, 1, 2], upper=[3, INF, 2])
    assert Data([3, 1]) != Data([1, 3])
    assert Data([3, 1]) != Data([3, 1], count=[1, 2])
    assert len({Data([3, 1]), Data([3.0, 1.0], [True, True])}) == 1


def test_counts_are_weights_and_empty_rows_are_left_out():
    data = Data(
        lower=[1, 2, 0, 3, 9], upper=[1, INF, 4, 5, 9], count=[1, 10**9, 2, 3, 0], entry=[0, 1, 0, 0, 0]
    )
    assert data.n == 10**9 + 6
    assert repr(data) == (
        "<Data of 1,000,000,006 units in 4 rows: 1 failure, 1,000,000,000 right-censored, 2 left-censored, "
        "3 interval-censored; 1,000,000,000 entered late>"
    )


def test_a_left_censored_unit_was_alive_at_its_entry():
    assert Data(lower=[0], upper=[5], entry=[2]) == Data(lower=[2], upper=[5], entry=[2])


def test_data_and_their_copies_cannot_be_changed():
    times = np.array([1.0, 2.0])
    data = Data(times, [1, 0], entry=[0.5, 2])
    times[0] = 7
    for twin in (data, copy.deepcopy(data), pickle.loads(pickle.dumps(data))):
        assert twin == Data([1, 2], [1, 0], entry=[0.5, 2])
        assert not any(column.flags.writeable for column in (twin.lower, twin.upper, twin.count, twin.entry))
        with pytest.raises(AttributeError):
            twin.lower = times


def test_scipys_censored_data_are_accepted():
    from scipy.stats import CensoredData

    given = CensoredData(uncensored=[1], left=[2], right=[3], interval=[[4, 5], [0, 6]])
    assert as_data(given) == Data(lower=[1, 0, 3, 4, 0], upper=[1, 2, INF, 5, 6])
    with pytest.raises(InputError, match="CensoredData holds -1"):
        as_data(CensoredData([-1, 2]))
    with pytest.raises(InputError, match="holds its own censoring"):
        as_data(given, [1] * 5)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "either times"),
        ({"times": [1], "lower": [1], "upper": [1]}, "either times"),
        ({"lower": [1], "upper": [1], "event": [1]}, "either times"),
        ({"times": [1, 0]}, r"times\[1\] is 0"),
        ({"times": [1, 2], "event": [1, 2]}, r"event\[1\] is 2"),
        ({"times": [1, 2], "count": [1]}, "count has shape"),
        ({"times": [1, 2], "count": [1, 0.5]}, r"count\[1\] is 0.5"),
        ({"times": [1, 2], "count": [1, -1]}, r"count\[1\] is -1"),
        ({"times": [1, 2], "count": [0, 0]}, "no units"),
        ({"times": [1, 2], "count": [1e308, 1e308]}, "add up to more"),
        ({"times": [1, 2], "entry": [0, np.nan]}, r"entry\[1\] is nan"),
        ({"times": [1, 2], "entry": [0, 3]}, r"entry\[1\] is 3, but times\[1\] is 2"),
        ({"times": [1, 2], "entry": [0, 2]}, "must enter before it fails"),
        ({"lower": [0], "upper": [2], "entry": [3]}, "must enter before it fails"),
        ({"lower": [1], "upper": [4], "entry": [3]}, "which is earlier"),
        ({"lower": [3], "upper": [2]}, "which is less"),
        ({"lower": [np.nan], "upper": [2]}, r"must be 0 \(left-censored\)"),
        ({"lower": [1], "upper": [None]}, r"must be inf \(right-censored\)"),
        ({"lower": [0], "upper": [INF]}, "says nothing"),
    ],
)
def test_inconsistent_input_is_refused_with_its_place(given, message):
    with pytest.raises(InputError, match=message):
        Data(**given)
