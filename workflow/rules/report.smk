for job in plan.of("report"):

    rule:
        name:
            "replication_report"
        input:
            inputs(job),
        output:
            shown(job, ".pdf", "report"),
        log:
            f"results/logs/report/{job.name}.log",
        params:
            job=identity(job),
        localrule: True
        shell:
            RUN


for job in plan.of("study_report"):

    rule:
        name:
            rule_name("report_study", job.name)
        input:
            inputs(job),
        output:
            shown(job, ".pdf", "report"),
        log:
            f"results/logs/study_report/{job.name}.log",
        params:
            job=identity(job),
        localrule: True
        shell:
            RUN


# Targets by name: each paper, each study as study_<name>, and the report.
for target, files in plan.targets.items():

    rule:
        name:
            rule_name(target)
        input:
            files,
        localrule: True


rule index:
    """Record the config as run, and remove outputs that it no longer asks for."""
    input:
        inputs(plan.jobs["index", "index"]),
    output:
        INDEX,
    log:
        "results/logs/index/index.log",
    params:
        job=identity(plan.jobs["index", "index"]),
    localrule: True
    shell:
        RUN
