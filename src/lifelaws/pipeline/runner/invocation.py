"""What the running Snakemake was asked to do.

Every use of its internals is here or in `console.py`. Each has a plain fallback, and
tests/workflow/test_snakemake_internals.py fails when one is taken.
"""

import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
# The options with which Snakemake builds nothing, by their names in its parsed command line.
LOOKS = (
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "lint"),
    *("list_rules", "list_target_rules", "list_changes", "list_input_changes", "list_params_changes"),
    *("list_untracked", "list_conda_envs", "unlock", "cleanup_metadata", "cleanup_shadow", "containerize"),
    *("archive", "generate_unit_tests", "export_cwl", "conda_cleanup_envs", "container_cleanup_images"),
    *("conda_create_envs_only", "delete_temp_output"),
)


class Invocation:
    def __init__(self, workflow: Any, options: Any) -> None:
        self._workflow, self._options = workflow, options
        self.fallbacks: list[str] = []

    def _asked(self, question: Callable[[], T], fallback: T) -> T:
        try:
            return question()
        except (AttributeError, TypeError) as error:
            self.fallbacks.append(str(error))
            return fallback

    def _option(self, name: str) -> Any:
        return self._asked(lambda: getattr(self._options, name), None)

    def _output(self, name: str, fallback: bool) -> bool:
        return self._asked(lambda: bool(getattr(self._workflow.output_settings, name)), fallback)

    @property
    def only_looks(self) -> bool:
        reports = self._option("report") and not self._option("report_after_run")
        return bool(any(map(self._option, LOOKS)) or reports or self._output("dryrun", False))

    @property
    def is_main(self) -> bool:
        """Snakemake starts itself again for a job on a cluster."""
        return self._asked(lambda: self._workflow.is_main_process, True)

    @property
    def runs_jobs(self) -> bool:
        return self.is_main and not self.only_looks

    @property
    def touches(self) -> bool:
        return bool(self._option("touch"))

    @property
    def is_quiet(self) -> bool:
        return self._output("quiet", False)

    @property
    def output_was_chosen(self) -> bool:
        return any(self._output(name, True) for name in ("verbose", "printshellcmds", "debug_dag", "quiet"))

    @property
    def snakefile(self) -> Path:
        return self._asked(lambda: Path(self._workflow.main_snakefile), Path("Snakefile"))

    @property
    def started_in(self) -> Path:
        return self._asked(lambda: Path(self._workflow.rundir), Path())

    def overrides(self, as_read: dict[str, Any]) -> tuple[list[Path], dict[str, Any], bool]:
        """The files of --configfile, the values of --config, and whether these replace config.yaml. The
        fallback is all of them as Snakemake has read them."""

        def given() -> tuple[list[Path], dict[str, Any], bool]:
            asked = self._workflow.config_settings
            return [*asked.configfiles], dict(asked.config), bool(asked.replace_workflow_config and as_read)

        return self._asked(given, (list[Path](), dict(as_read), False))

    def outputs(self, only_due: bool = False) -> set[str]:
        """Of the jobs that the targets need, or of those among them that have to run."""

        def found() -> set[str]:
            jobs = self._workflow.dag.needrun_jobs() if only_due else self._workflow.dag.jobs
            return {str(file) for job in jobs for file in job.output}

        return self._asked(found, set())

    def lift_rate_limit(self) -> None:
        """The limit on submissions, which no flag lifts, is meant for clusters. It adds a timer for each job,
        and every timer then wakes the scheduler once a second for the rest of the run."""

        def lift() -> None:
            if self._workflow.local_exec and self._workflow.scheduler.job_rate_limiter:
                self._workflow.scheduler.job_rate_limiter = None

        self._asked(lift, None)


def invocation() -> Invocation | None:
    """That of the Snakefile which is being read, if any.

    It is found on the call stack: Snakemake tells a Snakefile nothing of --dag or --summary, and the rules of
    earlier releases pass us nothing at all.
    """
    workflow = options = None
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if type(frame.f_globals.get("workflow")).__module__.startswith("snakemake."):
            workflow = frame.f_globals["workflow"]
        if frame.f_globals.get("__name__") == "snakemake.cli" and options is None:
            options = frame.f_locals.get("args")
    return Invocation(workflow, options) if workflow else None


def is_locked() -> bool:
    """Whether another run is at work here, or was killed."""
    with suppress(OSError):
        return any(Path(".snakemake/locks").iterdir())
    return False
