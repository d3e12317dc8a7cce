"""Numbers in a config are what was typed."""

import pytest

from lifelaws.errors import InputError
from lifelaws.io.reading import parse_times
from lifelaws.io.yaml_files import read_yaml
from lifelaws.pipeline.config.validation import validated


def pasted_times(folder, values):
    (folder / "c.yaml").write_text(f"datasets:\n  mine:\n    values: {values}\n")
    config = validated(read_yaml(folder / "c.yaml"))
    return parse_times(config.datasets["mine"].values, "values").times.tolist()


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("[007, 010, 012, 025, 089]", [7, 10, 12, 25, 89]),
        ("007 010 012 025", [7, 10, 12, 25]),
        ("007, 010, 012", [7, 10, 12]),
        ("010", [10]),
        ("\n      - 010\n      - 01.5\n      - 1e3", [10, 1.5, 1000]),
        ("[100,200,300]", [100, 200, 300]),
        ("[12, 15,18, 20, 22]", [12, 15, 18, 20, 22]),
    ],
)
def test_pasted_numbers(tmp_path, values, expected):
    assert pasted_times(tmp_path, values) == expected


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ("[1:30, 2:15]", "1:30"),
        ("[5, 1:30.5]", "1:30.5"),
        ("1:30", "1:30"),
        ("1:30 20 35", "1:30"),
        ("[950, 1,200]", "line 3: '1,200' may be one number or two"),
        ("[1,5, 2,25, 3]", "'1,5' may be one number or two"),
        ("[2024-13-01]", "month"),
    ],
)
def test_what_is_no_plain_number_is_refused(tmp_path, values, message):
    with pytest.raises(InputError, match=message):
        pasted_times(tmp_path, values)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_configs(tmp_path, encoding):
    (tmp_path / "c.yaml").write_bytes("title: Durée\r\nseed: 010\r\n".encode(encoding))
    assert read_yaml(tmp_path / "c.yaml") == {"title": "Durée", "seed": 10}
