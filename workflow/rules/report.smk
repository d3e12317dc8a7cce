RULES_BY_KIND = "ingest fit bootstrap nested simulate summarise tables figures formulas audit index".split()


def report_rule_name(job):
    if (job.rule, job.name) == ("report", "report"):
        return "replication_report"
    return rule_name("report_study" if job.rule == "study_report" else job.rule, job.name)


# Every other job has a rule of its own: the reports, and the steps that lead to them.
for job in plan.jobs.values():
    if job.rule not in RULES_BY_KIND:

        rule:
            name:
                report_rule_name(job)
            input:
                inputs(job),
            output:
                shown(job, ".pdf", "report"),
            log:
                job.log,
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
