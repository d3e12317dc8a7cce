rule fit:
    """Fit one model to one data set, with intervals and statistics of fit."""
    input:
        inputs_of("fit"),
    output:
        "results/cache/fits/{name}.json",
    log:
        "results/logs/fit/{name}.log",
    params:
        job=identity_of("fit"),
    resources:
        mem_mb=1000,
        runtime=30,
    shell:
        RUN


rule bootstrap:
    """Bootstrap one fit's KS, CvM and AD p-values."""
    input:
        inputs_of("bootstrap"),
    output:
        "results/cache/bootstrap/{name}.json",
    log:
        "results/logs/bootstrap/{name}.log",
    params:
        job=identity_of("bootstrap"),
    resources:
        mem_mb=1000,
        runtime=120,
    shell:
        RUN


rule nested:
    """Test the nested models among the fits to one data set."""
    input:
        inputs_of("nested"),
    output:
        "results/cache/nested/{name}.json",
    log:
        "results/logs/nested/{name}.log",
    params:
        job=identity_of("nested"),
    resources:
        mem_mb=1000,
        runtime=120,
    shell:
        RUN
