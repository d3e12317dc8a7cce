"""How a study's posteriors were sampled, checked and summarised."""

from collections.abc import Sequence

from lifelaws.inference.bayes.batch import DRAWS as SIMULATED_DRAWS
from lifelaws.inference.bayes.losses import Loss
from lifelaws.inference.bayes.sampled import DRAWS
from lifelaws.render.blocks import paragraph

_ESTIMATES = {
    "squared": r"Under squared error loss it is the posterior mean, $\mathrm{E}(\vartheta)$.",
    "absolute": "Under absolute error loss it is the posterior median.",
    "linex": (
        r"Under LINEX($c$) loss, $e^{c(\hat\vartheta - \vartheta)} - c(\hat\vartheta - \vartheta) - 1$, it "
        r"is $-c^{-1} \log \mathrm{E}(e^{-c\vartheta})$; a positive $c$ makes an overestimate the costlier "
        r"error."
    ),
    "entropy": (
        r"Under general entropy loss, written Entropy($q$), $(\hat\vartheta/\vartheta)^q - q "
        r"\log(\hat\vartheta/\vartheta) - 1$, it is $\{\mathrm{E}(\vartheta^{-q})\}^{-1/q}$."
    ),
}
_STATUSES = (
    "Chains that agree can still miss mass that lies far out, so each parameter's marginal density was also "
    "followed into both tails, and along the ridges of the likelihood, by Laplace's approximation. A "
    "posterior is called improper if a tail has no finite integral. It is called unreliable if a parameter "
    "has fewer than 400 effective draws or an R-hat above 1.01, if a few proposals carry most of the "
    "weight, or if mass lies where the draws or the arithmetic do not reach. Otherwise it has converged. "
    "These checks are numerical: they are evidence, and no proof."
)
_SENSITIVITY = (
    "To judge the sensitivity to the priors, each converged posterior was sampled again with priors of a "
    "quarter and of four times the weight. Both arguments of a gamma or beta prior are multiplied by the "
    "weight, which keeps its mean, and the variance of a normal or lognormal prior is divided by it. Flat "
    "and uniform priors are not changed."
)
_COMPARISON = (
    "The evidence for a model is the mean of its likelihood over the prior, found by importance sampling "
    "from the proposal, and a Bayes factor is a ratio of two evidences. Here a factor above 3 is called "
    "moderate support, and one above 20 strong. Unlike an estimate, it stays sensitive to the width of the "
    "priors in a large sample. The deviance information criterion (DIC) takes the deviance at the posterior "
    "means, and Watanabe's criterion (WAIC) takes each unit as an observation."
)


def methods_blocks(losses: Sequence[Loss], of_data: bool, simulated: bool, compared: bool) -> list[str]:
    kept = [f"{DRAWS:,} draws were kept for a data set"] if of_data else []
    kept += [f"{SIMULATED_DRAWS:,} draws were kept for each simulated sample"] if simulated else []
    kinds = {loss.kind for loss in losses}
    return [
        paragraph(
            "Each posterior was sampled by four independence Metropolis-Hastings chains. Their proposal is a "
            "mixture of multivariate $t$ laws on the log or logit scale, fitted beforehand to the modes and "
            f"tails of the posterior. After thinning, {', and '.join(kept)}.",
            _STATUSES,
        ),
        paragraph(
            r"The Bayes estimate $\hat\vartheta$ of a quantity $\vartheta$ minimises the posterior "
            r"expectation of a loss.",
            *(text for kind, text in _ESTIMATES.items() if kind in kinds),
            "An average over draws is finite even where the expectation is not, so whether an estimate "
            "exists was decided from the tails. The highest posterior density (HPD) interval is the shortest "
            "that holds the stated share of the draws; an equal-tailed interval leaves as many below as "
            "above.",
        ),
        paragraph(_SENSITIVITY if of_data else "", _COMPARISON if compared else ""),
    ]
