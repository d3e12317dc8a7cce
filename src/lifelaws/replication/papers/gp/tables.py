from lifelaws.render.table import Table
from lifelaws.replication.edition import Edition
from lifelaws.replication.fit_tables import Estimates
from lifelaws.replication.papers.gp.conventions import BIC_NOTE
from lifelaws.replication.shared_conventions import ASYMPTOTIC_KS_NOTE, CAIC_NOTE, WATSON_NOTE

_LOST_NOTE = (
    "The paper's own true values and results are lost from its text. Its number of replicates reads 1,000 or "
    "5,000."
)


def tables(edition: Edition) -> list[Table]:
    both, criteria = ["glass", "turbocharger"], ["aic", "bic", "aicc", "hqic"]
    subject = "maximum likelihood estimates and criteria"
    estimates = Estimates("lines", 6)
    distances = ["cvm", "watson", "ad", "ks", "ks_p", "liao_shimokawa"]
    return [
        edition.simulation("mean", "mse", [_LOST_NOTE]),
        *(edition.models(subject, [key], criteria, estimates, [BIC_NOTE, CAIC_NOTE]) for key in both),
        edition.models(
            "goodness of fit (LS: Liao-Shimokawa)", both, distances, notes=[WATSON_NOTE, ASYMPTOTIC_KS_NOTE]
        ),
        edition.covariance(both),
        edition.intervals(both),
    ]
