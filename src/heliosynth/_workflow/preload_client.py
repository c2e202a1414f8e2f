"""Stands in for ``python SCRIPT``: hand the script to the server in ``preload.py``, and wait.

Any other command, a job with several threads, and one that the server does not take get a new
interpreter. This file runs without site-packages, and once for each job: importing ``socket`` and
``json`` would double its time.
"""

import _socket
import marshal
import os
import sys


def _status_from_server(address: str, script: str) -> int | None:
    request = marshal.dumps([script, os.getcwd(), dict(os.environ)])  # noqa: PTH109 (slow to import)
    server = _socket.socket(_socket.AF_UNIX)
    try:
        server.connect(address)
        server.sendall(request)
        if not server.recv(1):
            return None
    except OSError:
        return None
    # A server that is killed takes its jobs with it, by SIGKILL.
    status = int(server.recv(16) or -9)
    # As a shell reports a signal.
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    address, *words = sys.argv[1:]
    plain = len(words) == 1 and words[0].endswith(".py") and os.getenv("OMP_NUM_THREADS") == "1"
    if plain and (status := _status_from_server(address, words[0])) is not None:
        sys.exit(status)
    os.execv(sys.executable, [sys.executable, *words])
