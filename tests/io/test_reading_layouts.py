"""Counts, bounds, entries and the other columns that change what a time means."""

import re

import numpy as np
import pytest
from layouts import random_case, read_with_answers, rows_of
from support import THOROUGH

import lifelaws
from lifelaws.errors import InputError
from lifelaws.io.reading import parse_times


def read(text, **options):
    """Rows may be given with ' / ' between them."""
    return parse_times(text.replace(" / ", "\n"), "data", **options)


def written(reading):
    """Such as '5 12+x3 <4 2-6 9@1': x for a count and @ for an entry."""
    data, rows = reading.data, []
    for lower, upper, count, entry in zip(data.lower, data.upper, data.count, data.entry, strict=True):
        forms = {lower == upper: "{0:g}", upper == np.inf: "{0:g}+", lower == 0: "<{1:g}"}
        row = forms.get(True, "{0:g}-{1:g}").format(lower, upper)
        rows.append(row + (f"x{count:.0f}" if count != 1 else "") + (f"@{entry:g}" if entry else ""))
    return " ".join(rows)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[
            (f"Hours,State / 5,{failed} / 7,{failed} / 12,{survived}", "5 7 12+")
            for failed, survived in map(str.split, ["Failed Unfailed", "Fail Pass", "F R", "Failure RunOut"])
        ],
        *[
            (f"Time,Status,{name} / 5,F,1 / 7,F,1 / 12,S,10", "5 7 12+x10")
            for name in (
                "Count",
                "Number of Units",
                "Weight",
                "Number",
                "Units",
                "qty",
                "Freq",
                "# items",
                "数量",
            )
        ],
        ("Hours\tEvent\tCount / 50.000\tFail\t2.000 / 70.000\tCensored\t1.000", "50x2 70+"),
        ('time,event,count / 5,1,300 / 7,0,"1,200" / 9,1,0', "5x300 7+x1200"),
        ("Hours,Count,Total,% / 10,3,3,10 / 20,7,10,23 / 30,20,30,67", "10x3 20x7 30x20"),
        ("time,event,count / 5,1,1 / 7,0,1000000000", "5 7+x1000000000"),
        ("time,event,count / 5,1,1 / 7,1,2 / 9,0,3", "5 7x2 9+x3"),
        ("event time,censor code,number of events / 5,F,2 / 7,C,3 / 9,F,1", "5x2 7+x3 9"),
        ("\tMiles\tMode\t\tEvent / \t50\tM1\t\tFailure / \t70\tCensored\tCensored", "50 70+"),
        ("time / <0.5 / 3 / >500 / ≤ 2 / >= 7", "<0.5 3 500+ <2 7+"),
        ("<0.5, 3, > 500, 12+", "<0.5 3 500+ 12+"),
        ("<0,5 / 3,25 / 7", "<0.5 3.25 7"),
        ("raw,conc,Censored / <0.5,0.5,TRUE / 0.7,0.7,FALSE / 0.9,0.9,FALSE", "<0.5 0.7 0.9"),
        ("remark,conc / <,0.5 / ,0.7 / ,0.9", "<0.5 0.7 0.9"),
        ("time,event,left_censored / 5,1,1 / 7,1,0 / 9,0,0", "<5 7 9+"),
        ("conc,nondetect / 0.5,yes / 0.7,no", "<0.5 0.7"),
        ("Hours,Status,Count / 4,Left,2 / 4,Right,30 / 10,Left,5", "<4x2 4+x30 <10x5"),
        ("x,c / 5,0 / 7,1 / 9,-1", "5 7+ <9"),
        ("time,smoker / 5,0 / 7+,1", "5 7+"),
        ("Start,End,Frequency / *,10,2 / 10,20,3 / 20,20,1 / 20,*,9", "<10x2 10-20x3 20 20+x9"),
        ("Start Time,End Time,Count / ,10,2 / 10,20,3 / 20,,9", "<10x2 10-20x3 20+x9"),
        ("Start Time,End Time,Count / 0,10,2 / 10,20,3 / 20,.,9", "<10x2 10-20x3 20+x9"),
        ("right,left / 10,NA / 20,10 / NA,20", "<10 10-20 20+"),
        ("lower_bound,upper_bound,observed / 0,10,0 / 15,15,1 / 10,20,0 / 20,inf,0", "<10 15 10-20 20+"),
        ("L;R;cens / 1,5;10;1 / 20;;0", "1.5-10 20+"),
        ("Untergrenze\tObergrenze / \t10 / 10\t20 / 20\t", "<10 10-20 20+"),
        ("xl,xr,c,n / 5,5,0,1 / 7,7,1,1 / 9,9,-1,1 / 10,20,2,1", "5 7+ <9 10-20"),
        ("Lower,Upper,Status / 0,6,Left / 6,12,Interval / 12,12,Right", "<6 6-12 12+"),
        (
            "Number in State,Last Inspected,State F or S,State End Time / 2,0,F,6 / 1,6,F,9 / 4,6,S,9",
            "<6x2 6-9 9+x4",
        ),
        ("entry,time,event / 2,5,1 / ,7,0 / 0,9,1", "5@2 7+ 9"),
        ("event,age at exit,age at entry / 1,75,62 / 0,80,71", "75@62 80+@71"),
        ("id,start,stop,event / 1,0,5,1 / 2,3,7,0", "5 7+@3"),
        ("entry,lower,upper,count / 2,,5,3 / 1,4,,1", "2-5x3@2 4+@1"),
        ("lower,upper,count / 2,5,3 / 4,,1", "2-5x3 4+"),
        ("failures,right censored / 37,200 / 67,200 / ,300", "37 67 200+ 200+ 300+"),
        ("failures,right censored / ,37 / ,67", "37+ 67+"),
        ("failures,right censored / 37, / 67,", "37 67"),
        ("Suspension times,Failure times / 200,37 / ,67", "37 67 200+"),
        (
            "failures,number of failures,right censored,number of right censored / 37,2,200,5 / 67,1,,",
            "37x2 67 200+x5",
        ),
    ],
)
def test_usual_layouts_need_no_option(text, expected):
    assert written(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Time,Status,n / 5,F,1 / 7,S,10", {"count_column": "n"}, "5 7+x10"),
        ("Time,Status,n / 5,F,1 / 7,S,10", {"count_column": "none"}, "5 7+"),
        ("Hours,Failures / 100,3 / 200,7", {"count_column": "Failures"}, "100x3 200x7"),
        ("days,fail / 186,5 / 606,16 / 902,12", {"count_column": "fail"}, "186x5 606x16 902x12"),
        ("Month,Failures / 1,3 / 2,7 / 3,2", {"count_column": "Failures"}, "1x3 2x7 3x2"),
        ("time,idadi / 10,23 / 20,48 / 30,80 / 40,63", {"count_column": "idadi"}, "10x23 20x48 30x80 40x63"),
        ("time,time2,event / 2,5,1 / 3,7,0", {"entry_column": "time", "column": "time2"}, "5@2 7+@3"),
        (
            "time1,time2,status / 5,1,1 / 7,1,0 / 9,1,2 / 10,20,3",
            {"lower_column": "time1", "upper_column": "time2"},
            "5 7+ <9 10-20",
        ),
        (
            "time,time2,event / 5,NA,1 / 7,NA,0 / 9,NA,2 / 10,20,3",
            {"lower_column": "time", "upper_column": "time2"},
            "5 7+ <9 10-20",
        ),
        (
            "W,T,D / 4.5,7.5,0 / 0,3.2,1 / 1.5,6,1",
            {"entry_column": "W", "column": "T", "event_column": "D"},
            "7.5+@4.5 3.2 6@1.5",
        ),
        ("x,c / 5,0 / 7,1", {"event_value": 0}, "5 7+"),
        (
            "time,tila / 5,rikki / 7,rikki / 9,ehjä",
            {"event_column": "tila", "event_value": "rikki"},
            "5 7 9+",
        ),
        ("time,status / 5,A / 7,B / 9,Censored", {"event_value": "A, B"}, "5 7 9+"),
        ("time,status / 5,1 / 7,2 / 9,0", {"event_value": "1,2"}, "5 7 9+"),
        ("time,mark / 5, / 7, / 9,*", {"event_column": "mark", "event_value": "blank"}, "5 7 9+"),
        ("Inspection time,Failed / 10,yes / 20,no", {"left_value": "yes"}, "<10 20+"),
        ("conc,flag / 5,1 / 7,0", {"event_column": "flag", "left_value": 1, "event_value": 0}, "<5 7"),
        ("time,flag / 5,1 / 7,0", {"event_column": "flag", "left_value": 1, "event_value": "none"}, "<5 7+"),
        ("conc,cens / 5,1 / 7,0", {"left_value": 1}, "<5 7"),
        (
            "rikki,ehjä / 37,200 / 67,250 / ,300",
            {"column": "rikki", "suspension_column": "ehjä"},
            "37 67 200+ 250+ 300+",
        ),
        (
            "0 10 3 / 10 20 5 / 20 30 2",
            {"lower_column": 1, "upper_column": 2, "count_column": 3},
            "<10x3 10-20x5 20-30x2",
        ),
        (
            "10,20 / 20,30 / 30,40",
            {"separator": "comma", "lower_column": 1, "upper_column": 2},
            "10-20 20-30 30-40",
        ),
        (
            "100,3 / 200,7 / 300,12",
            {"separator": "comma", "column": 1, "count_column": 2},
            "100x3 200x7 300x12",
        ),
    ],
)
def test_a_question_names_an_option_that_reads_the_file(text, options, expected):
    with pytest.raises(InputError) as question:
        read(text)
    assert any(f"`{name}" in str(question.value) for name in options), str(question.value)
    assert written(read(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "options", "asked"),
    [
        ("x,n / 40.8,10 / 42.1,23", {"column": "x"}, "--count-column n"),
        ("x,n / 40.8,10 / 42.1,23", {"column": "x", "event_column": "none"}, "--count-column n"),
        ("time,time2,event / 2,5,1 / 3,7,0", {"column": "time2"}, "--entry-column time"),
        (
            "time,time2,event / 2,5,1 / 3,7,0",
            {"column": "time", "count_column": "none"},
            "--entry-column time",
        ),
        (
            "chini,juu / 0,10 / 10,20 / 20,30",
            {"column": "juu", "entry_column": "none"},
            "--lower-column chini",
        ),
        ("rikki,ehjä / 37,200 / 67,250 / ,300", {"column": "rikki"}, "--suspension-column ehjä"),
        ("time,tila,count / 5,a,2 / 7,a,1 / 9,b,4", {"count_column": "count"}, "--event-column tila"),
        ("x,c / 5,0 / 7,1", {"event_column": "c"}, "--event-value 0"),
        ("conc,flag / 5,1 / 7,0", {"event_column": "flag", "left_value": 1}, "--event-value none"),
        ("cycles,event,frequency / 5,1,20 / 7,0,20 / 8,1,20 / 9,1,35", {}, "--count-column none"),
        ("time,code / 5,0 / 7,1 / 9,-1", {"event_column": "code", "event_value": 0}, "--left-value=-1"),
        ("time,event,side / 5,1,exact / 7,0,left censored", {"event_column": "event"}, "--event-column side"),
        ("age at entry,time,event / 60,500,1 / 71,700,0", {}, "--entry-column 1"),
        ("start,end,event / 2001,2010,1 / 2003,2012,0", {}, "--column"),
    ],
)
def test_one_answer_silences_no_other_question(text, options, asked):
    with pytest.raises(InputError, match=asked):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,n.risk,n.event / 9,11,1 / 13,10,1 / 18,8,1", "life table"),
        ("aika,jäljellä,kuolleet / 9,11,1 / 13,10,1 / 18,8,1 / 23,7,2", "life table"),
        ("time,deaths,censored / 10,5,2 / 20,3,0 / 30,7,4", "life table"),
        ("lower,upper,deaths,withdrawn / 0,10,5,2 / 10,20,3,6 / 20,30,7,4", "life table"),
        ("hours,inspected,failed / 4,39,0 / 10,53,4 / 14,33,2 / 18,73,7", "life table"),
        ("unit,installed,failed / 1,2021-03-02,2022-01-15 / 2,2021-05-20,", "Turn the dates into durations"),
        ("alku;loppu;hinta / 02.03.2021;15.01.2022;450 / 20.05.2021;;520", "Turn the dates into durations"),
        ("start date,end date / 44197,44300 / 44210,44500", "Turn the dates into durations"),
        ("start,end / 2020-01-01,2020-02-01 / 2020-01-01,", "Turn the dates into durations"),
        ("Hours,Survivors / 100,30 / 200,17 / 300,5", "life table"),
        ("time,survival / 9,0.909 / 13,0.818 / 18,0.716 / 23,0.614", "life table"),
        ("failures,right censored,left censored / 37,200,5 / 67,300,", "<12 for a left-censored"),
        ("class,failures / 0-100,3 / 100-200,7", "two columns, headed lower and upper"),
        ("x,tl,tr / 5,2.5,9 / 7,0,12", "right truncation"),
        ("time,count / 5,2 / 7,0.5", "whole number"),
        ("time,count / 5,2 / 7,", "row 3: the count is missing"),
        ("time,count / 5,2 / 7,-1 / 9,3", "whole number"),
        ("entry,time / 2,5 / 7,7", "row 3: '7' in 'entry' is not before the unit's failure"),
        ("lower,upper / 1,5 / 2,6 / 3,7 / 4,8 / 9,6", "row 6: '9' in 'lower' exceeds 'upper'"),
        ("lower,upper / 1,5 / NA,NA / 3,7", "row 3: 'NA' in 'lower' leaves the lifetime with no bound"),
        ("lower,upper / 1,5 / 2,#REF! / 3,7", "row 3: the time is missing"),
        ("lower,upper,state / 1,5,F / 2,,F / 3,,S", "row 3: the empty cell in 'upper' means"),
        ("time,event / >5,1 / 7,0", "row 2: the > in '>5'"),
        ("time / <5+ / 7", "row 2: the time '<5+'"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


@pytest.mark.parametrize("has_events", [True, False])
@pytest.mark.parametrize(
    "headers",
    ["age,sex,treatment", "Alter,Geschlecht,Behandlung", "年龄,性别,治疗", "weight,sex,Temperature (C)"],
)
def test_covariates_raise_no_question(headers, has_events):
    rng = np.random.default_rng(1)
    times = rng.integers(100, 2000, 30)
    columns = [times, rng.integers(40, 90, 30), rng.integers(1, 3, 30), rng.integers(1, 4, 30)]
    if has_events:
        headers, columns = f"{headers},status", [*columns, rng.integers(0, 2, 30)]
    rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
    reading = read("\n".join([f"time,{headers}", *rows]))
    assert reading.times.tolist() == times.tolist()
    assert reading.data.n == 30
    assert not reading.data.entry.any()


@pytest.mark.parametrize(
    ("header", "usual", "rare", "units", "failures"),
    [("State", "S", "F", 3000, 1), ("count", "1", "500", 3499, 3499), ("", "0", "1", 3000, 1)],
)
def test_one_row_among_thousands_is_seen(header, usual, rare, units, failures):
    lines = [f"{5 * i + 2.5},{rare if i == 1501 else usual}" for i in range(3000)]
    data = read("\n".join([f"Hours,{header}" if header else "", *lines])).data
    assert (data.n, data.count[data.exact].sum()) == (units, failures)


def test_the_description_counts_units_of_each_kind():
    reading = read("entry,lower,upper,count / 0,,5,2 / 0,4,,30 / 2,3,3,1 / 0,2,6,4")
    assert reading.describe() == (
        "lower to upper: n = 37 units in 4 rows, 1 event at a known time, 2 left-censored, "
        "4 interval-censored, 30 right-censored; 1 entered late"
    )


def test_random_layouts_give_the_same_data_or_a_question_that_leads_to_them():
    seeds = range(10_000 if THOROUGH else 400)
    unasked = 0
    for case in map(random_case, seeds):
        data, options = read_with_answers(case)
        assert rows_of(data) == rows_of(case.data), case.text
        unasked += not options
    assert unasked > len(seeds) / 4


@pytest.mark.parametrize("flags", [False, True])
def test_a_question_about_whole_numbers_offers_them_as_counts(tmp_path, flags):
    rows = zip([212.5, 340.1, 371.9, 502.3, 688.0, 930.4], [31, 58, 44, 27, 52, 39], strict=True)
    lines = [f"{time},{count}" + (",1" if flags else "") for time, count in rows]
    (tmp_path / "a.csv").write_text("\n".join(["time,kpl,event" if flags else "time,kpl", *lines]))
    with pytest.raises(lifelaws.InputError, match="count_column: kpl"):
        lifelaws.read(tmp_path / "a.csv")
    assert lifelaws.read(tmp_path / "a.csv", count_column="kpl").n == 251
