"""How replicates are estimated by Bayes's rule, as plain values. `posteriors` samples them."""

from dataclasses import dataclass, field, replace

from lifelaws.simulation.replicates import Procedure

BAYES = "bayes"


@dataclass(frozen=True)
class BayesProcedure(Procedure):
    """`priors` and `losses` are as `str` writes them, and `level` is that of the credible intervals.

    The columns of its replicates are `<loss>:<target>`, `flaw:<loss>:<target>` and the limits, from
    `hpd_lower:<target>` to `equal_tailed_upper:<target>`.
    """

    estimator: str = BAYES
    priors: dict[str, str] = field(default_factory=dict)
    losses: list[str] = field(default_factory=list)
    level: float = 0.95

    @property
    def by_likelihood(self) -> Procedure:
        """It has the same samples, model and held values."""
        return replace(self, estimator="mle")
