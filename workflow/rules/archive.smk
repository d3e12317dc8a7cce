from lifelaws.pipeline.jobs.build import ARCHIVE_CONTENTS


@cache
def packing():
    with plain_errors():
        job = archive_job(plan.config.attachments)
    job.write_file()
    return job


rule archive:
    """One file to deposit: what the build used and made, with its description and a manifest."""
    input:
        lambda _: inputs(packing()),
    output:
        ARCHIVE,
        ARCHIVE_CONTENTS,
    log:
        "results/logs/archive/archive.log",
    params:
        job=lambda _: identity(packing()),
    localrule: True
    shell:
        RUN
