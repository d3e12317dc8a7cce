# How the config is read, how a rule finds its job in the plan, and the one command that runs it.

import gc
import sys

gc.disable()  # until the plan stands: imports make many objects, and no garbage

# Looking must leave no __pycache__ in a checkout.
WRITES_BYTECODE, sys.dont_write_bytecode = not sys.dont_write_bytecode, True

from lifelaws.pipeline.runner.invocation import Invocation, invocation, is_locked

this_run = invocation() or Invocation(workflow, None)
sys.dont_write_bytecode = not WRITES_BYTECODE or this_run.only_looks or is_locked()

import os
import re
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from snakemake.utils import update_config

from lifelaws.errors import InputError
from lifelaws.io.results_folder import has_lock_file, listed, refuse_if_held
from lifelaws.io.yaml_files import check_size, read_yaml
from lifelaws.pipeline.project.location import input_file, project_folder, set_project
from lifelaws.pipeline.runner import warm
from lifelaws.pipeline.runner.console import Console
from lifelaws.pipeline.jobs.build import ARCHIVE, INDEX, archive_job, description, make_plan
from lifelaws.pipeline.runner.closing_summary import closing_summary
from lifelaws.pipeline.runner.job_files import prune_scratch
from lifelaws.pipeline.runner.outdated_files import guard_removals, presented

PYTHON = sys.executable
WARM = []  # how to reach the server that spares a job its imports, once there is one
# Not `script:`, which breaks when the interpreter's path has a space.
RUN = "{PYTHON:q} {WARM:q} {params.job[script]:q} {params.job[file]:q} {params.job[digest]} {log:q}"

# Jobs are the unit of parallelism, and threaded sums would make results depend on the core count.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

set_project(this_run.snakefile.parent)


def summary():
    return [] if this_run.is_quiet else closing_summary(plan, this_run.outputs())


console = Console(not this_run.output_was_chosen, summary)
if this_run.runs_jobs:
    console.attach(logger)


def script_of(job):
    return (project_folder() / job.script).as_posix()


def warm_up(jobs):
    if this_run.runs_jobs and not WARM:
        WARM.extend(warm.start(list(dict.fromkeys(map(script_of, jobs)))))


def check_open_files(files):
    """Before the work rather than after it."""
    for file in sorted(files):
        with plain_errors():
            refuse_if_held(file)
        if file.suffix in (".docx", ".csv") and has_lock_file(file):
            console.say(f"{file.as_posix()} seems to be open in another program. Close it, to see the new one.")


def set_edits_aside(files):
    """A second guard, should Snakemake come to remove outputs in a way that `guard_removals` does not see."""
    with plain_errors():
        for file in filter(guarded_results.is_edited, sorted(files)):
            guarded_results.make_way(file)


onstart:
    this_run.lift_rate_limit()
    due = this_run.outputs(only_due=True)
    jobs = [job for job in plan.jobs.values() if job.outputs[0] in due]
    if this_run.touches:  # the user vouches for the outputs as they are
        for job in jobs:
            if all(map(os.path.exists, job.outputs)):
                job.write_record()
    else:
        check_open_files(presented(due))
        set_edits_aside(presented(due))
        warm_up(jobs)


onsuccess:
    prune_scratch()
    guarded_results.tell_of_unrecorded()
    if edited := [file for file in presented(this_run.outputs()) if guarded_results.is_edited(file)]:
        console.say(f"These hold edits of yours, which a report may now include: {listed(edited)}")
    console.say(*summary())


onerror:
    guarded_results.tell_of_unrecorded()
    console.say(f"The build stopped; what was finished is kept. The full log: {', '.join(log)}")


@contextmanager
def plain_errors():
    try:
        yield
    except (InputError, OSError) as error:
        sys.exit(f"error: {error}")


def load_config(file):
    """In place of `configfile:`, which reads no UTF-16 and takes 010 for eight."""
    files, values, replaced = this_run.overrides(config)
    check_size(values, "--config")
    file = input_file(file)
    if not replaced and (os.path.exists(file) or not files):
        files.insert(0, file)
    config.clear()
    for settings in (*map(read_yaml, files), values):
        update_config(config, settings)


def check_yaml(files):
    """For a Snakefile that uses `configfile:`, as that of the first release does."""
    for file in files:
        read_yaml(file)


def planned(settings):
    global guarded_results
    plan = make_plan(settings)
    outdated = plan.write_job_files() if this_run.is_main else []
    if not is_locked():
        warm_up(outdated)  # the server imports while Snakemake works out what to run
    guarded_results = guard_removals(plan.outputs, WorkflowError)
    guarded_results.say = console.say
    gc.freeze()
    gc.enable()
    return plan


def inputs(job):
    return [job.file, *job.inputs]


def identity(job):
    return {"digest": job.digest, "file": job.file, "script": script_of(job)}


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
