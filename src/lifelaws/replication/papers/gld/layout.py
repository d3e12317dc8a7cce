from lifelaws.replication.paper import Drawing, KnownData, Paper, PaperData
from lifelaws.study.prose.references import REFERENCES

PAPER = Paper(
    title="Gompertz-Lindley",
    short="Gompertz-Lindley",
    # Studies cite it too, as the source of its data.
    reference=next(work for work in REFERENCES if work.key == "zalan2023"),
    model="gompertz_lindley",
    comparisons={"kevlar": PaperData(KnownData("kevlar", 76, 148.9023))},
    tables={
        "table1": "Kevlar data",
        "table2": "Estimates of three models",
        "table3": "Log-likelihood and criteria",
        "table4": "Tests of fit",
        "table5": "Fitted CDF, reliability and hazard",
    },
    drawings={
        "figure1": Drawing("Densities", "densities", "pdf"),
        "figure2": Drawing("Distribution functions", "densities", "cdf"),
        "figure3": Drawing("Reliability functions", "densities", "sf"),
        "figure4": Drawing("Hazards", "hazards", "hazard"),
        "figure5": Drawing("Three fitted densities", "kevlar", "densities"),
        "figure7": Drawing("Empirical and fitted CDF", "kevlar", "cdf"),
        "figure8a": Drawing("Fitted reliability", "kevlar", "reliability"),
        "figure8b": Drawing("Fitted hazard", "kevlar", "hazard"),
    },
    lost={
        "densities": "The parameter values of the density curves are lost. Ours are set in config.yaml.",
        "hazards": r"Those of the hazard curves are lost too. The text says that every curve rises to $\mu$, "
        r"which needs $\theta \ge 2$.",
    },
    remarks=("Its tests of fit have no comment in the text. So we take no claim from them.",),
)
