"""The public functions that take data."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from lifelaws.data import Data, as_data
from lifelaws.errors import InputError, suggest
from lifelaws.inference import records
from lifelaws.inference.batch import fit_batch
from lifelaws.inference.fitting import fit_each, fit_sample
from lifelaws.inference.problem import Problem, held_values
from lifelaws.inference.samples import Samples, checked_samples
from lifelaws.inference.samples.random_streams import batches
from lifelaws.inference.testing import bootstrap
from lifelaws.inference.testing import vuong as non_nested
from lifelaws.inference.testing.bootstrap import LikelihoodRatio
from lifelaws.inference.testing.criteria import CRITERIA
from lifelaws.inference.testing.vuong import Vuong
from lifelaws.io.serialisation import to_plain
from lifelaws.laws import catalogue
from lifelaws.laws.public import Law, family_of
from lifelaws.progress import progress_bar
from lifelaws.ranking import ranked
from lifelaws.result import Fit, estimate_of

if TYPE_CHECKING:
    import pandas as pd


def fit(
    times: ArrayLike | Data,
    model: str | Law,
    event: ArrayLike | None = None,
    *,
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
) -> Fit:
    """Fit a law by a global search. `event` is 1 for a failure and 0 for a right-censored time;
    `method` is mle, mps, ls, wls, cvm, ad, rtad, ltad or pce; `fixed` holds parameters at given values."""
    return Fit(fit_sample(family_of(model), Samples.from_data(as_data(times, event)), method, fixed))


def likelihood_ratio(null: Fit, alternative: Fit, replicates: int = 999, seed: int = 0) -> LikelihoodRatio:
    """Test a fit against that of a law that contains it. The chi-square law fails when the null lies on
    the boundary, or its own fit does; then the null distribution is simulated."""
    return bootstrap.likelihood_ratio(estimate_of(null), estimate_of(alternative), replicates, seed)


def vuong(first: Fit, second: Fit, criterion: str = "aic") -> Vuong:
    """Test whether one of two laws, neither inside the other, is nearer the truth. A positive statistic
    favours the first. Where the test does not apply it is NaN, and `reason` says why."""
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
    """Fit each row of `samples`: the parameters, `loglik` and `status`. With `start`, each fit is the
    local optimum next to it; without, the result of the global search, which is far slower."""
    import pandas as pd

    law, rows = family_of(model), checked_samples(samples, event, dimensions=2)
    origin = None if start is None else law.checked({**(fixed or {}), **start})
    held, frames = held_values(law, fixed, origin), []
    law.check_support(*rows.bounds, held)
    with progress_bar(len(rows), "fit") as advance:
        for batch in batches(range(len(rows)), rows.n, 1_000_000 if origin else 20_000):
            fits = fit_batch(Problem(law, rows[batch.start : batch.stop], method, held), origin)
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
) -> "pd.DataFrame":
    """Fit several laws and rank them, best first. Unbounded and failed fits come last, unranked, and
    `message` says why."""
    import pandas as pd

    if criterion not in CRITERIA:
        raise InputError(f"unknown criterion {criterion!r}. {suggest(criterion, CRITERIA)}")
    names = (
        catalogue.DEFAULT_MODELS
        if models is None
        else [models]
        if isinstance(models, str | Law)
        else list(models)
    )
    if not names:
        raise InputError("there is no model to compare")
    fits = fit_each([family_of(name) for name in names], Samples.from_data(as_data(times, event)))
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
    order = ranked([records.summary(one) for one in fits], criterion)
    return pd.DataFrame([to_plain(one.fit) | one.columns for one in order])[columns]
