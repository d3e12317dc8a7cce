# How the config is read, how a rule finds its job in the plan, and the one command that runs it.

import gc

gc.disable()  # until the plan stands: imports make many objects, and no garbage

import os
import re
import sys
from contextlib import contextmanager
from functools import cache

from snakemake.utils import update_config

from lifelaws.errors import InputError
from lifelaws.io.yaml_files import read_yaml
from lifelaws.pipeline.runner import warm
from lifelaws.pipeline.runner.console import Console
from lifelaws.pipeline.jobs.build import ARCHIVE, INDEX, archive_job, description, make_plan
from lifelaws.pipeline.runner.closing_summary import closing_summary
from lifelaws.pipeline.runner.outdated_files import note_planned

PYTHON = sys.executable
WARM = []  # how to reach the server that spares a job its imports, once there is one
# Not `script:`, which breaks when the interpreter's path has a space.
RUN = "{PYTHON:q} {WARM:q} {params.job[script]:q} {params.job[file]:q} {params.job[digest]} {log:q}"

# Jobs are the unit of parallelism, and threaded sums would make results depend on the core count.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


def summary():
    if workflow.output_settings.quiet:
        return []
    return closing_summary(plan, {str(file) for job in workflow.dag.jobs for file in job.output})


def output_was_chosen():
    asked = workflow.output_settings
    return asked.verbose or asked.dryrun or asked.printshellcmds or asked.debug_dag or asked.quiet


console = Console(not output_was_chosen(), summary)
RUNS_JOBS = workflow.is_main_process and not workflow.output_settings.dryrun
if RUNS_JOBS:
    console.attach(logger)


def warm_up(jobs):
    if RUNS_JOBS and not WARM:
        WARM.extend(warm.start(list(dict.fromkeys(job.script for job in jobs))))


onstart:
    if workflow.local_exec:
        # The limit on submissions, which no flag lifts, is meant for clusters. It adds a timer for each job,
        # and every timer then wakes the scheduler once a second for the rest of the run.
        workflow.scheduler.job_rate_limiter = None
    wanted = {str(file) for job in workflow.dag.needrun_jobs() for file in job.output}
    warm_up(job for job in plan.jobs.values() if job.outputs[0] in wanted)


onsuccess:
    console.say(*summary())


onerror:
    console.say(f"The build stopped; what was finished is kept. The full log: {', '.join(log)}")


@contextmanager
def plain_errors():
    try:
        yield
    except (InputError, OSError) as error:
        sys.exit(f"error: {error}")


def load_config(file):
    """In place of `configfile:`, which reads no UTF-16 and takes 010 for eight."""
    given = workflow.config_settings
    replaced = given.replace_workflow_config and given.overwrite_config
    files = [*given.configfiles]
    if not replaced and (os.path.exists(file) or not files):
        files.insert(0, file)
    config.clear()
    for settings in (*map(read_yaml, files), given.config):
        update_config(config, settings)


def check_yaml(files):
    """For a Snakefile that uses `configfile:`, as that of the first release does."""
    for file in files:
        read_yaml(file)


def planned(settings):
    plan = make_plan(settings)
    if not workflow.remote_exec:
        warm_up(plan.write_job_files())  # the server imports while Snakemake works out what to run
        note_planned(plan.jobs["index", "index"].inputs)
    gc.freeze()
    gc.enable()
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
    return re.sub(r"\W", "__", "_".join(parts))


def shown(job, suffix, caption):
    """The job's outputs, those with the suffix marked for `snakemake --report`."""

    def marked(output):
        folder, _, file = output.removeprefix("results/").rpartition("/")
        labels = {"content": description(output), "folder": folder or "results", "file": file}
        section = "/".join(folder.split("/")[:2]) or "report"
        return report(output, caption=f"../report/{caption}.rst", category=section, labels=labels)

    return [marked(output) if output.endswith(suffix) else output for output in job.outputs]
