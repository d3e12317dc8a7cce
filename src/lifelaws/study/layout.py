"""The names of the tables and figures that a study yields."""

from collections.abc import Mapping, Sequence
from typing import Any

COMPARISON_TABLES = ("summary", "estimates", "ranking", "goodness", "nested", "reliability")
COMPARISON_FIGURES = ("ttt", "kaplan_meier", "density", "cdf", "pp", "hazard")
SIMULATION_TABLES = ("accuracy", "intervals", "status", "ranking")
CURVE_FUNCTIONS = ("pdf", "hazard")
TARGETS_PER_FIGURE = 4


def slug(model: str) -> str:
    """A model's name as part of a path: kumaraswamy(weibull) is kumaraswamy-weibull."""
    return model.replace("(", "-").replace(")", "")


def comparison_tables(name: str) -> list[str]:
    return [f"{name}_{table}" for table in COMPARISON_TABLES]


def comparison_figures(name: str) -> list[str]:
    return [f"{name}_{figure}" for figure in COMPARISON_FIGURES]


def diagnostics(name: str, models: Sequence[str]) -> list[str]:
    return [f"diagnostics/{name}_{slug(model)}" for model in models]


def shape_figures(index: int) -> list[str]:
    return [f"shapes{index + 1}_{function}" for function in CURVE_FUNCTIONS]


def properties_table(index: int) -> str:
    return f"properties{index + 1}"


def simulation_tables(name: str) -> list[str]:
    return [f"{name}_{table}" for table in SIMULATION_TABLES]


def simulation_figure(name: str, index: int) -> str:
    return f"{name}_figure{index + 1}"


def simulation_figures(name: str, design: Mapping[str, Any]) -> list[str]:
    """One for each set of true values and censoring, and each few targets."""
    return [
        simulation_figure(name, i)
        for i in range(design["cases"] * -(-design["targets"] // TARGETS_PER_FIGURE))
    ]
