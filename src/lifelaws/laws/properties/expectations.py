"""Expectations under any law, by quadrature over the log odds z of its CDF.

In z every law has the same logistic weight, whatever its scale or tails, and the far tails can be
reached in log space, which is how an expectation that does not exist is recognised.

A positive function goes to SciPy's tanh-sinh rule, as its logarithm. That cannot take a function that changes
sign, has matrices as values or jumps, for which `signed_expectation` has a rule of its own. Neither gives the
derivatives that fits need: those come from `engine.quadrature`.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.engine.arrays import Array
from lifelaws.engine.quadrature import lobatto_rule

_OUTWARD = 2.0 ** np.arange(0, 27)
CUTS = np.concatenate([-_OUTWARD[::-1], [0], _OUTWARD])
REACH = 60.0  # `signed_expectation` integrates over |z| up to this
_NEGLIGIBLE = -30.0  # the log of a share of an integral that can be left out
_NOTHING = -1e300  # stands for the log of 0, which the quadrature cannot take
_NARROWEST = 1e-9  # relative width of a piece: in a narrower one the nodes would round together
_MAX_HALVINGS = 30
_MAX_PANELS = 2000
_BLOCK = 256  # integrals worked at once, which bounds the memory


def _log_weight(z: Array) -> Array:
    return -np.logaddexp(0, z) - np.logaddexp(0, -z)


def _pieces(cuts: Array, heights: Array, open_ends: tuple[bool, bool]) -> tuple[Array, Array] | float:
    """The ends of the pieces that count, or the log integral if the integrand at the cuts shows it to be
    0, infinite or unknown."""
    known = ~np.isnan(heights)  # a user's formula may not reach as far as the cuts do
    cuts, heights = cuts[known], heights[known]
    if len(cuts) < 2:
        return np.nan
    if heights.max() == _NOTHING:
        return -np.inf
    for is_open, last, before in zip(open_ends, (0, -1), (1, -2), strict=True):
        if is_open and heights[last] >= heights.max() + _NEGLIGIBLE:
            if (cuts[last] - cuts[before]) * cuts[last] <= 0:  # short of the tail, a rise shows nothing
                return np.nan
            # At the outermost cut, a fall slower than 1/z is divergence too.
            fall = np.log(2) if abs(cuts[last]) == _OUTWARD[-1] else 0
            return np.inf if heights[last] >= heights[before] - fall - 1e-3 else np.nan
    needed = np.maximum(heights[:-1], heights[1:]) >= heights.max() + 2 * _NEGLIGIBLE
    return cuts[:-1][needed], cuts[1:][needed]


def _log_integrals(
    log_function: Callable[..., Array], columns: list[Array], cuts: Array, open_ends: tuple[bool, bool]
) -> Array:
    from scipy.integrate import tanhsinh

    def integrand(z: Array, *arguments: Array) -> Array:
        return np.maximum(log_function(z, *arguments) + _log_weight(z), _NOTHING)

    heights = np.atleast_2d(integrand(cuts, *(column[:, None] for column in columns)))
    plans = [_pieces(cuts, own, open_ends) for own in heights]
    totals = np.array([np.nan if isinstance(plan, tuple) else plan for plan in plans])
    unsettled = {owner: plan for owner, plan in enumerate(plans) if isinstance(plan, tuple)}
    if not unsettled:
        return totals
    owners = np.concatenate([np.full(len(lefts), owner) for owner, (lefts, _) in unsettled.items()])
    lefts, ends = np.concatenate(list(unsettled.values()), axis=1)
    # Divided by the integral's rough size, so that the absolute tolerance soon stops a negligible piece.
    units = np.nanmax(heights[owners], axis=1) + np.log(min(1.0, cuts[-1] - cuts[0]))
    pieces = tanhsinh(
        lambda z, unit, *arguments: integrand(z, *arguments) - unit,
        lefts,
        ends,
        args=(units, *(column[owners] for column in columns)),
        log=True,
        atol=np.log(1e-17),
        rtol=np.log(1e-12),
        maxlevel=8,
    )
    firsts = np.searchsorted(owners, list(unsettled))
    total, error = (np.logaddexp.reduceat(part.real, firsts) for part in (pieces.integral, pieces.error))
    totals[list(unsettled)] = np.where(error < total + np.log(1e-7), total + units[firsts], np.nan)
    return totals


def log_expectation(
    log_function: Callable[[Array], Array], low: float = -np.inf, high: float = np.inf, marks: ArrayLike = ()
) -> float:
    """log E[g; low < z < high] for positive g. Infinite if it diverges, NaN if that cannot be decided.
    `marks` are further places to cut at, where g changes fast."""
    marks = np.asarray(marks, dtype=float)
    cuts = np.unique(np.clip(np.append(CUTS, marks[np.abs(marks) < CUTS[-1]]), low, high))
    if len(cuts) < 2:
        return -np.inf
    gaps = np.diff(cuts)
    crowded = np.minimum(gaps[:-1], cuts[-1] - cuts[1:-1]) < _NARROWEST * (1 + np.abs(cuts[1:-1]))
    cuts = np.delete(cuts, 1 + np.flatnonzero(crowded))
    with np.errstate(all="ignore"):
        return float(_log_integrals(log_function, [], cuts, (low == -np.inf, high == np.inf))[0])


def expectation(
    log_function: Callable[[Array], Array], low: float = -np.inf, high: float = np.inf, marks: ArrayLike = ()
) -> float:
    with np.errstate(over="ignore"):
        return float(np.exp(log_expectation(log_function, low, high, marks)))


def _at(log_function: Callable[..., Array], arguments: tuple[float, ...], z: Array) -> Array:
    return log_function(z, *arguments)


def expectations(log_function: Callable[..., Array], *columns: Array, marks: Array | None = None) -> Array:
    """E[g(z, a[i], b[i], ...)] for each i, given one-dimensional arrays a, b, ... and positive g. `marks`
    has a row for each i."""
    if marks is not None and marks.size:
        rows = zip(marks, zip(*columns, strict=True), strict=True)
        return np.array([expectation(partial(_at, log_function, row), marks=own) for own, row in rows])
    found = np.empty(len(columns[0]))
    with np.errstate(all="ignore"):
        for offset in range(0, len(found), _BLOCK):
            block = slice(offset, offset + _BLOCK)
            arguments = [column[block] for column in columns]
            found[block] = np.exp(_log_integrals(log_function, arguments, CUTS, (True, True)))
    return found


def _panel_integrals(function: Callable[[Array], Array], lefts: Array, widths: Array) -> Array:
    nodes, weights = lobatto_rule(12)
    z = lefts[:, None] + widths[:, None] * (nodes + 1) / 2
    with np.errstate(all="ignore"):
        values = np.array(function(z.ravel()))
    values = values.reshape(z.shape + values.shape[1:])
    values[np.abs(z) > 25] = np.nan_to_num(values[np.abs(z) > 25], posinf=0, neginf=0)
    return np.einsum("pk,pk...->p...", widths[:, None] / 2 * weights * np.exp(_log_weight(z)), values)


def signed_expectation(function: Callable[[Array], Array], marks: ArrayLike = ()) -> Array:
    """For functions of moderate growth; z is on the first axis of the values. Panels are halved until
    they settle, and the rule includes their ends, so that a jump (a fixed end of study) is found."""
    cuts = np.union1d(np.sinh(np.linspace(-1, 1, 41) * np.arcsinh(REACH)), np.clip(marks, -REACH, REACH))
    lefts, widths = cuts[:-1], np.diff(cuts)
    whole = _panel_integrals(function, lefts, widths)
    total = np.zeros_like(whole[0])
    allowed = 1e-10 * np.abs(whole).sum(axis=0)
    for _ in range(_MAX_HALVINGS):
        lefts = np.concatenate([lefts, lefts + widths / 2])
        widths = np.tile(widths / 2, 2)
        halves = _panel_integrals(function, lefts, widths)
        change = np.abs(halves[: len(whole)] + halves[len(whole) :] - whole)
        unsettled = np.tile((change > allowed).reshape(len(whole), -1).any(axis=1), 2)
        total = total + halves[~unsettled].sum(axis=0)
        lefts, widths, whole = lefts[unsettled], widths[unsettled], halves[unsettled]
        if not 0 < len(whole) <= _MAX_PANELS:
            break
    return total + whole.sum(axis=0)
