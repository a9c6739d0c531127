"""Compiled loops, cached on disk."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile with numba, to run without the interpreter lock.

    Numba renews a cached kernel only when its own file changes, and would go on running the old kernels and
    constants that it took in from other files. It names the cache after the function, so their hash goes in.
    """
    stamp = hashlib.sha256(inspect.getsource(sys.modules[function.__module__]).encode())
    for name, value in sorted(function.__globals__.items()):
        if isinstance(value, int) or hasattr(value, "py_func"):
            stamp.update(f"{name} {value if isinstance(value, int) else value.py_func.__qualname__}".encode())
    function.__qualname__ += f"_{stamp.hexdigest()[:8]}"
    return cast(Function, njit(cache=True, nogil=True)(function))
