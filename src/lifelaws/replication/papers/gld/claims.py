from lifelaws.audit.verdicts import ClaimFinding
from lifelaws.replication.claims import Claims


def claims(paper: Claims) -> list[ClaimFinding]:
    """Section 6 sets out to show that the model is better than its two parts, by Table 3."""
    return [
        paper.fits_best("kevlar", "loglik", "aic", "aicc", "bic"),
        paper.passes_tests("kevlar", "cvm_p", "ks_p", "ad_p", "pearson_p"),
    ]
