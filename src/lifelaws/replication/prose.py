"""The audit's results as sentences."""

from lifelaws.audit.claims import LEVEL_DISTANCE
from lifelaws.audit.formulas.findings import FORMULA_RULES
from lifelaws.audit.printed_simulation import MONTE_CARLO_ERRORS, NEARLY_ALL
from lifelaws.audit.quantities import CLEAR_MARGIN, CLEAR_SHARE
from lifelaws.audit.verdicts import ClaimFinding, ClaimVerdict
from lifelaws.audit.wording import sentence_case
from lifelaws.render.blocks import bullets
from lifelaws.render.table import Table
from lifelaws.render.text import decimals, literal
from lifelaws.replication.audit_record import Audit
from lifelaws.replication.registry import PAPERS
from lifelaws.study.naming import DEFAULT_LOOK

CLAIM_RULES = (
    "A claim is one that the paper words. It is judged by the criteria that the paper names, in their "
    "standard form, on its data, among its rivals, from our fits. It holds if it wins by every criterion, "
    "and in part if by some. Otherwise it fails, or is tied if it loses by none.",
    f"Narrowly means by less than {CLEAR_MARGIN} on the scale of AIC, or {CLEAR_SHARE:.0%} of a distance. "
    f"Log-likelihoods within 0.01 and distances within {LEVEL_DISTANCE} are tied. So is a lead in "
    "log-likelihood over the law's own sub-model, unless the likelihood-ratio test finds it significant.",
    "A rival whose likelihood is unbounded in its threshold is fitted with that held at the printed value. "
    "For one whose best fit is non-regular, its best interior maximum stands in. If it has none, and may be "
    "the better, the claim cannot hold.",
    "A claim that we can test only at assumed values is undecided.",
)
MORE_VERDICT_RULES = (
    "Illegible: the digits are garbled, and some reading of them may be right. If none is, the value "
    "differs.",
    f"A simulation result is reproduced if the converged estimator gives it within {MONTE_CARLO_ERRORS} "
    "Monte Carlo errors of both studies. It is explained if another optimiser so gives it and "
    f"{NEARLY_ALL:.0%} of the table, and differs if none gives it. It is undecided if an optimiser gives it "
    "but not the table, or if extreme replicates leave our value too uncertain to exclude it.",
)
FORMULA_RULE_SENTENCES = [f"{verdict.capitalize()}: {rule}" for verdict, rule in FORMULA_RULES.items()]


def law_name(model: str) -> str:
    return DEFAULT_LOOK.law(model).in_sentence


def own_sentence(claim: ClaimFinding) -> str:
    subject = f"{literal(claim.data)}: the claim that {claim.claim[0].lower()}{claim.claim[1:]}"
    verdict = (
        f"is {claim.own.verdict}"
        if claim.own.verdict in (ClaimVerdict.UNDECIDED, ClaimVerdict.TIED)
        else claim.own.verdict
    )
    return f"{subject}, by {claim.criterion}, {verdict}. {literal(claim.own.evidence)}"


def claim_block(claim: ClaimFinding) -> str:
    """An item of a list, with our view as an item below it."""
    block = bullets([own_sentence(claim)])
    if claim.ours:
        view = f"Our view, by {claim.ours.criterion}. {literal(claim.ours.evidence)}"
        block += f"\n    {bullets([view])}"
    return block


def conclusions_table(audit: Audit) -> Table:
    rows = [
        [
            PAPERS[name].short,
            literal(one.data),
            sentence_case(law_name(one.best_rival_of_all)),
            # A third decimal where two would round onto the margin.
            decimals(one.aic_margin_of_all, 3 if abs(round(one.aic_margin_of_all, 2)) == CLEAR_MARGIN else 2),
            *(decimals(p, 3) for p in (one.claimed_ks_p, one.claimed_cvm_p, one.claimed_ad_p)),
        ]
        for name, paper in audit.papers.items()
        for one in paper.conclusions
    ]
    notes = [
        "The lead is the AIC of the best regular rival, among the paper's and ours, less that of the "
        "paper's model. The p-values are those of the paper's model, by the bootstrap."
    ]
    return Table(
        "Our view: each paper's model by AIC and by bootstrap tests, on correct data.",
        ["Paper", "Data", "Best regular rival", "Lead in AIC", "KS p-value", "CvM p-value", "AD p-value"],
        rows,
        [],
        notes,
        3,
    )
