"""The audit's results as sentences."""

import math
from collections.abc import Iterator

from lifelaws.audit.claims import LEVEL_DISTANCE
from lifelaws.audit.formulas.findings import FORMULA_RULES
from lifelaws.audit.printed_simulation import MONTE_CARLO_ERRORS, MOST_WITHOUT_ESTIMATE
from lifelaws.audit.quantities import CLEAR_MARGIN, CLEAR_SHARE
from lifelaws.audit.verdicts import ClaimFinding, ClaimVerdict, PointKind
from lifelaws.audit.wording import sentence_case
from lifelaws.inference.diagnose.wording import listed
from lifelaws.render.blocks import bullets
from lifelaws.render.table import Table
from lifelaws.render.text import decimals, literal
from lifelaws.replication.answers import optimisers_sentence
from lifelaws.replication.audit_record import Audit, PaperAudit
from lifelaws.replication.registry import PAPERS
from lifelaws.study.naming import DEFAULT_LOOK

CLAIM_RULES = (
    "A claim is judged by the criteria that the paper names, on its data, among its rivals, from our fits. "
    "It holds if it does so by every criterion, fails if by none, and otherwise holds in part.",
    f"Narrowly means by less than {CLEAR_MARGIN} on the scale of AIC, or {CLEAR_SHARE:.0%} of a distance. "
    f"Log-likelihoods within 0.01 and distances within {LEVEL_DISTANCE} are level, which counts for the "
    "paper.",
    "A non-regular or unbounded fit decides nothing. The model's best interior maximum stands in for it.",
)
MORE_VERDICT_RULES = (
    "Illegible: the extracted text has lost the digits.",
    f"A simulation result is reproduced within {MONTE_CARLO_ERRORS} combined Monte Carlo errors. Otherwise "
    f"it is undecided if a few replicates dominate ours, or if over {MOST_WITHOUT_ESTIMATE:.0%} of samples "
    "have no interior estimate: its value then depends on the optimiser.",
)
FORMULA_RULE_SENTENCES = [f"{verdict.capitalize()}: {rule}" for verdict, rule in FORMULA_RULES.items()]


def _law(model: str) -> str:
    return DEFAULT_LOOK.law(model).in_sentence


def _prose(evidence: str) -> str:
    return literal(evidence).replace("p = ", "$p$ = ").replace("p < ", "$p$ < ")


def own_sentence(claim: ClaimFinding) -> str:
    subject = f"{literal(claim.data)}: the claim that {claim.claim[0].lower()}{claim.claim[1:]}"
    verdict = "is undecided" if claim.own.verdict is ClaimVerdict.UNDECIDED else claim.own.verdict
    return f"{subject}, by {claim.criterion}, {verdict}. {_prose(claim.own.evidence)}"


def claim_block(claim: ClaimFinding) -> str:
    """An item of a list, with our view as an item below it."""
    block = bullets([own_sentence(claim)])
    if claim.ours:
        view = f"Our view, by {claim.ours.criterion}. {_prose(claim.ours.evidence)}"
        block += f"\n    {bullets([view])}"
    return block


def _about_fits(found: PaperAudit) -> Iterator[str]:
    fits = found.findings.fits
    for dataset, title in found.data_titles.items():
        costly = [fit for fit in fits if fit.dataset == dataset and fit.matters and fit.loss > 0]
        if costly:
            losses = listed([f"{_law(fit.model)} by {fit.loss:,.1f}" for fit in costly])
            yield f"{literal(title)}: the printed fit falls short of the maximum log-likelihood for {losses}."
    if unbounded := dict.fromkeys(_law(fit.model) for fit in fits if fit.loglik == math.inf):
        yield f"The likelihood of {listed(list(unbounded))} is unbounded, so no estimate of it is a maximum."
    if higher := [_law(fit.model) for fit in fits if fit.standing is PointKind.HIGHER]:
        yield f"The printed estimates of {listed(higher)} lead higher than our own search went."


def headlines(found: PaperAudit) -> list[str]:
    """The findings on a paper that its reader must know: all but the claims that hold."""
    holding = (ClaimVerdict.HOLDS, ClaimVerdict.HOLDS_NARROWLY)
    sentences = [own_sentence(claim) for claim in found.claims if claim.own.verdict not in holding]
    if found.resemblances:
        sentences.append(optimisers_sentence(found.resemblances))
    return [*sentences, *_about_fits(found)]


def conclusions_table(audit: Audit) -> Table:
    rows = [
        [
            PAPERS[name].short,
            literal(one.data),
            sentence_case(_law(one.best_rival)),
            # A third decimal where two would round onto the margin.
            decimals(one.aic_margin, 3 if abs(round(one.aic_margin, 2)) == CLEAR_MARGIN else 2),
            *(decimals(p, 3) for p in (one.claimed_ks_p, one.claimed_cvm_p, one.claimed_ad_p)),
        ]
        for name, paper in audit.papers.items()
        for one in paper.conclusions
    ]
    notes = [
        "The lead is the AIC of the best regular rival, among the paper's own, less that of the paper's "
        "model. The p-values are those of the paper's model, by the bootstrap."
    ]
    return Table(
        "Our view: each paper's model by AIC and by bootstrap tests, on correct data.",
        ["Paper", "Data", "Best regular rival", "Lead in AIC", "KS $p$", "CvM $p$", "AD $p$"],
        rows,
        [],
        notes,
        3,
    )
