# lifelaws: `snakemake --cores 8` builds everything that config.yaml asks for.
# One part alone: `snakemake --cores 8 <paper>`, or study_<name>, report, archive.
# Rules of your own go at the end: see docs/reproducing.md.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


with plain_errors():
    load_config("config.yaml")
    plan = planned(config)


rule all:
    default_target: True
    localrule: True
    input:
        INDEX,


include: "workflow/rules/ingest.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/archive.smk"
