from lifelaws.render.bibliography import Reference
from lifelaws.replication.glass_fibres import ALTERED, GLASS, GLASS_VARIANT
from lifelaws.replication.paper import Drawing, Paper, PaperData
from lifelaws.replication.shared_conventions import WATSON_ERROR

_DATA_NOTE = "The data are those of the paper's R listing, in which two values differ from their source."

PAPER = Paper(
    title="Marshall-Olkin Gompertz",
    short="MO Gompertz",
    reference=Reference(
        "mog",
        (),
        "",
        "The Marshall-Olkin Gompertz distribution",
        note="In Persian. The title is ours: our text lacks the title line, the author and the journal",
    ),
    model="marshall_olkin_gompertz",
    comparisons={"glass": PaperData(GLASS_VARIANT, GLASS, _DATA_NOTE)},
    tables={
        "table1": "Glass data",
        "table2": "Estimates, AIC and CAIC of six models",
        "table3": "Goodness of fit",
    },
    drawings={
        "figure1": Drawing("Densities", "densities", "pdf"),
        "figure2": Drawing("Hazards", "hazards", "hazard"),
        "figure3": Drawing("Six fitted densities", "glass", "densities"),
    },
    headings={"aicc": "CAIC"},
    lost={
        "densities": "The parameter values of the density curves are lost. Ours are set in config.yaml.",
        "hazards": "Those of the hazard curves are lost too. Ours show the three shapes that the text names, "
        "but one of them is decreasing only over the range drawn.",
    },
    errors=(ALTERED, WATSON_ERROR),
    remarks=(
        "Its Table 1, as extracted, has only 58 values. We take the 63 of its R listing, which give its "
        "estimates.",
    ),
)
