"""Data with covariates, and their likelihood under effects in plain SciPy."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import special, stats

import lifelaws

KINDS = ("complete", "censored", "mixed")
LAWS = {
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "log_logistic": lambda shape, scale: stats.fisk(shape, scale=scale),
    "gompertz": lambda alpha, beta: stats.gompertz(alpha / beta, scale=1 / beta),
    "exponentiated(weibull)": lambda shape, scale, a: stats.exponweib(a, shape, scale=scale),
    "shifted_weibull": lambda alpha, lam, mu: stats.weibull_min(alpha, mu, lam ** (-1 / alpha)),
}


@cache
def sample(kind="censored", n=240, seed=1, cured=0.0, shape=1.6):
    """Mixed data have every kind of row, with counts, late entry, and ties between unlike units."""
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({"age": rng.normal(5, 1, n).round(1), "group": rng.choice(list("ABC"), n)})
    times = (
        2
        * rng.weibull(shape, n)
        * np.exp(0.3 * (frame.age.to_numpy() - 5) - 0.5 * (frame.group == "B").to_numpy())
    )
    times[rng.random(n) < cured * np.where(frame.group == "C", 1.5, 1)] = np.inf
    if kind == "complete":
        return lifelaws.Data(times, covariates=frame)
    ends = rng.uniform(1, 16 if cured else 6, n)
    if kind == "censored":
        return lifelaws.Data(np.minimum(times, ends), times < ends, covariates=frame)
    times, ends = np.ceil(times * 10) / 10, ends.round(1)
    lower, upper = np.minimum(times, ends), np.where(times <= ends, times, np.inf)
    rough = (rng.random(n) < 0.4) & (times <= ends)
    lower, upper = np.where(rough, np.ceil(times) - 1, lower), np.where(rough, np.ceil(times), upper)
    entry = np.where((rng.random(n) < 0.4) & (lower > 0.5), 0.5, 0)
    return lifelaws.Data(lower=lower, upper=upper, count=rng.integers(1, 4, n), entry=entry, covariates=frame)


def with_covariates(data, frame, entry=True):
    columns = {"lower": data.lower, "upper": data.upper, "count": data.count}
    return lifelaws.Data(**columns, entry=data.entry if entry else None, covariates=frame)


def estimates(fit):
    return fit.params | {f"{row.on}:{row.term}": row.estimate for row in fit.coefficients.itertuples()}


def _column(frame, term):
    if term == "Intercept":
        return 1.0
    name, _, level = term.rstrip("]").partition("[T.")
    return (frame[name] == level if level else frame[name]).to_numpy(float)


def functions(model, values, frame):
    """The survival function and the density of each row's unit, by the formulas of the manual."""
    cure, _, law = model.rstrip(")").partition("(") if "cure(" in model else ("", "", model)

    def eta(on):
        own = {name.partition(":")[2]: v for name, v in values.items() if name.startswith(f"{on}:")}
        return sum((v * _column(frame, term) for term, v in own.items()), start=np.zeros(len(frame)))

    def linked(name, value):
        return value + eta(name) if (law, name) == ("lognormal", "mu") else value * np.exp(eta(name))

    inner = LAWS[law](
        **{name: linked(name, v) for name, v in values.items() if ":" not in name and name != "cured"}
    )
    time, hazard, odds = (np.exp(eta(on)) for on in ("time", "hazard", "odds"))

    def both(t):
        log_sf, log_pdf = inner.logsf(t / time), inner.logpdf(t / time)
        sf, pdf = np.exp(hazard * log_sf), hazard / time * np.exp(log_pdf + (hazard - 1) * log_sf)
        sf, pdf = sf / (sf + odds * (1 - sf)), odds * pdf / (sf + odds * (1 - sf)) ** 2
        if cure == "cure":
            cured = special.expit(special.logit(values["cured"]) + eta("cured"))
            return cured + (1 - cured) * sf, (1 - cured) * pdf
        if cure:
            causes = -np.log(values["cured"]) * np.exp(eta("cured"))
            return np.exp(-causes * (1 - sf)), causes * pdf * np.exp(-causes * (1 - sf))
        return sf, pdf

    return both


@np.errstate(all="ignore")
def loglik(model, values, data):
    both = functions(model, values, data.covariates)
    (alive, pdf), later = both(data.lower), np.where(data.right_censored, 0, both(data.upper)[0])
    return data.count @ np.log(np.where(data.exact, pdf, alive - later) / both(data.entry)[0])


def derivatives(function, point, steps):
    """The gradient and the Hessian by central differences, along the columns of `steps`."""
    moves = steps.T
    gradient = np.array([function(point + a) - function(point - a) for a in moves]) / 2
    hessian = np.zeros(steps.shape)
    for i, j in zip(*np.triu_indices(len(point)), strict=True):
        corners = (s * t * function(point + s * moves[i] + t * moves[j]) for s in (1, -1) for t in (1, -1))
        hessian[i, j] = hessian[j, i] = sum(corners) / 4
    return gradient, hessian


def assert_is_the_maximum(fit, data, model=None):
    """The plain likelihood has the fit's value there, no slope, and the curvature of its covariance."""
    assert fit.status == "interior", fit
    values, free, step = estimates(fit), list(fit.covariance.index), 2e-4

    def plain(point):
        return loglik(model or fit.model, values | dict(zip(free, point, strict=True)), data)

    point = np.array([values[name] for name in free])
    gradient, hessian = derivatives(plain, point, step * np.linalg.cholesky(fit.covariance))
    np.testing.assert_allclose(plain(point), fit.loglik, rtol=1e-10)
    np.testing.assert_allclose(gradient / step, 0, atol=1e-3)
    np.testing.assert_allclose(-hessian / step**2, np.eye(len(free)), atol=5e-3)
