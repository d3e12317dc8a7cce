"""The public result of fitting one law to one sample."""

import html
import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from lifelaws.data import Data, as_floats
from lifelaws.errors import InputError
from lifelaws.inference.diagnose import wording
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.inference.testing.bootstrap import goodness_p_values, why_no_goodness_test
from lifelaws.inference.testing.residuals import residuals
from lifelaws.inference.testing.terms import term_tests
from lifelaws.inference.uncertainty import bands, coefficients, intervals
from lifelaws.inference.uncertainty.bootstrap_intervals import bootstrap_intervals
from lifelaws.inference.uncertainty.profile import profile_pieces
from lifelaws.laws.public import Distribution

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def _frame(*args: Any, **options: Any) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and fitting does not need it

    return pd.DataFrame(*args, **options)


def _table(rows: Sequence[Any], *columns: str) -> "pd.DataFrame":
    return _frame([[getattr(row, name) for name in columns] for row in rows], columns=list(columns))


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """One law fitted to one sample, as `fit` returns it.

    Read `status` first. For a boundary fit, `params` is a point far along the way to the limit; `boundary`
    says where the parameters go, and `limit` names the limiting law. Where no estimate exists at all,
    `params` are NaN.

    With effects, `params` describe a unit whose covariates are 0, `coefficients` hold the rest, and `given`
    takes the place of `dist`. Whatever has no estimate stands at its limit, or is NaN.

    Examples
    --------
    >>> fit = lifelaws.fit([1, 2, 3, 4, 10], "exponential")
    >>> round(fit.params["rate"], 4), round(fit.standard_errors["rate"], 4), round(fit.loglik, 3)
    (0.25, 0.1118, -11.931)
    >>> round(fit.dist.mean(), 3)
    4.0
    """

    _estimate: Estimate
    _data: Data | None = None  # for residuals, which come in its order

    def _of_the_law(self, values: Mapping[str, float]) -> dict[str, float]:
        names = {spec.name for spec in self._estimate.problem.model.coefficients}
        return {name: value for name, value in values.items() if name not in names}

    @property
    def status(self) -> Status:
        """What kind of answer this is: interior, boundary, unbounded or failed."""
        return self._estimate.status

    @property
    def params(self) -> dict[str, float]:
        """The value of each parameter, held ones included. The others are NaN where no estimate exists."""
        return self._of_the_law(self._estimate.reported)

    @property
    def loglik(self) -> float:
        """The log-likelihood at `params`, for any estimator. If they are NaN: inf if unbounded, else NaN."""
        return self._estimate.loglik

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks on this fit, such as where its parameters go, or that the data have ties."""
        return tuple(map(wording.sentence, self._estimate.notes))

    @property
    def message(self) -> str:
        """What the status means, and the notes, as one text."""
        return wording.message(self.status, self._estimate.notes)

    @property
    def boundary(self) -> dict[str, float]:
        """The parameters that run to a limit, each with that limit. Empty for an interior fit.

        With effects it has coefficients too, and NaN for whatever the data leave undetermined.
        """
        return self._estimate.boundary

    @property
    def limit(self) -> str | None:
        """The name of the law that a boundary fit tends to. None if there is none, or it is not known."""
        return self._estimate.limit

    @property
    def weak(self) -> dict[str, float]:
        """The direction that the data barely determine. Empty unless an interior fit is weakly identified.

        It gives each parameter's weight, on the log or logit scale if its domain is bounded. The largest
        weight is 1, and small ones are left out.
        """
        return self._estimate.weak

    @property
    def non_regular(self) -> bool:
        """Whether the fitted or the limiting density breaks off at a data point.

        AIC, Wald intervals and chi-square tests have no justification there.
        """
        return self._estimate.non_regular

    @property
    def optima(self) -> "pd.DataFrame":
        """This fit and every other local optimum that the search found, best first.

        Each row has the parameters, `loglik` and `status`.
        """
        rows = [
            {
                **one.params,
                **(one.boundary if self.effects else {}),
                "loglik": one.loglik,
                "status": one.status.value,
            }
            for one in self._estimate.optima
        ]
        return _frame(rows, columns=[*self._estimate.params, "loglik", "status"])

    @property
    def model(self) -> str:
        """The name of the law."""
        return self._estimate.model

    @property
    def effects(self) -> dict[str, str]:
        """Each formula, by what it acts on. Empty for a fit without effects."""
        return dict(self._estimate.problem.model.effects)

    @property
    def method(self) -> str:
        """The name of the estimator, such as "mle"."""
        return self._estimate.method

    @property
    def n(self) -> int:
        """How many units there are, censored ones included."""
        return self._estimate.n

    @property
    def k(self) -> int:
        """How many parameters were estimated."""
        return self._estimate.k

    @cached_property
    def dist(self) -> Distribution:
        """The fitted distribution: the law at `params`.

        Raises
        ------
        InputError
            If no estimate exists, or the fit has effects.
        """
        return Distribution(self._estimate.member)

    def given(self, covariates: Mapping[str, Any]) -> Distribution:
        """The fitted distribution of a unit with these covariates.

        Parameters
        ----------
        covariates : mapping, pandas.Series or pandas.DataFrame of one row
            A value for each covariate of the effects, as the data hold it.

        Returns
        -------
        Distribution
            The law itself where it is closed under the effects. Otherwise it has a further parameter for
            each: `time_ratio`, `hazard_ratio` or `odds_ratio`.

        Raises
        ------
        InputError
            If the fit has no effects, a value is missing or a level unknown, or this unit has no estimate.

        Examples
        --------
        >>> data = lifelaws.Data([1, 2, 3, 4, 8, 12], covariates={"group": list("AAABBB")})
        >>> round(lifelaws.fit(data, "exponential", effects="group").given({"group": "B"}).mean(), 3)
        8.0
        """
        return Distribution(self._estimate.given(covariates))

    @property
    def coefficients(self) -> "pd.DataFrame":
        """A row for each coefficient: `on`, `term`, `estimate`, `se`, `lower`, `upper` and `p_value`.

        Limits and p-values are Wald's, at 95%; `intervals` gives others. A coefficient without an estimate
        stands at its limit, or is NaN, and has NaN for the rest. A warning names any other coefficient whose
        limits are left out or unreliable, with the reason.
        """
        rows = coefficients.coefficients(self._estimate, 0.95)
        if rows and (caveats := intervals.wald_caveats(self._estimate, [row.name for row in rows])):
            warnings.warn(caveats, stacklevel=2)
        return _table(rows, "on", "term", "estimate", "se", "lower", "upper", "p_value")

    def ratios(
        self, level: float = 0.95, method: str = "wald", *, replicates: int = 999, seed: int = 0
    ) -> "pd.DataFrame":
        """Time, hazard and odds ratios: the exponentials of the coefficients.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level.
        method : {"wald", "profile", "bootstrap"}, default "wald"
            As in `intervals`.
        replicates : int, default 999
            The number of bootstrap samples.
        seed : int, default 0
            Selects the bootstrap samples.

        Returns
        -------
        pandas.DataFrame
            `on`, `term`, `kind`, `ratio`, `lower` and `upper`. `kind` says what it is a ratio of. Intercepts,
            and effects on a parameter that may be negative, have no row.

        Raises
        ------
        InputError
            As in `intervals`.
        """
        names = [spec.name for spec in self._estimate.problem.model.coefficients if spec.ratio]
        rows = coefficients.ratios(self._estimate, self._limits(names, level, method, replicates, seed))
        return _table(rows, "on", "term", "kind", "ratio", "lower", "upper")

    def term_tests(self) -> "pd.DataFrame":
        """Likelihood-ratio tests of the terms, each after all others but the interactions that contain it.

        Returns
        -------
        pandas.DataFrame
            A row for each term: `on`, `term`, `df`, `statistic`, `p_value` by chi-square, and the `reason`
            where that is NaN.

        Examples
        --------
        >>> data = lifelaws.Data([1, 2, 3, 4, 8, 12], covariates={"group": list("AAABBB")})
        >>> lifelaws.fit(data, "exponential", effects="group").term_tests().round(3).iloc[:, :5]
             on   term  df  statistic  p_value
        0  time  group   1      2.678    0.102
        """
        return _table(term_tests(self._estimate), "on", "term", "df", "statistic", "p_value", "reason")

    def residuals(self, kind: str = "cox_snell", seed: int = 0) -> "pd.Series[float]":
        """Residuals, from the fitted cumulative hazard that each unit has borne since its entry.

        Parameters
        ----------
        kind : {"cox_snell", "quantile", "deviance"}, default "cox_snell"
            Cox-Snell residuals are that hazard: standard exponential, and censored as the times are. For a
            failure within an interval it is the mean there. Quantile residuals are standard normal, and drawn
            at random within what a censored time allows. Deviance residuals are positive for early failures.
        seed : int, default 0
            Selects the draws of quantile residuals.

        Returns
        -------
        pandas.Series
            A value for each row of the data, in their order, however many units it counts. NaN for a row
            that was skipped.

        Raises
        ------
        InputError
            If the kind is unknown, or no estimate exists.

        Examples
        --------
        >>> lifelaws.fit([10, 1, 2, 3, 4], "exponential").residuals().round(3).tolist()
        [2.5, 0.25, 0.5, 0.75, 1.0]
        """
        import pandas as pd

        if self._data is None:
            raise InputError(
                "this fit was stored without the order of its data: fit them again for residuals"
            )
        return pd.Series(residuals(self._estimate, self._data, kind, seed), name=kind)

    @property
    def criteria(self) -> dict[str, float]:
        r"""The information criteria "aic", "aicc", "bic" and "hqic".

        Each adds a penalty to :math:`-2\ell`: in that order :math:`2k`, :math:`2kn/(n - k - 1)`,
        :math:`k \log n` and :math:`2k \log \log n`. All are NaN unless this is an interior or boundary fit by
        maximum likelihood, and so is one for which `n` is too small.
        """
        return self._estimate.criteria

    @property
    def aic(self) -> float:
        r"""Akaike's criterion, :math:`2k - 2\ell`. NaN as in `criteria`."""
        return self.criteria["aic"]

    @property
    def bic(self) -> float:
        r"""The Bayesian criterion, :math:`k \log n - 2\ell`. NaN as in `criteria`."""
        return self.criteria["bic"]

    @property
    def covariance(self) -> "pd.DataFrame":
        """The covariance matrix of the estimated parameters. NaN unless the status is interior.

        It is the inverse Hessian of the objective for "mle" and "mps", and a sandwich for other estimators.
        It is NaN too, with a note, if a threshold is estimated, or on a ridge by any estimator but "mle".
        """
        return _frame(self._estimate.covariance, index=self._estimate.free, columns=self._estimate.free)

    @property
    def information(self) -> "pd.DataFrame":
        """The inverse of `covariance`: for "mle", the observed information. NaN unless interior."""
        return _frame(self._estimate.information, index=self._estimate.free, columns=self._estimate.free)

    @property
    def standard_errors(self) -> dict[str, float]:
        """The square roots of the diagonal of `covariance`, for `params`. NaN unless interior."""
        return self._of_the_law(self._estimate.standard_errors)

    def _limits(
        self, shown: list[str], level: float, method: str, replicates: int, seed: int
    ) -> dict[str, intervals.Limits]:
        fit = self._estimate
        if method == "bootstrap":
            found = bootstrap_intervals(fit, level, replicates, seed)
            limits, reason = found.limits, found.caveat if fit.open_sides.keys() & shown else found.reason
        else:
            limits = intervals.limits(fit, level, method)
            if method == "wald":
                reason = intervals.wald_caveats(fit, shown)
            else:
                reason = intervals.profile_caveats(fit, {n: ends for n, ends in limits.items() if n in shown})
        if reason:
            warnings.warn(reason, stacklevel=3)
        return limits

    def intervals(
        self, level: float = 0.95, method: str = "profile", *, replicates: int = 999, seed: int = 0
    ) -> "pd.DataFrame":
        """Confidence intervals for the estimated parameters.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level.
        method : {"profile", "wald", "bootstrap"}, default "profile"
            Profile likelihood needs a fit by "mle", interior or boundary. The others need an interior fit.
            Wald limits are taken on the log or logit scale of a bounded domain, and bootstrap limits are BCa.
        replicates : int, default 999
            The number of bootstrap samples.
        seed : int, default 0
            Selects the bootstrap samples.

        Returns
        -------
        pandas.DataFrame
            A row for each parameter and coefficient: `estimate`, `lower` and `upper`. An open end is the end
            of the parameter's domain, and limits that would mean nothing are NaN. If a profile set has a gap,
            `lower` and `upper` are its hull, and a further column, `pieces`, lists its intervals.

        Raises
        ------
        InputError
            If the level or method is not valid, the replicates are too few for the level, or a profile is
            asked of another estimator than "mle".

        Warns
        -----
        UserWarning
            With the reason, if limits are left out as they would not hold their level: for an estimated
            threshold, on a ridge, or where the likelihood is far from quadratic. There a term's coefficient
            keeps its Wald limits, and the warning calls them unreliable. Likewise if a Wald or bootstrap
            interval is left open towards a ridge or a limit of the law.

        Examples
        --------
        >>> lifelaws.fit([1, 2, 3, 4, 10], "exponential").intervals().round(3)
              estimate  lower  upper
        rate      0.25   0.09  0.537
        """
        rows = self._limits(self._estimate.free, level, method, replicates, seed)
        estimates = self._estimate.reported
        frame = _frame(
            [(estimates[name], *rows[name]) for name in self._estimate.free],
            index=self._estimate.free,
            columns=["estimate", "lower", "upper"],
        )
        profiled = method == "profile" and self._estimate.is_optimum
        if profiled and (pieces := profile_pieces(self._estimate, rows, intervals.critical_value(level))):
            frame["pieces"] = [pieces.get(name, [rows[name]]) for name in self._estimate.free]
        return frame

    def band(
        self, function: str, at: ArrayLike, level: float = 0.95, *, given: Mapping[str, Any] | None = None
    ) -> "pd.DataFrame":
        """Pointwise confidence limits for a function of the parameters.

        They are by the delta method, on the logit scale for reliability and otherwise on the log scale. Where
        the likelihood is far from quadratic, as on a ridge, they are profile-likelihood limits instead.

        Parameters
        ----------
        function : {"reliability", "hazard", "quantile"}
            What to estimate.
        at : array_like
            Positive times, or for "quantile" probabilities strictly between 0 and 1.
        level : float, default 0.95
            The confidence level.
        given : mapping, optional
            The covariates of the unit, as in `given`. A fit with effects needs them.

        Returns
        -------
        pandas.DataFrame
            A row for each point: `at`, `estimate`, `lower` and `upper`. The limits are NaN unless the status
            is interior. A warning gives the reason if they are left out, as for an estimated threshold, and
            says so if a fit by another estimator than "mle" gets the likelihood's.

        Raises
        ------
        InputError
            If an argument is not valid, or no estimate exists.

        Examples
        --------
        >>> lifelaws.fit([1, 2, 3, 4, 10], "exponential").band("hazard", 1).round(3)
            at  estimate  lower  upper
        0  1.0      0.25  0.104  0.601
        """
        points = as_floats(at, "at")
        if points.ndim > 1 and points.size not in points.shape:
            raise InputError(f"at must be a number or a list of numbers; its shape is {points.shape}")
        found = bands.band(self._estimate, function, points.ravel(), level, given)
        if reason := bands.band_caveats(self._estimate):
            warnings.warn(reason, stacklevel=2)
        return _frame(found)

    def goodness_of_fit(self, bootstrap: int = 0, seed: int = 0) -> dict[str, float]:
        """Distances between the data and the fit, with p-values.

        The classical p-values of KS, CvM and AD take the parameters as known. The bootstrap's refit each
        sample, and so allow for their estimation.

        Parameters
        ----------
        bootstrap : int, default 0
            The number of bootstrap samples. They need an interior or boundary fit, and are observed as the
            data were.
        seed : int, default 0
            Selects the bootstrap samples.

        Returns
        -------
        dict of str to float
            For a complete sample: the statistics `ks`, `cvm`, `ad`, `watson`, `liao_shimokawa`, `w_star`,
            `a_star` and `pearson` (with `pearson_bins` and `pearson_df`), and the p-values `ks_p_exact`,
            `ks_p_asymptotic`, `cvm_p`, `ad_p` and `pearson_p`. The bootstrap adds `ks_p_bootstrap`,
            `cvm_p_bootstrap`, `ad_p_bootstrap`, `bootstrap_replicates` and `bootstrap_failures`. A p-value
            that is only an upper bound has a companion, `<name>_is_bound`.

            Under censoring or late entry the statistics are `ks_censored`, `cvm_censored` and `ad_censored`,
            which spread each censored unit over the values that it may have; their only p-values are the
            bootstrap's. `ks_kaplan_meier` or `ks_turnbull` is the largest distance from the nonparametric
            estimate.

        Raises
        ------
        InputError
            If no estimate exists.

        Warns
        -----
        UserWarning
            If there are too many tied or counted failures to resample, or too few inspections to test.

        Examples
        --------
        >>> round(lifelaws.fit([1, 2, 3, 4, 10], "exponential").goodness_of_fit()["ks"], 4)
        0.2212
        """
        sample = self._estimate.problem.samples
        found = self._estimate.goodness
        if bootstrap and (reason := why_no_goodness_test(sample, self.k)):
            warnings.warn(reason, stacklevel=2)
        if bootstrap:
            found |= goodness_p_values(self._estimate, bootstrap, seed)
        return found

    def plot(self, level: float = 0.95) -> "Figure":
        """Draw P-P and Q-Q plots, the hazard, and each parameter's profile likelihood.

        With effects it draws the residuals instead: their P-P plot and cumulative hazard, and their spread
        along each linear predictor.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level of the limits that are drawn.

        Returns
        -------
        matplotlib.figure.Figure
            A notebook shows it; a script can call its `savefig`.
        """
        from lifelaws.plots import diagnostics, residual_plots  # loads matplotlib

        if self.effects and self._data is not None:
            return residual_plots.plot(self._estimate, self._data, level)
        return diagnostics.plot(self._estimate, level)

    def _lines(self) -> tuple[str, list[tuple[str, str]]]:
        title = self._estimate.problem.model.title
        heading = f"{title} by {ESTIMATORS[self.method].title}, n = {self.n}: {self.status}"
        errors, lines = self._estimate.standard_errors, []
        for name, value in self._estimate.params.items() if self._estimate.has_values else ():
            if name in self.boundary:
                end = self.boundary[name]
                lines.append((name, "undetermined" if math.isnan(end) else f"-> {end:g}"))
            elif name not in errors:
                lines.append((name, f"{value:.6g} (held)"))
            else:
                lines.append(
                    (name, f"{value:.6g}" + (f" (SE {errors[name]:.3g})" if errors[name] >= 0 else ""))
                )
        scores = {"log-likelihood": self.loglik, "AIC": self.aic}
        return heading, lines + [
            (name, f"{value:.4f}") for name, value in scores.items() if math.isfinite(value)
        ]

    def __repr__(self) -> str:
        heading, lines = self._lines()
        width = max([15, *(len(name) for name, _ in lines)])
        return "\n".join([heading, *(f"  {name:<{width}} {text}" for name, text in lines), self.message])

    def _repr_html_(self) -> str:
        heading, lines = self._lines()
        rows = "".join(
            f"<tr><th>{html.escape(name)}</th><td>{html.escape(text)}</td></tr>" for name, text in lines
        )
        return f"<b>{html.escape(heading)}</b><table>{rows}</table><p>{html.escape(self.message)}</p>"


def estimate_of(fit: Fit) -> Estimate:
    return fit._estimate
