from lifelaws.render.bibliography import Reference
from lifelaws.replication.glass_fibres import ALTERED, GLASS, GLASS_VARIANT
from lifelaws.replication.paper import Drawing, KnownData, Paper, PaperData
from lifelaws.replication.shared_conventions import WATSON_ERROR

_DATA_NOTE = (
    "The paper lists no data. We infer that its glass data are the variant that the Marshall-Olkin Gompertz "
    "paper lists, since that gives its estimates."
)

PAPER = Paper(
    title="Gompertz-Poisson",
    short="Gompertz-Poisson",
    reference=Reference(
        "gp",
        (),
        "",
        "Application of the Gompertz-Poisson distribution in lifetime theory",
        note="In Persian; title translated. Our text lacks the author and the journal",
    ),
    model="gompertz_poisson",
    comparisons={
        "glass": PaperData(GLASS_VARIANT, GLASS, _DATA_NOTE),
        "turbocharger": PaperData(KnownData("turbocharger", 40, 250.1)),
    },
    tables={
        "table1": "Simulation: mean and MSE",
        "table2": "Glass: estimates and criteria",
        "table3": "Turbochargers: estimates and criteria",
        "table4": "Goodness of fit on both data sets",
        "covariance": "Covariance matrices, from the text",
        "intervals": "Wald intervals, from the text",
    },
    drawings={
        "figure1": Drawing("TTT plot, glass", "glass", "ttt"),
        "figure2": Drawing("TTT plot, turbochargers", "turbocharger", "ttt"),
        "figure3": Drawing("Fitted densities, glass", "glass", "densities"),
        "figure4": Drawing("Fitted densities, turbochargers", "turbocharger", "densities"),
    },
    simulates=True,
    headings={"aicc": "CAIC"},
    table_of_text="intervals",
    lost={
        "simulation": "The true values of the simulation, and all of its table, are lost. Ours are set in "
        "config.yaml. The garbled number of replicates reads 1,000 or 5,000.",
    },
    errors=("Its BIC has twice the standard penalty.", WATSON_ERROR, ALTERED),
    caveats=(
        "Its data are inferred from its estimates.",
        "Its digits are garbled, and we read each doubtful one as that nearest to ours, which favours the "
        "paper.",
    ),
    remarks=(
        "The text lists no data. That it used these is our inference: they give its estimates to five "
        "digits.",
        "The covariance matrices and the turbocharger half of its Table 4 are lost.",
        "Only one generalized Gompertz estimate survives in the text. That it is $p$ is our reading.",
        "One lower limit has no sign in the extracted text. We read it as negative, which centres its "
        "interval on the estimate.",
    ),
)
