"""Whether a posterior exists, and whether its draws stand for it."""

import math

import numpy as np

from lifelaws.inference.bayes.decay import POINTS_NEEDED, Decay, integrable
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.notes import Reason, Remark
from lifelaws.inference.bayes.sampler import Chains
from lifelaws.inference.bayes.survey import Survey
from lifelaws.inference.bayes.traces import Trace

FEWEST_EFFECTIVE = 400
_LEVEL = -5e-4  # a mass that follows this power of the distance, or a higher one, counts as not falling
_ASYMPTOTIC = 8.0  # a trace says nothing of a limit before it is this many times as far as its first rung
_SPIKE = 5.0  # a rise in log-likelihood over the last rungs, which no likelihood with a bound has so far out
_LOST_SHARE = 1e-3  # of the mass: a fiftieth of what a 95% interval leaves out
_SLOWEST_FALL = 100.0  # the least mass assumed beyond a level trace, as a multiple of its last rung's
_UNSEEN_SHARE, _UNSEEN_RATIO = 3e-3, 10.0  # Laplace's approximation can be off by a factor of a few
_AT_FIRST_FAILURE, _ROUNDING = (95.0, 190.0), 1e-9  # coordinates of a threshold; relative to a log density
_PROBED, _HALVINGS = 100, 14


def end_of(density: Density, axis: int, side: int) -> dict[str, float]:
    at = density.axes[axis].at(np.zeros(1), density.first)
    return {density.names[axis]: float(at.upper if side > 0 else at.lower)}


def _remark(reason: Reason, density: Density, trace: Trace) -> Remark:
    return Remark(reason, ends=end_of(density, trace.axis, trace.side))


def _last_power(trace: Trace) -> float:
    """The power of the distance that the mass of a rung follows, over the last stretch."""
    return float(np.diff(trace.log_mass[-2:])[0] / np.diff(np.log(trace.distance[-2:]))[0])


def _mass_past_the_end(density: Density, trace: Trace) -> float:
    """The mass beyond a trace, as a multiple of its last rung's. A falling mass is taken to go on falling at
    the same rate, and any other to last until the prior cuts it off."""
    if len(trace.z) > 1 and (power := _last_power(trace)) < -1 / _SLOWEST_FALL:
        return -1 / power
    slope = trace.prior_decay(density).slope
    return max(_SLOWEST_FALL, 1 / (slope * trace.distance[-1]) if slope > 0 else 0)


def _has_integral(density: Density, trace: Trace) -> bool | None:
    return integrable(trace.decay or Decay(), trace.prior_decay(density))


def _spikes(density: Density, trace: Trace) -> bool:
    logliks = density.loglik(trace.z[-POINTS_NEEDED:])
    return bool(logliks[-1] > logliks[0] + _SPIKE and (np.diff(logliks) > 0).all())


def _threshold_spike(density: Density, survey: Survey) -> list[Remark]:
    """With tied first failures, a density that is steep enough at its origin has no integral over the
    threshold. In a large sample a trace ends before it shows that, so such shapes are tried directly."""
    shifts = [i for i, axis in enumerate(density.axes) if axis.spec.shift]
    if not shifts or not survey.traces:
        return []
    changed = np.eye(len(density.axes), dtype=bool)
    z = np.vstack([np.where(changed, value, survey.modes.z[0]) for value in (-3.0, 3.0)])
    near, nearer = (density(np.where(changed[shifts[0]], place, z)) for place in _AT_FIRST_FAILURE)
    rising = nearer - near > _SPIKE + _ROUNDING * np.abs(near)
    return [Remark(Reason.SPIKE, ends=end_of(density, shifts[0], 1))] if rising.any() else []


@np.errstate(all="ignore")
def why_improper(density: Density, survey: Survey) -> list[Remark]:
    """A tail is improper if its mass is seen not to fall, and its asymptotic form says that it never will.
    Under proper priors that takes a likelihood without bound."""
    found: dict[tuple[int, int], Remark] = {}
    flat = tuple(axis.name for axis in density.axes if not axis.proper)
    for trace in (*survey.traces, *survey.rays):
        if trace.decay is None or trace.distance[-1] < _ASYMPTOTIC * trace.distance[0]:
            continue
        if _last_power(trace) > _LEVEL and not _has_integral(density, trace):
            ends = end_of(density, trace.axis, trace.side)
            if _spikes(density, trace):
                found.setdefault((trace.axis, trace.side), Remark(Reason.SPIKE, ends=ends))
            elif flat:
                found.setdefault((trace.axis, trace.side), Remark(Reason.NO_INTEGRAL, flat, ends))
    return list(found.values())[:1] or _threshold_spike(density, survey)


def _unknown_tails(density: Density, survey: Survey) -> list[Remark]:
    return [
        _remark(Reason.TAIL_UNKNOWN, density, trace)
        for trace in survey.traces
        if (trace.main or trace.decay)
        and not (density.axes[trace.axis].spec.shift and trace.side > 0)  # see `_threshold_spike`
        and not _has_integral(density, trace)
        and (not density.proper or _spikes(density, trace))
    ]


def _missed_mass(density: Density, survey: Survey, chains: Chains) -> list[Remark]:
    """Chains can agree and all miss a ridge, so each trace's mass is set against the draws'."""
    found, log_evidence = [], chains.proposals.log_evidence
    for trace in survey.traces:
        if not len(trace.z):
            continue
        reached = trace.distance_of(chains.z)
        shares = np.exp(trace.log_mass - log_evidence)
        for distance in trace.distance[np.maximum.accumulate(shares[::-1])[::-1] > _UNSEEN_SHARE / 10]:
            expected = np.exp(trace.log_mass_beyond(distance) - log_evidence)
            if expected > max(
                _UNSEEN_SHARE, _UNSEEN_RATIO * (np.mean(reached > distance) + 1 / len(reached))
            ):
                found.append(_remark(Reason.UNSEEN, density, trace))
        lost = shares[-1] * _mass_past_the_end(density, trace)
        if lost > _LOST_SHARE and reached.max() < 2 * trace.distance[-1]:
            found.append(_remark(Reason.CUT, density, trace))
    return found


def _share_behind_walls(chains: Chains) -> float:
    """A proposal that cannot be computed may lie where the likelihood has underflowed, or behind a wall.
    It is given the weight of the last point that can be, on the way to it from the nearest draw."""
    density, proposals = chains.centred, chains.proposals
    if proposals.lost.mean() < _LOST_SHARE / 10:
        return 0.0
    outside = proposals.w.T[proposals.lost][:_PROBED]
    draws = density.from_z(chains.z[:: len(chains.z) // 1000])
    gaps = (outside[:, None] - draws) / draws.std(axis=0)
    inside = draws[(gaps**2).sum(axis=2).argmin(axis=1)]
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        lost = np.isnan(density(middle))[:, None]
        inside, outside = np.where(lost, inside, middle), np.where(lost, middle, outside)
    weights = np.exp(density(inside) - chains.mixture.log_density(inside.T) - proposals.log_evidence)
    return float(proposals.lost.mean() * weights.mean())


def _fault_of_formula(density: Density, chains: Chains) -> str | None:
    """Why a typed formula is no distribution at the median or the 0.1% quantiles of an axis, if so."""
    problem = density.problem
    if not problem.model.user_layers:
        return None
    outer = len(chains.z) // 1000
    rows = np.unique(np.argsort(chains.z, axis=0)[[outer, len(chains.z) // 2, -1 - outer]])
    points = np.clip(
        problem.model.joined(density.theta(chains.z[rows])), *problem.bounds(np.zeros(len(rows), dtype=int))
    )
    return next(filter(None, (problem.model.fault_at(problem.params(theta)) for theta in points)), None)


@np.errstate(all="ignore")
def why_unreliable(density: Density, survey: Survey, chains: Chains) -> list[Remark]:
    found = _unknown_tails(density, survey) + _missed_mass(density, survey, chains)
    if _share_behind_walls(chains) > _LOST_SHARE / 2:
        found.append(Remark(Reason.WALL))
    if not (least := float(chains.ess.min())) >= FEWEST_EFFECTIVE:
        found.append(Remark(Reason.FEW_DRAWS, numbers={"ess": 0.0 if math.isnan(least) else least}))
    if not chains.agree:
        found.append(Remark(Reason.CHAINS_DIFFER, numbers={"r_hat": float(chains.r_hat.max())}))
    if chains.heavy_weights:
        found.append(Remark(Reason.HEAVY_WEIGHTS, numbers={"pareto_k": chains.pareto_k}))
    if fault := _fault_of_formula(density, chains):
        found.append(Remark(Reason.NOT_A_DISTRIBUTION, text=fault))
    first_of_each: dict[Reason, Remark] = {}
    for remark in found:
        first_of_each.setdefault(remark.reason, remark)
    return list(first_of_each.values())
