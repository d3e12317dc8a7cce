# How a rule finds its job in the plan, and the one command that runs it.

import os
import sys
from contextlib import contextmanager

from lifelaws.errors import InputError
from lifelaws.io.yaml_files import read_yaml
from lifelaws.pipeline.planner import INDEX, description, make_plan
from lifelaws.pipeline.tidy import note_planned

PYTHON = sys.executable
# Not `script:`, which breaks when the interpreter's path has a space.
RUN = "{PYTHON:q} {params.job[script]:q} {params.job[file]:q} {params.job[digest]} {log:q}"

# Jobs are the unit of parallelism, and threaded sums would make results depend on the core count.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


@contextmanager
def plain_errors():
    try:
        yield
    except (InputError, OSError) as error:
        sys.exit(f"error: {error}")


def check_yaml(files):
    for file in files:
        read_yaml(file)


def planned(settings):
    plan = make_plan(settings)
    if not workflow.remote_exec:
        plan.write_job_files()
        note_planned(plan.jobs["index", "index"].inputs)
    return plan


def inputs(job):
    return [job.file, *job.inputs]


def identity(job):
    return {"digest": job.digest, "file": job.file, "script": job.script}


def find(rule, wildcards):
    if (rule, wildcards.name) not in plan.jobs:
        raise WorkflowError(f"The config asks for no {rule} job named {wildcards.name}.")
    return plan.jobs[rule, wildcards.name]


def inputs_of(rule):
    return lambda wildcards: inputs(find(rule, wildcards))


def identity_of(rule):
    return lambda wildcards: identity(find(rule, wildcards))


def rule_name(*parts):
    return "_".join(parts).replace("-", "__")


def shown(job, suffix, caption):
    """The job's outputs, those with the suffix marked for `snakemake --report`."""

    def marked(output):
        folder, _, file = output.removeprefix("results/").rpartition("/")
        labels = {"content": description(output), "folder": folder or "results", "file": file}
        section = "/".join(folder.split("/")[:2]) or "report"
        return report(output, caption=f"../report/{caption}.rst", category=section, labels=labels)

    return [marked(output) if output.endswith(suffix) else output for output in job.outputs]
