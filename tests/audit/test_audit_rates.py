"""How often each cause explains a number that is wrong in no particular way, and finds its own fault.

LIFELAWS_THOROUGH=1 pytest -s tests/audit/test_audit_rates.py prints the table of docs/audit.md.
"""

import numpy as np
import pytest
from audit_trials import (
    CAUSES,
    NULLS,
    Case,
    Tally,
    fit_trials,
    judged_table,
    nudged,
    ratio_trials,
    simulated_table,
    simulation_trials,
    text,
)
from support import THOROUGH

MOST_FALSE, FEWEST_FOUND = 0.05, 0.8
CASES = [
    Case("yarn", "weibull"),
    Case("yarn", "nadarajah_haghighi"),
    Case("yarn", "flexible_weibull"),
    Case("yarn", "exponentiated(exponentiated_exponential)"),
    Case("glass_fibres_as_printed", "beta_gompertz"),
    Case("yarn censored", "gamma"),
]
MORE = [
    Case("yarn", "exponentiated_nh"),
    Case("repair_times", "exponentiated_generalized_nh"),
    Case("repair_times", "weibull"),
    Case("repair_times", "flexible_weibull"),
    Case("kevlar", "gompertz_lindley"),
    Case("kevlar", "gamma"),
    Case("turbocharger", "gompertz_poisson"),
]


@pytest.fixture(scope="module")
def tallies():
    rng, false, found = np.random.default_rng(1), Tally(), Tally()
    fit_trials(CASES + MORE if THOROUGH else CASES, 6 if THOROUGH else 1, rng, false, found)
    ratio_trials(
        ["yarn", "kevlar", "repair_times"] if THOROUGH else ["yarn", "kevlar"],
        25 if THOROUGH else 6,
        rng,
        false,
        found,
    )
    simulation_trials(40 if THOROUGH else 3, rng, false, found)
    for name in dict.fromkeys(name for name, _ in false.trials):
        worst = max(((name, null) for null in NULLS), key=lambda key: (false.rate(key), -false.trials[key]))
        planted = f"{found.hits[name]:,} of {found.trials[name]:,}" if name in found.trials else ""
        print(f"| {name} | {100 * false.rate(worst):.1f}% of {false.trials[worst]:,} | {planted} |")
    return false, found


def test_no_cause_explains_what_is_merely_wrong(tallies):
    false, _ = tallies
    # A few trials cannot show a rate under 5%, so the quick run pools the three kinds.
    groups = (
        [[key] for key in false.trials]
        if THOROUGH
        else [[(name, null) for null in NULLS] for name, _ in false.trials]
    )
    rates = {
        keys[0]: sum(false.hits[key] for key in keys) / sum(false.trials[key] for key in keys)
        for keys in groups
    }
    assert {key: rate for key, rate in rates.items() if rate > MOST_FALSE} == {}


def test_every_cause_finds_its_planted_fault(tallies):
    _, found = tallies
    assert set(CAUSES) <= set(found.trials)
    slack = 0 if THOROUGH else 1
    assert [
        name
        for name, trials in found.trials.items()
        if found.hits[name] < max(1, FEWEST_FOUND * trials - slack)
    ] == []


@pytest.mark.parametrize("places", [1, 2])
def test_short_limits_are_not_explained_by_chance(places):
    case, rng, verdicts = CASES[0], np.random.default_rng(3), []
    for _ in range(60):
        row = {f"shape_{part}": nudged(case.right[f"shape_{part}"], rng) for part in ("se", "lower", "upper")}
        found = case.audit({name: text(value, places) for name, value in (row | case.record.params).items()})
        verdicts += [found[name].verdict for name in ("shape_lower", "shape_upper")]
    assert verdicts.count("explained") <= MOST_FALSE * len(verdicts)


@pytest.mark.parametrize("value", [0, 999])
def test_a_simulation_table_of_one_number_differs(value):
    rng = np.random.default_rng(2)
    rows = simulated_table(rng, "converged", 3) + simulated_table(rng, "bfgs", 1)
    found = judged_table(np.full((24, 2), value), rows)
    assert {one.verdict for one in found if value or one.cell.quantity == "a_rmse"} == {"differs"}
    assert "explained" not in {one.verdict for one in found}
