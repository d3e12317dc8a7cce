"""An expectation that depends on a tail which the draws do not reach.

The posterior times the function is sampled as a posterior of its own, so its draws lie where the expectation
has its mass. The expectation is the ratio of the two integrals.
"""

import math
from collections.abc import Callable
from itertools import combinations

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes import checks
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.notes import PosteriorStatus, Reason
from lifelaws.inference.bayes.sampled import Sampled
from lifelaws.inference.bayes.sampler import sample
from lifelaws.inference.bayes.survey import survey

_STEP = 2.0**-11  # of a difference


class _Weighted(Density):
    """The function counts as a factor of the likelihood. Its derivatives are central differences."""

    def __init__(self, posterior: Sampled, log_function: Callable[[Array], Array]) -> None:
        vars(self).update(vars(posterior.density))
        self._log_function = log_function
        self._centre = posterior.z.mean(axis=0)
        self._spread = posterior.z.std(axis=0)

    def loglik(self, z: Array, which: Array | None = None) -> Array:
        return super().loglik(z, which) + self._log_function(z)

    def derivatives(self, z: Array, which: Array) -> tuple[Array, Array]:
        gradient, hessian = super().derivatives(z, which)
        real = [axis.real for axis in self.axes]
        step = _STEP * np.where(real, self._spread + np.abs(z - self._centre), np.maximum(1, np.abs(z) / 32))
        singles = np.eye(len(real))
        pairs = list(combinations(range(len(real)), 2))
        moves = np.vstack([singles, *(singles[i] + singles[j] for i, j in pairs)])[:, None] * step
        ahead, behind = (
            self._log_function((z + side * moves).reshape(-1, len(real))).reshape(len(moves), -1)
            for side in (1, -1)
        )
        bends = ahead + behind - 2 * self._log_function(z)
        for i in range(len(real)):
            gradient[:, i] -= (ahead[i] - behind[i]) / (2 * step[:, i])
            hessian[:, i, i] -= bends[i] / step[:, i] ** 2
        for (i, j), bend in zip(pairs, bends[len(real) :], strict=True):
            mixed = (bend - bends[i] - bends[j]) / (2 * step[:, i] * step[:, j])
            hessian[:, i, j] -= mixed
            hessian[:, j, i] -= mixed
        return gradient, hessian


@np.errstate(all="ignore")
def log_expectation(posterior: Sampled, log_function: Callable[[Array], Array]) -> tuple[float, float]:
    """Of a positive function of `z`, and its Monte Carlo error. It is infinite if the posterior times the
    function is improper, and NaN if that product, or the posterior itself, is unreliable."""
    if posterior.status is not PosteriorStatus.CONVERGED:
        return math.nan, math.nan
    density = _Weighted(posterior, log_function)
    (found,) = survey(density)
    if checks.why_improper(density, found):
        return math.inf, math.nan
    # Seeded by a draw, so the posterior's seed decides this too.
    generator = np.random.default_rng(np.frombuffer(posterior.z[-1].tobytes(), np.uint32))
    if not found.traces or not (chains := sample(density, found, len(posterior.z), generator)):
        return math.nan, math.nan
    if {doubt.reason for doubt in checks.why_unreliable(density, found, chains)} - {Reason.TAIL_UNKNOWN}:
        return math.nan, math.nan
    return (
        chains.proposals.log_evidence - posterior.log_integral,
        math.hypot(chains.proposals.evidence_error, posterior.integral_error),
    )
