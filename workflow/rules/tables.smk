# One rule for each folder of tables: tables_mog, tables_mog_corrected, tables_study_example, ...
for job in plan.of("tables"):

    rule:
        name:
            rule_name("tables", job.name)
        input:
            inputs(job),
        output:
            shown(job, ".csv", "table"),
        log:
            job.log,
        params:
            job=identity(job),
        localrule: True
        shell:
            RUN
