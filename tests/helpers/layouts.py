"""Random life data written in random layouts, and a user who answers the reader's questions truthfully."""

from dataclasses import dataclass, field

import numpy as np

from lifelaws.data import Data
from lifelaws.io.reading import parse_times
from lifelaws.io.reading.options import CHOOSE
from lifelaws.io.reading.question import Question

ROLES = [
    "column",
    *(f"{role}_column" for role in ("event", "count", "entry", "lower", "upper", "suspension")),
]
# The reader knows no word of the last two languages. None stands for no header.
LANGUAGES = [
    ["time", "status", "count", "entry", "lower", "upper", "suspensions"],
    ["Hours", "State", "n", "start", "Start", "End", "Censored"],
    ["x", "censor", "Weight", "tl", "xl", "xr", "right censored"],
    ["Cycles", "Result", "Number of Units", "Age in", "Last Inspected", "End Time", "Run-outs"],
    ["Zeit", "Zustand", "Anzahl", "Eintritt", "von", "bis", "zensiert"],
    ["kesto", "tila", "lukumäärä", "tulo", "alaraja", "yläraja", "keskeytetyt"],
    ["muda", "hali", "idadi", "kuingia", "chini", "juu", "zilizobaki"],
    None,
]
LABELS = [  # a failure, a survivor
    ("1", "0"), ("0", "1"), ("2", "1"), ("F", "S"), ("F", "R"), ("F", "C"), ("Failed", "Unfailed"),
    ("Fail", "Pass"), ("Failure", "RunOut"), ("TRUE", "FALSE"), ("rikki", "ehjä"), ("坏", "好"), ("x", ""),
]  # fmt: skip


@dataclass
class Case:
    data: Data
    columns: dict  # role or covariate: cells
    answers: dict = field(default_factory=dict)
    text: str = ""


def _numbers(values):
    return [f"{value:.10g}" for value in values]


def _counts(rng, n):
    style = rng.integers(4)
    if style == 0:
        counts = np.ones(n, int)
        counts[rng.integers(n)] = rng.integers(2, 5000)
        return counts
    counts = [rng.geometric(0.3, n), rng.integers(1, 10, n), rng.integers(1, 200, n)][style - 1]
    counts[rng.permutation(n)[:2]] = 1, 9  # counts without such a spread may pass for ages or group codes
    return counts


def random_data(rng, n):
    scale, digits = 10 ** rng.uniform(1.5, 4), rng.choice([0, 1, 2])
    times = np.round(scale * rng.weibull(rng.uniform(0.8, 4), n), digits) + 5
    times = np.round(np.sort(times) if rng.random() < 0.5 else times, digits)
    failed = rng.random(n) < rng.uniform(0.2, 0.9)
    failed[rng.permutation(n)[:4]] = True, True, False, False
    form = rng.choice(["complete", "events", "marks", "entry", "bounds", "inspections", "lists"])
    lower, upper, entry = times, np.where(failed, times, np.inf), None
    columns, answers = {"column": _numbers(times)}, {}
    if form in ("events", "entry", "inspections"):
        yes, no = LABELS[rng.integers(len(LABELS))]
        columns["event_column"], answers["event_value"] = [yes if one else no for one in failed], yes
    if form == "complete":
        upper = times
    elif form == "marks":
        left, right = failed & (rng.random(n) < 0.3), rng.choice(["{}+", ">{}", "> {}"])
        lower = np.where(left, 0, times)
        patterns = np.where(left, "<{}", np.where(failed, "{}", right))
        columns["column"] = list(map(str.format, patterns, columns["column"]))
    elif form == "entry":
        entry = np.floor(times * rng.uniform(0.3, 0.95, n)) * (rng.random(n) < rng.choice([0.5, 1]))
        entry[np.argmax(times)] = times.max() // 2
        columns["entry_column"] = _numbers(entry)
    elif form in ("bounds", "inspections"):
        step = np.ceil(scale / 4)
        seen = np.floor(times / step) * step
        exact = rng.random(n) < rng.choice([0, 0.3])
        lower, upper = np.where(failed & ~exact, seen, times), np.where(failed & ~exact, seen + step, upper)
        start, end = [("", ""), ("*", "*"), ("NA", "NA"), ("0", "Inf"), ("-Inf", "Inf")][rng.integers(5)]
        del columns["column"]
        columns["lower_column"] = [start if cell == "0" else cell for cell in _numbers(lower)]
        columns["upper_column"] = [end if cell == "inf" else cell for cell in _numbers(upper)]
        if form == "inspections":
            columns["lower_column"] = _numbers(lower)
            columns["upper_column"] = _numbers(np.where(failed, upper, lower))
    elif form == "lists":
        lists = _numbers(times[failed]), _numbers(times[~failed])
        length = max(map(len, lists))
        columns["column"], columns["suspension_column"] = (one + [""] * (length - len(one)) for one in lists)
        return Case(Data(times, failed), columns)
    counts = _counts(rng, n) if rng.random() < 0.5 else None
    if counts is not None:
        columns["count_column"] = _numbers(counts)
    covariates = {
        "id": np.arange(1, n + 1),
        "age": rng.integers(30, 80, n),
        "sex": rng.choice(["M", "F"], n),
        "treatment": rng.integers(1, 4, n),
    }
    columns |= {name: list(map(str, cells)) for name, cells in covariates.items() if rng.random() < 0.15}
    return Case(Data(lower=lower, upper=upper, count=counts, entry=entry), columns, answers)


def random_case(seed):
    rng = np.random.default_rng(seed)
    case = random_data(rng, rng.choice([6, 12, 40, 1200], p=[0.3, 0.35, 0.33, 0.02]))
    language = LANGUAGES[rng.integers(len(LANGUAGES))]
    names = dict(zip(ROLES, language or ROLES, strict=True))
    if "suspension_column" in case.columns and language in LANGUAGES[:4]:
        names["column"] = "Failures"
    # Nothing in a file could show that 0 means failure under these.
    if case.answers.get("event_value") == "0" and (not language or names["event_column"] == "status"):
        names["event_column"], language = "cens", LANGUAGES[0]
    order = [key for key in rng.permutation(list(case.columns)) if language or key in ROLES]
    separator, decimal = [(",", "."), (";", ","), ("\t", "."), ("\t", ",")][rng.integers(4)]
    rows = [[names.get(key, key) for key in order]] if language else []
    rows += zip(*([cell.replace(".", decimal) for cell in case.columns[key]] for key in order), strict=True)
    case.text = "\n".join(separator.join(row) for row in rows) + "\n"
    case.answers |= {role: str(order.index(role) + 1) if role in order else "none" for role in ROLES}
    case.answers |= {
        "separator": {",": "comma", ";": "semicolon", "\t": "tab"}[separator] if len(order) > 1 else "none",
        "decimal": "point" if decimal == "." else "comma",
    }
    return case


def _is_true(way, answers):
    chosen = {name: way.options.get(name, CHOOSE) for name in ("sheet", "separator", "decimal")}
    return all(value in (CHOOSE, answers.get(name)) for name, value in chosen.items())


def answered(question, answers):
    """The options of the true way, with each blank filled in truthfully. What `answers` lacks is absent."""
    if question.ways:
        question = next(way for way in question.ways if _is_true(way, answers))
    usual = {"group_size": 1, "missing": "stop", "layout": "table"}
    filled = {blank.name: answers.get(blank.name, usual.get(blank.name, "none")) for blank in question.blanks}
    return question.options | filled


def read_with_answers(case):
    """The data, and the options that led to them. Any second question or error is raised."""
    try:
        return parse_times(case.text, "case").data, {}
    except Question as question:
        upper = case.answers["upper_column"]
        options = answered(question, case.answers | ({} if upper == "none" else {"column": upper}))
    return parse_times(case.text, "case", **options).data, options


def rows_of(data):
    return sorted(zip(data.lower, data.upper, data.count, data.entry, strict=True))
