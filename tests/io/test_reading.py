"""Pasted text and text files: what is read, what is asked and what is refused."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lifelaws.errors import InputError
from lifelaws.io.reading import parse_times, read_times


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(text.encode())
        return read_times(path, **options)

    return read_text


def written(reading):
    """Times as a paper prints them, with + for censored."""
    return " ".join(f"{t:.10g}{'' if e else '+'}" for t, e in zip(reading.times, reading.event, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "time\n1.5\n20\n3.25\n",
        "1.5\r20\r3.25",
        "time\n1,5\n20\n3,25\n",
        "1,5\n20\n3,25\n",
        "1,5 20 3,25",
        "1,5; 20; 3,25",
        "1.5,20,3.25",
        "1.5, 20,\n3.25.",
        "1.5, 20 and 3.25",
        "1.5,\t20,\t3.25",
        "1.5, 20 3.25",
        "Data: 1.5, 20, 3.25",
        "x <- c(1.5, 20L, # first batch\n  3.25)",
        "data = np.array([1.5, 20, 3.25])",
        "{1.5, 20, 3.25}",
        " [1]  1.50 20.00\n [3]  3.25",
        "۱٫۵، ۲۰، ۳٫۲۵",
        "زمان\n\u200f۱/۵\n۲۰\n۳/۲۵",
        "١٫٥\n٢٠\n٣٫٢٥",
        "1·5 20 3·25",
        ",time\n0,1.5\n1,20\n2,3.25",
        '"","x"\n"1",1.5\n"2",20\n"3",3.25',
        '"x"\n"1" 1.5\n"2" 20\n"3" 3.25',
        "1,1.5\n2,20\n3,3.25",
        "Table 2\nFailure times of 3 fans\n\nstrength\n1.5\n\n20\n3.25\nSource: the test log",
        "Fan report,\n,\nLoad:,80\nunit,time\n,(h)\na,1.5\nb,20\nc,3.25\nTotal,24.75\nMean,8.25",
        "Fan report,\nPage 1,\n1.5\n20\n3.25",
        "| unit | Time (h) |\n|---|---|\n| a | 1.5 |\n| b | 20 |\n| c | 3.25 |",
        "\\hline\n1.5 & 20 & 3.25 \\\\\n\\hline",
        "sep=;\nZeit;Ort\n1,5;Köln, Nord\n20;Ulm\n3,25;Ulm",
        "Zeit;\n1,5;\n20;\n3,25;",
        "Time,duration\n10:00,1.5\n11:00,20\n12:00,3.25",
        "patient id,age,survival days\n17,60,1.5\n4,71,20\n9,55,3.25",
        "name,hours\nAnn,1.5\nBo,20\nMax,3.25",
        'time,remark\n1.5,"two\nlines"\n20,5" bolt\n3.25,',
    ],
)
def test_forms_of_one_complete_sample(read, text):
    assert written(read(text)) == written(parse_times(text, "pasted")) == "1.5 20 3.25"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,event\n5,1\n12,0\n7,1", {}),
        ("time, event\n5, 1.0\n12, 0.0\n7, 1.0", {}),
        ("status\ttime\nTRUE\t5\nFALSE\t12\nTRUE\t7", {}),
        ("time,result\n5,Failed\n12,censored\n7,failed", {}),
        ("time,type\n5,F\n12,S\n7,F", {}),
        ("time,failed\n5,T\n12,F\n7,T", {}),
        ("time,censored\n5,no\n12,yes\n7,no", {}),
        ("time,censored\n5,0\n12,1\n7,0", {"event_value": 0}),
        ("time,cens\n5,1\n12,0\n7,1", {"event_value": "1"}),
        ("time,status\n5,2\n12,1\n7,2", {"event_value": 2}),
        ("time,relapse\n5,yes\n12,no\n7,yes", {"event_value": True}),
        ("time,sex,status\n5,0,1\n12,1,0\n7,1,1", {}),
        ("time,status (1=dead)\n5,1\n12,0\n7,1", {}),
        ("a,b,c\n9.5,5,x\n8,12,y\n3,7,x", {"column": 2, "event_column": "C", "event_value": "X"}),
        ("زمان؛وضعيت\n۵؛خرابی\n۱۲؛سانسور شده\n۷؛خرابی", {}),
        ("5, 12+, 7", {}),
        ("5 12 + 7", {}),
        ("time\n5\n12+\n7", {}),
        ("5 1\n12 0\n7 1", {}),
        ("5,1\n12,0\n7,1", {"separator": "comma"}),
        ("# time event\n5 1\n12 0\n7 1", {}),
        ("  time status\n1    5      1\n2   12      0\n3    7      1", {}),
        ("Failure time   Status\n5   1\n12   0\n7   1", {}),
        ("99,99\ntime,event\n5,1\n12,0\n7,1", {"skip_rows": "1"}),
    ],
)
def test_forms_of_one_censored_sample(read, text, options):
    assert written(read(text, **options)) == "5 12+ 7"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1 2 3\n4 5 6.5\n7", {}, "1 2 3 4 5 6.5 7"),
        ("Table 1: times of 7 fans\n9.1 2 3\n4 5 6.5\n7", {}, "9.1 2 3 4 5 6.5 7"),
        ("time\n9,2,3,8\n4,5,6,7\n7,3", {}, "9 2 3 8 4 5 6 7 7 3"),
        ("1 1 2 3 5 8\n1 9 4 6 7 3", {}, "1 1 2 3 5 8 1 9 4 6 7 3"),
        ("100,200,300", {}, "100 200 300"),
        ("time\n395,805,895,\n880,639,466", {}, "395 805 895 880 639 466"),
        ("Sample 1\n9 3 4\n8 7 5\n6", {}, "9 3 4 8 7 5 6"),
        ("Times to failure, in hours\n9.5,3,4,8\n7,5,6", {}, "9.5 3 4 8 7 5 6"),
        ("150 200 300", {}, "150 200 300"),
        ("1,5, 2,25, 3,1", {}, "1.5 2.25 3.1"),
        ("1,200, 950", {"decimal": "point"}, "1200 950"),
        ("time\n1,234.5\n20", {}, "1234.5 20"),
        ("time\n1.234,5\n20", {}, "1234.5 20"),
        ("time\n1\u00a0234\n950\n870", {}, "1234 950 870"),
        ("time\n1.234\n2.500", {}, "1.234 2.5"),
        ("time;load\n1,234;0,5\n2,500;0,7", {}, "1.234 2.5"),
        ("time\n1.150\n450", {"decimal": "comma"}, "1150 450"),
        ("time\n1/5\n2", {"decimal": "slash"}, "1.5 2"),
        ("A,B\n5,6\n7,8\n,9", {"column": "A"}, "5 7"),
        ("A,B\n5,6\n7,8", {"layout": "values"}, "5 6 7 8"),
        ("time,smoker\n5,0\n7,1", {"event_column": "none"}, "5 7"),
        ("time,sex\n5,0\n7,1", {}, "5 7"),
        ("months,score\n1,80\n2,90\n3,85", {}, "1 2 3"),
        ("Times to failure, in hours\n1,5, 2,25, 3,1, 4,5", {}, "1.5 2.25 3.1 4.5"),
        ("Sample 1\n9 3 4 8", {}, "9 3 4 8"),
        ("5,1\n12,0\n7,1\n8,1\n9,0\n4,1", {}, "5 12+ 7 8 9+ 4"),
    ],
)
def test_grids_and_number_formats(read, text, options, expected):
    assert written(read(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "settled_by"),
    [
        ("time\n1,234\n2,500", "--decimal"),
        ("time\n1.150\n450", "--decimal"),
        ("time;event\n1.150;1\n2.300;0", "--decimal"),
        ("time\n1.5\n2,5", "--decimal"),
        ("5,1\n12,0\n7,1", "--separator"),
        ("1,23\n2,61\n3,87", "--separator"),
        ("12, 15,18, 20, 22", "--separator"),
        ("Time, h\n1,5\n2,7", "--separator"),
        ("1 234\n5 678", "--separator"),
        ("15,20\n38,42\n61,76", "--separator"),
        ("17,88,\n28,92,\n33", "--separator"),
        ("5.5,60\n3.2,71\n8.1,55", "--layout"),
        ("Fan failure times\n1.5 2.5 3.5\n4.5 5.5 6.5", "--layout"),
        ("a,b\n5,6\n7,8", "--column"),
        ("time,n\n5,3\n7,8", "--count-column n"),
        ("time,censored\n5,0\n7,1", "--event-value 0"),
        ("time,cens\n5,0\n7,1", "--event-value 1"),
        ("time,alive\n5,0\n7,1", "--event-value"),
        ("time,event_free\n5,0\n7,1", "--event-value"),
        ("time,status (0=dead)\n5,0\n7,1", "--event-value"),
        ("time is censored\n5 0\n7 1\n9 0", "--event-value"),
        ("time,status\n5,1\n7,2", "--event-value 2"),
        ("time,relapse\n5,0\n7,1", "--event-column"),
        ("time,code\n5,2\n7,1\n9,2", "--event-column"),
        ("time,mark\n5,+\n7,", "--event-column"),
        ("time,event,status\n5,0,1\n7,1,1", "--event-column"),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(read, text, settled_by):
    with pytest.raises(InputError, match=settled_by):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time\n5\n\n0\n7", "row 4: the time '0' is zero"),
        ("time\n5\n−2", "row 3: the time '-2' is negative"),
        ("time\n5\n1e999", "row 3: the time '1e999' is too large"),
        ("time\nabc\n5", "row 2: the time 'abc' is not a number"),
        ("time\n5\nabc\n7", "row 3: the time 'abc'"),
        ("time\n5\n7\nabc", "row 4: the time 'abc'"),
        ("time\n5\n10²", "row 3: the time '10²'"),
        ("time\n5\n1_000", "row 3: the time '1_000'"),
        ("time\n5\n12*", "write 12+"),
        ("NA\n5\n7", "row 1: the time is missing ('NA')"),
        ("1.2x\n5\n7", "row 1: '1.2x' is not a number"),
        ("about 15\n5\n7", "row 1: 'about 15' is not a number"),
        ('time\n5\n""\n7', "row 3: the time is missing"),
        ("unit,time\na,5\nb,\nc,7", "row 3: the time is missing"),
        ("unit,hours\na,NA\nb,5\nc,7", "row 2: the time is missing"),
        ("unit,hours\na,5\nb,oops\nc,7", "row 3: the time 'oops'"),
        ("c(5, NA, 7)", "row 1: the time is missing"),
        ("5.5,6,,7,8", "row 1: the time is missing"),
        ("time,event\n5,1\n7,", "row 3: the event in 'event' is missing"),
        ("time,event\n5,1\n7,0\n8,0\n6,1\n9,11", "row 6: 'event' holds"),
        ("time,event\n5+,1\n7,0", "row 2: the + in '5+'"),
        ("time,event\n5,1\n7,5,1\n8,0", "row 3: '7,5,1' has 3 cells"),
        ("unit,time\na,5\nSubtotal,5\nb,7", "row 3: 'Subtotal'"),
        ('time,remark\n5,"open\n7,x', "row 2: the row cannot be split"),
        ("time <- c(5, 7)\nstatus <- c(1, 0)", "several lists"),
        ("The data are 1.2 3.4\n5 6 7 8 9 3\n4 8", "row 1: the time 'The'"),
        ("time\n", "no numbers"),
        (" \n", "no data"),
    ],
)
def test_bad_input_names_file_row_and_value(read, text, message):
    with pytest.raises(InputError, match=r"data\.csv.*" + re.escape(message)):
        read(text)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"colum": "time"}, "Did you mean 'column'"),
        ({"column": "tiem"}, "Did you mean 'time'"),
        ({"column": 0}, "no column '0'"),
        ({"column": ["time"]}, "one word or number"),
        ({"event_column": "time", "column": 1}, "cannot be both"),
        ({"event_value": "dead"}, "holds only '1', '0'"),
        ({"encoding": "zlib"}, "not a text encoding"),
        ({"layout": "wide"}, "table or values"),
        ({"skip_rows": -1}, "whole number"),
        ({"sheet": 1}, "for xlsx"),
    ],
)
def test_bad_options(read, options, message):
    with pytest.raises(InputError, match=message):
        read("time,event\n5,1\n7,0", **options)


def test_all_that_is_skipped_or_assumed_is_reported(read):
    reading = read("Fan report;;\nunit;time;status\na;1,5;dead\n;;\nb;2;alive\nTotal;3,5;\n")
    assert reading.describe() == "time: n = 2, 1 event, 1 censored"
    assert set(reading.notes) == {
        "Skipped text above the data: row 1 ('Fan report').",
        "Skipped empty rows: row 4.",
        "Skipped summaries and footnotes below the data: row 6 ('Total 3,5').",
        "Covariates: 'unit'.",
        "Read the comma as the decimal mark: '1,5' is 1.5.",
        "Events from 'status': 'dead' is a failure (1), 'alive' is censored (1).",
    }
    assert read("time\n1\n2\n").notes == ()


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(
    units=st.lists(st.tuples(st.integers(1, 10**7), st.booleans()), min_size=3, max_size=15),
    marks=st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (" ", "."), ("|", ",")]
    ),
    labels=st.sampled_from([("0", "1"), ("FALSE", "TRUE"), ("censored", "failed")]),
    digits=st.sampled_from(["0123456789", "۰۱۲۳۴۵۶۷۸۹"]),
    title=st.sampled_from(["", "Table 3\n\n", "# exported\n"]),
    has_index=st.booleans(),
)
def test_round_trip(units, marks, labels, digits, title, has_index):
    separator, decimal = marks
    rows = [["id", "time", "event"]]
    rows += [[str(i), f"{t / 100:.2f}".replace(".", decimal), labels[e]] for i, (t, e) in enumerate(units, 1)]
    text = title + "\r\n".join(separator.join(row if has_index else row[1:]) for row in rows)
    reading = parse_times(text.translate(str.maketrans("0123456789", digits)), "pasted")
    assert reading.times.tolist() == [t / 100 for t, _ in units]
    assert reading.event.tolist() == [e for _, e in units]
