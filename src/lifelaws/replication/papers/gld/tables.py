from lifelaws.render.table import Table
from lifelaws.replication.edition import Edition
from lifelaws.replication.fit_tables import Estimates
from lifelaws.replication.papers.gld.conventions import GOMPERTZ_NOTE, TEST_NOTES

_SIGN_NOTE = "The paper prints the log-likelihoods without their minus sign."


def tables(edition: Edition) -> list[Table]:
    criteria = ["loglik", "aic", "aicc", "bic"]
    return [
        edition.data("kevlar", width=7),
        edition.models(
            "maximum likelihood estimates", ["kevlar"], [], Estimates("columns", 6), [GOMPERTZ_NOTE]
        ),
        edition.models("log-likelihood and criteria", ["kevlar"], criteria, notes=[_SIGN_NOTE]),
        edition.tests("kevlar", TEST_NOTES),
        edition.fitted_values("kevlar"),
    ]
