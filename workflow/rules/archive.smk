rule archive:
    """One file to deposit: source, lock file, config as run, data, results and a manifest."""
    input:
        inputs(plan.jobs["archive", "archive"]),
    output:
        plan.jobs["archive", "archive"].outputs,
    log:
        "results/logs/archive/archive.log",
    params:
        job=identity(plan.jobs["archive", "archive"]),
    localrule: True
    shell:
        RUN
