from lifelaws.render.table import Table
from lifelaws.replication.edition import Edition
from lifelaws.replication.fit_tables import Estimates
from lifelaws.replication.papers.egnh.conventions import HEADING_NOTE
from lifelaws.replication.shared_conventions import ASYMPTOTIC_KS_NOTE


def tables(edition: Edition) -> list[Table]:
    both, notes = ["repair_times", "yarn"], [ASYMPTOTIC_KS_NOTE, HEADING_NOTE]
    measures = ["ks", "ks_p", "loglik", "aic"] if edition.corrected else ["ks", "ks_p", "loglik"]
    subject = "maximum likelihood estimates and fit"
    return [
        edition.simulation("bias", "rmse"),
        *map(edition.data, both),
        *(edition.models(subject, [key], measures, Estimates("brackets"), notes) for key in both),
    ]
