"""The public faces of a family and of its members. The work is done by `Family` and `Member`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.laws import catalogue
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.member import Member
from lifelaws.laws.properties import moments, reliability, shapes


@dataclass(frozen=True, repr=False)
class Law:
    """A family of distributions. Call it with parameter values to get one of them."""

    _family: Family

    @property
    def name(self) -> str:
        return self._family.name

    @property
    def title(self) -> str:
        return self._family.title

    @property
    def parameters(self) -> tuple[str, ...]:
        return self._family.parameters

    def __call__(self, **values: float) -> "Distribution":
        return Distribution(Member(self._family, values))

    def __repr__(self) -> str:
        return repr(self._family)


def family_of(law: str | Law) -> Family:
    return law._family if isinstance(law, Law) else catalogue.family(law)


def model(name: str | Law) -> Law:
    """The law with this name, such as "gompertz" or "marshall_olkin(exponentiated(lomax))"."""
    return name if isinstance(name, Law) else Law(catalogue.family(name))


def member_of(dist: "Distribution") -> Member:
    return dist._member


class Distribution:
    """A law at given parameter values, with SciPy's method names. Methods take numbers or arrays, and
    return the same shape."""

    def __init__(self, member: Member) -> None:
        self._member = member
        self.law, self.params = Law(member.law), member.params

    def __repr__(self) -> str:
        return repr(self._member)

    def logpdf(self, x: ArrayLike) -> Any:
        return self._member.logpdf(x)

    def logcdf(self, x: ArrayLike) -> Any:
        return self._member.logcdf(x)

    def logsf(self, x: ArrayLike) -> Any:
        return self._member.logsf(x)

    def pdf(self, x: ArrayLike) -> Any:
        return self._member.pdf(x)

    def cdf(self, x: ArrayLike) -> Any:
        return self._member.cdf(x)

    def sf(self, x: ArrayLike) -> Any:
        return self._member.sf(x)

    def hazard(self, x: ArrayLike) -> Any:
        """NaN where the cumulative hazard overflows and the hazard cannot be recovered."""
        return self._member.hazard(x)

    def cumhazard(self, x: ArrayLike) -> Any:
        return self._member.cumhazard(x)

    def ppf(self, q: ArrayLike) -> Any:
        return self._member.ppf(q)

    def isf(self, q: ArrayLike) -> Any:
        return self._member.isf(q)

    def support(self) -> tuple[float, float]:
        return self._member.support()

    def median(self) -> float:
        return self._member.median()

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Random times, by inversion. `random_state` is a seed or a NumPy generator."""
        return self._member.rvs(size, random_state)

    def moment(self, order: float) -> float:
        """E[X^order]. Like the other expectations: inf if it diverges, NaN if undefined or undecided."""
        return moments.moment(self._member, order)

    def incomplete_moment(self, order: float, lower: float = 0.0, upper: float = np.inf) -> float:
        """The integral of x^order f(x) from `lower` to `upper`."""
        return moments.moment(self._member, order, lower, upper)

    def central_moment(self, order: int) -> float:
        return moments.central_moment(self._member, order)

    def mean(self) -> float:
        return self.moment(1)

    def var(self) -> float:
        return self.central_moment(2)

    def std(self) -> float:
        return self.var() ** 0.5

    def skewness(self) -> float:
        return moments.standardised_moment(self._member, 3)

    def kurtosis(self) -> float:
        """The fourth standardised moment: 3, not 0, for a normal law."""
        return moments.standardised_moment(self._member, 4)

    def mgf(self, t: float) -> float:
        return moments.mgf(self._member, t)

    def order_statistic_moment(self, rank: int, n: int, order: float = 1) -> float:
        """A moment of the rank-th smallest of n."""
        return moments.order_statistic_moment(self._member, rank, n, order)

    def entropy(self) -> float:
        return moments.entropy(self._member)

    def renyi_entropy(self, order: float) -> float:
        return moments.entropy(self._member, order)

    def mean_deviation(self, about: str = "mean") -> float:
        """E|X - mean| or E|X - median|."""
        return moments.mean_deviation(self._member, about)

    def mean_residual_life(self, t: ArrayLike) -> Any:
        """E[X - t | X > t]."""
        return reliability.mean_residual_life(self._member, t)[()]

    def mean_inactivity_time(self, t: ArrayLike) -> Any:
        """E[t - X | X <= t]."""
        return reliability.mean_inactivity_time(self._member, t)[()]

    def lorenz(self, p: ArrayLike) -> Any:
        """The share of the mean that the smallest fraction p contributes. NaN if the mean is infinite."""
        return reliability.lorenz(self._member, p)[()]

    def bonferroni(self, p: ArrayLike) -> Any:
        """The Lorenz curve over p."""
        return reliability.bonferroni(self._member, p)[()]

    def gini(self) -> float:
        """Twice the area between the Lorenz curve and the diagonal."""
        return reliability.gini(self._member)

    def tail_value_at_risk(self, p: ArrayLike) -> Any:
        """E[X | X > ppf(p)]."""
        return reliability.tail_value_at_risk(self._member, p)[()]

    def stress_strength(self, stress: "Distribution") -> float:
        """P(Y < X), where the strength X has this distribution and an independent Y has `stress`."""
        if not isinstance(stress, Distribution):
            raise InputError(
                "the stress must be a distribution, such as lifelaws.model('exponential')(rate=1) or a "
                f"fit's `dist`, not {stress!r:.60}"
            )
        return reliability.stress_strength(self._member, member_of(stress))

    def bowley_skewness(self) -> float:
        lower, middle, upper = self.ppf([0.25, 0.5, 0.75])
        return float((upper - 2 * middle + lower) / (upper - lower))

    def moors_kurtosis(self) -> float:
        q = self.ppf(np.arange(8) / 8)
        return float((q[7] - q[5] + q[3] - q[1]) / (q[6] - q[2]))

    def mode(self) -> float:
        return shapes.mode(self._member)

    def density_shape(self) -> str:
        return shapes.shape(self._member, "log_pdf")

    def hazard_shape(self) -> str:
        """constant, increasing, decreasing, bathtub, unimodal, or a run such as
        increasing-decreasing-increasing; over all but 1e-11 of the probability at either end."""
        return shapes.shape(self._member, "log_hazard")

    def glaser(self, x: ArrayLike) -> Any:
        """Glaser's function -f'(x)/f(x)."""
        return shapes.glaser(self._member, np.asarray(x, dtype=float))[()]

    def score(self, x: ArrayLike) -> Array:
        """Derivatives of logpdf(x) in the parameters, on a last axis in the law's order."""
        return self._member.score("log_pdf", self._member.log_elapsed(x))

    def information(self) -> Array:
        """The expected Fisher information of one observation."""
        return moments.information(self._member)
