from lifelaws.audit.verdicts import ClaimFinding
from lifelaws.replication.claims import Claims


def claims(paper: Claims) -> list[ClaimFinding]:
    """Section 7 compares by the log-likelihood and the KS test. The paper uses no information criterion."""
    fits = [paper.fits_best(key, "loglik", "ks") for key in ("repair_times", "yarn")]
    return [*fits, paper.errors_fall("bias", "rmse")]
