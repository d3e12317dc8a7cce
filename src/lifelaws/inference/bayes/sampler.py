"""Independence Metropolis-Hastings, from a mixture that adaptive importance sampling has fitted.

No proposal depends on the state of a chain, so all are evaluated in one batch, and their weights also give
the evidence. The mixture is fixed before the chains start, so they have the posterior as their limit.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes import diagnostics
from lifelaws.inference.bayes.centring import Centred
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.diagnostics import CHAINS
from lifelaws.inference.bayes.mixture import Mixture
from lifelaws.inference.bayes.survey import Survey

LARGEST_R_HAT, LARGEST_PARETO_K = 1.01, 0.7  # ArviZ's limits
_DOMINANT = 0.1  # the largest weight's share of the sum of squares, below which a high Pareto k is harmless
_ATTEMPTS, _ROUNDS, _EM_STEPS = 3, 10, 3
_GOOD = 0.85  # an efficiency at which chains need no thinning
_ROUND_GROWTH, _LARGEST_ROUND = 1.3, 20_000
_MOST_COMPONENTS, _MOST_PROPOSALS = 40, 400_000
_UNCOVERED = math.log(4)  # a rung gets a component if its weight is this far above the mean, in logs
_FAINTEST = math.log(1e-5)  # a rung with a smaller share of the mass gets no component
_HOPELESS = 5e-4  # effective draws for each proposal, at which a last attempt is not worth its time
_BLOCK = 50_000


@dataclass(frozen=True)
class Proposals:
    """`w` is shaped (axis, point). `lost` marks where the density could not be computed."""

    w: Array
    log_weights: Array
    lost: Array

    @cached_property
    def weights(self) -> Array:
        """Scaled so that the largest is 1."""
        top = self.log_weights.max()
        return np.exp(self.log_weights - top) if np.isfinite(top) else np.zeros(len(self.lost))

    @cached_property
    def efficiency(self) -> float:
        """The effective share of the points."""
        return float(self.weights.mean() ** 2 / (self.weights**2).mean()) if self.weights.any() else 0.0

    @property
    def log_evidence(self) -> float:
        return float(self.log_weights.max() + np.log(self.weights.mean()))

    @property
    def evidence_error(self) -> float:
        return math.sqrt(max(1 / self.efficiency - 1, 0) / len(self.lost))


@dataclass(frozen=True)
class Chains:
    """`z` is shaped (draw, axis), one chain after another. `ess` and `r_hat` are by axis. The mixture and
    the proposals are in the coordinates of `centred`."""

    z: Array
    ess: Array
    r_hat: Array
    pareto_k: float
    centred: Centred
    mixture: Mixture
    proposals: Proposals

    @property
    def heavy_weights(self) -> bool:
        return self.pareto_k > LARGEST_PARETO_K and 1 / (self.proposals.weights**2).sum() > _DOMINANT

    @property
    def agree(self) -> bool:
        return bool((self.r_hat <= LARGEST_R_HAT).all())


def _propose(density: Centred, mixture: Mixture, generator: np.random.Generator, count: int) -> Proposals:
    w = mixture.draw(generator, count)
    heights = np.concatenate([density(w[:, i : i + _BLOCK].T) for i in range(0, count, _BLOCK)])
    log_weights = heights - mixture.log_density(w)
    return Proposals(w, np.where(np.isfinite(log_weights), log_weights, -np.inf), np.isnan(heights))


class _Adaptation:
    """The mixture starts on the modes. It gains components where weights are large, and at any rung that
    it covers badly, so it cannot lose a ridge that its own draws happen to miss."""

    def __init__(self, density: Centred, survey: Survey, generator: np.random.Generator) -> None:
        self._density = density
        self._generator = generator
        modes = survey.modes
        masses = modes.height + modes.log_width
        self._log_evidence = float(np.logaddexp.reduce(masses))
        self.mixture = Mixture(
            np.exp(masses - masses.max()) + 0.05,
            density.from_z(modes.z),
            density.factors_from_z(modes.z, modes.factor),
        )

        traces = survey.traces
        masses = np.concatenate([trace.log_mass for trace in traces])
        factors = np.concatenate([trace.factors for trace in traces if trace.factors is not None])
        z = np.concatenate([trace.z for trace in traces])
        factors = density.factors_from_z(z, factors)
        usable = (masses > self._log_evidence + _FAINTEST) & np.isfinite(np.linalg.slogdet(factors)[1])
        order = np.flatnonzero(usable)[np.argsort(-masses[usable], kind="stable")]
        self._rungs = Mixture(np.ones(len(masses)), density.from_z(z), factors)[order]
        self._rung_masses, self._rung_heights = masses[order], density(self._rungs.centres)
        self._count = max(1000, 12 * self.mixture.axes**2)
        self._recent: list[Proposals] = []
        self._spent = 0
        self._cover_rungs()

    def _cover_rungs(self) -> None:
        if not len(self._rungs):
            return
        z = self._rungs.centres.T
        wanted = self._rung_heights - self._log_evidence - _UNCOVERED
        covered, total = self.mixture.log_density(z), self.mixture.weights.sum()
        for i in np.flatnonzero(covered < wanted):
            if covered[i] < wanted[i] and len(self.mixture) < 2 * _MOST_COMPONENTS:
                share = np.exp(np.clip(self._rung_masses[i] - self._log_evidence, -5.5, -1.5))
                rung = Mixture(np.array([share * total]), self._rungs.centres[[i]], self._rungs.factors[[i]])
                covered = np.logaddexp(covered, np.log(share) + rung.log_density(z))
                self.mixture += rung

    def _pooled(self) -> tuple[Array, Array]:
        """The last rounds' points. Their largest weights are cut, or one point could decide the fit."""
        points, weights = [], []
        for one in self._recent:
            few = max(2 * self.mixture.axes, int(0.1 * math.sqrt(len(one.lost))))
            cut = np.minimum(one.weights, np.partition(one.weights, -few)[-few] or 1)
            # Light points are thinned, and the survivors carry their weight.
            least = cut.sum() / min(len(cut), self._count)
            kept = self._generator.random(len(cut)) * least < cut
            points.append(one.w[:, kept])
            weights.append(np.maximum(cut[kept], least) * cut.sum() / (cut**2).sum())
        return np.hstack(points), np.concatenate(weights)

    def _grown(self, latest: Proposals) -> Mixture:
        mixture = self.mixture
        count = min(
            2 + len(mixture) // 3, _MOST_COMPONENTS - len(mixture), int(latest.weights.astype(bool).sum())
        )
        if count <= 0:
            return mixture
        # Without replacement, in proportion to the squared weight, which is what makes the variance.
        keys = 2 * latest.log_weights + self._generator.gumbel(size=len(latest.lost))
        z = latest.w[:, np.argsort(-keys)[:count]]
        factors = 0.7 * mixture.factors[mixture.log_terms(z).argmax(axis=0)]
        return mixture + Mixture(np.full(count, 0.3 * mixture.weights.sum() / count), z.T, factors)

    def learn(self, latest: Proposals) -> None:
        if not latest.efficiency:
            self.mixture = Mixture(self.mixture.weights, self.mixture.centres, self.mixture.factors / 10)
            return
        if self._recent:
            self.mixture = self._grown(latest)
        self._recent = [*self._recent[-2:], latest]
        self._log_evidence = latest.log_evidence
        z, weights = self._pooled()
        for _ in range(_EM_STEPS):
            self.mixture = self.mixture.refitted(z, weights)
        self._cover_rungs()
        self._count = min(int(self._count * _ROUND_GROWTH), _LARGEST_ROUND)

    def run(self, draws: int) -> float:
        """Adapt until it has cost as much as the chains will. Gives the efficiency."""
        for done in range(_ROUNDS + 1):
            latest = _propose(self._density, self.mixture, self._generator, self._count)
            self._spent += self._count
            paid = done >= 2 and self._spent * latest.efficiency > draws
            if latest.efficiency > _GOOD or paid or done == _ROUNDS:
                break
            self.learn(latest)
        return latest.efficiency


def _walk(proposals: Proposals, generator: np.random.Generator) -> Array:
    """The proposal at which the chains stand after each step. Each starts at one that is drawn by weight,
    which is as good as a long warm-up."""
    log_weights, count = proposals.log_weights, len(proposals.lost)
    starts = generator.choice(count, CHAINS, p=proposals.weights / proposals.weights.sum())
    bars = (log_weights + generator.standard_exponential(count)).tolist()
    heights, states = log_weights.tolist(), []
    for chain, state in enumerate(starts.tolist()):
        for step in range(chain * count // CHAINS, (chain + 1) * count // CHAINS):
            if bars[step] > heights[state]:
                state = step
            states.append(state)
    return np.array(states)


@np.errstate(all="ignore")
def sample(density: Density, survey: Survey, draws: int, generator: np.random.Generator) -> Chains | None:
    """Chains that are thinned until at least half of their `draws` are effective, if the effort allows.
    None if no proposal can be computed."""
    centred = Centred(density, survey.modes.z[0])
    adaptation, chains = _Adaptation(centred, survey, generator), None
    for attempt in range(_ATTEMPTS):
        if not (efficiency := adaptation.run(draws)):
            break
        # Such a chain's autocorrelation time is about 2/efficiency - 1.
        thinning = math.ceil((1.35 / efficiency - 0.6) * 2**attempt)
        thinning = min(thinning, max(2**attempt, _MOST_PROPOSALS // draws))
        proposals = _propose(centred, adaptation.mixture, generator, draws * thinning)
        if proposals.efficiency * len(proposals.lost) < 2:
            adaptation.learn(proposals)
            continue
        z = centred.to_z(proposals.w[:, _walk(proposals, generator)[thinning - 1 :: thinning]].T).T
        ess, r_hat = (np.array(list(map(one, z))) for one in (diagnostics.effective_size, diagnostics.r_hat))
        chains = Chains(
            z.T,
            ess,
            r_hat,
            diagnostics.pareto_k(proposals.log_weights),
            centred,
            adaptation.mixture,
            proposals,
        )
        if ess.min() >= draws / 2 and chains.agree and not chains.heavy_weights:
            break
        if attempt and thinning * draws >= _MOST_PROPOSALS and ess.min() < _HOPELESS * thinning * draws:
            break
        adaptation.learn(proposals)
    return chains
