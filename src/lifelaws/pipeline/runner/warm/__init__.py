"""Spare each job the start of Python and its imports, which cost more than most jobs' work.

One server imports what the scripts import and forks a child for each job. It never runs a job itself, so
no job sees anything that another left behind. Snakemake starts `client.py` in the script's place.
"""

import atexit
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

_HERE = Path(__file__).parent


def start(scripts: Sequence[str]) -> list[str]:
    """The arguments to put between the interpreter and a script. None where each job must start afresh:
    Windows cannot fork, and macOS's system libraries may not survive it."""
    if not scripts or sys.platform != "linux" or os.environ.get("LIFELAWS_FRESH"):
        return []
    folder = tempfile.mkdtemp(prefix="lifelaws-")  # which only this user can enter
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    address = f"{folder}/jobs"
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address)
        except OSError:  # the path is too long, or its file system has no sockets
            return []
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-P", _HERE / "server.py", str(listener.fileno()), *scripts],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
        )
    atexit.register(server.communicate)  # the end of its input stops it, also if this process is killed
    return ["-I", "-S", str(_HERE / "client.py"), address]
