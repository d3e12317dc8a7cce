"""client.py ADDRESS SCRIPT [ARGUMENT...]: have the server run a script, and exit as the script does."""

import os
import signal
import socket
import sys


def main(address: str, *command: str) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(address)
        except OSError:  # the server is gone
            os.execv(sys.executable, [sys.executable, *command])
        try:
            server.sendall(os.fsencode("\0".join(command)) + b"\n")
            answer = server.recv(1)
        except OSError:
            answer = b""
    return answer[0] if answer else 1  # no answer: the job was killed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
