"""Trustworthy fits and simulations for lifetime distributions.

The names in `__all__` are the public surface. Every submodule is private.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from lifelaws.former_modules import Forwarder

if TYPE_CHECKING:
    from lifelaws.api import compare, fit, fit_many, likelihood_ratio, survival_curve, vuong
    from lifelaws.bayesian import Posterior, posterior
    from lifelaws.data import Data
    from lifelaws.errors import InputError
    from lifelaws.inference.diagnose.status import Status
    from lifelaws.io.reading import read
    from lifelaws.laws.public import model
    from lifelaws.laws.user_defined.definition import define
    from lifelaws.result import Fit
    from lifelaws.simulation.public import Simulation, simulate

__version__ = "0.3.2"
__all__ = [
    "Data",
    "Fit",
    "InputError",
    "Posterior",
    "Simulation",
    "Status",
    "compare",
    "define",
    "fit",
    "fit_many",
    "likelihood_ratio",
    "model",
    "posterior",
    "read",
    "simulate",
    "survival_curve",
    "vuong",
]

sys.meta_path.append(Forwarder())

# Imported on first use: every job of the pipeline starts an interpreter and needs only a part.
_HOMES = {
    "InputError": "errors",
    "Data": "data",
    "Simulation": "simulation.public",
    "simulate": "simulation.public",
    "read": "io.reading",
    "Fit": "result",
    "Posterior": "bayesian",
    "posterior": "bayesian",
    "Status": "inference.diagnose.status",
    "model": "laws.public",
    "define": "laws.user_defined.definition",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'lifelaws' has no attribute {name!r}")
    return getattr(import_module(f"lifelaws.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
