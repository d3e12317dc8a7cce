"""The public faces of a family and of its members. The work is done by `Family` and `Member`."""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.data import as_floats
from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.laws import catalogue
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.member import Member
from lifelaws.laws.properties import moments, reliability, shapes
from lifelaws.laws.user_defined.validity import fault_at


@dataclass(frozen=True, repr=False)
class Law:
    """A family of distributions, as `model` and `define` return it.

    Call it with parameter values to get one of them.
    """

    _family: Family

    @property
    def name(self) -> str:
        """The name by which `model`, `fit` and a config know the law."""
        return self._family.name

    @property
    def title(self) -> str:
        """The name of the law in reports."""
        return self._family.title

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters, in the law's order."""
        return self._family.parameters

    @property
    def formula(self) -> str | None:
        """How a typed formula was understood, such as "cdf = 1 - exp(-a*x)". None for a built-in law.

        Every product has its sign, and x is the time. A composition has a line for each typed part, led by
        its name.
        """
        own = {one.name: one.formula for one in self._family.layers if one.formula}
        if len(self._family.layers) == 1:
            return own.get(self._family.layers[0].name)
        return "\n".join(f"{name}: {text}" for name, text in own.items()) or None

    def __call__(self, **values: float) -> "Distribution":
        """The distribution at these parameter values.

        Parameters
        ----------
        **values : float
            A value for each of `parameters`.

        Returns
        -------
        Distribution
            The law at these values.

        Raises
        ------
        InputError
            If a parameter is missing, unknown or outside its domain, or a typed formula gives no distribution
            at these values.
        """
        member = Member(self._family, values)
        if fault := fault_at(self._family, member.params):
            raise InputError(f"{member!r} is no distribution: {fault}")
        return Distribution(member)

    def __repr__(self) -> str:
        return "\n  ".join([repr(self._family), *(self.formula or "").splitlines()])


def family_of(law: str | Law) -> Family:
    return law._family if isinstance(law, Law) else catalogue.family(law)


def model(name: str | Law) -> Law:
    """The law with this name.

    Parameters
    ----------
    name : str or Law
        A baseline, such as "gompertz", or generators around one, such as
        "marshall_olkin(exponentiated(lomax))". The command `lifelaws models` lists the built-in ones, and
        `define` adds others. A `Law` is returned as it is.

    Returns
    -------
    Law
        Call it with parameter values to get a `Distribution`.

    Raises
    ------
    InputError
        If the name is not that of a law.

    Examples
    --------
    >>> law = lifelaws.model("weibull")
    >>> law.parameters
    ('shape', 'scale')
    >>> law(shape=2, scale=3)
    weibull(shape=2, scale=3)
    """
    return name if isinstance(name, Law) else Law(catalogue.family(name))


def member_of(dist: "Distribution") -> Member:
    return dist._member


class Distribution:
    """A law at given parameter values, from calling a `Law` or from `Fit.dist`.

    Methods have SciPy's names where it has one. Those of a time or a probability take a number or an array,
    and return the same shape. An expectation is inf if it diverges, and NaN if it is undefined or cannot be
    decided.

    Attributes
    ----------
    law : Law
        The family.
    params : dict of str to float
        The value of each parameter.

    Examples
    --------
    >>> dist = lifelaws.model("weibull")(shape=2, scale=3)
    >>> dist.sf([0, 3]).round(4).tolist()
    [1.0, 0.3679]
    >>> round(dist.mean(), 4)
    2.6587
    >>> dist.hazard_shape()
    'increasing'
    """

    def __init__(self, member: Member) -> None:
        self._member = copy.copy(member)
        self._member.strict = True
        self.law, self.params = Law(member.law), member.params

    def __repr__(self) -> str:
        return repr(self._member)

    def logpdf(self, x: ArrayLike) -> Any:
        r"""The log of the density, :math:`\log f(x)`.

        Parameters
        ----------
        x : array_like
            Times.

        Returns
        -------
        float or numpy.ndarray
            It is -inf outside the support.
        """
        return self._member.logpdf(as_floats(x, "x"))

    def logcdf(self, x: ArrayLike) -> Any:
        r"""The log of the distribution function, :math:`\log F(x)`.

        Parameters
        ----------
        x : array_like
            Times.

        Returns
        -------
        float or numpy.ndarray
            It is -inf below the support.
        """
        return self._member.logcdf(as_floats(x, "x"))

    def logsf(self, x: ArrayLike) -> Any:
        r"""The log of the survival function, :math:`\log S(x)`.

        Parameters
        ----------
        x : array_like
            Times.

        Returns
        -------
        float or numpy.ndarray
            It is -inf above the support.
        """
        return self._member.logsf(as_floats(x, "x"))

    def pdf(self, x: ArrayLike) -> Any:
        """The density, :math:`f(x)`.

        Parameters
        ----------
        x : array_like
            Times.

        Returns
        -------
        float or numpy.ndarray
            It is 0 outside the support, and at a finite end it is the limit from within.
        """
        return self._member.pdf(as_floats(x, "x"))

    def cdf(self, x: ArrayLike) -> Any:
        r"""The distribution function, :math:`F(x) = P(X \le x)`.

        Parameters
        ----------
        x : array_like
            Times.

        Returns
        -------
        float or numpy.ndarray
            The probability of failure by each time.
        """
        return self._member.cdf(as_floats(x, "x"))

    def sf(self, x: ArrayLike) -> Any:
        """The survival function, or reliability, :math:`S(x) = P(X > x)`.

        Parameters
        ----------
        x : array_like
            Times.

        Returns
        -------
        float or numpy.ndarray
            The probability of outliving each time.
        """
        return self._member.sf(as_floats(x, "x"))

    def hazard(self, x: ArrayLike) -> Any:
        """The hazard rate, :math:`h(x) = f(x) / S(x)`.

        Parameters
        ----------
        x : array_like
            Times.

        Returns
        -------
        float or numpy.ndarray
            NaN where the cumulative hazard overflows and the hazard cannot be recovered.
        """
        return self._member.hazard(as_floats(x, "x"))

    def cumhazard(self, x: ArrayLike) -> Any:
        r"""The cumulative hazard, :math:`H(x) = -\log S(x)`.

        Parameters
        ----------
        x : array_like
            Times.

        Returns
        -------
        float or numpy.ndarray
            It is 0 below the support.
        """
        return self._member.cumhazard(as_floats(x, "x"))

    def ppf(self, q: ArrayLike) -> Any:
        """The quantile function, :math:`Q(q) = F^{-1}(q)`.

        Parameters
        ----------
        q : array_like
            Probabilities.

        Returns
        -------
        float or numpy.ndarray
            The time by which each share has failed. NaN for `q` below 0 or above 1.
        """
        return self._member.ppf(q)

    def isf(self, q: ArrayLike) -> Any:
        """The inverse of the survival function, :math:`S^{-1}(q)`.

        Parameters
        ----------
        q : array_like
            Probabilities.

        Returns
        -------
        float or numpy.ndarray
            The time that each share outlives. NaN for `q` below 0 or above 1.
        """
        return self._member.isf(q)

    def support(self) -> tuple[float, float]:
        """The range of possible lifetimes.

        Returns
        -------
        tuple of float
            The lower end and the upper, which may be inf.
        """
        return self._member.support()

    def never_failing(self) -> float:
        r"""The share of units that never fail, :math:`\lim_{x \to \infty} S(x)`.

        Returns
        -------
        float
            0 for a proper law. If it is positive, the mean, the highest quantiles and some draws are inf.
        """
        return self._member.never_failing

    def median(self) -> float:
        """The median, :math:`Q(1/2)`.

        Returns
        -------
        float
            The time by which half have failed.
        """
        return self._member.median()

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Draw random lifetimes, by inversion.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result. By default, one number.
        random_state : int or numpy.random.Generator, optional
            A seed or a generator. Without one, the draws follow `numpy.random.seed`.

        Returns
        -------
        float or numpy.ndarray
            Times, in the shape `size`.
        """
        return self._member.rvs(size, random_state)

    def moment(self, order: float) -> float:
        """The moment about zero, :math:`E[X^r]`.

        Parameters
        ----------
        order : float
            The power :math:`r`, which may be negative or fractional.

        Returns
        -------
        float
            It is inf if it diverges.

        Raises
        ------
        InputError
            If the order is not finite.
        """
        return moments.moment(self._member, order)

    def incomplete_moment(self, order: float, lower: float = 0.0, upper: float = np.inf) -> float:
        r"""The part of a moment between two times, :math:`\int_a^b x^r f(x) \, dx`.

        Parameters
        ----------
        order : float
            The power :math:`r`, which may be negative or fractional.
        lower : float, default 0
            The limit :math:`a`.
        upper : float, default inf
            The limit :math:`b`.

        Returns
        -------
        float
            The integral, not divided by the probability of the interval.

        Raises
        ------
        InputError
            If the order is not finite, or `lower` exceeds `upper`.
        """
        return moments.moment(self._member, order, lower, upper)

    def central_moment(self, order: int) -> float:
        r"""The moment about the mean, :math:`E[(X - \mu)^r]`.

        Parameters
        ----------
        order : int
            The power :math:`r`.

        Returns
        -------
        float
            If the mean is infinite: inf for an even order, and NaN for an odd one.

        Raises
        ------
        InputError
            If the order is not a positive whole number.
        """
        return moments.central_moment(self._member, order)

    def mean(self) -> float:
        r"""The mean, :math:`\mu = E[X]`.

        Returns
        -------
        float
            It is inf if it diverges.
        """
        return self.moment(1)

    def var(self) -> float:
        r"""The variance, :math:`\sigma^2 = E[(X - \mu)^2]`.

        Returns
        -------
        float
            It is inf if it or the mean diverges.
        """
        return self.central_moment(2)

    def std(self) -> float:
        r"""The standard deviation, :math:`\sigma`.

        Returns
        -------
        float
            The square root of `var`.
        """
        return self.var() ** 0.5

    def skewness(self) -> float:
        r"""The third standardised moment, :math:`E[(X - \mu)^3] / \sigma^3`.

        Returns
        -------
        float
            NaN unless the variance is finite.
        """
        return moments.standardised_moment(self._member, 3)

    def kurtosis(self) -> float:
        r"""The fourth standardised moment, :math:`E[(X - \mu)^4] / \sigma^4`.

        Returns
        -------
        float
            3, not 0, for a normal law. NaN unless the variance is finite.
        """
        return moments.standardised_moment(self._member, 4)

    def mgf(self, t: float) -> float:
        """The moment generating function, :math:`E[e^{tX}]`.

        Parameters
        ----------
        t : float
            One number, of either sign.

        Returns
        -------
        float
            It is inf if it diverges.
        """
        return moments.mgf(self._member, t)

    def order_statistic_moment(self, rank: int, n: int, order: float = 1) -> float:
        """A moment of the i-th smallest of n independent lifetimes, :math:`E[X_{i:n}^r]`.

        Parameters
        ----------
        rank : int
            The rank :math:`i`; 1 is the smallest.
        n : int
            The size of the sample.
        order : float, default 1
            The power :math:`r`.

        Returns
        -------
        float
            It is inf if it diverges.

        Raises
        ------
        InputError
            Unless `rank` and `n` are whole numbers, with `rank` from 1 to `n`.
        """
        return moments.order_statistic_moment(self._member, rank, n, order)

    def entropy(self) -> float:
        r"""Shannon's entropy, :math:`-E[\log f(X)]`.

        Returns
        -------
        float
            The entropy in nats.
        """
        return moments.entropy(self._member)

    def renyi_entropy(self, order: float) -> float:
        r"""Rényi's entropy, :math:`\frac{1}{1 - r} \log \int f(x)^r \, dx`.

        Parameters
        ----------
        order : float
            The order :math:`r`. At 1 the entropy is Shannon's.

        Returns
        -------
        float
            The entropy in nats.

        Raises
        ------
        InputError
            If the order is not positive and finite.
        """
        return moments.entropy(self._member, order)

    def mean_deviation(self, about: str = "mean") -> float:
        """The mean absolute deviation from a centre, :math:`E|X - c|`.

        Parameters
        ----------
        about : {"mean", "median"}, default "mean"
            The centre :math:`c`.

        Returns
        -------
        float
            It is inf if the mean is.

        Raises
        ------
        InputError
            For any other centre.
        """
        return moments.mean_deviation(self._member, about)

    def mean_residual_life(self, t: ArrayLike) -> Any:
        r"""The mean life that is left at an age, :math:`E[X - t \mid X > t]`.

        Parameters
        ----------
        t : array_like
            Times.

        Returns
        -------
        float or numpy.ndarray
            It is inf if the mean is. It is 0 at a finite upper end of the support, and NaN beyond.
        """
        return reliability.mean_residual_life(self._member, as_floats(t, "t"))[()]

    def mean_inactivity_time(self, t: ArrayLike) -> Any:
        r"""The mean time since a failure that has happened, :math:`E[t - X \mid X \le t]`.

        Parameters
        ----------
        t : array_like
            Times.

        Returns
        -------
        float or numpy.ndarray
            It is 0 at the lower end of the support, and NaN below.
        """
        return reliability.mean_inactivity_time(self._member, as_floats(t, "t"))[()]

    def lorenz(self, p: ArrayLike) -> Any:
        r"""The Lorenz curve, :math:`L(p) = \frac{1}{\mu} \int_0^p Q(u) \, du`.

        Parameters
        ----------
        p : array_like
            Probabilities.

        Returns
        -------
        float or numpy.ndarray
            The share of the mean that the smallest fraction `p` contributes. NaN if the mean is infinite.

        Raises
        ------
        InputError
            If a probability is below 0 or above 1.
        """
        return reliability.lorenz(self._member, p)[()]

    def bonferroni(self, p: ArrayLike) -> Any:
        """The Bonferroni curve, :math:`L(p) / p`, where :math:`L` is the Lorenz curve.

        Parameters
        ----------
        p : array_like
            Probabilities.

        Returns
        -------
        float or numpy.ndarray
            The mean of the smallest fraction `p`, over the mean of all. NaN if that is infinite.

        Raises
        ------
        InputError
            If a probability is below 0 or above 1.
        """
        return reliability.bonferroni(self._member, p)[()]

    def gini(self) -> float:
        r"""The Gini index, :math:`1 - 2 \int_0^1 L(p) \, dp`.

        Returns
        -------
        float
            Twice the area between the Lorenz curve and the diagonal. NaN if the mean is infinite.
        """
        return reliability.gini(self._member)

    def tail_value_at_risk(self, p: ArrayLike) -> Any:
        r"""The mean beyond a quantile, :math:`E[X \mid X > Q(p)]`.

        Parameters
        ----------
        p : array_like
            Probabilities.

        Returns
        -------
        float or numpy.ndarray
            It is inf if the mean is.

        Raises
        ------
        InputError
            If a probability is below 0 or above 1.
        """
        return reliability.tail_value_at_risk(self._member, p)[()]

    def stress_strength(self, stress: "Distribution") -> float:
        """The probability :math:`P(Y < X)` that this strength exceeds an independent stress.

        Parameters
        ----------
        stress : Distribution
            The distribution of :math:`Y`.

        Returns
        -------
        float
            The reliability under that stress.

        Raises
        ------
        InputError
            If the stress is not a `Distribution`.

        Examples
        --------
        >>> weibull = lifelaws.model("weibull")
        >>> round(weibull(shape=2, scale=3).stress_strength(weibull(shape=2, scale=1)), 6)
        0.9
        """
        if not isinstance(stress, Distribution):
            raise InputError(
                "the stress must be a distribution, such as lifelaws.model('exponential')(rate=1) or a "
                f"fit's `dist`, not {stress!r:.60}"
            )
        return reliability.stress_strength(self._member, member_of(stress))

    def bowley_skewness(self) -> float:
        r"""Bowley's skewness, from the quartiles.

        .. math:: \frac{Q(3/4) - 2 Q(1/2) + Q(1/4)}{Q(3/4) - Q(1/4)}

        Returns
        -------
        float
            A number between -1 and 1, which needs no moment to exist.
        """
        lower, middle, upper = self.ppf([0.25, 0.5, 0.75]).tolist()
        return (upper - 2 * middle + lower) / (upper - lower) if lower < upper < np.inf else np.nan

    def moors_kurtosis(self) -> float:
        r"""Moors's kurtosis, from the octiles.

        .. math:: \frac{Q(7/8) - Q(5/8) + Q(3/8) - Q(1/8)}{Q(6/8) - Q(2/8)}

        Returns
        -------
        float
            About 1.233 for a normal law. It needs no moment to exist.
        """
        q = self.ppf(np.arange(8) / 8)
        return float((q[7] - q[5] + q[3] - q[1]) / (q[6] - q[2])) if q[6] < np.inf else np.nan

    def mode(self) -> float:
        """The time at which the density is highest.

        Returns
        -------
        float
            An end of the support, if the density is highest there.
        """
        return shapes.mode(self._member)

    def density_shape(self) -> str:
        """How the density rises and falls, over all but about 1e-11 of the probability at either end.

        Returns
        -------
        str
            "constant", "increasing", "decreasing", "bathtub", "unimodal", or a longer run such as
            "increasing-decreasing-increasing".
        """
        return shapes.shape(self._member, "log_pdf")

    def hazard_shape(self) -> str:
        """How the hazard rises and falls, over all but about 1e-11 of the probability at either end.

        Returns
        -------
        str
            "constant", "increasing", "decreasing", "bathtub", "unimodal", or a longer run such as
            "increasing-decreasing-increasing".
        """
        return shapes.shape(self._member, "log_hazard")

    def glaser(self, x: ArrayLike) -> Any:
        r"""Glaser's function, :math:`\eta(x) = -f'(x) / f(x)`.

        Parameters
        ----------
        x : array_like
            Times inside the support.

        Returns
        -------
        float or numpy.ndarray
            Minus the slope of the log density.
        """
        return shapes.glaser(self._member, as_floats(x, "x"))[()]

    def score(self, x: ArrayLike) -> Array:
        r"""The gradient of the log density in the parameters, :math:`\partial \log f(x) / \partial \theta`.

        Parameters
        ----------
        x : array_like
            Times inside the support.

        Returns
        -------
        numpy.ndarray
            The shape of `x`, and a last axis in the order of `Law.parameters`.
        """
        return self._member.score("log_pdf", self._member.log_elapsed(as_floats(x, "x")))

    def information(self) -> Array:
        """The Fisher information of one exact observation, :math:`E[s s^T]` for the score :math:`s`.

        Returns
        -------
        numpy.ndarray
            A square matrix in the order of `Law.parameters`. A threshold's row and column are NaN unless the
            density vanishes faster than linearly there.
        """
        return moments.information(self._member)
