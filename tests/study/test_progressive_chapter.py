"""How a chapter names, describes and draws a progressive sample."""

import numpy as np
import pytest

from lifelaws import Data
from lifelaws.inference.entry import Entry
from lifelaws.inference.samples import Samples
from lifelaws.io.data_record import DataRecord, stored_fields
from lifelaws.study.comparison import Comparison
from lifelaws.study.figures.fits import density
from lifelaws.study.prose import descriptions
from lifelaws.study.simulation_summary import censoring_words


@pytest.fixture(scope="module")
def first_failures():
    data = Data.progressive([*range(12, 132, 5), 175, 258], [10] + [0] * 25, 2)
    record = DataRecord("d", "Data", "Time", None, None, "", [], **stored_fields(data))
    return Comparison(record, [Entry("weibull").fitted(Samples.from_data(data), 0.95)], [])


def test_the_scheme_is_described_in_its_own_numbers(first_failures):
    text = " ".join(descriptions.data(first_failures))
    assert "progressive first-failure censoring: 36 groups of 2" in text
    assert "stands for 0 at each of 25 failures" in text


def test_the_last_failure_makes_no_spike_in_the_histogram(first_failures):
    edges = density(first_failures).panels[0].series[0].x
    assert edges[-1] == 258 and np.diff(np.unique(edges))[-1] > 25


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({}, "progressive type II"),
        ({"group_size": 3, "end_time": 1}, "progressive first-failure hybrid"),
        ({"min_time": 1}, "progressive hybrid"),
        ({"adapt_time": 1}, "adaptive progressive type II"),
    ],
)
def test_a_simulated_scheme_has_its_usual_name(options, name):
    words = censoring_words({"type": "progressive", "failures": 12} | options)
    assert words.startswith(f"{name} censoring, 12 failures")
