"""The `railcap` command."""

import contextlib
import gc
import io
import os
import signal
import sys
from typing import NoReturn


def main() -> NoReturn:
    # Imports and results make millions of lasting objects, which the default threshold keeps rescanning.
    gc.set_threshold(100_000)
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        from railcap.cli.commands import app

        app(prog_name="railcap")
    except KeyboardInterrupt:
        _leave(128 + signal.SIGINT)
    except SystemExit as ending:
        if not isinstance(ending.code, int):
            raise
        _leave(ending.code)
    _leave(0)


def _leave(code: int) -> NoReturn:
    """The broker has stopped by now. Python's own tidying is slow, and unsafe under an abandoned kernel."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError as error:
            code = code or 1
            if not isinstance(error, BrokenPipeError):
                with contextlib.suppress(OSError):
                    print(f"railcap: cannot write the output: {error.strerror}", file=sys.stderr, flush=True)
    os._exit(code)
