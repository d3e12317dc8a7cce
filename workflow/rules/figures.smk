# One rule for each set of figures: figures_<paper>, figures_<paper>_<comparison>, and so on.
for job in plan.of("figures"):

    rule:
        name:
            rule_name("figures", job.name)
        input:
            inputs(job),
        output:
            shown(job, ".png", "figure"),
        log:
            job.log,
        params:
            job=identity(job),
        localrule: True
        shell:
            RUN
