from lifelaws.render.table import Table
from lifelaws.replication.edition import Edition
from lifelaws.replication.fit_tables import Estimates
from lifelaws.replication.shared_conventions import ASYMPTOTIC_KS_NOTE, CAIC_NOTE, WATSON_NOTE

_LISTING_NOTE = (
    "These are the 63 values of the paper's R listing. Its Table 1, as extracted, has 58 values, with 1.36 "
    "and no 1.32."
)
_POISSON_NOTE = r"As in the paper, the Gompertz-Poisson parameter $\lambda$ stands under $p$."


def tables(edition: Edition) -> list[Table]:
    estimates = Estimates("columns", under={("gompertz_poisson", "lam"): "p"})
    return [
        edition.data("glass", notes=[_LISTING_NOTE]),
        edition.models(
            "maximum likelihood estimates and criteria",
            ["glass"],
            ["aic", "aicc"],
            estimates,
            [CAIC_NOTE, _POISSON_NOTE],
        ),
        edition.models(
            "goodness of fit",
            ["glass"],
            ["cvm", "watson", "ks", "ks_p"],
            notes=[WATSON_NOTE, ASYMPTOTIC_KS_NOTE],
        ),
    ]
