from lifelaws.audit.verdicts import ClaimFinding
from lifelaws.replication.claims import Claims


def claims(paper: Claims) -> list[ClaimFinding]:
    """Each data set has a TTT plot, a table of criteria and half of Table 4, and a conclusion from each."""
    found = []
    for key in ("glass", "turbocharger"):
        found += [
            paper.hazard_increases(key),
            paper.fits_best(key, "aic", "bic", "aicc", "hqic"),
            paper.fits_best(key, "cvm", "watson", "ad", "ks", "liao_shimokawa"),
        ]
    return [*found, paper.errors_fall("mse")]
