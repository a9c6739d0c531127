"""Runs a command for as long as the process that started this script lives.

nats-server outlives a parent that is killed. But however the parent dies, the system closes its end of
our standard input, and so we learn of it. Imports are few, because every command waits for this to start.

usage: warden.py FOLDER keep|remove COMMAND...
"""

import os
import signal
import subprocess
import sys
import threading

STOP_WAIT_S = 10


def main(folder: str, afterwards: str, *command: str) -> None:
    server = subprocess.Popen(command, stdin=subprocess.DEVNULL)
    told_to_stop = threading.Event()

    def stop(*_: object) -> None:
        told_to_stop.set()
        if afterwards == "remove":
            server.kill()
        else:
            server.terminate()
            overdue = threading.Timer(STOP_WAIT_S, server.kill)
            overdue.daemon = True
            overdue.start()

    def stop_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        stop()

    signal.signal(signal.SIGTERM, stop)
    signal.signal(signal.SIGINT, stop)
    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.wait()
    # If the server failed by itself, the parent wants to read its log first.
    if afterwards == "remove" and told_to_stop.is_set():
        import shutil

        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
