"""Does each paper's choice of model survive converged fits on correct data?"""

import math

from lifelaws.ranking import ranked
from lifelaws.replication.evidence import Evidence
from lifelaws.replication.layout import PAPERS, Row

CLEAR_MARGIN = 2  # AIC units


def _verdict(margin: float) -> str:
    """`margin` is how far the best rival's AIC lies above the claimed model's."""
    if math.isnan(margin):
        return "cannot be judged"
    if margin > 0:
        return "holds" if margin >= CLEAR_MARGIN else "holds narrowly"
    return "reversed" if margin <= -CLEAR_MARGIN else "reversed narrowly"


def conclusions(evidence: Evidence) -> list[Row]:
    """Among the paper's own rivals, on each of its data sets."""
    rows, claimed = [], PAPERS[evidence.paper].model
    for key, comparison in evidence.corrected.items():
        order = ranked(comparison.of([record.model for record in evidence.comparisons[key].fits]).fits)
        own = next(record for record in order if record.fit.model == claimed)
        rival = next((record for record in order if record is not own), own)
        margin = math.nan if rival is own else rival.fit.aic - own.fit.aic
        regular = next((record for record in order if record.fit.status == "interior"), order[0])
        rows.append(
            {
                "paper": evidence.paper,
                "comparison": key,
                "data": comparison.data.title,
                "claimed": claimed,
                "claimed_status": own.fit.status,
                "claimed_rank": own.rank,
                "ranked": sum(record.rank > 0 for record in order),
                "claimed_weight": own.weight,
                "best": order[0].fit.model,
                "best_status": order[0].fit.status,
                "best_weight": order[0].weight,
                "best_interior": regular.fit.model,
                "best_rival": rival.fit.model,
                "aic_margin": margin,
                **{
                    f"claimed_{name}_p": own.fit.goodness.get(f"{name}_p_bootstrap", math.nan)
                    for name in ("ks", "cvm", "ad")
                },
                "verdict": _verdict(margin),
            }
        )
    return rows
