rule formulas:
    """Evaluate one paper's printed formulas against independent values."""
    input:
        inputs_of("formulas"),
    output:
        "results/cache/formulas/{name}.json",
    log:
        "results/logs/formulas/{name}.log",
    params:
        job=identity_of("formulas"),
    localrule: True
    shell:
        RUN


# Present only when the config lists a paper.
for job in plan.of("audit"):

    rule:
        name:
            "audit"
        input:
            inputs(job),
        output:
            shown(job, ".csv", "audit"),
        log:
            job.log,
        params:
            job=identity(job),
        localrule: True
        shell:
            RUN
