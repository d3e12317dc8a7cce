rule simulate:
    """Fit one block of replicates of one scenario by one estimator."""
    input:
        inputs_of("simulate"),
    output:
        "results/cache/replicates/{name}.csv",
    log:
        "results/logs/simulate/{name}.log",
    params:
        job=identity_of("simulate"),
    resources:
        mem_mb=1000,
        runtime=120,
    shell:
        RUN


rule summarise:
    """Reduce a simulation's blocks to its measures."""
    input:
        inputs_of("summarise"),
    output:
        "results/cache/summaries/{name}.json",
    log:
        "results/logs/summarise/{name}.log",
    params:
        job=identity_of("summarise"),
    localrule: True
    shell:
        RUN
