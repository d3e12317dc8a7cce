"""The status of a posterior and what a reader must know of it, as data and in words."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from lifelaws.inference.diagnose.wording import listed


class PosteriorStatus(StrEnum):
    """How far a posterior can be trusted. Each member equals its name in lower case, such as "converged".

    Attributes
    ----------
    CONVERGED : str
        The chains agree, and they cover every mode, ridge and tail that was found.
    UNRELIABLE : str
        The draws may miss part of the posterior, so its numbers must not be reported.
    IMPROPER : str
        The likelihood times the prior has no finite integral, so there is no posterior and no number.
    """

    CONVERGED = "converged"
    UNRELIABLE = "unreliable"
    IMPROPER = "improper"

    @property
    def meaning(self) -> str:
        """A sentence that explains the status."""
        return _MEANINGS[self]


_MEANINGS = {
    "converged": "The chains agree, and they cover every mode, ridge and tail that was found.",
    "unreliable": "The draws cannot be trusted to stand for the posterior.",
    "improper": "The likelihood times the prior has no finite integral, so there is no posterior.",
}


class Reason(StrEnum):
    """Beside each, the fields of `Remark` that it fills. `ends` are the limits that parameters go to."""

    # The posterior is improper.
    NO_INTEGRAL = "no_integral"  # ends; names: those with improper priors
    SPIKE = "spike"  # ends
    # It is unreliable.
    NOT_COMPUTABLE = "not_computable"
    REFUSED = "refused"  # text: why the model cannot take these data
    TAIL_UNKNOWN = "tail_unknown"  # ends
    CUT = "cut"  # ends
    WALL = "wall"
    UNSEEN = "unseen"  # ends
    FEW_DRAWS = "few_draws"  # numbers: ess
    CHAINS_DIFFER = "chains_differ"  # numbers: r_hat
    HEAVY_WEIGHTS = "heavy_weights"  # numbers: pareto_k
    NOT_A_DISTRIBUTION = "not_a_distribution"  # text: the fault
    # These leave the status as it is.
    PRIOR_DECIDES = "prior_decides"  # names
    PRIOR_BOUNDS = "prior_bounds"  # ends
    LEVELLED = "levelled"  # ends; numbers: share, beyond
    SEVERAL_MODES = "several_modes"  # numbers: modes
    TRUNCATED_PRIOR = "truncated_prior"  # names; numbers: share; text: the domain
    NO_EVIDENCE = "no_evidence"  # names: those with improper priors


_SENTENCES = {
    Reason.NO_INTEGRAL: (
        "As {ends}, the likelihood does not fall fast enough to make up for an improper prior. Give {ended} "
        "a proper prior."
    ),
    Reason.SPIKE: (
        "As {ends}, the likelihood grows faster than the prior falls. Tied times can do this: give them as "
        "the intervals that they were rounded from, or choose priors that rule out that limit."
    ),
    Reason.NOT_COMPUTABLE: "The likelihood could not be computed where the priors have their mass.",
    Reason.REFUSED: "{text}.",
    Reason.TAIL_UNKNOWN: (
        "As {ends}, the posterior could not be followed far enough to show that it is proper."
    ),
    Reason.CUT: (
        "As {ends}, the posterior still has mass where it can be followed no further. A less vague prior "
        "would keep it away from there."
    ),
    Reason.WALL: (
        "The posterior reaches values at which the likelihood cannot be computed accurately, and the draws "
        "leave those out. A less vague prior would keep it away from them."
    ),
    Reason.UNSEEN: (
        "As {ends}, a ridge holds mass that the draws do not reach. A less vague prior would keep the "
        "posterior away from there."
    ),
    Reason.FEW_DRAWS: "The effective number of draws is only {ess:.0f}.",
    Reason.CHAINS_DIFFER: "The chains disagree: R-hat is {r_hat:.3f}.",
    Reason.HEAVY_WEIGHTS: (
        "A few proposals carry much of the weight (Pareto k is {pareto_k:.2f}), so more mass may lie where "
        "none fell."
    ),
    Reason.NOT_A_DISTRIBUTION: "At some draws the formula is no distribution: {text}.",
    Reason.PRIOR_DECIDES: "The prior, more than the data, decides {names}.",
    Reason.PRIOR_BOUNDS: (
        "The data fit as well when {ends}, so only the prior keeps the posterior from there."
    ),
    Reason.LEVELLED: (
        "{share:.1%} of the posterior lies {beyond_words}, where the likelihood has levelled off and the "
        "prior alone spreads the mass."
    ),
    Reason.SEVERAL_MODES: (
        "The posterior has {modes:.0f} modes, so a mean or a single interval may describe it badly."
    ),
    Reason.TRUNCATED_PRIOR: (
        "The prior of {names} is cut to {text}, where it has {share:.1%} of its mass, and is scaled up to 1."
    ),
    Reason.NO_EVIDENCE: "There is no evidence or Bayes factor, because of the improper prior on {names}.",
}
_INFINITIES = {math.inf: "infinity", -math.inf: "minus infinity"}


@dataclass(frozen=True)
class Remark:
    reason: Reason
    names: tuple[str, ...] = ()
    ends: dict[str, float] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)
    text: str = ""


def sentence(remark: Remark) -> str:
    ends = [f"{name} goes to {_INFINITIES.get(end, f'{end:g}')}" for name, end in remark.ends.items()]
    beyond = remark.numbers.get("beyond", 0.0)
    sides = [
        f"at {name} {'below' if end < beyond else 'above'} {beyond:.2g}" for name, end in remark.ends.items()
    ]
    words = _SENTENCES[remark.reason].format(
        names=listed(remark.names),
        ends=listed(ends),
        ended=listed(remark.names or list(remark.ends)),
        beyond_words=listed(sides),
        text=remark.text.rstrip("."),
        **remark.numbers,
    )
    return words[0].upper() + words[1:]


def message(status: PosteriorStatus, remarks: Iterable[Remark]) -> str:
    return " ".join([status.meaning, *map(sentence, remarks)])
