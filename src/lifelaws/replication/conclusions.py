"""Our own ranking, by AIC on correct data, of each paper's model among the paper's rivals."""

import math
from dataclasses import dataclass

from lifelaws.audit.claims import is_regular, regular_contender
from lifelaws.audit.quantities import CLEAR_MARGIN
from lifelaws.ranking import ranked
from lifelaws.replication.evidence import Evidence
from lifelaws.study.comparison import Comparison


@dataclass(frozen=True)
class Conclusion:
    """Rank, weights and `best` are among all fits. The rival, the margin and the verdict are among regular
    ones; the margin is how far the rival's AIC lies above that of the claimed model. The last two fields
    count our own rivals too."""

    comparison: str
    data: str
    claimed: str
    claimed_status: str
    claimed_rank: float
    ranked: int
    claimed_weight: float
    best: str
    best_status: str
    best_weight: float
    best_interior: str
    best_rival: str
    aic_margin: float
    claimed_ks_p: float
    claimed_cvm_p: float
    claimed_ad_p: float
    verdict: str
    best_is_regular: bool
    criterion: str = "AIC (ours)"
    best_rival_of_all: str = ""
    aic_margin_of_all: float = math.nan


def _verdict(margin: float) -> str:
    if math.isnan(margin):
        return "cannot be judged"
    if margin > 0:
        return "holds" if margin >= CLEAR_MARGIN else "holds narrowly"
    return "reversed" if margin <= -CLEAR_MARGIN else "reversed narrowly"


def _best_rival(evidence: Evidence, key: str, comparison: Comparison) -> tuple[str, float]:
    claimed = evidence.paper.model
    regular = {
        record.model: found.values["aic"]
        for record in evidence.contenders(key, comparison)
        if (found := regular_contender(record, comparison.sample))
    }
    rival = min((model for model in regular if model != claimed), key=regular.__getitem__, default=claimed)
    return rival, math.nan if rival == claimed else regular[rival] - regular.get(claimed, math.nan)


def _conclusion(evidence: Evidence, key: str) -> Conclusion:
    claimed = evidence.paper.model
    comparison = evidence.corrected[key].of([record.model for record in evidence.comparisons[key].fits])
    order = ranked(comparison.fits)
    own = next(one for one in order if one.fit.model == claimed)
    best = order[0]
    rival, margin = _best_rival(evidence, key, comparison)
    rival_of_all, margin_of_all = _best_rival(evidence, key, evidence.corrected[key])
    ks, cvm, ad = (own.fit.goodness.get(f"{name}_p_bootstrap", math.nan) for name in ("ks", "cvm", "ad"))
    return Conclusion(
        comparison=key,
        data=comparison.data.title,
        claimed=claimed,
        claimed_status=own.fit.status.value,
        claimed_rank=own.rank,
        ranked=sum(one.rank > 0 for one in order),
        claimed_weight=own.weight,
        best=best.fit.model,
        best_status=best.fit.status.value,
        best_weight=best.weight,
        best_interior=next((one for one in order if one.fit.status == "interior"), best).fit.model,
        best_rival=rival,
        aic_margin=margin,
        claimed_ks_p=ks,
        claimed_cvm_p=cvm,
        claimed_ad_p=ad,
        verdict=_verdict(margin),
        best_is_regular=is_regular(best.fit),
        best_rival_of_all=rival_of_all,
        aic_margin_of_all=margin_of_all,
    )


def conclusions(evidence: Evidence) -> list[Conclusion]:
    return [_conclusion(evidence, key) for key in evidence.corrected]
