rule ingest:
    """Validate one data set against its checksum and store it clean."""
    input:
        inputs_of("ingest"),
    output:
        "results/cache/data/{name}.json",
    log:
        "results/logs/ingest/{name}.log",
    params:
        job=identity_of("ingest"),
    localrule: True
    shell:
        RUN
