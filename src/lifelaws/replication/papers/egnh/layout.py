from lifelaws.render.bibliography import Reference
from lifelaws.replication.paper import Drawing, KnownData, Paper, PaperData

PAPER = Paper(
    title="exponentiated generalized NH",
    short="Exp. gen. NH",
    reference=Reference(
        "egnh",
        ("Ghorbannejad Mahalli, M.", "Asgharzadeh, A."),
        "",
        "The exponentiated generalized NH distribution",
        "Andishe-ye Amari",
        note="In Persian; names transliterated and title translated",
    ),
    model="exponentiated_generalized_nh",
    comparisons={
        "repair_times": PaperData(KnownData("repair_times", 40, 160.5)),
        "yarn": PaperData(KnownData("yarn", 25, 4458)),
    },
    tables={
        "table1": "Simulation: bias and RMSE",
        "table2": "Repair times",
        "table3": "Yarn data",
        "table4": "Repair times: six models",
        "table5": "Yarn: six models",
    },
    drawings={
        "figure1": Drawing("Densities", "densities", "pdf"),
        "figure2": Drawing("Hazards", "hazards", "hazard"),
    },
    simulates=True,
    printed_replicates=5000,
    constants={"lam": 1.0, "beta": 1.0},
    lost={
        "hazards": r"Of the hazard curves only $\lambda = 1$ is known. The other values are set in "
        r"config.yaml.",
    },
    caveats=(
        "It names no optimiser, so we tried three.",
        "We hold the threshold of its unbounded rival at the printed value.",
    ),
    remarks=(
        "It does not name its optimiser, nor say what it did with samples that have no estimate.",
        "The caption of its Table 1 speaks of mean estimates, and its text of biases. We follow the text.",
        "No bias in the extracted table has a sign. We take each as positive.",
        "It lists the threshold of its exponentiated Weibull rival among the estimates, though the "
        "likelihood is unbounded in it. We hold it at the printed value and fit the other parameters.",
    ),
)
