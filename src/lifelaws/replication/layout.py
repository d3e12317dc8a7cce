"""The four papers: what each contains, and the design that it followed."""

from dataclasses import dataclass
from typing import Any

from lifelaws.laws.custom import Definitions
from lifelaws.study.layout import ComparisonPaths

Row = dict[str, Any]  # of one of the audit's CSV files

# The size and the sum of each data set, by which the audit notices that one was edited.
DATA_CHECKS = {
    "glass_fibres": (63, 94.93),
    "glass_fibres_as_printed": (63, 94.88),
    "turbocharger": (40, 250.1),
    "kevlar": (76, 148.9023),
    "repair_times": (40, 160.5),
    "yarn": (25, 4458),
}
VERDICTS = ("reproduced", "explained", "differs", "illegible", "not_run")


@dataclass(frozen=True)
class Paper:
    """`comparisons` maps each of the paper's comparisons to the data set that it used. The paper claims
    that its own `model` fits each of them best."""

    title: str
    model: str
    comparisons: dict[str, str]
    sections: tuple[str, ...]  # the other keys that its config needs
    tables: dict[str, str]
    figures: dict[str, str]


@dataclass(frozen=True)
class PaperPaths:
    """A paper's cached results. `models` are its own rivals, and `assumed` the parts of its design that
    its text has lost."""

    comparisons: dict[str, ComparisonPaths]
    corrected: dict[str, ComparisonPaths]
    models: dict[str, list[str]]
    assumed: list[str]
    laws: Definitions
    simulation: str | None = None


PAPERS = {
    "mog": Paper(
        "Marshall-Olkin Gompertz",
        "marshall_olkin_gompertz",
        {"glass": "glass_fibres_as_printed"},
        ("densities", "hazards"),
        {
            "table1": "Glass data",
            "table2": "Estimates, AIC and CAIC of six models",
            "table3": "Goodness of fit",
        },
        {"figure1": "Densities", "figure2": "Hazards", "figure3": "Six fitted densities"},
    ),
    "gp": Paper(
        "Gompertz-Poisson",
        "gompertz_poisson",
        {"glass": "glass_fibres_as_printed", "turbocharger": "turbocharger"},
        ("simulation",),
        {
            "table1": "Simulation: mean and MSE",
            "table2": "Glass: estimates and criteria",
            "table3": "Turbochargers: estimates and criteria",
            "table4": "Goodness of fit on both data sets",
            "covariance": "Covariance matrices, from the text",
            "intervals": "Wald intervals, from the text",
        },
        {
            "figure1": "TTT plot, glass",
            "figure2": "TTT plot, turbochargers",
            "figure3": "Fitted densities, glass",
            "figure4": "Fitted densities, turbochargers",
        },
    ),
    "gld": Paper(
        "Gompertz-Lindley",
        "gompertz_lindley",
        {"kevlar": "kevlar"},
        ("densities", "hazards"),
        {
            "table1": "Kevlar data",
            "table2": "Estimates of three models",
            "table3": "Log-likelihood and criteria",
            "table4": "Tests of fit",
            "table5": "Fitted CDF, reliability and hazard",
        },
        {
            "figure1": "Densities",
            "figure2": "Distribution functions",
            "figure3": "Reliability functions",
            "figure4": "Hazards",
            "figure5": "Three fitted densities",
            "figure7": "Empirical and fitted CDF",
            "figure8a": "Fitted reliability",
            "figure8b": "Fitted hazard",
        },
    ),
    "egnh": Paper(
        "Exponentiated generalized Nadarajah-Haghighi",
        "exponentiated_generalized_nh",
        {"repair_times": "repair_times", "yarn": "yarn"},
        ("densities", "hazards", "simulation"),
        {
            "table1": "Simulation: bias and RMSE",
            "table2": "Repair times",
            "table3": "Yarn data",
            "table4": "Repair times: six models",
            "table5": "Yarn: six models",
        },
        {"figure1": "Densities", "figure2": "Hazards"},
    ),
}
