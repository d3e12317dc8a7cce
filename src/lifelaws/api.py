"""The public functions that take data."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from lifelaws.data import Data, as_data
from lifelaws.errors import InputError, suggest
from lifelaws.inference import records
from lifelaws.inference.batch import fit_batch
from lifelaws.inference.fitting import fit_each, fit_sample
from lifelaws.inference.models.building import model_and_sample
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.nonparametric import curves
from lifelaws.inference.problem import Problem, held_values
from lifelaws.inference.samples import Samples, checked_samples
from lifelaws.inference.samples.random_streams import batches
from lifelaws.inference.testing import bootstrap
from lifelaws.inference.testing import vuong as non_nested
from lifelaws.inference.testing.bootstrap import LikelihoodRatio
from lifelaws.inference.testing.criteria import CRITERIA
from lifelaws.inference.testing.vuong import Vuong
from lifelaws.inference.uncertainty.intervals import critical_value
from lifelaws.io.serialisation import to_plain
from lifelaws.laws import catalogue
from lifelaws.laws.core.parametrised import named_values
from lifelaws.laws.public import Law, family_of
from lifelaws.progress import progress_bar
from lifelaws.ranking import ranked
from lifelaws.result import Fit, estimate_of

if TYPE_CHECKING:
    import pandas as pd


def _check_criterion(criterion: str) -> None:
    if criterion not in CRITERIA:
        raise InputError(f"unknown criterion {criterion!r}. {suggest(criterion, CRITERIA)}")


def fit(
    times: ArrayLike | Data,
    model: str | Law,
    event: ArrayLike | None = None,
    *,
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    effects: str | Mapping[str, str] | None = None,
    missing: str = "error",
) -> Fit:
    """Fit a law to one sample, by a global search that needs no starting values.

    Maximum likelihood multiplies :math:`f(x)` for a failure at :math:`x`, :math:`S(x)` for a unit alive at
    :math:`x`, and :math:`F(b) - F(a)` for a failure in :math:`(a, b]`. The term of a unit that entered at
    age :math:`e` is divided by :math:`S(e)`.

    Parameters
    ----------
    times : array_like, Data or scipy.stats.CensoredData
        The lifetimes, all positive.
    model : str or Law
        The law, such as "gompertz" or "marshall_olkin(weibull)". In "cure(weibull)" and
        "promotion_cure(weibull)" a share of the units never fails.
    event : array_like, optional
        1 for a failure and 0 for a right-censored time. Only beside plain times.
    method : str, default "mle"
        The estimator: "mle", "mps", "ls", "wls", "cvm", "ad", "rtad", "ltad" or "pce". All but "mle" need a
        complete sample.
    fixed : mapping of str to float, optional
        Parameters to hold at these values. A coefficient is named as in "time:age".
    effects : str or mapping of str to str, optional
        Formulas in the covariates of a `Data`, such as "age + group", by what each acts on: "time",
        "hazard", "odds" or a parameter. A bare formula acts on time. They need the method "mle".
    missing : {"error", "skip"}, default "error"
        What to do with rows in which a covariate of the effects is missing.

    Returns
    -------
    Fit
        Read its `status` first: that no estimate exists is a result, not an error.

    Raises
    ------
    InputError
        If the data, law, method, effects or held values are not valid, or do not suit each other.

    Examples
    --------
    >>> fit = lifelaws.fit([1, 2, 3, 4, 10], "exponential", event=[1, 1, 1, 1, 0])
    >>> print(fit.status)
    interior
    >>> round(fit.params["rate"], 4)  # 4 failures in a total time of 20
    0.2
    >>> data = lifelaws.Data([1, 2, 3, 4, 8, 12], covariates={"group": list("AAABBB")})
    >>> fit = lifelaws.fit(data, "exponential", effects="group")
    >>> fit.ratios()[["term", "kind", "ratio"]].round(3)  # the mean lives are 2 and 8
             term        kind  ratio
    0  group[T.B]  time ratio    4.0
    """
    law, data = family_of(model), as_data(times, event)
    held = named_values(fixed, "fixed")
    return Fit(fit_sample(*model_and_sample(law, effects, data, missing), method, held), data)


def likelihood_ratio(null: Fit, alternative: Fit, replicates: int = 999, seed: int = 0) -> LikelihoodRatio:
    r"""Test a fit against that of a law that contains it.

    The statistic is :math:`2(\ell_1 - \ell_0)`, twice the gain in log-likelihood, and at least 0. It is
    referred to the chi-square law, unless the null lies on the boundary of the alternative or its own fit is
    not interior. Then samples are drawn from the null's fit, and both laws are fitted to each.

    Parameters
    ----------
    null, alternative : Fit
        Maximum-likelihood fits to the same data, each interior or boundary. The null is a known sub-model of
        the alternative, or the same law with more parameters held or fewer terms in its effects.
    replicates : int, default 999
        The number of bootstrap samples, if any are needed. With 0, a p-value that needs them is NaN.
    seed : int, default 0
        Selects the bootstrap samples.

    Returns
    -------
    LikelihoodRatio
        The statistic, its p-value, and how that was found.

    Raises
    ------
    InputError
        If the fits are not as described above.

    Examples
    --------
    >>> times = [1, 2, 3, 4, 10]
    >>> test = lifelaws.likelihood_ratio(lifelaws.fit(times, "exponential"), lifelaws.fit(times, "weibull"))
    >>> test.method, test.df, round(test.p_value, 2)
    ('chi-square', 1, 0.39)
    """
    return bootstrap.likelihood_ratio(estimate_of(null), estimate_of(alternative), replicates, seed)


def vuong(first: Fit, second: Fit, criterion: str = "aic") -> Vuong:
    r"""Test whether one of two laws, neither inside the other, is nearer the truth.

    With :math:`C` the criterion and :math:`m_i` the log-likelihood ratio of unit :math:`i`, the statistic is

    .. math:: z = \frac{C_2 - C_1}{2 \sqrt{\sum_i (m_i - \bar{m})^2}}

    and its p-value is two-sided and normal. Laws that may share a sub-model must first be told apart by
    Vuong's variance test, at the 5% level.

    Parameters
    ----------
    first, second : Fit
        Fits to the same data. The test applies to interior fits by maximum likelihood.
    criterion : {"aic", "aicc", "bic", "hqic"}, default "aic"
        How parameters are charged for.

    Returns
    -------
    Vuong
        A positive statistic favours `first`. Where the test does not apply it is NaN, and `reason` says why.

    Raises
    ------
    InputError
        If the fits are to different data, or the criterion is unknown.

    Examples
    --------
    >>> times = [1, 2, 3, 4, 10]
    >>> test = lifelaws.vuong(lifelaws.fit(times, "exponential"), lifelaws.fit(times, "weibull"))
    >>> test.reason
    'One law contains the other, which calls for the likelihood-ratio test.'
    """
    _check_criterion(criterion)
    return non_nested.vuong(estimate_of(first), estimate_of(second), criterion)


def fit_many(
    samples: ArrayLike,
    model: str | Law,
    start: Mapping[str, float] | None = None,
    *,
    event: ArrayLike | None = None,
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
) -> "pd.DataFrame":
    """Fit one law to each of many samples of the same size.

    Parameters
    ----------
    samples : array_like or pandas.DataFrame
        A table of times, with one sample in each row.
    model : str or Law
        The law.
    start : mapping of str to float, optional
        A value for each parameter that is not held. Each fit is then the local optimum next to it. Without
        one, each sample gets the global search, which is far slower.
    event : array_like, optional
        Of the shape of `samples`: 1 for a failure and 0 for a right-censored time.
    method : str, default "mle"
        The estimator, as in `fit`.
    fixed : mapping of str to float, optional
        Parameters to hold at these values.

    Returns
    -------
    pandas.DataFrame
        A row for each sample: the parameters, `loglik` and `status`. A failed fit has NaN, and any other
        that is not interior holds the point at which the solver stopped. A DataFrame's index is kept.

    Raises
    ------
    InputError
        If the samples, law, method or values are not valid, or do not suit each other.

    Examples
    --------
    >>> fits = lifelaws.fit_many([[1, 2, 3], [2, 4, 6]], "exponential", start={"rate": 1})
    >>> fits.round(3)
       rate  loglik    status
    0  0.50  -5.079  interior
    1  0.25  -7.159  interior
    """
    import pandas as pd

    plain = PlainModel(family_of(model))
    rows = checked_samples(samples, event, dimensions=2)
    fixed = named_values(fixed, "fixed")
    origin = None if start is None else plain.checked(fixed | named_values(start, "start"))
    held, frames = held_values(plain, fixed, origin), []
    plain.check_sample(rows, held)
    with progress_bar(len(rows), "fit") as advance:
        for batch in batches(range(len(rows)), rows.n, 1_000_000 if origin else 20_000):
            fits = fit_batch(Problem(plain, rows[batch.start : batch.stop], method, held), origin)
            frames.append(pd.DataFrame({**fits.params, "loglik": fits.loglik, "status": fits.status}))
            advance(len(batch))
    frame = pd.concat(frames, ignore_index=True)
    return frame.set_axis(samples.index) if isinstance(samples, pd.DataFrame) else frame


def compare(
    times: ArrayLike | Data,
    models: Iterable[str | Law] | None = None,
    event: ArrayLike | None = None,
    *,
    criterion: str = "aic",
    effects: str | Mapping[str, str] | None = None,
    missing: str = "error",
) -> "pd.DataFrame":
    r"""Fit several laws by maximum likelihood, and rank them by an information criterion.

    Parameters
    ----------
    times : array_like, Data or scipy.stats.CensoredData
        The lifetimes, all positive.
    models : iterable of str or Law, optional
        The laws. By default, eleven common ones.
    event : array_like, optional
        1 for a failure and 0 for a right-censored time. Only beside plain times.
    criterion : {"aic", "aicc", "bic", "hqic"}, default "aic"
        What to rank by.
    effects : str or mapping of str to str, optional
        As in `fit`, for every law. One that cannot take them is listed as failed, with the reason.
    missing : {"error", "skip"}, default "error"
        As in `fit`.

    Returns
    -------
    pandas.DataFrame
        A row for each law, best first. `model`, `status`, `k`, `loglik`, `params`, `message`, `non_regular`
        and the four criteria are as in `Fit`. Beside `rank` stand `delta`, the criterion's excess
        :math:`\Delta` over the best, and `weight`, :math:`e^{-\Delta/2}` as a share of its sum. Fits without
        the criterion, such as unbounded and failed ones, come last and are not ranked.

    Raises
    ------
    InputError
        If the data or effects are not valid, a law or the criterion is unknown, or `models` is empty.

    Examples
    --------
    >>> table = lifelaws.compare([1, 2, 3, 4, 10], ["weibull", "exponential"])
    >>> table[["model", "k", "aic"]].round(2)
             model  k    aic
    0  exponential  1  25.86
    1      weibull  2  27.13
    """
    import pandas as pd

    _check_criterion(criterion)
    given = catalogue.DEFAULT_MODELS if models is None else models
    names = [given] if isinstance(given, str | Law) else list(given)
    if not names:
        raise InputError("there is no model to compare")
    fits = fit_each([family_of(name) for name in names], as_data(times, event), effects, missing)
    columns = [
        "model",
        "status",
        "rank",
        "k",
        "loglik",
        *CRITERIA,
        "delta",
        "weight",
        "params",
        "message",
        "non_regular",
    ]
    order = ranked([replace(records.summary(one), params=one.reported) for one in fits], criterion)
    return pd.DataFrame([to_plain(one.fit) | one.columns for one in order])[columns]


def survival_curve(
    times: ArrayLike | Data, event: ArrayLike | None = None, *, level: float = 0.95
) -> "pd.DataFrame":
    """Estimate survival without a model: Kaplan-Meier's curve, or with left or interval censoring Turnbull's.

    Covariates are ignored. If every unit entered late, it is survival given the first entry.

    Parameters
    ----------
    times : array_like or Data
        The lifetimes, as in `fit`.
    event : array_like, optional
        1 for a failure and 0 for a right-censored time.
    level : float, default 0.95
        The confidence level of the pointwise limits.

    Returns
    -------
    pandas.DataFrame
        A row for each step: its `time`, the `survival` just after it, and Greenwood's `lower` and `upper`
        limits on the log-log scale, which are NaN where survival is 0. Turnbull's estimate has no limits, and
        falls somewhere between a further column, `start`, and `time`. `attrs` holds its `method` and `notes`.

    Raises
    ------
    InputError
        If the times or the level are not valid.

    Warns
    -----
    UserWarning
        If all the units at risk failed before others entered. The curve is then the longest stretch between
        such times.

    Examples
    --------
    >>> lifelaws.survival_curve([1, 2, 3, 4, 5], event=[1, 0, 1, 1, 0]).round(3)
       time  survival  lower  upper
    0   1.0     0.800  0.204  0.969
    1   3.0     0.533  0.068  0.863
    2   4.0     0.267  0.010  0.686
    """
    import pandas as pd

    sample = Samples.from_data(as_data(times, event)).merged()
    curve = curves.survival_curve(sample, critical_value(level))
    if curve.is_partial:
        warnings.warn(" ".join(curve.notes), stacklevel=2)
    columns = {"time": curve.times, "survival": curve.survival, "lower": curve.lower, "upper": curve.upper}
    frame = pd.DataFrame(columns | ({"start": curve.starts} if sample.inspected else {}))
    frame.attrs = {"method": curve.method, "notes": curve.notes}
    return frame
