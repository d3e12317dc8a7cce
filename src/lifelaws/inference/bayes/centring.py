"""The coordinates in which a posterior is sampled.

Priors are on the parameters, which under effects describe a unit whose covariates are 0. If that unit is far
from the real ones, the posterior is a thin, bent sheet. In the model's own `theta` it is nearly normal.
"""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes.density import Density

_STEP = 1e-3  # of a difference, in standard deviations


class Centred:
    """A single sample's density at points `w`, shaped (point, axis). Without effects, `w` is `z`."""

    def __init__(self, density: Density, mode: Array) -> None:
        self._density, self._free = density, ~density.problem.held
        self._kept = np.array([axis.mapped for axis in density.axes])
        mapped = [axis.name for axis in density.axes if axis.mapped]
        self._model = density.model.separating([*density.problem.held_values, *mapped])
        # Centring is a shear, so its Jacobian is the same everywhere.
        jacobian = self._model.jacobian(self._model.joined(density.theta(mode[None]))[0])
        self.log_jacobian = float(np.linalg.slogdet(jacobian)[1])

    def to_z(self, w: Array) -> Array:
        if not self._model.effects:
            return w
        return np.where(self._kept, w, self._model.separated(self._density.theta(w))[:, self._free])

    def from_z(self, z: Array) -> Array:
        if not self._model.effects:
            return z
        return np.where(self._kept, z, self._model.joined(self._density.theta(z))[:, self._free])

    def factors_from_z(self, z: Array, factors: Array) -> Array:
        """Of covariances at these points."""
        if not self._model.effects:
            return factors
        steps = (_STEP * factors[:, :, i] for i in range(z.shape[1]))
        return np.stack([self.from_z(z + step) - self.from_z(z - step) for step in steps], axis=2) / (
            2 * _STEP
        )

    def __call__(self, w: Array) -> Array:
        return self._density(self.to_z(w)) + self.log_jacobian
