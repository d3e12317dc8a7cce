"""The keys `priors` and `losses`. A config without them loads nothing of the sampler."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from lifelaws.errors import InputError
from lifelaws.inference.model import Model
from lifelaws.pipeline.config.field_types import Some

DEFAULT_LOSSES = ["squared"]


def _whole(priors: Any) -> Any:
    """Between braces, YAML ends a value at its first comma."""
    for name, text in priors.items() if isinstance(priors, dict) else ():
        if isinstance(text, str) and text.count("(") > text.count(")"):
            raise InputError(
                f"the prior of {name} ends at '{text:.60}'. Close its bracket, and put it in quotes if it "
                "has a comma"
            )
    return priors


def _prior(text: str) -> str:
    from lifelaws.inference.bayes.priors import parse_prior

    try:
        parse_prior(text)
    except InputError as error:
        raise InputError(f"the prior {text!r:.80} is not valid: {error}") from None
    return text


def _loss(text: str) -> str:
    from lifelaws.inference.bayes.losses import parse_loss

    return str(parse_loss(text))


def check_priors(model: Model, priors: Mapping[str, str], fixed: Mapping[str, float]) -> None:
    from lifelaws.inference.bayes.sampled import suited_priors

    try:
        held = model.checked(fixed, complete=False)
    except InputError:  # a mistake of `fixed`, which its own check reports
        return
    suited_priors(model, priors, held)


Priors = Annotated[dict[str, Annotated[str, AfterValidator(_prior)]], BeforeValidator(_whole)]
Losses = Some[Annotated[str, AfterValidator(_loss)]]
