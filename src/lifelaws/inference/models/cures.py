"""What a reader must know of a fitted cured share."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.samples import Samples

NONE_CURED = 1e-5  # the solver follows a share that goes to 0 well beyond this
# With more of the uncured than this still alive at the end, the fitted curve shows no plateau in the data.
_STILL_ALIVE = 0.1


def remarks(sample: Samples, cured: Array, survival: Array, on_a_ridge: bool) -> list[Note]:
    """For each observation or for all: the cured share, and the survival of all units at the last time.
    Under promotion, the law inside is that of one cause, and not that of those who are not cured."""
    notes = [Note(Kind.NONE_CURED)] if on_a_ridge and np.max(cured) < NONE_CURED else []
    uncured, uncured_alive = ((sample.weight[0] * (share - cured)).sum() for share in (1, survival))
    alive = float(uncured_alive / uncured) if uncured else 0.0
    if alive > _STILL_ALIVE and not sample.event.all():
        notes.append(Note(Kind.SHORT_FOLLOW_UP, numbers={"time": float(sample.times.max()), "alive": alive}))
    return notes
