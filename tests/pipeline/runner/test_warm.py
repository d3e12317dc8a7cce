"""Jobs forked from one interpreter behave as jobs in their own would."""

import os
import select
import signal
import subprocess
import sys
import time

import pytest

from lifelaws.pipeline.runner import warm

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere each job starts afresh")


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    folder = tmp_path_factory.mktemp("warm")
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("LIFELAWS_FRESH", raising=False)
        arguments = warm.start([str(folder / "absent.py")])

    def run(source, *more, reach=arguments):
        (script := folder / f"{hash(source)}.py").write_text(f"import json, os, sys, time\n{source}")
        return subprocess.Popen([sys.executable, *reach, script, *more])

    run.arguments = arguments
    return run


def test_a_job_has_its_arguments_and_exit_code_and_leaves_nothing_behind(start):
    assert start("assert sys.argv[1:] == ['a b', 'é']; json.left_behind = 1", "a b", "é").wait() == 0
    assert start("sys.exit(hasattr(json, 'left_behind'))").wait() == 0
    for failing in ("sys.exit(1)", "1 / 0", "import absent_module", "os.kill(os.getpid(), 9)"):
        assert start(failing).wait() == 1
    assert start("assert os.getppid() != int(sys.argv[1])", str(os.getpid())).wait() == 0


def test_a_job_ends_with_the_command_that_stands_for_it(start, tmp_path):
    told = tmp_path / "pid"
    client = start("open(sys.argv[1], 'w').write(str(os.getpid())); time.sleep(60)", told)
    while not (told.is_file() and told.read_text()):
        assert client.poll() is None
        time.sleep(0.01)
    job = os.pidfd_open(int(told.read_text()))
    client.send_signal(signal.SIGKILL)
    client.wait()
    assert select.select([job], [], [], 30)[0]
    os.close(job)


def test_without_its_server_a_job_still_runs(start, tmp_path):
    reach = [*start.arguments[:-1], str(tmp_path / "gone")]
    assert (
        start(
            "import lifelaws; assert os.getppid() == int(sys.argv[1])", str(os.getpid()), reach=reach
        ).wait()
        == 0
    )
