"""`lifelaws.simulate` and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.errors import InputError
from lifelaws.inference.samples.random_streams import whole_number
from lifelaws.inference.uncertainty.intervals import critical_value
from lifelaws.laws.public import Law
from lifelaws.progress import progress_bar
from lifelaws.simulation.bayes_procedure import BAYES
from lifelaws.simulation.customary import check_start, run_customary
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.measures import summarise, summarise_posteriors
from lifelaws.simulation.optimisers import CONVERGED, optimiser_name
from lifelaws.simulation.replicates import Procedure, run_replicates

if TYPE_CHECKING:
    import pandas as pd

_CONVERGED_CAVEAT = (
    "Bias, RMSE and coverage are over interior replicates; the median is over all. Coverage is that of Wald "
    "intervals, even where a fit would leave them out, as on a ridge."
)
_THRESHOLD_CAVEAT = "They include fits that are regular but for their threshold: see n_threshold."
_CUSTOMARY_CAVEAT = (
    "A customary optimiser's rows are over all replicates that it returned, wherever it stopped; "
    "loglik_lost is its mean loss against the converged fits."
)
_BAYES_CAVEAT = (
    "Bayes's coverage and width are those of HPD intervals, over converged posteriors. Its other measures "
    "are over n_used of them: see n_unreliable, n_improper, n_nonexistent and n_doubtful for the rest."
)


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """The result of a Monte Carlo study, as `simulate` returns it.

    Attributes
    ----------
    summary : pandas.DataFrame
        A row for each estimator, optimiser and target: `bias`, `rmse`, `coverage` and the other measures of
        the manual's page on simulations, with Monte Carlo errors in `<measure>_mcse`. For converged fits,
        moments and coverage are over the interior replicates and those that are regular but for a
        threshold, and medians are over all that did not fail. "bayes" has a row for each `loss`, over the
        `n_used` converged posteriors in which that estimate exists and is within reach of the draws.
    replicates : pandas.DataFrame
        A row for every fit, and for every posterior under each loss, with its estimates and status.
    """

    summary: "pd.DataFrame"
    replicates: "pd.DataFrame"

    def _headline(self) -> tuple["pd.DataFrame", str]:
        names = ["estimator", "n", "parameter", "true", "bias", "bias_mcse", "rmse", "median_bias"]
        classical = self.summary[self.summary["estimator"] != BAYES]
        caveats, optimisers = [], set(classical.get("optimiser", [CONVERGED]))
        if CONVERGED in optimisers:
            names += ["coverage", "not_interior"]
            caveats.append(_CONVERGED_CAVEAT)
        if np.any(self.summary.get("n_threshold", 0)):
            caveats.append(_THRESHOLD_CAVEAT)
        if optimisers - {CONVERGED}:
            names = [names[0], "optimiser", *names[1:], "loglik_lost", "n_failed"]
            caveats.append(_CUSTOMARY_CAVEAT)
        if "loss" in self.summary:
            names = [names[0], "loss", *names[1:], "mse", "mse_mcse", "coverage", "width", "n_used"]
            caveats.append(_BAYES_CAVEAT)
        return self.summary[list(dict.fromkeys(names))], "\n".join(caveats)

    def __repr__(self) -> str:
        table, caveat = self._headline()
        return f"{table.to_string(index=False, float_format='{:.4g}'.format, na_rep='-')}\n{caveat}"

    def _repr_html_(self) -> str:
        table, caveat = self._headline()
        return f"{table.to_html(index=False, float_format='{:.4g}'.format, na_rep='-')}<p>{caveat}</p>"


def _several(names: str | Sequence[str]) -> list[str]:
    return list(dict.fromkeys([names] if isinstance(names, str) else names))


def simulate(
    model: str | Law,
    params: Mapping[str, float],
    n: int,
    replicates: int = 1000,
    seed: int = 0,
    *,
    method: str | Sequence[str] = "mle",
    censoring: Mapping[str, Any] | None = None,
    fixed: Sequence[str] = (),
    start: str = "truth",
    at: Mapping[str, ArrayLike] | None = None,
    level: float = 0.95,
    optimiser: str | Sequence[str] = CONVERGED,
    priors: Mapping[str, Any] | None = None,
    losses: str | Sequence[str] = (),
    effects: str | Mapping[str, str] | None = None,
    design: Any = None,
) -> Simulation:
    """Draw samples from a law at known values, fit each, and measure the estimates.

    All methods and optimisers see the same samples, and no replicate is redrawn.

    Parameters
    ----------
    model : str or Law
        The law.
    params : mapping of str to float
        The true value of each parameter, and of each coefficient, named as in "time:group[T.B]".
    n : int
        The number of units in a sample.
    replicates : int, default 1000
        The number of samples.
    seed : int, default 0
        Selects the samples, together with the law, the true values and `n`.
    method : str or sequence of str, default "mle"
        The estimators, as in `fit`, and "bayes". Only that and "mle" apply under censoring.
    censoring : mapping, optional
        A scheme, such as `{"type": "type1", "fraction": 0.2}`,
        `{"type": "progressive", "removals": [2, 0, 5]}` or `{"type": "inspection", "times": [1, 2, 4]}`.
    fixed : sequence of str, optional
        Parameters to hold at their true values.
    start : {"truth", "search"}, default "truth"
        Take the local optimum next to the true values, or run the global search, which is far slower.
    at : mapping of str to array_like, optional
        Further targets: "reliability" and "hazard" at times, and "quantile" at probabilities.
    level : float, default 0.95
        The level of the Wald and credible intervals whose coverage is measured.
    optimiser : str or sequence of str, default "converged"
        "converged", or "nelder_mead" or "bfgs" with the defaults of R's `optim`.
    priors : mapping, optional
        For "bayes": a prior for each parameter that is not fixed, as in `posterior`.
    losses : str or sequence of str, optional
        For "bayes": any of "squared" (the default), "absolute", "linex(c)" and "entropy(q)".
    effects : str or mapping of str to str, optional
        As in `fit`, to simulate a regression. It needs a `design`, and the method "mle" or "bayes".
    design : mapping, pandas.DataFrame or list of mappings, optional
        The covariates, which are the same in every replicate. For each, its levels, which are crossed, or a
        distribution such as "normal(mu=50, sigma=10)"; or a table of units, repeated to fill `n`.

    Returns
    -------
    Simulation
        The measures, and every fit.

    Raises
    ------
    InputError
        If an argument is not valid, or the arguments do not suit each other.

    Examples
    --------
    >>> study = lifelaws.simulate("exponential", {"rate": 1}, n=21, replicates=500, seed=1)
    >>> row = study.summary.iloc[0]
    >>> print(abs(row["bias"] - 1 / 20) < 3 * row["bias_mcse"])  # the exact bias is rate / (n - 1)
    True
    """
    import pandas as pd

    scenario = Scenario.checked(model, params, n, censoring, effects, design)
    scenario.check_truth()
    wanted = range(whole_number("replicates", replicates, 1))
    critical_value(level)
    points = {function: np.atleast_1d(where).tolist() for function, where in (at or {}).items()}
    methods = _several(method)
    by_likelihood = Procedure("mle", start, _several(fixed), points)
    procedures = [replace(by_likelihood, estimator=name) for name in methods if name != BAYES]
    optimisers = _several([optimiser_name(name) for name in _several(optimiser)])
    if not methods or not optimisers:
        raise InputError(f"there is no {'optimiser' if methods else 'method'} to simulate")
    for procedure in procedures or [by_likelihood]:
        procedure.check(scenario)
    scenario.check_methods(methods, optimisers)
    for name in optimisers:
        check_start(name, start)
    if BAYES in methods:
        from lifelaws.simulation.posteriors import bayes_procedure, run_posteriors, under_loss

        bayes, checked = bayes_procedure(scenario, by_likelihood, priors, _several(losses), level)
    elif priors or losses:
        raise InputError(f"priors and losses are for the method '{BAYES}': add it to the methods")

    rows, frames = [], []
    runs = len(procedures) * len({CONVERGED, *optimisers}) + (BAYES in methods)
    with progress_bar(len(wanted) * runs, "fit") as advance:
        for procedure in procedures:
            converged = run_replicates(scenario, procedure, seed, wanted, advance)
            for name in optimisers:
                columns = converged
                if name != CONVERGED:
                    columns = run_customary(scenario, procedure, name, seed, wanted, converged, advance)
                rows += [row.columns() for row in summarise(scenario, procedure, columns, level, name)]
                frames.append(pd.DataFrame({"estimator": procedure.estimator, **columns, "optimiser": name}))
        if BAYES in methods:
            columns = run_posteriors(scenario, bayes, seed, wanted, advance, checked)
            rows += [row.columns() for row in summarise_posteriors(scenario, bayes, columns)]
            for loss in bayes.losses:
                own = under_loss(columns, bayes, loss)
                frames.append(pd.DataFrame({"estimator": BAYES, "loss": loss, **own, "optimiser": CONVERGED}))
    return Simulation(pd.DataFrame(rows), pd.concat(frames, ignore_index=True))
