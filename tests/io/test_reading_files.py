"""Encodings, workbooks, files that are not data, and size limits."""

import datetime
import hashlib
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from layouts import answered

from lifelaws.data import Data
from lifelaws.errors import InputError
from lifelaws.io.data_record import DataRecord
from lifelaws.io.datasets import DataSource, ingest
from lifelaws.io.reading import limits, parse_times, read, read_times
from lifelaws.io.reading.question import Question
from lifelaws.io.serialisation import read_record, write_record

RAW = Path(__file__).parents[2] / "data" / "raw"


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "data.xlsx")
    return folder / "data.xlsx"


@pytest.mark.parametrize("name", ["glass_fibres", "kevlar", "repair_times", "turbocharger", "yarn"])
def test_shipped_data_agree_with_numpy(name):
    reading = read_times(RAW / f"{name}.csv")
    np.testing.assert_array_equal(reading.times, np.loadtxt(RAW / f"{name}.csv", skiprows=1))
    assert reading.event.dtype == bool
    assert reading.event.all()


@pytest.mark.parametrize(
    ("encoding", "time", "event"),
    [
        *[(name, "زمان", "status") for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")],
        ("cp1252", "durée", "statut"),
        ("cp1252", "Größe", "status"),
        ("cp1256", "زمان", "وضعيت"),
        ("cp1251", "время", "статус"),
        ("gbk", "时间", "status"),
    ],
)
def test_encodings(tmp_path, encoding, time, event):
    path = tmp_path / "data.csv"
    path.write_bytes(f"{time};{event}\r\n1,5;1\r\n20;0\r\n".encode(encoding))
    reading = read_times(path)
    assert (reading.column, reading.times.tolist(), reading.event.tolist()) == (
        time,
        [1.5, 20],
        [True, False],
    )


def test_workbook_with_title_offset_and_typed_cells(tmp_path):
    rows = [
        ["Fans"],
        [],
        [None, "time", "failed"],
        [None, 1.234, True],
        [None, "2,5", False],
        [None, 450, True],
    ]
    reading = read_times(workbook(tmp_path, About=[["Fan test"]], Data=rows))
    assert reading.times.tolist() == [1.234, 2.5, 450]
    assert reading.event.tolist() == [True, False, True]
    assert "Read sheet 'Data'; ignored 'About'." in reading.notes


def test_hidden_rows_are_read_and_noted(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path, About=[["Fans"]], Data=[["time"], [5], [6], [7]]))
    book["About"].row_dimensions[2].hidden = book["Data"].row_dimensions[3].hidden = True
    book.save(tmp_path / "data.xlsx")
    data = read(tmp_path / "data.xlsx")
    assert data == Data([5, 6, 7])
    assert "Hidden or filtered rows were read like the others: 3." in repr(data)


@pytest.mark.parametrize(
    "text", ["time\n5\n7+", "time,count\n<5,3\n7,1", "entry,lower,upper,count\n2,,5,3\n0,4,,1\n3,6,6,2"]
)
def test_the_cached_record_holds_the_data(tmp_path, text):
    write_record(tmp_path / "d.json", ingest(DataSource("d", values=text)))
    assert read_record(DataRecord, tmp_path / "d.json").data == parse_times(text, "d").data


@pytest.mark.parametrize(
    ("recorded", "found", "message"),
    [
        (b"5\n7\n", b"5\r\n7\r\n", "with LF"),
        (b"5\r\n7", b"5\n7", "with CRLF"),
        (b"5\n7", b"5\r\n8", "Restore"),
    ],
)
def test_a_checksum_mismatch_says_if_only_line_ends_differ(tmp_path, recorded, found, message):
    (tmp_path / "d.csv").write_bytes(found)
    with pytest.raises(InputError, match=message):
        ingest(DataSource("d", str(tmp_path / "d.csv"), sha256=hashlib.sha256(recorded).hexdigest()))


def test_workbook_with_csv_in_one_column(tmp_path):
    reading = read_times(workbook(tmp_path, Data=[["time,event"], ["5,1"], ["7,0"]]))
    assert (reading.times.tolist(), reading.event.tolist()) == ([5, 7], [True, False])


def test_several_sheets_need_a_choice(tmp_path):
    path = workbook(tmp_path, A=[[5], [6]], B=[[7], [8]])
    with pytest.raises(InputError, match="--sheet"):
        read_times(path)
    assert read_times(path, sheet="b").times.tolist() == read_times(path, sheet=2).times.tolist() == [7, 8]


def test_each_sheet_comes_with_all_that_it_leaves_open(tmp_path):
    sheets = {"Plain": [["time"], [5], [6]], "R data": [["time", "status"], [7, 2], [8, 1]]}
    path = workbook(tmp_path, **sheets, Faulty=[["time"], [0]], Marks=[["time"], ["1.150"], ["450"]])
    with pytest.raises(Question, match="is zero") as asked:
        read(path)
    assert "--sheet 'R data' --column time --event-column status --event-value CHOOSE" in str(asked.value)
    for answers, expected in [
        ({"sheet": "Plain"}, Data([5, 6])),
        ({"sheet": "R data", "event_value": 2}, Data([7, 8], [1, 0])),
        ({"sheet": "Marks", "decimal": "comma"}, Data([1150, 450])),
    ]:
        assert read(path, **answered(asked.value, answers)) == expected


@pytest.mark.parametrize(
    ("cell", "message"),
    [("=A2*2", "no stored value"), (datetime.date(2024, 5, 1), "Turn dates"), (0, "zero")],
)
def test_bad_workbook_cell(tmp_path, cell, message):
    with pytest.raises(InputError, match=f"row 3: .*{message}"):
        read_times(workbook(tmp_path, Data=[["time"], [5], [cell], [7]]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"old \.xls"),
        (bytes(range(256)), "binary"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"\xef\xbb\xbftime\n\xff", "--encoding"),
    ],
)
def test_files_that_are_not_data(tmp_path, content, message):
    (tmp_path / "data").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_times(tmp_path / "data")


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_times(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="folder"):
        read_times(tmp_path)


def test_size_limits(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="2,000,000 rows"):
        parse_times("1\n" * (limits.MAX_ROWS + 5), "pasted")
    monkeypatch.setattr(limits, "MAX_BYTES", limits.MEGABYTE)
    (tmp_path / "big.csv").write_bytes(b"1.5\n" * limits.MEGABYTE)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read_times(tmp_path / "big.csv")
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "big.csv", "xl/worksheets/sheet1.xml")
    with pytest.raises(InputError, match="unpacked workbook"):
        read_times(tmp_path / "big.xlsx")


def test_a_bad_row_is_found_outside_the_sample_that_shows_the_form():
    lines = ["time,event", *(f"{i}.5,1" for i in range(20_000))]
    lines[12_345] = "-3,1"
    with pytest.raises(InputError, match="row 12346: the time '-3'"):
        parse_times("\n".join(lines), "pasted")


def test_slow_libraries_are_not_imported_for_a_plain_file():
    script = (
        "import sys; from lifelaws.io.reading import read_times; read_times(sys.argv[1]);"
        "print(sorted({'pandas', 'openpyxl', 'charset_normalizer'} & set(sys.modules)))"
    )
    output = subprocess.check_output([sys.executable, "-c", script, RAW / "yarn.csv"], text=True)
    assert output.strip() == "[]"
