from lifelaws.audit.verdicts import ClaimFinding
from lifelaws.replication.claims import Claims


def claims(paper: Claims) -> list[ClaimFinding]:
    """Section 3 concludes from Tables 2 and 3 together that the model is better than its five rivals."""
    return [paper.fits_best("glass", "aic", "aicc"), paper.fits_best("glass", "cvm", "watson", "ks")]
