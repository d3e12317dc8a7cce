"""server.py SOCKET [SCRIPT...]: fork a child for each request, and while idle import for these scripts."""

import ast
import gc
import os
import runpy
import select
import signal
import socket
import sys
import threading
import traceback
from contextlib import suppress
from functools import cache
from importlib import import_module
from os import _exit as exit_at_once
from pathlib import Path
from typing import NoReturn

# Imports that a module makes inside its functions. Nearly every job that uses the module needs them.
_LATE_IMPORTS = {
    "lifelaws.engine.compiled": ("llvmlite.binding", "scipy.special"),
    "lifelaws.render.notebook": ("lifelaws.replication.chapters",),
    "matplotlib": ("matplotlib.backends.backend_pdf", "fontTools.subset"),
}


@cache
def _import_for(script: str) -> None:
    with suppress(Exception):  # the job will meet the same fault, and report it
        statements = ast.parse(Path(script).read_bytes()).body
        imports: list[ast.stmt] = [one for one in statements if isinstance(one, ast.Import | ast.ImportFrom)]
        exec(compile(ast.Module(imports, []), script, "exec"), {})
        for module in _LATE_IMPORTS.keys() & sys.modules.keys():
            for late in _LATE_IMPORTS[module]:
                import_module(late)
    gc.freeze()  # or each child's collector would copy every page of the parent


def _end_with(client: socket.socket) -> None:
    with suppress(OSError):
        client.recv(1)
    exit_at_once(1)


def _exit_code(command: list[str]) -> int:
    sys.argv = command
    sys.path.insert(0, str(Path(command[0]).resolve().parent))  # as `python SCRIPT` does
    try:
        runpy.run_path(command[0], run_name="__main__")
    except SystemExit as stop:
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
        return 1 if stop.code else 0
    except Exception:
        traceback.print_exc()
        return 1
    return 0


def _be_the_job(client: socket.socket, command: list[str]) -> NoReturn:
    try:
        threading.Thread(target=_end_with, args=[client], daemon=True).start()
        gc.enable()
        code = _exit_code(command)
        sys.stdout.flush()
        sys.stderr.flush()
        client.sendall(bytes([code]))
    finally:
        exit_at_once(0)


def _answer(listener: socket.socket) -> None:
    with listener.accept()[0] as client:
        with client.makefile("rb") as stream:
            command = os.fsdecode(stream.readline().removesuffix(b"\n")).split("\0")
        _import_for(command[0])
        sys.stdout.flush()
        if os.fork() == 0:
            listener.close()
            _be_the_job(client, command)


def _reap(options: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


def serve(listener: socket.socket, expected: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.disable()  # imports leave no garbage worth a search
    while True:
        ready = select.select([listener, sys.stdin], [], [], 0 if expected else None)[0]
        if sys.stdin in ready:
            break
        if ready:
            _answer(listener)
        else:
            _import_for(expected.pop(0))
        _reap(os.WNOHANG)
    listener.close()
    _reap(0)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])), sys.argv[2:])
    exit_at_once(0)  # taking the imported modules apart would only keep the user waiting
