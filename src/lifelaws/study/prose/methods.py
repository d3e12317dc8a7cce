"""The methods that a study's fits used, and no others, in words that a thesis can keep."""

from collections.abc import Collection, Sequence

from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.nonparametric.curves import why_no_ttt
from lifelaws.render.blocks import equation, heading, paragraph, standing_notes
from lifelaws.render.text import cite
from lifelaws.study.comparison import Comparison
from lifelaws.study.naming import NamedLaw
from lifelaws.study.table_marks import STATUS_NOTES, mark_notes

_BY = {
    "mps": (
        "The maximum product of spacings (MPS) estimate {cheng1983} maximises the sum of the logarithms of "
        "the spacings $u_i - u_{{i-1}}$, with $u_0 = 0$ and $u_{{n+1}} = 1$; a value seen several times "
        "counts its spacing as often."
    ),
    "ls": r"The least squares (LS) estimate {swain1988} minimises $\sum_i {{(u_i - i/(n+1))}}^2$.",
    "wls": (
        "The weighted least squares (WLS) estimate {swain1988} minimises the squares of $u_i - i/(n+1)$, "
        "each divided by the variance of that uniform order statistic."
    ),
    "cvm": "The CVM estimate {luceno2006} minimises the Cramér-von Mises statistic of the $u_i$.",
    "ad": "The AD estimate {luceno2006} minimises the Anderson-Darling statistic of the $u_i$.",
    "rtad": (
        "The right-tail Anderson-Darling (RTAD) estimate {luceno2006} minimises a form of that statistic "
        "which weights only the upper tail."
    ),
    "ltad": (
        "The left-tail Anderson-Darling (LTAD) estimate {luceno2006} minimises a form of that statistic "
        "which weights only the lower tail."
    ),
    "pce": "The percentile (PCE) estimate minimises the squares of $x_{{(i)}} - Q(i/(n+1))$.",
}


def _source(*keys: str) -> str:
    return cite(*keys, brackets=True)


def _description(comparisons: Sequence[Comparison]) -> str:
    samples, sentences = [comparison.sample for comparison in comparisons], []
    pooled = [comparison.sample for comparison in comparisons if not comparison.has_effects]
    if plain := [sample for sample in samples if not sample.inspected]:
        late = ", in which a unit is at risk only after its entry" if any(s.truncated for s in plain) else ""
        sentences.append(
            f"Without a model, survival is estimated by the curve of {cite('kaplan1958')}{late}. "
            + ("Its 95% pointwise band is Greenwood's, on the log-log scale." if pooled else "")
        )
    if any(sample.inspected for sample in samples):
        sentences.append(
            "Where failures are known only to lie before or between two times, survival is estimated by the "
            f"nonparametric maximum likelihood curve of {cite('turnbull1976')}."
        )
    if not all(map(why_no_ttt, pooled)):
        sentences.append(
            f"The shape of the hazard is judged from the scaled total time on test {_source('aarset1987')}."
        )
    return paragraph(*sentences)


def _likelihood(comparisons: Sequence[Comparison]) -> str:
    samples = [comparison.sample for comparison in comparisons]
    clauses = {
        "a right-censored unit contributes its probability of survival": any(
            not sample.event.all() for sample in samples
        ),
        "a failure that was not seen exactly contributes the probability of its interval": any(
            sample.inspected for sample in samples
        ),
        "a unit that entered late is conditioned on surviving to its entry": any(
            s.truncated for s in samples
        ),
    }
    terms = listed([clause for clause, applies in clauses.items() if applies])
    incomplete = (
        f"In the likelihood, {terms} {_source('lawless2003')}. This takes the times of observation to be "
        "independent of the lifetimes."
    )
    return paragraph(
        "Each model was fitted by maximum likelihood, with the units taken as independent.",
        incomplete if terms else "",
        "In a progressive sample, a failure at $x$ with $R$ removals contributes $f(x) S(x)^{g(R + 1) - 1}$, "
        "where $g$ is the number of units in a group, or 1 without groups. The factor that counts the "
        "orders of withdrawal, and $g$ for each failure, hold no parameter and are left out, so a "
        "log-likelihood that includes them differs by a constant."
        if any(sample.tests for sample in samples)
        else "",
        "A parameter that is marked as held was not estimated, and the criteria do not count it."
        if any(record.entry and record.held for one in comparisons for record in one.fits)
        else "",
        "Rows that stand for several units are weighted by their counts."
        if any(sample.counted for sample in samples)
        else "",
        "Likelihoods of this kind can have several modes and long ridges. Each was therefore maximised by a "
        "trust-region Newton method from many starts, spread over the parameter space on the log or logit "
        "scale, and from the optima of the model's sub-models. The search is deterministic. It is strong "
        "evidence of a global maximum, but no proof.",
    )


def _estimators(methods: Sequence[str]) -> str:
    """The definitions of the estimators other than maximum likelihood."""
    sources = {key: _source(key) for key in ("cheng1983", "swain1988", "luceno2006")}
    if not (sentences := [text.format(**sources) for method, text in _BY.items() if method in methods]):
        return ""
    return paragraph(
        r"For the other estimators, let $x_{(1)} \leq \cdots \leq x_{(n)}$ be the ordered sample and "
        "$u_i = F(x_{(i)})$.",
        *sentences,
        "The standard errors of MPS come from the Hessian of its objective." if "mps" in methods else "",
        "Minimum-distance estimates have sandwich standard errors." if set(methods) - {"mle", "mps"} else "",
    )


def _intervals(comparisons: Sequence[Comparison]) -> str:
    level = f"{100 * comparisons[0].fits[0].level:g}%"
    resampled = [one for comparison in comparisons for one in comparison.intervals.values() if not one.reason]
    return paragraph(
        "Standard errors come from the observed information. Wald intervals, and delta-method intervals for "
        "quantiles, reliability and hazard, are formed on the log or logit scale. A profile interval "
        f"{_source('venzon1988')} holds the values of a parameter that a likelihood-ratio test would not "
        "reject; it does not assume a quadratic log-likelihood, and is preferred. Where the likelihood is "
        "far from quadratic, the intervals for quantiles, reliability and hazard are profile intervals too. "
        "A Wald or bootstrap interval is left open on a side where the likelihood flattens.",
        f"Bootstrap intervals are of the bias-corrected and accelerated kind {_source('efron1993')} from "
        f"{resampled[0].replicates} resamples."
        if resampled
        else "",
        f"All intervals are at the {level} level.",
    )


def _criteria(taken: Collection[str]) -> list[str]:
    k = r"n_{\mathrm{par}}" if "k" in taken else "k"
    return [
        paragraph(
            rf"With $\hat\ell$ the maximised log-likelihood, ${k}$ the number of free parameters and $n$ the "
            f"number of units, models are ranked by the criterion of {cite('akaike1974')},"
        ),
        equation(rf"\mathrm{{AIC}} = -2\hat\ell + 2{k}.", "aic"),
        paragraph(
            f"Its small-sample form AICc {_source('hurvich1989')}, BIC {_source('schwarz1978')} and HQIC "
            rf"{_source('hannan1979')} replace the penalty $2{k}$ by $2{k} n/(n - {k} - 1)$, "
            rf"${k} \log n$ and $2{k} \log \log n$. Akaike weights are proportional to "
            r"$\exp(-\Delta\mathrm{AIC}/2)$, where $\Delta\mathrm{AIC}$ is a "
            f"model's distance from the lowest AIC {_source('burnham2002')}."
        ),
    ]


def _tests(comparisons: Sequence[Comparison], vuong: bool) -> str:
    nested = [test for comparison in comparisons for test in comparison.nested]
    sentences = []
    if nested:
        sentences.append(
            "Nested models are compared by the likelihood-ratio test, against the chi-square law."
        )
    if any(test.method == "bootstrap" for test in nested):
        sentences.append(
            "That law does not hold where the smaller model, or its fit, lies on the boundary "
            f"{_source('self1987')}; the null distribution is then found by the bootstrap."
        )
    if vuong and any(not test.reason for comparison in comparisons for test in comparison.vuong_tests):
        sentences.append(
            f"The leading model is compared with each non-nested rival by the test of {cite('vuong1989')}, "
            "with the AIC correction for the number of parameters."
        )
    return paragraph(*sentences)


def _goodness(comparisons: Sequence[Comparison]) -> str:
    found = [record.goodness for comparison in comparisons for record in comparison.fits]
    sentences = []
    if any("ks" in goodness for goodness in found):
        sentences.append(
            "Absolute fit is measured by the Kolmogorov-Smirnov (KS), Cramér-von Mises and Watson "
            f"statistics, by that of {cite('anderson1954')}, and by $W^*$ and $A^*$ of "
            f"{cite('chen1995')}. The classical KS p-value is given because it is customary, but it takes "
            "the parameters as known and rejects too rarely when they are estimated."
        )
    if not all(comparison.sample.complete for comparison in comparisons):
        sentences.append(
            "Under censoring or late entry, the classical tests of fit do not hold. If the model is right, a "
            "lifetime's value of $F$, given survival to any late entry, is uniform. A censored unit gives "
            "only a range of such values, and is spread evenly over it. Fit is measured by the "
            "Kolmogorov-Smirnov (KS), Cramér-von Mises and Anderson-Darling distances between the "
            "distribution of these values and the uniform one, up to the last value observed. On a complete "
            "sample these are the classical statistics. Bootstrap samples are censored as the data were."
        )
    if any(comparison.sample.tests for comparison in comparisons):
        sentences.append(f"A progressive test {_source('balakrishnan2000')} is rerun with its own removals.")
    if counts := [
        goodness["bootstrap_replicates"] for goodness in found if "bootstrap_replicates" in goodness
    ]:
        sentences.append(
            f"Conclusions rest on parametric bootstrap p-values {_source('stute1993')}, for which the model "
            f"is refitted to each of {counts[0]} samples drawn from its fit."
        )
    return paragraph(*sentences)


def _fitting(comparisons: Sequence[Comparison]) -> list[str]:
    return [_description(comparisons), _likelihood(comparisons), _intervals(comparisons)]


def _judging(
    comparisons: Sequence[Comparison], laws: Sequence[NamedLaw] = (), vuong: bool = True
) -> list[str]:
    laws = [*laws, *(one.law(record) for one in comparisons for record in one.fits)]
    taken = {law.symbol(name) for law in laws for name in law.family.parameters}
    return [*_criteria(taken), _tests(comparisons, vuong), _goodness(comparisons)]


def methods_blocks(comparisons: Sequence[Comparison]) -> list[str]:
    """Those of maximum likelihood alone, without headings, for a report that shows no test of Vuong's."""
    return [*_fitting(comparisons), *_judging(comparisons, vuong=False)]


def _status_blocks(comparisons: Sequence[Comparison], simulated: bool) -> list[str]:
    fits = [fit for one in comparisons for record in one.fits for fit in one.by_estimator(record).values()]
    notes = list(dict.fromkeys([*(STATUS_NOTES if simulated else []), *mark_notes(fits)]))
    interior = (
        "An optimum need not exist, so each fit is checked. It is called interior if it lies inside the "
        "parameter space, with a vanishing gradient and a positive definite Hessian; only then do standard "
        "errors have their usual meaning."
    )
    if not notes:
        return [paragraph(interior, "Every fit in this report is interior.")]
    return [paragraph(interior, "In tables, any other fit carries a mark:"), standing_notes(notes)]


def methods_section(
    comparisons: Sequence[Comparison], simulated: Sequence[str], laws: Sequence[NamedLaw] = ()
) -> list[str]:
    """Under headings of the second level. `simulated` are the estimators of the simulations, and `laws`
    any others whose symbols the chapter uses."""
    used = [m for one in comparisons for record in one.fits for m in one.by_estimator(record)]
    estimation = [_estimators([*used, *simulated]), *_status_blocks(comparisons, bool(simulated))]
    if not comparisons:
        return [heading(2, "Estimation"), *estimation] if simulated else []
    return [
        heading(2, "Estimation"),
        *_fitting(comparisons),
        *estimation,
        heading(2, "Comparison of models"),
        *_judging(comparisons, laws),
    ]
