@cache
def packing():
    job = archive_job()
    job.write_file()
    return job


rule archive:
    """One file to deposit: source, lock file, config as run, data, results and a manifest."""
    input:
        lambda _: inputs(packing()),
    output:
        ARCHIVE,
    log:
        "results/logs/archive/archive.log",
    params:
        job=lambda _: identity(packing()),
    localrule: True
    shell:
        RUN
