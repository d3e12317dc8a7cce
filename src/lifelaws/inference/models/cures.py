"""What a reader must know of a fitted cured share."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.samples import Samples

NONE_CURED = 1e-5  # the solver follows a share that goes to 0 well beyond this
# With more of the uncured than this still alive at the end, the fitted curve shows no plateau in the data.
_STILL_ALIVE = 0.1


def remarks(sample: Samples, cured: Array, uncured_alive: Array, on_a_ridge: bool) -> list[Note]:
    """For each observation or for all: the cured share, and the survival of the others at the last time."""
    notes = [Note(Kind.NONE_CURED)] if on_a_ridge and np.max(cured) < NONE_CURED else []
    at_risk = sample.weight[0] * (1 - cured) + np.finfo(float).tiny
    alive = float(np.average(np.broadcast_to(uncured_alive, at_risk.shape), weights=at_risk))
    if alive > _STILL_ALIVE and not sample.event.all():
        notes.append(Note(Kind.SHORT_FOLLOW_UP, numbers={"time": float(sample.times.max()), "alive": alive}))
    return notes
