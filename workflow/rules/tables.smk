# One rule for each folder of tables: tables_<paper>, tables_<paper>_corrected, tables_study_<name>.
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
