"""The sentences for the notes of a fit."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.statuses import MEANINGS

_NO_THEORY = "where AIC, Wald intervals and chi-square tests have no justification"
_FIXED = {
    Kind.CREEPING: (
        "The fit was still improving at the edge of floating point: the values given are the best point "
        "reached, and the supremum is higher."
    ),
    Kind.LOCAL_MAXIMUM_GIVEN: "The values given are the best interior local maximum, not a global one.",
    Kind.BOUNDARY_FIT_GIVEN: (
        "The values given are the best fit away from it, which itself lies on the boundary."
    ),
    Kind.NO_LOCAL_MAXIMUM: "No interior local maximum was found either.",
    Kind.OUT_OF_RANGE: (
        "The fit was not levelling off where the parameters leave the range of floating-point numbers, so a "
        "maximum may lie beyond it. Times that vary little about a large value do this."
    ),
    Kind.NOT_COMPUTABLE: "The likelihood could not be evaluated at any start.",
    Kind.NO_FAILURES: "Every time is censored: there is no failure to fit.",
    Kind.NO_SURVIVORS: (
        "Every unit had failed when it was first inspected, so shorter lifetimes always fit better."
    ),
    Kind.LIMIT_ERRORS: "The other parameters have estimates, with the standard errors of the limiting model.",
    Kind.NONE_CURED: "The cured share goes to 0: the best fit has no unit that never fails.",
}
_FATES = {  # of a group, and of units that are separated
    "survived": ("No unit with {} failed, so the data set no upper limit to their lives.", "none failed"),
    "failed_early": (
        "Every unit with {} had failed when first inspected, so the data set no lower limit to their lives.",
        "all had failed when first inspected",
    ),
    "uncured": ("The cured share goes to 0 for units with {}.", "the cured share goes to 0"),
}


@dataclass(frozen=True)
class Voice:
    """How a medium writes a parameter's name, and text that may be a user's."""

    parameter: Callable[[str], str] = str
    text: Callable[[str], str] = str


PLAIN = Voice()


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _redundant(note: Note, voice: Voice) -> str:
    ((name, value),) = note.parameters.items()
    others = listed([voice.parameter(other) for other in note.others])
    effect = f"only does what {others} can do" if others else "has no effect"
    return f"{voice.parameter(name)} is redundant: it {effect}, so it is held at {value:g} and not counted."


def _boundary(note: Note, voice: Voice) -> str:
    moves = [
        f"{voice.parameter(name)} goes to {f'{end:g}'.replace('inf', 'infinity')}"
        for name, end in note.parameters.items()
        if not math.isnan(end)
    ]
    loose = listed([voice.parameter(name) for name, end in note.parameters.items() if math.isnan(end)])
    if not moves:
        if loose:
            return f"The data do not determine {loose}: many values fit equally well."
        return "The data cannot tell the parameters apart: many values fit equally well."
    limit = f"; the limiting law is {voice.text(note.text)}" if note.text else ""
    return f"The optimum is approached as {listed(moves)}{limit}." + (
        f" That leaves {loose} undetermined." if loose else ""
    )


def _weak(note: Note, voice: Voice) -> str:
    up = [voice.parameter(name) for name, weight in note.parameters.items() if weight > 0]
    down = [voice.parameter(name) for name, weight in note.parameters.items() if weight < 0]
    if len(note.parameters) == 1:
        return f"Weakly identified: {note.text}the fit barely changes with {up[0]}."
    change = f"while lowering {listed(down)}" if down else "together"
    return f"Weakly identified: {note.text}raising {listed(up)} {change} barely changes the fit."


def _non_regular(note: Note) -> str:
    verbs = {"first": "starts", "last": "ends"}
    breaks = [
        f"{verbs[side]} abruptly at the {side} failure, {time:g}" for side, time in note.numbers.items()
    ]
    return f"Non-regular: the limiting density {', and '.join(breaks)}, {_NO_THEORY}."


def _values(note: Note, voice: Voice) -> str:
    parts = []
    for name, value in note.parameters.items():
        error = note.numbers.get(f"se:{name}")
        parts.append(f"{voice.parameter(name)} = {value:.5g}" + (f" (SE {error:.3g})" if error else ""))
    return ", ".join(parts)


def sentence(note: Note, voice: Voice = PLAIN) -> str:
    numbers, text = note.numbers, voice.text(note.text)
    match note.kind:
        case Kind.REDUNDANT:
            return _redundant(note, voice)
        case Kind.BOUNDARY:
            return _boundary(note, voice)
        case Kind.WEAK:
            return _weak(note, voice)
        case Kind.TIES:
            return (
                f"{numbers['ties']:.0f} of {numbers['failures']:.0f} failure times repeat another; KS-type "
                "p-values assume no ties."
            )
        case Kind.UNREACHABLE_LIMIT:
            return (
                f"Its limiting law, {text}, reaches a higher log-likelihood of {numbers['loglik']:.4f}, "
                "which no floating-point parameters of this law attain."
            )
        case Kind.BEYOND_THIS_UNIT:
            return (
                "A better fit exists, at values that cannot be reached in this unit of time. "
                f"Divide the times by their median, {numbers['time']:.4g}, and fit again."
            )
        case Kind.SPIKE:
            return f"The density piles up without limit on the failure at {numbers['time']:g}."
        case Kind.SPIKE_AT_SHIFT:
            shift = voice.parameter(note.others[0])
            return f"The density can be made infinite as {shift} approaches the first failure."
        case Kind.REMOTE_SPIKE:
            return (
                f"Strictly, this optimum is local: a degenerate spike on the failure at {numbers['time']:g} "
                "scores higher, but only with parameters beyond 1e30."
            )
        case Kind.LOWER_LOCAL_MAXIMUM:
            return (
                f"The best interior local maximum is lower: log-likelihood {numbers['loglik']:.4f} at "
                f"{_values(note, voice)}."
            )
        case Kind.NON_REGULAR:
            return _non_regular(note)
        case Kind.THRESHOLD:
            return (
                f"Non-regular: the threshold is estimated by the first failure, {_values(note, voice)}, "
                f"{_NO_THEORY}."
            )
        case Kind.NO_ERRORS:
            return f"Standard errors, Wald intervals and delta-method bands are left out: {text}."
        case Kind.FENCED:
            return (
                "The formula cannot be computed accurately at some parameter values, and that stopped part "
                f"of the search while it still improved, at a log-likelihood of {numbers['loglik']:.4f}. "
                "No optimum given here is known to be global."
            )
        case Kind.UNSETTLED:
            return (
                f"The search did not settle. Its best point has log-likelihood {numbers['loglik']:.4f}, at "
                f"{_values(note, voice)}."
            )
        case Kind.NOT_A_DISTRIBUTION:
            return (
                f"The formula is no distribution at its best fit, {_values(note, voice)}: {text}. Narrow "
                "the domains of its parameters."
            )
        case Kind.TOO_FEW_INSPECTIONS:
            count = numbers["probabilities"]
            return (
                f"The data show the share failed at only {count:.0f} {'time' if count == 1 else 'times'}, "
                f"which cannot determine {numbers['parameters']:.0f} parameters."
            )
        case Kind.COMMON_INTERVAL:
            return (
                f"All the units may have failed together between {numbers['start']:g} and "
                f"{numbers['end']:g}, so the data do not show how widely lifetimes spread."
            )
        case Kind.INTERCEPT:
            return (
                f"The law's own parameters cannot undo an effect on {note.others[0]}, so that effect has an "
                "intercept, which is counted as a parameter. The baseline is thus a larger family than the "
                "law named, and the fit does not depend on the covariates' origin and reference levels. For "
                'the textbook model, which does, end the formula in "- 1".'
            )
        case Kind.FROM_MEAN:
            means = listed([f"{voice.text(term)} = {mean:.6g}" for term, mean in numbers.items()])
            return (
                f"The effect on {note.others[0]} is measured from the average unit, with {means}, and not "
                "from 0. Beside the other effects, the fit would otherwise depend on the covariates' origin. "
                'For the textbook model, which does, end the formula in "- 1".'
            )
        case Kind.FAR_BASELINE:
            return (
                "A unit whose covariates are 0 is so far from the data that floating point cannot show its "
                f"{listed(list(map(voice.parameter, note.others)))}. The rest of the fit is not affected."
            )
        case Kind.SKIPPED_ROWS:
            return f"Left out for a missing covariate: {text}."
        case Kind.GROUP_APART:
            return _FATES[note.others[0]][0].format(text)
        case Kind.SEPARATION:
            units = f"{numbers['units']:,.0f} {'unit' if numbers['units'] == 1 else 'units'}"
            return f"Separation: the covariates set apart {units} among which {_FATES[note.others[0]][1]}."
        case Kind.MOVED_THRESHOLD:
            return (
                f"The search stopped where the threshold {voice.parameter(note.others[0])} of a unit "
                "meets its failure. The likelihood has a corner there, and no regular maximum."
            )
        case Kind.DEFECTIVE if "least" in numbers:
            return (
                "The fitted law is defective: a unit's chance of never failing is between "
                f"{numbers['least']:.3g} and {numbers['share']:.3g}. Where it is above 0, the mean and the "
                "highest quantiles are infinite."
            )
        case Kind.DEFECTIVE:
            return (
                f"The fitted law is defective: its survival levels off at {numbers['share']:.3g}, a share "
                "that never fails. Its mean and its highest quantiles are infinite."
            )
        case Kind.SHORT_FOLLOW_UP:
            return (
                f"Follow-up is too short to identify a cured share: under the fit, {numbers['alive']:.0%} of "
                f"those who are not cured are still alive at the last time, {numbers['time']:g}. The share "
                "rests on the law's tail, and not on a plateau in the data."
            )
        case Kind.REFUSED:
            return f"It was not fitted: {text}{'' if text.endswith(('.', '?')) else '.'}"
        case Kind.BROKE_DOWN:
            return f"The computation broke down ({text})."
        case Kind.SENTENCE:
            return text
    return _FIXED[note.kind]


def message(status: str, notes: Iterable[Note]) -> str:
    """What the status means, and then the notes."""
    return " ".join([MEANINGS[status], *map(sentence, notes)])
