"""Likelihood-ratio tests of the terms of a fit with effects."""

import math
from dataclasses import dataclass

from lifelaws.inference.diagnose.regularity import estimates_threshold
from lifelaws.inference.diagnose.status import NOTABLE_GAIN, Status
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.fitting import attempt
from lifelaws.inference.model import Model, TermModels
from lifelaws.inference.testing.p_values import chi_square_p


@dataclass(frozen=True)
class TermTest:
    """The p-value is by chi-square. It is NaN if there is a `reason`."""

    on: str
    term: str
    df: int
    statistic: float = math.nan
    p_value: float = math.nan
    p_is_bound: bool = False
    reason: str = ""


def _refitted(fit: Estimate, model: Model) -> Estimate:
    if model is fit.problem.model:
        return fit
    idle = fit.problem.model.redundant()
    fixed = {
        name: v
        for name, v in fit.problem.held_values.items()
        if name in model.parameters and name not in idle
    }
    return attempt(model, fit.problem.samples, fit.method, lambda one: one, fixed)


def _test(fit: Estimate, models: TermModels) -> TermTest:
    on, term, names, smaller, larger = models
    if not fit.is_optimum or any(name in fit.problem.held_values for name in names):
        reason = "A coefficient of the term is held." if fit.is_optimum else "The fit has no maximum to test."
        return TermTest(on, term, len(names), reason=reason)
    null, alternative = _refitted(fit, smaller), _refitted(fit, larger)
    if not (null.is_optimum and alternative.is_optimum) or null.loglik > alternative.loglik + NOTABLE_GAIN:
        return TermTest(on, term, len(names), reason="No maximum was found for one of the two models.")
    freedom = alternative.k - null.k
    statistic = max(0.0, 2 * (alternative.loglik - null.loglik))
    if estimates_threshold(alternative.problem) or alternative.ends_abruptly:
        reason = "The density starts or ends at an estimated time, so the chi-square law does not apply."
        return TermTest(on, term, freedom, statistic, reason=reason)
    # On a ridge that the two models share, the term is tested in their regular limit.
    errors = alternative.standard_errors
    shared = null.boundary.keys() == alternative.boundary.keys() and all(errors[name] > 0 for name in names)
    if freedom < 1 or not (null.status is Status.INTERIOR or shared):
        reason = "Without the term the fit is not interior, so the chi-square law does not apply."
        return TermTest(on, term, freedom, statistic, reason=reason)
    p = chi_square_p(statistic, freedom)
    return TermTest(on, term, freedom, statistic, p.value, p.is_bound)


def term_tests(fit: Estimate) -> list[TermTest]:
    """Each term is tested after all others but the interactions that contain it."""
    return [_test(fit, models) for models in fit.problem.model.term_models()]
