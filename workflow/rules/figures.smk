# One rule for each set of figures: figures_mog, figures_mog_glass, figures_study_example, ...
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
