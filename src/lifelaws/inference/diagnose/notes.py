"""What a reader must know of a fit, as data. `wording.py` turns it into sentences."""

from dataclasses import dataclass, field
from enum import StrEnum


class Kind(StrEnum):
    """Beside each kind, the fields of `Note` that it fills."""

    REDUNDANT = "redundant"  # parameters: the one held, at its value; others: those that can stand in for it
    TIES = "ties"  # numbers: ties, failures
    WEAK = "weak"  # parameters: their weights in the direction that the data barely determine
    BOUNDARY = "boundary"  # parameters: the ends that they go to; text: the limiting law, if known
    CREEPING = "creeping"
    NON_REGULAR = "non_regular"  # numbers: first, last or both, the failures at which the density breaks off
    THRESHOLD = "threshold"  # parameters: the threshold, at the first failure
    NO_ERRORS = "no_errors"  # text: why an interior fit has no standard errors
    FENCED = "fenced"  # numbers: loglik, the best reached against the fence
    NOT_A_DISTRIBUTION = "not_a_distribution"  # parameters: the best values; text: the fault there
    UNREACHABLE_LIMIT = "unreachable_limit"  # text: the limiting law; numbers: loglik
    BEYOND_THIS_UNIT = "beyond_this_unit"  # numbers: time, the unit in which a better fit can be shown
    SPIKE = "spike"  # numbers: time
    SPIKE_AT_SHIFT = "spike_at_shift"  # others: the shift
    REMOTE_SPIKE = "remote_spike"  # numbers: time
    LOCAL_MAXIMUM_GIVEN = "local_maximum_given"
    BOUNDARY_FIT_GIVEN = "boundary_fit_given"
    LOWER_LOCAL_MAXIMUM = "lower_local_maximum"  # parameters: its values; numbers: loglik, se:<name>
    NO_LOCAL_MAXIMUM = "no_local_maximum"
    OUT_OF_RANGE = "out_of_range"
    UNSETTLED = "unsettled"  # parameters: the best point reached; numbers: loglik
    NOT_COMPUTABLE = "not_computable"
    NO_FAILURES = "no_failures"
    NO_SURVIVORS = "no_survivors"
    TOO_FEW_INSPECTIONS = "too_few_inspections"  # numbers: probabilities, parameters
    COMMON_INTERVAL = "common_interval"  # numbers: start, end
    INTERCEPT = "intercept"  # others: what the effect that needs one acts on
    FROM_MEAN = "from_mean"  # others: what the effect acts on; numbers: the mean of each of its columns
    FAR_BASELINE = "far_baseline"  # others: the parameters that floating point cannot show
    SKIPPED_ROWS = "skipped_rows"  # text: the rows
    GROUP_APART = "group_apart"  # text: the groups; others: their fate, survived, failed_early or uncured
    SEPARATION = "separation"  # numbers: units; others: their fate
    LIMIT_ERRORS = "limit_errors"
    MOVED_THRESHOLD = "moved_threshold"  # others: the threshold
    NONE_CURED = "none_cured"
    SHORT_FOLLOW_UP = "short_follow_up"  # numbers: time, the last; alive, the share of the uncured then
    DEFECTIVE = "defective"  # numbers: share, that never fails under a typed formula
    REFUSED = "refused"  # text: why this law cannot take these data
    BROKE_DOWN = "broke_down"  # text: the error
    SENTENCE = "sentence"  # text: a note that format 1 stored in words alone


@dataclass(frozen=True)
class Note:
    kind: Kind
    parameters: dict[str, float] = field(default_factory=dict)
    others: tuple[str, ...] = ()
    numbers: dict[str, float] = field(default_factory=dict)
    text: str = ""
