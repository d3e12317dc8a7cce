from lifelaws.audit.verdicts import ClaimFinding
from lifelaws.replication.claims import Claims


def claims(paper: Claims) -> list[ClaimFinding]:
    """Section 6 sets out to show that the model is better than its two parts, by Table 3. It draws no
    conclusion from the tests of Table 4."""
    return [paper.fits_best("kevlar", "loglik", "aic", "aicc", "bic")]
