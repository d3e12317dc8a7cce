"""The audit as a diagnostic test: printed rows that are wrong in no particular way, and planted faults."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache, cached_property
from types import SimpleNamespace

import numpy as np
from scipy import optimize, stats
from support import data

from lifelaws.audit.conventions import STANDARD
from lifelaws.audit.number_checks import audit_fits
from lifelaws.audit.printed_fit import OtherData, PrintedFit
from lifelaws.audit.printed_simulation import PrintedDesign, judge_simulation
from lifelaws.audit.ratio_checks import judge_ratio
from lifelaws.audit.verdicts import Cell
from lifelaws.data import Data
from lifelaws.inference.batch import fit_batch
from lifelaws.inference.entry import Entry
from lifelaws.inference.records import restored
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.member import Member
from lifelaws.replication.papers.egnh.conventions import CONVENTIONS as MISWRITTEN

SCORES = ("loglik", "aic", "aicc", "bic")
DISTANCES = ("ks", "cvm", "ad", "w_star")
P_VALUES = ("ks_p", "cvm_p", "ad_p")
STATISTICS = (*SCORES, *DISTANCES, *P_VALUES)
ESTIMATE, ERROR, LIMIT = "estimate", "se", "limit"
RIVALS = ("weibull", "gamma", "lognormal", "gompertz", "exponentiated_exponential", "nadarajah_haghighi")
Z = stats.norm.ppf(0.975)


@cache
def sample(name):
    """A data set, which may be censored or have two of its values altered."""
    times = data(name.split()[0])
    if name.endswith("censored"):
        return Samples.from_data(Data(np.minimum(times, 250), times < 250))
    if name.endswith("altered"):
        times[[3, -3]] *= [1.1, 0.9]
    return Samples.from_data(Data(times))


@cache
def record(name, model):
    return Entry(model).fitted(sample(name), 0.95)


def text(value, places=4):
    """To fixed decimals, as papers print, which leaves a small rate few digits."""
    return f"{value:.{places if abs(value) > 1e-3 else places + 3}f}"


def kind(quantity):
    part = quantity.rpartition("_")[2]
    if quantity in STATISTICS:
        return quantity
    return {"se": ERROR, "lower": LIMIT, "upper": LIMIT}.get(part, ESTIMATE)


@dataclass(frozen=True)
class Case:
    name: str
    model: str

    @property
    def record(self):
        return record(self.name, self.model)

    @property
    def conventions(self):
        return MISWRITTEN if self.model == "flexible_weibull" else STANDARD

    def at(self, params, on=None, k=None):
        member = Member(self.record.law, params)
        found = self.conventions.evaluate(member, k or self.record.k, on or sample(self.name))
        return {
            name: found.get(name, math.nan) for name in (*STATISTICS, "hqic", "ks_p_asymptotic", "ks_p_exact")
        }

    def row(self, params, on=None):
        return params | {name: value for name, value in self.at(params, on).items() if name in STATISTICS}

    def limits(self, params, errors):
        sides = {"se": (0, 1), "lower": (1, -Z), "upper": (1, Z)}
        return {
            f"{name}_{part}": own * params[name] + times * error
            for name, error in errors.items()
            if math.isfinite(error)
            for part, (own, times) in sides.items()
        }

    @cached_property
    def right(self):
        """All that a paper could print, without a fault."""
        return self.row(self.record.params) | self.limits(self.record.params, self.record.standard_errors)

    @cached_property
    def resampled(self):
        """The rows of fits to other samples from the fitted law."""
        fit = restored(self.record, sample(self.name))
        samples = next(fit.problem.model.resamples(fit.params, fit.problem.samples, 24, 1))
        fits = fit_batch(fit.problem.on(samples), fit.params)
        rows = []
        for i in np.flatnonzero(fits.status != "failed"):
            params = {name: float(values[i]) for name, values in fits.params.items()}
            errors = {
                name: error * params[name] / fit.params[name] for name, error in fit.standard_errors.items()
            }
            rows.append(self.row(params, samples[i : i + 1]) | self.limits(params, errors))
        return rows

    def fit(self, cells):
        other = None
        if self.model == "weibull":
            altered = f"{self.name} altered"
            other = OtherData("on other data", sample(altered), record(altered, self.model))
        return PrintedFit(cells, self.name, sample(self.name), self.record, self.conventions, other)

    def cells(self, row):
        usable = {name: value for name, value in row.items() if abs(float(value)) < 1e12}
        return [
            Cell(self.name, self.model, name, v if isinstance(v, str) else text(v))
            for name, v in usable.items()
        ]

    def audit(self, row):
        return {found.cell.quantity: found for found in audit_fits([self.fit(self.cells(row))]).numbers}


# Numbers that are wrong in no particular way


def nudged(value, rng):
    return value * (1 + rng.choice([-1, 1]) * rng.uniform(0.01, 0.2))


def moved(case, rng):
    return {name: nudged(value, rng) for name, value in case.right.items()}


def from_other_samples(case, rng):
    """The estimates are one sample's, and each other number another's: in one row they do follow."""
    first, *others = (case.resampled[i] for i in rng.permutation(len(case.resampled)))
    return {
        name: (first if kind(name) == ESTIMATE else others[i % len(others)])[name]
        for i, name in enumerate(case.right)
    }


def shuffled(case, rng):
    """From the rows of rival laws, in such a way that no number follows from another."""
    rows = [Case(case.name, model) for model in rng.permutation([m for m in RIVALS if m != case.model])]
    row = {name: rows[i % 5].right[name] for i, name in enumerate((*SCORES, *DISTANCES[:3]))}
    row |= {name: rows[(i + 1) % 5].right[name] for i, name in enumerate(P_VALUES)}
    for i, name in enumerate(case.record.params):
        for j, part in enumerate(("", "_se", "_lower", "_upper")):
            donor = rows[(i + j) % 5]
            row[name + part] = donor.right.get(list(donor.record.params)[i % 2] + part, math.nan)
    return row


NULLS = {"moved": moved, "other samples": from_other_samples, "shuffled": shuffled}


def null_findings(case, null, rng):
    """Those of the wrong numbers: in a row all wrong, beside right estimates, and beside right statistics."""
    wrong = NULLS[null](case, rng)
    estimates = {name: value for name, value in wrong.items() if kind(name) == ESTIMATE}
    for part in (wrong, {name: wrong[name] for name in wrong if name not in estimates}, estimates):
        beside = case.row(case.record.params) if part is not wrong else {}
        yield from (found for name, found in case.audit(beside | part).items() if name in part)


# Planted faults. Each gives a row and the quantity that shows the fault, or None if it does not apply.


def _first(case):
    return next(iter(case.record.params))


def _short_of_the_maximum(case, rng):
    """A point that loses between 0.05 and 1 of log-likelihood, on the quadratic approximation."""
    found = case.record
    if found.status != "interior" or found.held or found.weak:
        return None
    step = rng.normal(size=found.k)
    step *= math.sqrt(2 * rng.uniform(0.05, 1)) / np.linalg.norm(step)
    theta = restored(found, sample(case.name)).theta + np.linalg.cholesky(found.coordinate_covariance) @ step
    return {name: float(value) for name, value in found.law.values(theta, 1.0).items()}


def _stopped(target, digits=None, shown=lambda row: row):
    """The statistics are those of the printed estimates, or with `digits` of those before their rounding."""

    def plant(case, rng):
        if (point := _short_of_the_maximum(case, rng)) is None:
            return None
        printed = {name: f"{value:#.{digits or 5}g}" for name, value in point.items()}
        row = case.row(point if digits else {name: float(value) for name, value in printed.items()})
        return shown(row) | printed, target or _first(case)

    return plant


def _put(quantity, value):
    """One number replaced in a right row. A quantity that starts with _ is of the first parameter."""

    def plant(case, rng):
        name = _first(case) + quantity if quantity[:1] in ("_", "") else quantity
        if case.record.status != "interior" or case.record.held or math.isnan(case.right.get(name, math.nan)):
            return None
        at = SimpleNamespace(
            **case.at(case.record.params), k=case.record.k, n=case.record.n, first=_first(case)
        )
        wrong = value(at, case, rng)
        return None if wrong is None else (case.right | {name: wrong}, name)

    return plant


def _slip(_, case, rng):
    digits = list(f"{case.record.params[_first(case)]:#.8g}")
    place = rng.choice([i for i, digit in enumerate(digits) if digit in "123456789"][:2])
    digits[place] = str((int(digits[place]) + rng.integers(1, 9) - 1) % 9 + 1)
    return "".join(digits)


def _exchanged(case, rng):
    if case.record.status != "interior" or case.record.held:
        return None
    (a, first), (b, second) = list(case.record.params.items())[:2]
    return case.right | {a: f"{second:#.5g}", b: f"{first:#.5g}"}, a


def _at_local_maximum(estimates):
    def plant(case, rng):
        if (local := case.record.local_maximum) is None:
            return None
        digits = {name: f"{value:#.{rng.integers(4, 7)}g}" for name, value in local.params.items()}
        row = case.row(local.params)
        return (row | digits, _first(case)) if estimates else ({name: row[name] for name in SCORES}, "aic")

    return plant


def _reparametrised(case, rng):
    if not case.record.held:
        return None
    (held,), factor = case.record.held, rng.uniform(1.5, 4)
    partner = next(note for note in case.record.remarks if held in note.parameters).others[0]
    params = case.record.params | {held: factor, partner: case.record.params[partner] / factor}
    return case.row(params) | {name: f"{value:#.6g}" for name, value in params.items()}, held


def _counting_all(case, rng):
    k = len(case.record.params)
    return ({"aic": case.at(case.record.params, k=k)["aic"]}, "aic") if case.record.held else None


def _on_other_data(case, rng):
    if case.model != "weibull":
        return None
    other = case.fit([]).other
    return case.row(other.record.params, other.sample), rng.choice(["scale", "loglik"])


def _miswritten(case, rng):
    if case.model != "flexible_weibull":
        return None
    wrong, times = MISWRITTEN.miswritten_likelihood(case.model).function, sample(case.name).times[0]

    def loss(logs):
        return -wrong(dict(zip(case.record.params, np.exp(logs), strict=True)), times)

    best = optimize.minimize(loss, np.log(list(case.record.params.values())), method="Nelder-Mead")
    printed = {name: f"{value:#.5g}" for name, value in zip(case.record.params, np.exp(best.x), strict=True)}
    return printed | {"loglik": -best.fun}, rng.choice([_first(case), "loglik"])


def _imprecise(case, rng):
    if (point := _short_of_the_maximum(case, rng)) is None:
        return None
    near = {name: value + 0.004 * (point[name] - value) for name, value in case.record.params.items()}
    return {"ad": f"{case.at(near)['ad']:.6f}"}, "ad"


def _following(source, target, derive):
    def plant(case, rng):
        if case.record.status != "interior" or case.record.held:
            return None
        name = _first(case)
        wrong = float(text(nudged(case.right[source.format(name)], rng)))
        row = {key: value for key, value in case.row(case.record.params).items() if key not in STATISTICS}
        return row | {source.format(name): wrong} | derive(case, name, wrong), target.format(name)

    return plant


def _swapped(case, rng):
    return case.right | {"ks": case.right["ks_p"], "ks_p": case.right["ks"]}, "ks"


def _last_cdf_as_one(at, case, rng):
    cdf = case.record.member.cdf(sample(case.name).times[0])
    cdf[-1] = 1
    return f"{((cdf - (np.arange(at.n) + 0.5) / at.n) ** 2).sum() + 1 / (12 * at.n):.6f}"


def _interval(limits):
    def plant(case, rng):
        if case.record.status != "interior" or case.record.held:
            return None
        name = _first(case)
        lower, upper = (f"{limit:#.5g}" for limit in limits(case.record, name))
        return case.right | {f"{name}_lower": lower, f"{name}_upper": upper}, f"{name}_upper"

    return plant


def _log_scale(found, name):
    return found.params[name] * np.exp(np.array([-Z, Z]) * found.standard_errors[name] / found.params[name])


# By name: the words of the cause, the kinds of number that it can explain, and its planted fault.
ANY = (ESTIMATE, *STATISTICS)
CAUSES = {
    "An early stop": ("an early stop", [ESTIMATE], _stopped("", 4)),
    "A local maximum": ("a local maximum, ", [ESTIMATE], _at_local_maximum(True)),
    "A slipped digit": ("digit has slipped", ANY, _put("", _slip)),
    "A reciprocal": (
        "reciprocal",
        [ESTIMATE],
        _put("", lambda at, c, _: f"{1 / c.record.params[at.first]:#.5g}"),
    ),
    "Two estimates exchanged": ("exchanged", [ESTIMATE], _exchanged),
    "Other, equivalent parameters": ("in other parameters", [ESTIMATE], _reparametrised),
    "A variant of the data": ("on other data", ANY, _on_other_data),
    "A miswritten likelihood": ("whose density has", [ESTIMATE, "loglik"], _miswritten),
    "At the printed estimates": ("evaluated at the printed estimates", STATISTICS, _stopped("ks")),
    "At them before their rounding": (
        "before their rounding",
        STATISTICS,
        _stopped("ks", 4, lambda row: {"ks": f"{row['ks']:.6f}"}),
    ),
    "At a local maximum": ("the value at a lower", STATISTICS, _at_local_maximum(False)),
    "Within an optimiser's precision": ("stopped within", STATISTICS, _imprecise),
    "From the printed log-likelihood": (
        "follows from the printed log",
        SCORES,
        _following("loglik", "aic", lambda c, _, v: {"aic": 2 * c.record.k - 2 * v}),
    ),
    "The p-value of the printed statistic": (
        "p-value of the printed",
        P_VALUES,
        _following("ks", "ks_p", lambda c, _, v: {"ks_p": stats.kstwobign.sf(v * c.record.n**0.5)}),
    ),
    "Limits from the printed error": (
        "estimate and standard error",
        [LIMIT],
        _following("{}_se", "{}_upper", lambda c, name, v: c.limits(c.record.params, {name: v})),
    ),
    "One limit mirrors the other": (
        "mirrors",
        [LIMIT],
        _following(
            "{}_lower", "{}_upper", lambda c, name, v: {f"{name}_upper": 2 * c.record.params[name] - v}
        ),
    ),
    "A lost sign": ("sign is", ["loglik"], _put("loglik", lambda at, *_: -at.loglik)),
    "A factor of -2": ("minus twice", ["loglik"], _put("loglik", lambda at, *_: -2 * at.loglik)),
    "A log-likelihood cut to two decimals": (
        "cut to two",
        SCORES,
        _put("aic", lambda at, *_: 2 * at.k - math.trunc(100 * at.loglik) / 50),
    ),
    "HQIC as CAIC": ("HQIC under", ["aicc"], _put("aicc", lambda at, *_: at.hqic)),
    "The consistent AIC as CAIC": ("consistent AIC", ["aicc"], _put("aicc", lambda at, *_: at.bic + at.k)),
    "A wrong small-sample term": (
        "small-sample term",
        ["aicc"],
        _put("aicc", lambda at, *_: at.aic + 2 * at.k**2 / (at.n - at.k - 1)),
    ),
    "A doubled BIC penalty": (
        "the penalty is",
        ["bic"],
        _put("bic", lambda at, *_: at.bic + at.k * math.log(at.n)),
    ),
    "A BIC that counts only the failures": (
        "counts the failures",
        ["bic"],
        _put("bic", lambda at, c, _: at.k * math.log(c.record.events) - 2 * at.loglik),
    ),
    "Held parameters counted": ("are counted", SCORES, _counting_all),
    "KS swapped with its p-value": ("swapped", ["ks", "ks_p"], _swapped),
    "The asymptotic KS p-value": (
        "the asymptotic p-value",
        ["ks_p"],
        _put("ks_p", lambda at, *_: at.ks_p_asymptotic),
    ),
    "The exact one among asymptotic ones": (
        "the exact p-value",
        ["ks_p"],
        _put("ks_p", lambda at, *_: at.ks_p_exact),
    ),
    "The Chen-Balakrishnan adjustment": (
        "Chen-Balakrishnan",
        ["cvm", "ad", "w_star"],
        _put("cvm", lambda at, *_: at.w_star),
    ),
    "The last CDF value taken as 1": ("taken as 1", ["cvm"], _put("cvm", _last_cdf_as_one)),
    "A variance for an error": (
        "variance is printed",
        [ERROR],
        _put("_se", lambda at, c, _: f"{c.record.standard_errors[at.first] ** 2:#.4g}"),
    ),
    "A log-scale limit": ("log or logit scale", [LIMIT], _interval(_log_scale)),
    "A profile limit": ("profile likelihood", [LIMIT], _interval(lambda found, name: found.profile[name])),
    "A negative limit set to 0": (
        "set to 0",
        [LIMIT],
        _put("_lower", lambda at, c, _: "0" if c.right.get(f"{at.first}_lower", 0) < 0 else None),
    ),
}
# The fits on which a cause is tried at all. Counting the others would flatter its rate.
ONLY_FOR = {
    "A local maximum": lambda case: case.record.local_maximum,
    "At a local maximum": lambda case: case.record.local_maximum,
    "Other, equivalent parameters": lambda case: case.record.held,
    "Held parameters counted": lambda case: case.record.held,
    "A variant of the data": lambda case: case.model == "weibull",
    "A miswritten likelihood": lambda case: case.conventions is MISWRITTEN,
    "The exact one among asymptotic ones": lambda case: case.conventions is MISWRITTEN,
    "A BIC that counts only the failures": lambda case: case.name.endswith("censored"),
}


class Tally:
    def __init__(self):
        self.hits, self.trials = Counter(), Counter()

    def add(self, key, hit):
        self.hits[key] += bool(hit)
        self.trials[key] += 1

    def rate(self, key):
        return self.hits[key] / self.trials[key]


def _is(found, words):
    return found.verdict == "explained" and words in found.cause


def fit_trials(cases, repeats, rng, false, found):
    """`false` is by cause and null, and `found` by cause."""
    for case in (case for case in cases for _ in range(repeats)):
        causes = {name: one for name, one in CAUSES.items() if name not in ONLY_FOR or ONLY_FOR[name](case)}
        for null in NULLS:
            for one in null_findings(case, null, rng):
                own = kind(one.cell.quantity)
                group = (
                    "estimate"
                    if own == ESTIMATE
                    else "error or limit"
                    if own in (ERROR, LIMIT)
                    else "statistic"
                )
                false.add(
                    (f"Any cause, of {'a' if group == 'statistic' else 'an'} {group}", null),
                    one.verdict == "explained",
                )
                for name, (words, kinds, _) in causes.items():
                    if own in kinds:
                        false.add((name, null), _is(one, words))
        for name, (words, _, plant) in causes.items():
            if planted := plant(case, rng):
                one = case.audit(planted[0]).get(planted[1])
                if one and one.verdict != "reproduced":  # or the fault does not show in the digits
                    found.add(name, _is(one, words))


def ratio_trials(names, repeats, rng, false, found):
    """Of the exponential law within others."""
    pairs = [(Case(name, "exponential"), Case(name, wide)) for name in names for wide in ("weibull", "gamma")]
    values = [2 * (large.record.loglik - small.record.loglik) for small, large in pairs]

    def judged(pair, lr, p, logliks=()):
        fits = [
            case.fit(case.cells({"loglik": v}))
            for case, v in zip(pair, logliks or [c.record.loglik for c in pair], strict=True)
        ]
        cells = [
            replace(cell, against=pair[1].model) for cell in pair[0].cells({"lr": lr, "lr_p": f"{p:#.4g}"})
        ]
        return judge_ratio(cells, *fits)

    for i in list(range(len(pairs))) * repeats:
        pair, lr = pairs[i], values[i]
        p, others = stats.chi2.sf(lr, 1), rng.permutation(values[:i] + values[i + 1 :])
        drawn = stats.ncx2(1, lr).rvs(2, random_state=rng)
        nulls = {
            "moved": (nudged(lr, rng), nudged(p, rng)),
            "other samples": (drawn[0], stats.chi2.sf(drawn[1], 1)),
            "shuffled": (others[0], stats.chi2.sf(others[1], 1)),
        }
        wrong, low = nudged(lr, rng), pair[0].record.loglik - rng.uniform(0.1, 2)
        plants = {
            "LR without its factor 2": ("factor 2", 0, (lr / 2, p)),
            "LR from the printed log-likelihoods": (
                "log-likelihoods",
                0,
                (2 * (pair[1].record.loglik - low), p, (low, pair[1].record.loglik)),
            ),
            "The p-value of the printed LR": ("printed statistic", 1, (wrong, stats.chi2.sf(wrong, 1))),
            "Half the p-value of LR": ("half the", 1, (lr, p / 2)),
        }
        for name, (words, place, numbers) in plants.items():
            found.add(name, _is(judged(pair, *numbers)[place], words))
            for null, numbers in nulls.items():
                false.add((name, null), _is(judged(pair, *numbers)[place], words))


def simulated_row(n, errors, optimiser="converged"):
    """The summary of estimates of the parameter a that have these errors."""
    count, rmse = len(errors), math.sqrt(np.mean(errors**2))
    values = {"bias": errors.mean(), "rmse": rmse}
    mcse = {"bias": errors.std() / count**0.5, "rmse": (errors**2).std() / count**0.5 / (2 * rmse)}
    scenario = {"truth": {}, "censoring": None, "estimator": "mle", "optimiser": optimiser, "parameter": "a"}
    measures = {"value": values.get, "error": mcse.get, "rmse": rmse, "rmse_mcse": mcse["rmse"]}
    return SimpleNamespace(n=n, replicates=count, used=count, **scenario, **measures)


def simulated_table(rng, optimiser, spread, count=1000):
    """24 scenarios of a skewed estimator, whose errors are in proportion to `spread`."""
    return [
        simulated_row(n, spread * (rng.lognormal(0, 4 / n**0.5, count) - 1), optimiser)
        for n in range(50, 530, 20)
    ]


def judged_table(values, rows):
    """`values` are a bias and an RMSE for each scenario."""
    summary = SimpleNamespace(
        model="law", fixed=[], rows=rows, optimisers=list(dict.fromkeys(r.optimiser for r in rows))
    )
    cells = [
        Cell("", "law", f"a_{measure}", text(value), case=f"n={row.n}")
        for row, pair in zip(rows, values, strict=False)
        for measure, value in zip(("bias", "rmse"), pair, strict=True)
    ]
    return judge_simulation(cells, PrintedDesign(5000, {}), summary)


def simulation_trials(repeats, rng, false, found):
    def printed(spread):
        return np.array([(row.value("bias"), row.rmse) for row in simulated_table(rng, "", spread, 5000)])

    name = "A simulation by another optimiser"
    for _ in range(repeats):
        rows, right = simulated_table(rng, "converged", 3) + simulated_table(rng, "bfgs", 1), printed(1)
        nulls = {
            "moved": [[nudged(value, rng) for value in pair] for pair in right],
            "other samples": printed(1.3),  # of another estimator: other samples of this one would be right
            "shuffled": rng.permuted(right, axis=0),
        }
        for null, values in nulls.items():
            for one in judged_table(values, rows):
                false.add((name, null), one.verdict == "explained")
        for one in judged_table(right, rows):
            if one.verdict != "reproduced":
                found.add(name, one.verdict == "explained")
