"""The public function that gives a posterior, and its result."""

import html
import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.data import Data, as_data, as_floats
from lifelaws.errors import InputError
from lifelaws.inference.bayes import notes, prediction
from lifelaws.inference.bayes.criteria import criteria
from lifelaws.inference.bayes.diagnostics import CHAINS
from lifelaws.inference.bayes.estimates import BayesEstimate, Flaw, OfFunction, OfParameter
from lifelaws.inference.bayes.losses import SQUARED, parse_loss
from lifelaws.inference.bayes.notes import PosteriorStatus
from lifelaws.inference.bayes.records import pictures
from lifelaws.inference.bayes.sampled import DRAWS, Sampled, sample_posterior
from lifelaws.inference.models.building import model_and_sample
from lifelaws.inference.uncertainty.bands import check_points
from lifelaws.laws.core.parametrised import named_values
from lifelaws.laws.public import Law, family_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def _flaws(estimates: Iterable[tuple[str, BayesEstimate]]) -> list[str]:
    """A sentence for each estimate that is missing or doubtful, which comes with its name."""
    return [
        f"{name} {one.flaw.words}."
        for name, one in estimates
        if one.flaw and one.flaw is not Flaw.NO_POSTERIOR
    ]


@dataclass(frozen=True, eq=False, repr=False)
class Posterior:
    """The posterior of one model on one sample, as `posterior` returns it.

    Read `status` first. An improper posterior has no draws, and all its numbers are NaN. An unreliable one
    warns whenever a number is taken from it, and its tables have a column `status`.

    An estimate whose expectation is infinite is NaN, although an average over draws would give a number.
    One that depends on a tail which the draws do not reach comes from a sample of that tail, and is NaN if
    that fails. A warning says why.

    Examples
    --------
    >>> post = lifelaws.posterior([1, 2, 3, 4, 10], "exponential", priors={"rate": "gamma(shape=1, rate=10)"})
    >>> print(post.status)
    converged
    >>> round(post.estimates()["rate"], 2)  # (1 + 5)/(10 + 20)
    0.2
    """

    _sampled: Sampled

    def _warn(self, doubts: Iterable[str] = ()) -> None:
        """Called by each member that gives numbers."""
        if self.status is not PosteriorStatus.CONVERGED:
            doubts = [f"This posterior is {self.status}.", self.message, *doubts]
        if text := " ".join(doubts):
            warnings.warn(text, stacklevel=3)

    def _table(self, rows: Any, **options: Any) -> "pd.DataFrame":
        import pandas as pd

        table = pd.DataFrame(rows, **options)
        return table if self.status is PosteriorStatus.CONVERGED else table.assign(status=self.status.value)

    @cached_property
    def _parameters(self) -> dict[str, OfParameter]:
        return {name: OfParameter(self._sampled, name) for name in self._sampled.density.names}

    @property
    def status(self) -> PosteriorStatus:
        """How far this posterior can be trusted: converged, unreliable or improper."""
        return self._sampled.status

    @property
    def notes(self) -> tuple[str, ...]:
        """The reasons for the status, and remarks such as that the prior decides a parameter."""
        return tuple(map(notes.sentence, self._sampled.remarks))

    @property
    def message(self) -> str:
        """What the status means, and the notes, as one text."""
        return notes.message(self.status, self._sampled.remarks)

    @property
    def draws(self) -> "pd.DataFrame":
        """Equally weighted draws, with a column for each parameter that is not fixed.

        Four Markov chains of equal length stand one after another. A value below 1e-323 shows as 0.
        """
        import pandas as pd

        self._warn()
        return pd.DataFrame(self._sampled.draws)

    def _summary(self, level: float, interval: str) -> tuple["pd.DataFrame", list[str]]:
        rows, doubts = {}, []
        for name, quantity in self._parameters.items():
            mean, sd = quantity.estimate(SQUARED), quantity.deviation
            ess = self._sampled.ess.get(name, math.nan)
            rows[name] = (
                mean.value,
                sd.value,
                mean.mcse,
                quantity.median,
                *quantity.interval(level, interval),
                ess,
            )
            doubts += _flaws([(f"The mean of {name}", mean), (f"The standard deviation of {name}", sd)])
        columns = ["mean", "sd", "mcse", "median", "lower", "upper", "ess"]
        return self._table(list(rows.values()), index=list(rows), columns=columns), doubts

    def summary(self, level: float = 0.95, interval: str = "hpd") -> "pd.DataFrame":
        """Summarise each parameter.

        Parameters
        ----------
        level : float, default 0.95
            The probability of the interval.
        interval : {"hpd", "equal_tailed"}, default "hpd"
            The shortest interval, or the one that leaves as much below as above.

        Returns
        -------
        pandas.DataFrame
            A row for each parameter: `mean`, `sd`, `mcse` (the mean's Monte Carlo error), `median`, `lower`,
            `upper` and `ess` (the effective number of draws).
        """
        table, doubts = self._summary(level, interval)
        self._warn(doubts)
        return table

    def _estimates(self, loss: str) -> tuple[dict[str, BayesEstimate], list[str]]:
        parsed = parse_loss(loss)
        found = {name: quantity.estimate(parsed) for name, quantity in self._parameters.items()}
        return found, _flaws((f"The {parsed} estimate of {name}", one) for name, one in found.items())

    def estimates(self, loss: str = "squared") -> dict[str, float]:
        r"""The Bayes estimate of each parameter under a loss.

        Parameters
        ----------
        loss : str, default "squared"
            "squared" gives the mean and "absolute" the median. "linex(c)" gives
            :math:`-\log(E e^{-c\theta})/c`, and "entropy(q)" gives :math:`(E \theta^{-q})^{-1/q}`.

        Returns
        -------
        dict of str to float
            NaN where the expectation does not exist.

        Examples
        --------
        >>> priors = {"rate": "gamma(shape=1, rate=10)"}
        >>> post = lifelaws.posterior([1, 2, 3, 4, 10], "exponential", priors=priors)
        >>> round(post.estimates("entropy(1)")["rate"], 2)  # 5/30
        0.17
        """
        found, doubts = self._estimates(loss)
        self._warn(doubts)
        return {name: one.value for name, one in found.items()}

    def monte_carlo_errors(self, loss: str = "squared") -> dict[str, float]:
        """The standard deviation, from seed to seed, of each of `estimates`.

        Parameters
        ----------
        loss : str, default "squared"
            As in `estimates`.

        Returns
        -------
        dict of str to float
            NaN where the estimate is.
        """
        found, doubts = self._estimates(loss)
        self._warn(doubts)
        return {name: one.mcse for name, one in found.items()}

    def band(
        self,
        function: str,
        at: ArrayLike,
        level: float = 0.95,
        *,
        loss: str = "squared",
        interval: str = "hpd",
        given: Mapping[str, Any] | None = None,
    ) -> "pd.DataFrame":
        """Estimates and pointwise credible limits for a function of the parameters.

        Parameters
        ----------
        function : {"reliability", "hazard", "quantile"}
            What to estimate.
        at : array_like
            Positive times, or for "quantile" probabilities strictly between 0 and 1.
        level : float, default 0.95
            The probability of each interval.
        loss : str, default "squared"
            As in `estimates`.
        interval : {"hpd", "equal_tailed"}, default "hpd"
            As in `summary`.
        given : mapping, optional
            The covariates of the unit, as in `Fit.given`. A posterior with effects needs them.

        Returns
        -------
        pandas.DataFrame
            A row for each point: `at`, `estimate`, `lower`, `upper`, `sd`, `mcse` and `median`.
        """
        points = np.atleast_1d(as_floats(at, "at")).ravel()
        parsed = parse_loss(loss)
        check_points(function, points)
        rows, doubts = [], []
        for point in points:
            quantity = OfFunction(self._sampled, function, point, given)
            one, sd = quantity.estimate(parsed), quantity.deviation
            rows.append(
                (point, one.value, *quantity.interval(level, interval), sd.value, one.mcse, quantity.median)
            )
            name = f"of the {function} at {point:g}"
            doubts += _flaws([(f"The {parsed} estimate {name}", one), (f"The standard deviation {name}", sd)])
        self._warn(doubts)
        return self._table(rows, columns=["at", "estimate", "lower", "upper", "sd", "mcse", "median"])

    def predict(
        self,
        level: float = 0.95,
        *,
        order: int = 1,
        of: int = 1,
        age: float = 0.0,
        given: Mapping[str, Any] | None = None,
    ) -> dict[str, float]:
        """Predict a future failure: by default, the lifetime of a new unit.

        Parameters
        ----------
        level : float, default 0.95
            The probability of the prediction interval, which is equal-tailed.
        order : int, default 1
            Which failure among the units, counted from the first.
        of : int, default 1
            How many units there are.
        age : float, default 0
            The age that they have all reached, such as the time at which a test was stopped.
        given : mapping, optional
            The covariates of the unit, as in `Fit.given`. A posterior with effects needs them.

        Returns
        -------
        dict of str to float
            The `median`, `lower` and `upper` of the age at that failure. Infinite where it may never come.
        """
        found = prediction.predict(self._sampled, level, order, of, age, given)
        self._warn()
        return found

    @property
    def log_evidence(self) -> float:
        """The log of the marginal likelihood, without a censoring scheme's constant.

        NaN if a prior is improper.
        """
        self._warn()
        return self._sampled.log_evidence

    def bayes_factor(self, other: "Posterior") -> float:
        """The evidence for this model over that for another.

        Parameters
        ----------
        other : Posterior
            Of the same data.

        Returns
        -------
        float
            Above 1 if the data favour this model.

        Raises
        ------
        InputError
            If the data differ, or either posterior has an improper prior or has not converged.
        """
        if not isinstance(other, Posterior):
            raise InputError(f"a Bayes factor compares two posteriors, and {type(other).__name__} is none")
        for one in (self, other):
            name = one._sampled.problem.model.name
            if one.status is not PosteriorStatus.CONVERGED:
                raise InputError(f"there is no Bayes factor, as the posterior of {name} is {one.status}")
            if not one._sampled.density.proper:
                raise InputError(f"there is no Bayes factor, as {name} has an improper prior")
        if not self._sampled.problem.samples.same_as(other._sampled.problem.samples):
            raise InputError("a Bayes factor compares posteriors of the same data, and these differ")
        with np.errstate(over="ignore"):
            return float(np.exp(self.log_evidence - other.log_evidence))

    @cached_property
    def _criteria(self) -> dict[str, float]:
        return criteria(self._sampled)

    @property
    def criteria(self) -> dict[str, float]:
        """The criteria "dic" and "waic", and their effective numbers of parameters, "p_dic" and "p_waic".

        Both are on the scale of AIC. DIC takes the deviance at the posterior means. It is NaN without them,
        and if its effective number of parameters is negative.
        """
        self._warn()
        return dict(self._criteria)

    def _require_draws(self) -> None:
        if not self._sampled.has_draws:
            raise InputError(f"this posterior has no draws. {self.message}")

    def plot(self) -> "Figure":
        """Draw each parameter's chains, and its density beside the prior's.

        Returns
        -------
        matplotlib.figure.Figure
            A notebook shows it; a script can call its `savefig`.

        Raises
        ------
        InputError
            If there are no draws.
        """
        from lifelaws.plots.posterior import posterior_figure  # loads matplotlib
        from lifelaws.render.text import literal

        self._require_draws()
        figure = posterior_figure(pictures(self._sampled), self.status, literal)
        return figure.draw()

    def to_arviz(self) -> Any:
        """Convert to ArviZ's format.

        Returns
        -------
        xarray.DataTree
            The group `posterior` has the four chains, with the status and message among its attributes, and
            `sample_stats` has the log density `lp` of the unconstrained coordinates.

        Raises
        ------
        InputError
            If there are no draws.
        """
        from arviz_base import from_dict

        self._require_draws()
        self._warn()
        sampled = self._sampled
        chains = {name: values.reshape(CHAINS, -1) for name, values in sampled.draws.items()}
        density = sampled.density(sampled.z).reshape(CHAINS, -1)
        tree = from_dict({"posterior": chains, "sample_stats": {"lp": density}})
        tree["posterior"].attrs |= {"status": self.status.value, "message": self.message}
        return tree

    def _parts(self) -> tuple[str, "pd.DataFrame | None", str]:
        """Numbers are shown only for a converged posterior."""
        problem = self._sampled.problem
        heading = f"{problem.model.title} posterior, n = {problem.samples.n}: {self.status}"
        if self.status is not PosteriorStatus.CONVERGED:
            return heading, None, self.message
        table, doubts = self._summary(0.95, "hpd")
        return heading, table.astype({"ess": int}), " ".join([self.message, *doubts])

    def __repr__(self) -> str:
        heading, table, text = self._parts()
        rows = [] if table is None else [table.to_string(float_format="{:.4g}".format)]
        return "\n".join([heading, *rows, text])

    def _repr_html_(self) -> str:
        heading, table, text = self._parts()
        rows = "" if table is None else table.to_html(float_format="{:.4g}".format)
        return f"<b>{html.escape(heading)}</b>{rows}<p>{html.escape(text)}</p>"


def posterior(
    times: ArrayLike | Data,
    model: str | Law,
    event: ArrayLike | None = None,
    *,
    priors: Mapping[str, Any] | None = None,
    fixed: Mapping[str, float] | None = None,
    effects: str | Mapping[str, str] | None = None,
    missing: str = "error",
    draws: int = DRAWS,
    seed: int = 0,
) -> Posterior:
    """Sample the posterior of a law's parameters. It needs no starting values and no tuning.

    Parameters
    ----------
    times : array_like, Data or scipy.stats.CensoredData
        The lifetimes, all positive.
    model : str or Law
        The law, as in `fit`.
    event : array_like, optional
        1 for a failure and 0 for a right-censored time. Only beside plain times.
    priors : mapping
        An independent prior for each parameter that is not fixed: "gamma(shape=, rate=)",
        "gamma(shape=, scale=)", "lognormal(mu=, sigma=)", "normal(mu=, sigma=)", "beta(a=, b=)",
        "uniform(lower=, upper=)", "flat", "log_flat", or a frozen SciPy distribution.
    fixed : mapping of str to float, optional
        Parameters to hold at these values.
    effects : str or mapping of str to str, optional
        Formulas in the covariates, as in `fit`. A coefficient's prior goes under its name, such as "time:age"
        or "time:group[T.B]". Under "age" or "group" it serves every coefficient of that term.
    missing : {"error", "skip"}, default "error"
        What to do with rows in which a covariate of the effects is missing.
    draws : int, default 20000
        How many to keep: a multiple of 4, and at least 1000. The chains are thinned until half are effective.
    seed : int, default 0
        The same seed gives the same draws.

    Returns
    -------
    Posterior
        Read its `status` first: that no posterior exists is a result, not an error.

    Raises
    ------
    InputError
        If the data, law, effects, priors or held values are not valid, or a prior is missing.

    Examples
    --------
    >>> priors = {"shape": "gamma(shape=2, rate=2)", "scale": "lognormal(mu=2, sigma=1)"}
    >>> post = lifelaws.posterior([1, 2, 3, 4, 10], "weibull", priors=priors, seed=1)
    >>> list(post.summary().columns)
    ['mean', 'sd', 'mcse', 'median', 'lower', 'upper', 'ess']
    """
    built, sample = model_and_sample(family_of(model), effects, as_data(times, event), missing)
    return Posterior(sample_posterior(built, sample, priors, named_values(fixed, "fixed"), draws, seed))
