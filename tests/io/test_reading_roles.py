"""Covariates, the one question, and the layouts and rows that need an option."""

import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest
import yaml
from layouts import answered, random_case, read_with_answers, rows_of

from lifelaws import Data, InputError
from lifelaws.cli import main
from lifelaws.io.reading import parse_times
from lifelaws.io.reading.question import Question
from lifelaws.pipeline.config.data import Dataset

_RNG = np.random.default_rng(7)
TIMES = np.sort(np.round(50 * _RNG.weibull(1.3, 40) + 2, 1))
FAILED, FLAG = _RNG.integers(0, 2, (2, 40))
AGE, PACKS = _RNG.integers(40, 80, 40), _RNG.integers(5, 60, 40)
ENTRY = np.round(TIMES * _RNG.uniform(0.2, 0.9, 40), 1) * (_RNG.random(40) < 0.6)
COUNT = np.where(FAILED, 1, _RNG.choice([1, 1, 7, 30], 40))
REMOVED = _RNG.choice([0, 0, 0, 0, 2, 5], 40)
PLAIN = Data(TIMES, FAILED)


def table(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


def read(text, **options):
    return parse_times(text.replace(" / ", "\n"), "data", **options).data


def asked(text, **options):
    with pytest.raises(Question) as question:
        read(text, **options)
    return question.value


def same_units(first, second):
    names = ("lower", "upper", "count", "entry")
    return all(np.array_equal(getattr(first, name), getattr(second, name)) for name in names)


def test_other_columns_are_kept_as_covariates_of_their_own_kinds():
    rows = [
        "id;time;status;dose;arm;smoker;nodes",
        "1;5;1;1,5;none;TRUE;30",
        "2;7;0;NA;B;FALSE;0",
        "3;12;1;2;;;8",
    ]
    expected = {"dose": [1.5, None, 2], "arm": ["none", "B", None], "smoker": [True, False, None]}
    expected["nodes"] = [30, 0, 8]
    assert read("\n".join(rows)) == Data([5, 7, 12], [1, 0, 1], covariates=expected)
    for given, kept in (("all", ["id", *expected]), (["nodes", "arm"],) * 2, ("arm, 4", ["arm", "dose"])):
        assert list(read("\n".join(rows), covariates=given).covariates) == kept
    assert read("\n".join(rows), covariates="none") == Data([5, 7, 12], [1, 0, 1])
    assert read("time,status,dose / 5,1,<2 / 7,0,3").covariates["dose"].tolist() == ["<2", "3"]


@pytest.mark.parametrize("names", ["time status", "T E", "t status", "survival_days event_observed"])
def test_plain_names_are_read_beside_ordinary_covariates(names):
    time, event = names.split()
    others = {"fin": FLAG, "smoking_status": FLAG[::-1], "sbp": AGE + 70, "logWBC": np.log(PACKS), "x": PACKS}
    others["eye"] = np.where(FLAG, "left", "right")
    data = read(table(**{time: TIMES, event: FAILED}, **others))
    assert data == Data(TIMES, FAILED, covariates=read(table(time=TIMES, status=FAILED, **others)).covariates)
    assert list(data.covariates) == list(others)


@pytest.mark.parametrize(
    ("columns", "answers"),
    [
        ({"time": TIMES, "relapse": FAILED, "smoking_status": FLAG}, {"event_column": "relapse"}),
        ({"time": TIMES, "OS_STATUS": FAILED, "NEW_TUMOR_EVENT": FLAG}, {"event_column": "OS_STATUS"}),
        ({"ttr": TIMES, "status": FAILED, "yearsSmoking": PACKS}, {"column": "ttr"}),
        ({"years_smoked": PACKS, "age": TIMES, "died": FAILED}, {"column": "age"}),
        (
            {"week": TIMES, "arrest": FAILED, "fin": FLAG, "age": AGE},
            {"column": "week", "event_column": "arrest"},
        ),
    ],
)
def test_a_word_inside_a_header_wins_no_role_from_a_rival(columns, answers):
    text = table(**columns)
    assert same_units(read(text, **answered(asked(text), answers | {"event_value": 1})), PLAIN)


@pytest.mark.parametrize("header", ["W", "kuingia", "level", "size"])
@pytest.mark.parametrize(
    ("values", "role", "expected"),
    [
        (ENTRY, "entry_column", Data(TIMES, FAILED, entry=ENTRY)),
        (COUNT, "count_column", Data(TIMES, FAILED, count=COUNT)),
        (REMOVED, "removals_column", Data.progressive(TIMES, REMOVED)),
    ],
)
def test_values_that_behave_like_a_role_are_asked_about_under_any_header(header, values, role, expected):
    events = {} if role == "removals_column" else {"event": FAILED}
    text = table(time=TIMES, **events, sex=FLAG, **{header: values})
    question = asked(text)
    assert same_units(read(text, **answered(question, {role: header})), expected)
    assert header in read(text, **answered(question, {})).covariates
    assert any(
        header in note and "as asked" in note for note in parse_times(text, "d", covariates="all").notes
    )


@pytest.mark.parametrize("limits", [np.full(40, 200), np.ceil(TIMES + PACKS), (TIMES.max() - TIMES) * 0.99])
def test_right_truncation_is_asked_about_and_refused_by_name(limits):
    text = table(hours=TIMES, cutoff=limits)
    with pytest.raises(InputError, match="'cutoff' gives limits of right truncation"):
        read(text, **answered(asked(text), {"column": "hours", "right_truncation_column": "cutoff"}))


def test_right_truncation_is_offered_where_every_event_is_a_failure():
    text = table(time=TIMES, status=1, z=np.ceil(TIMES + PACKS))
    assert "right_truncation_column" in asked(text).options


@pytest.mark.parametrize("header", ["pfs_status", "adverse_event"])
def test_a_lone_flag_with_an_unknown_qualifier_is_the_event_as_it_was_and_a_note_says_so(header):
    text = table(time=TIMES, **{header: FAILED})
    for found in (parse_times(text, "data"), parse_times(text, "data", covariates="all")):
        assert found.data == PLAIN and any("set event_column to none" in note for note in found.notes)
    assert same_units(read(text, event_column="none", covariates="all"), Data(TIMES))


@pytest.mark.parametrize(
    "names",
    ["time vital_status", "time event_flag", "time has_failed", "OS_MONTHS OS_STATUS", "time unit_status"],
)
def test_a_lone_flag_about_the_lifetime_is_its_event(names):
    assert read(table(**dict(zip(names.split(), (TIMES, FAILED), strict=True)))) == PLAIN


@pytest.mark.parametrize("names", ["T E", "t status", "hours dead"])
def test_plain_names_in_the_usual_order_win_against_a_later_word(names):
    time, event = names.split()
    assert same_units(read(table(**{time: TIMES, event: FAILED}, years_smoked=PACKS)), PLAIN)
    assert "column" in asked(table(operating_hours=PACKS, **{time: TIMES, event: FAILED})).options


@pytest.mark.parametrize("header", ["y", "week"])
def test_a_unit_for_a_header_is_a_rival_for_the_times(header):
    text = table(status=FAILED, yearsSmoking=PACKS, **{header: TIMES})
    assert header in asked(text).blanks[0].answers


@pytest.mark.parametrize("removals", [np.ones(40, int), np.full(40, 2), FLAG, PACKS % 5])
def test_any_scheme_of_removals_is_offered(removals):
    text = table(i=np.arange(1, 41), time=TIMES, z=removals)
    assert read(text, **answered(asked(text), {"removals_column": "z"})).n == 40 + removals.sum()
    assert read(table(time=TIMES[::-1], batch=removals)).n == 40


def test_a_hybrid_scheme_is_offered_and_named():
    text = table(time=TIMES, event=[1] * 39 + [0], z=[*REMOVED[:-1], 6])
    reading = parse_times(text, "d", **answered(asked(text), {"removals_column": "z", "group_size": 2}))
    assert reading.data == Data.progressive(TIMES[:-1], REMOVED[:-1], 2, end_time=TIMES[-1], survivors=6)
    assert reading.describe().endswith("progressive hybrid, in groups of 2")


def test_a_share_that_rises_with_time_may_be_of_units_inspected_once():
    columns = {"time": [700, 1200, 1600, 2400, 2700, 3500], "m": [55, 68, 34, 41, 29, 60]}
    text = table(**columns, y=[3, 11, 8, 15, 14, 41])
    assert read(text, **answered(asked(text), {"count_column": "m", "failed_column": "y"})).n == 287
    assert read(table(**columns, y=[41, 15, 30, 11, 14, 33])).n == 6


def test_an_infinite_time_is_a_bound_and_is_never_skipped():
    text = "start,stop,years_smoked / 2,5,10 / 3,3,31 / 6,inf,22"
    assert same_units(read(text), Data(lower=[2, 3, 6], upper=[5, 3, np.inf]))
    text = "tstart,tstop,status / 2,5,1 / 3,4,1 / 6,inf,0"
    assert read(text, **answered(asked(text), {"lower_column": "tstart"})).interval_censored.sum() == 2
    for text in ("time / 5 / inf / 7", "c(5, Inf, 7)"):
        with pytest.raises(InputError, match="If it is an open bound"):
            read(text, missing="skip")


@pytest.mark.parametrize("seed", [5553, 5972])
def test_layouts_whose_advice_once_failed(seed):
    """A label that is also a header, and bounds that never share a row."""
    case = random_case(seed)
    assert rows_of(read_with_answers(case)[0]) == rows_of(case.data)


def test_weights_that_reach_down_to_one_may_be_counts():
    text = "time,event,Weight / 5,1,1 / 9,0,9 / 12,1,6 / 13,1,6 / 19,0,9 / 30,1,1"
    assert read(text, **answered(asked(text), {"count_column": "Weight"})).n == 32


def test_a_longer_header_with_unknown_labels_may_be_no_event_column():
    text = table(time=TIMES, marital_status=np.where(FLAG, "married", "single"))
    assert same_units(read(text, **answered(asked(text), {})), Data(TIMES))


def test_the_one_question_holds_every_open_point():
    times = [*map(str, TIMES[:-1]), "NA"]
    text = table(W=ENTRY, ttr=times, code=np.where(FLAG, FAILED, -1), yearsSmoking=PACKS)
    answers = {"column": "ttr", "entry_column": "W", "event_column": "code", "event_value": 1}
    data = read(text, **answered(asked(text), answers | {"missing": "skip"}))
    assert same_units(data, Data(TIMES[:-1], (FAILED & FLAG)[:-1], entry=ENTRY[:-1]))
    text = "time,status / 5,2 / NA,1 / 7,NA / 8,1 / 9,-1"
    answers = {"event_value": 2, "left_value": -1, "missing": "skip"}
    assert read(text, **answered(asked(text), answers)) == Data(lower=[5, 8, 0], upper=[5, np.inf, 9])


def test_the_lines_to_paste_work_once_answered_and_stop_if_not(tmp_path, capsys):
    path = tmp_path / "d.csv"
    path.write_text(table(**{"Time (h)": TIMES, "no": FAILED, "$(x); y": FLAG}))
    question = asked(path.read_text(), separator="comma")
    lines = re.search(r"config: (.*)  command line:(.*)  Python: (.*)", str(question), re.DOTALL).groups()
    config, flags, keywords = (
        re.sub(r"(event_value\W+|event-value )CHOOSE", r"\g<1>1", one) for one in lines
    )
    config, flags, keywords = (one.replace("CHOOSE", "2") for one in (config, flags, keywords))
    keys = Dataset(file="d.csv", **yaml.safe_load(re.sub(r"(?m)^ +", "", config)))
    assert same_units(read(path.read_text(), **keys.model_dump(exclude_none=True, exclude={"file"})), PLAIN)
    assert same_units(read(path.read_text(), **eval(f"dict({keywords})")), PLAIN)
    assert main(["fit", str(path), "-m", "exponential", *shlex.split(flags)]) == 0
    assert f"{FAILED.sum()} events" in capsys.readouterr().out
    with pytest.raises(InputError, match="still says CHOOSE"):
        read(path.read_text(), **question.options)


def test_covariates_all_ends_questions_but_drops_no_plain_event():
    text = table(time=TIMES, status=FAILED, count=COUNT, W=ENTRY)
    assert same_units(read(text, covariates="all"), Data(TIMES, FAILED, count=COUNT))
    spelled_out = read(text, column="time", event_column="status", covariates="all")
    assert same_units(spelled_out, PLAIN) and list(spelled_out.covariates) == ["count", "W"]


@pytest.mark.parametrize(
    ("columns", "name", "value"),
    [
        ({"time": TIMES, "status": FAILED + 1, "W": ENTRY}, "event_value", 2),
        ({"ttr": TIMES, "status": FAILED, "yearsSmoking": PACKS}, "column", "ttr"),
    ],
)
def test_what_covariates_all_cannot_settle_is_an_error_that_names_the_option(columns, name, value):
    with pytest.raises(InputError, match=f"does not settle `{name}` \\(\\S+\\)\\.") as error:
        read(table(**columns), covariates="all")
    assert not isinstance(error.value, Question)
    assert same_units(read(table(**columns), covariates="all", **{name: value}), PLAIN)


def checks(text, **options):
    return [note for note in parse_times(text, "d", **options).notes if note.startswith("Check")]


@pytest.mark.parametrize(
    ("columns", "name"),
    [
        ({"time": TIMES, "status": FAILED, "z": PACKS + 100}, "count_column"),
        ({"time": TIMES + 100, "status": FAILED, "z": PACKS / 3}, "entry_column"),
        ({"time": TIMES, "z": TIMES.max() * 2 + PACKS / 3}, "right_truncation_column"),
        ({"time": TIMES[::-1], "z": REMOVED, "age": AGE}, "removals_column"),
    ],
)
def test_a_role_that_values_leave_possible_is_noted_and_offered_in_any_question(columns, name):
    assert any("'z'" in note and f"`{name}: z`" in note for note in checks(table(**columns)))
    assert not any(name in note for note in checks(table(**columns), **{name: "none"}))
    assert name in asked(table(**columns).replace("time", "y", 1)).options


def test_ones_under_a_name_for_weights_may_be_removals():
    assert "`removals_column: W`" in checks(table(time=[2.5, 2.5, 4, 7], W=1))[0]


def test_ordinary_covariates_bring_no_note():
    others = {"age": AGE, "sex": FLAG, "stage": PACKS % 4 + 1, "albumin": AGE / 17}
    assert not checks(table(time=TIMES * 30, status=FAILED, **others))


def test_a_covariate_s_name_turns_the_question_into_a_note_but_not_into_silence():
    ages = np.round(TIMES.min() + AGE / 2, 1)
    assert "entry_column" in asked(table(time=TIMES + 45, status=FAILED, z=ages)).options
    assert "`entry_column: dose`" in checks(table(time=TIMES + 45, status=FAILED, dose=ages))[0]


def test_crowded_times_without_a_tie_are_those_of_counted_rows():
    rng = np.random.default_rng(1)
    units = pd.DataFrame({"time": np.sort(np.ceil(60 * rng.weibull(1.3, 150))), "status": 1})
    units.loc[::3, "status"] = 0
    units["z"] = rng.integers(20, 90, 150)
    assert read(units.to_csv(index=False)).n == 150
    text = units.drop_duplicates(["time", "status"]).to_csv(index=False)
    assert "z" in next(blank.answers for blank in asked(text).blanks if blank.name == "count_column")


def test_counts_under_a_header_that_may_number_rows_are_asked_about():
    assert "count_column" in asked(table(time=TIMES, status=FAILED, num=COUNT)).options
    assert not checks(table(num=np.arange(1, 41), time=TIMES, status=FAILED))


@pytest.mark.parametrize(
    ("text", "answers", "expected"),
    [
        ("100,3 / 250,12 / 310,1", {"decimal": "comma"}, Data([100.3, 250.12, 310.1])),
        (
            "100,3 / 250,12 / 310,1",
            {"separator": "comma", "column": 1, "count_column": 2},
            Data([100, 250, 310], count=[3, 12, 1]),
        ),
        ("Run-outs,Failures / 32,33 / 3,15", {"suspension_column": 1}, Data([33, 15, 32, 3], [1, 1, 0, 0])),
        ("failures,censored / 7,20 / 9,20", {"suspension_column": 2}, Data([7, 9, 20, 20], [1, 1, 0, 0])),
        ("time,cens / 7,10 / 9,20", {"event_column": 2, "event_value": 10}, Data([7, 9], [1, 0])),
        ("time,dead,z / 7,1,0 / 9,0,5 / 20,1,8", {"count_column": "z"}, Data([9, 20], [0, 1], [5, 8])),
        ("1 234 / 5 678", {"separator": "none"}, Data([1234, 5678])),
        ("time;cens / 1.150;1 / 450;0", {"decimal": "comma", "event_value": 0}, Data([1150, 450], [0, 1])),
        ("time;event / 1.150;x / 450;", {"decimal": "point", "event_value": "x"}, Data([1.15, 450], [1, 0])),
        ("hours,censored / 5,20 / 9,31 / 12,40 / 15,44", {"entry_column": "none"}, Data([5, 9, 12, 15])),
        ("born,seen,y,relapse / 2001-02-03,2009-02-03,8,1 / 2004-01-09,2009-01-09,5,0",
         {"column": "y", "event_column": "relapse", "event_value": 1}, Data([8, 5], [1, 0])),
    ],
)  # fmt: skip
def test_marks_and_roles_are_settled_in_one_round(text, answers, expected):
    assert same_units(read(text, **answered(asked(text), answers)), expected)


def test_each_way_shows_what_it_reads():
    text = str(asked("time / 1,234 / 2,500"))
    assert "First times: 1.234, 2.5." in text and "First times: 1234, 2500." in text


def test_a_longer_header_stays_open_in_a_question_with_another_cause():
    text = table(time=TIMES, smoking_status=FLAG, W=ENTRY)
    assert same_units(read(text, **answered(asked(text), {"entry_column": "W"})), Data(TIMES, entry=ENTRY))
    text = table(y=TIMES, smoking_status=FLAG, z=np.ceil(TIMES + PACKS))
    assert "right_truncation_column" in asked(text).options


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("time,event,age / 0,0,50 / 5,1,60", {}, Data([5], covariates={"age": [60]})),
        ("0+, 5, 7+", {}, Data([5, 7], [1, 0])),
        ("lower,upper / 0,inf / 2,5 / 3,", {}, Data(lower=[2, 3], upper=[5, np.inf])),
        ("start,stop / 2,5 / 3,3 / 6,inf", {}, Data(lower=[2, 3, 6], upper=[5, 3, np.inf])),
        (
            "time,event,count / 5,1,2 / NA,1,1 / 6,,1 / 7,0, / 8,0,3",
            {"missing": "skip"},
            Data([5, 8], [1, 0], [2, 3]),
        ),
        ("c(5, NA, 7)", {"missing": "skip"}, Data([5, 7])),
        ("time,age / 5,NA / 7,60", {"missing": "skip"}, Data([5, 7], covariates={"age": [None, 60]})),
        (
            "time,age / 5,NA / 7,60",
            {"missing": "skip", "covariates": "age"},
            Data([7], covariates={"age": [60]}),
        ),
        (
            "time,mode / 5,wear / 6,None / 7,NA",
            {"event_column": "mode", "event_value": "wear", "missing": "skip"},
            Data([5, 6], [1, 0]),
        ),
        ("time,failed / 4,no / 9,yes", {"layout": "inspected"}, Data(lower=[4, 0], upper=[np.inf, 9])),
        ("i,x,R / 1,9,1 / 2,4,2", {"column": "x", "removals_column": "R"}, Data.progressive([4, 9], [2, 1])),
        ("4, 9", {"group_size": 3}, Data.progressive([4, 9], [0, 0], 3)),
        (
            "time,event,R / 4,1,2 / 9,1,0 / 10,0,6",
            {"removals_column": "R", "group_size": 2},
            Data.progressive([4, 9], [2, 0], 2, end_time=10, survivors=6),
        ),
        (
            "  educ  years  died\n  12-15 years  4.5  Yes\n  none  8.2  No",
            {},
            Data([4.5, 8.2], [1, 0], covariates={"educ": ["12-15 years", "none"]}),
        ),
        ("time status sex\n4 5 1 m\n9 7 0 f", {"covariates": "none"}, Data([5, 7], [1, 0])),
    ],
)
def test_ordinary_rows_and_layouts(text, options, expected):
    assert read(text, **options) == expected


def test_rows_left_out_are_counted():
    notes = parse_times("time,event\n0,0\n5,1\nNA,1\n6,NA", "d", missing="skip").notes
    assert any(note.startswith("Skipped incomplete rows (2): rows 4") for note in notes)
    assert "Left out units censored at 0, which add nothing to a fit (1)." in notes


def test_units_inspected_once_are_left_or_right_censored():
    text = "hours,seen,cracked / 4,39,0 / 10,53,4 / 14,33,2 / 20,7,7"
    answers = {"column": "hours", "count_column": "seen", "failed_column": "cracked"}
    lower, upper = [4, 0, 10, 0, 14, 0], [np.inf, 10, np.inf, 14, np.inf, 20]
    expected = Data(lower=lower, upper=upper, count=[39, 4, 49, 2, 31, 7])
    assert read(text, **answered(asked(text), answers)) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time,event / 0,1 / 5,1", {}, "row 2: the time '0' is zero"),
        ("time,event / 0,0", {}, "every unit is censored at 0"),
        ("time,event / NA,1 / 5,NA", {"missing": "skip"}, "every row is incomplete"),
        ("time,R / 4,1.5 / 5,0", {"removals_column": "R"}, "row 2: '1.5' in 'R' is not a whole number"),
        ("time,event,R / 4,0,1 / 5,1,0", {"removals_column": "R"}, "Only the last may be censored"),
        ("time,a,b / 4,3,5", {"count_column": "a", "failed_column": "b"}, "more than the number inspected"),
        ("time,a / 4,3", {"column": "time", "covariates": ["time"]}, "cannot be both"),
        ("time / 4", {"group_size": 0}, "1 or more"),
    ],
)
def test_faults_are_named(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_is_asked_for_the_way_and_then_for_its_blanks(tmp_path, monkeypatch, capsys):
    (tmp_path / "d.csv").write_text("Time, h\n15,1\n27,0\n39,1\n44,1")
    monkeypatch.setattr("sys.stdin", Terminal("7\n1\nh\n1\nnone\n"))
    monkeypatch.setattr("sys.stderr", errors := Terminal())
    assert main(["fit", str(tmp_path / "d.csv"), "-m", "exponential"]) == 0
    assert "3 events, 1 censored" in capsys.readouterr().out
    assert "--separator comma" in errors.getvalue().partition("without being asked")[2]


@pytest.mark.parametrize(("typed", "status"), [("\nrelapse\n1\n", 0), ("none\n", 0), ("relapse\n", 2)])
def test_a_terminal_is_asked_directly(tmp_path, monkeypatch, capsys, typed, status):
    (tmp_path / "d.csv").write_text(table(time=TIMES, relapse=FAILED, smoking_status=FLAG))
    monkeypatch.setattr("sys.stdin", Terminal(typed))
    monkeypatch.setattr("sys.stderr", errors := Terminal())
    assert main(["fit", str(tmp_path / "d.csv"), "-m", "exponential"]) == status
    if not status:
        assert f"{FAILED.sum() if 'relapse' in typed else 40} events" in capsys.readouterr().out
        assert f"--event-column {typed.split()[0]}" in errors.getvalue().partition("without being asked")[2]


@pytest.mark.parametrize("names", ["N stress", "failures voltage", "death age", "failures z"])
def test_times_under_a_name_for_counts_are_not_passed_over_for_a_setting(names):
    time, other = names.split()
    text = table(**{time: np.round(10 * TIMES), other: PACKS})
    assert same_units(read(text, **answered(asked(text), {"column": time})), Data(np.round(10 * TIMES)))
    assert asked(table(z=TIMES, failures=COUNT)).options["column"] == "z"


def test_two_lists_beside_their_stresses():
    text = "failures,failure_stresses,right_censored,right_censored_stresses / 130,40,500,40 / 95,60,500,40"
    text += " / ,,500,60 / ,,500,80"
    options = answered(asked(text), {"column": "failures", "suspension_column": "right_censored"})
    assert read(text, **options) == Data([130, 95, 500, 500, 500, 500], [1, 1, 0, 0, 0, 0])


def test_a_stress_at_failure_is_no_event_column():
    assert read(table(time=TIMES, failure_stress=378 + 20 * FLAG)).n == 40
    assert "event_column" in asked(table(time=TIMES, failure_stress=FLAG)).options


@pytest.mark.parametrize(("mark", "name"), [(",", "comma"), (".", "point")])
def test_a_column_with_an_undecided_mark_is_judged_under_both(mark, name):
    times, entries = np.ceil(TIMES) + 3, np.ceil(TIMES) + 0.125
    rows = [f"{t:.0f};{e};{z:.3f}".replace(".", mark) for t, e, z in zip(times, FAILED, entries, strict=True)]
    text = "\n".join(["time;status;z", *rows])
    options = answered(asked(text), {"decimal": name, "entry_column": "z"})
    assert read(text, **options) == Data(times, FAILED, entry=entries)


@pytest.mark.parametrize("header", ["obs", "i", "weight", "number"])
def test_fractions_under_a_name_for_row_numbers_or_counts_may_be_entry_ages(header):
    text = table(time=TIMES, status=FAILED, **{header: ENTRY})
    options = answered(asked(text), {"entry_column": header})
    assert read(text, **options) == Data(TIMES, FAILED, entry=ENTRY)
    assert not checks(table(time=100 * TIMES, status=FAILED, weight=AGE + 0.5))


@pytest.mark.parametrize(("header", "values", "role"), [("z", ENTRY, "entry"), ("n", COUNT, "count")])
def test_a_gap_in_a_doubted_column_is_part_of_the_one_question(header, values, role):
    text = table(time=TIMES, status=FAILED, **{header: [*values[:-1], "NA"]})
    options = answered(asked(text), {f"{role}_column": header, "missing": "skip"})
    assert read(text, **options) == Data(TIMES[:-1], FAILED[:-1], **{role: values[:-1]})
    with pytest.raises(InputError, match=f"row 41: .*the {role} is missing"):
        read(text, **options | {"missing": "stop"})


@pytest.mark.parametrize("gap", ["", "-"])
def test_removals_may_be_left_empty_for_none(gap):
    text = table(time=TIMES, R=[str(one or gap) for one in REMOVED])
    for missing in ("skip", "stop"):
        options = answered(asked(text), {"removals_column": "R", "missing": missing})
        assert read(text, **options) == Data.progressive(TIMES, REMOVED)
    assert any("removals_column: z" in note for note in checks(text.replace("R", "z")))
    with pytest.raises(InputError, match=r"row 4: .* is missing"):
        read(f"time,R / 4,0 / 5,2 / 6,{gap}", removals_column="R")


def test_small_numbers_under_a_name_for_counts_may_be_removals():
    text = table(W=PACKS % 4 + 1, time=TIMES)
    assert read(text, **answered(asked(text), {"removals_column": "W"})).n == 80 + (PACKS % 4).sum()


def test_a_first_inspection_at_zero_adds_nothing():
    options = {"column": "hours", "count_column": "seen", "failed_column": "cracked"}
    assert read("hours,seen,cracked / 0,20,0 / 10,53,4", **options).n == 53
    with pytest.raises(InputError, match="row 2: the time '0' is zero"):
        read("hours,seen,cracked / 0,20,1 / 10,53,4", **options)


def test_counts_are_noted_with_gaps_and_in_a_cross_table():
    counts = np.arange(40) * 7 % 9 + 1
    factors = {f"f{at}": np.arange(40) >> at & 1 for at in range(5)}
    for columns in ({"z": [*counts[:-1], "NA"]}, {"z": counts, **factors}):
        assert "`count_column: z`" in checks(table(time=TIMES, status=FAILED, **columns))[0]
    assert not checks(table(time=TIMES, status=FAILED, z=counts, **factors, bmi=AGE / 3))


def test_whole_numbers_are_no_counts_where_rows_are_plainly_units():
    assert not checks(table(time=TIMES, status=FAILED, sbp=AGE + 70, bmi=20 + PACKS / 7))
    assert not checks(table(time=TIMES // 9 * 9 + 9, status=FAILED, sbp=AGE + 70)[:-1] + "\n3,1,140")
    assert not checks(table(no=np.arange(40) % 20 + 1, time=TIMES + 2000, status=FAILED, age=AGE, sex=FLAG))


def test_failures_beside_a_few_repeated_settings_are_times_and_not_counts():
    hours = np.round(10 * TIMES).astype(int) + 11
    repeated = table(failures=hours, level=np.repeat([378, 398], 20))
    assert parse_times(repeated, "t").data.lower.tolist() == hours.tolist()
    with pytest.raises(Question):  # a row for each setting, as a table of counts has
        parse_times(table(failures=hours[:4], level=[358, 378, 398, 418]), "t")


@pytest.mark.parametrize("header", ["date", "id", "item"])
def test_no_header_hides_entry_ages_or_counts(header):
    def checks(time, values):
        notes = parse_times(table(time=time, status=FAILED, **{header: values}), "t").notes
        return " ".join(note for note in notes if note.startswith("Check"))

    rng = np.random.default_rng(1)
    assert "entry_column" in checks(TIMES, np.floor(TIMES * rng.uniform(0.3, 0.95, 40)).astype(int))
    assert "count_column" in checks(10 * np.arange(1, 41), rng.geometric(0.25, 40))
    assert not checks(TIMES, 1000 + rng.permutation(40))
