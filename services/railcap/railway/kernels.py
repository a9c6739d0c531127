"""Compiled loops, cached on disk."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit, types

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile with numba, to run without the interpreter lock."""
    return cast(Function, njit(cache=True, nogil=True)(_stamped(function)))


def inner_kernel(function: Function) -> Function:
    """A part of a kernel, which Python cannot call. It makes no array, and so counts no references.

    It is compiled once for whole numbers of every width and for every constant, not once for each.
    """
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    compiled = cast(Any, njit)(**options)(_stamped(function))
    template_for = compiled.get_call_template
    compiled.get_call_template = lambda arguments, named: template_for([*map(_widened, arguments)], named)
    return cast(Function, compiled)


def _widened(kind: Any) -> Any:
    if isinstance(kind, types.Integer):
        return types.int64
    return kind.literal_type if isinstance(kind, types.Literal) else kind


def _stamped(function: Function) -> Function:
    """Numba renews a cached kernel only when its own file changes, and would go on running the old kernels
    and constants that it took in from other files. It names the cache after the function, so their hash
    goes in.
    """
    stamp = hashlib.sha256(inspect.getsource(sys.modules[function.__module__]).encode())
    for name, value in sorted(function.__globals__.items()):
        if isinstance(value, int | np.dtype):
            stamp.update(f"{name} {value}".encode())
        elif hasattr(value, "py_func"):
            stamp.update(f"{name} {value.py_func.__qualname__}".encode())
    function.__qualname__ += f"_{stamp.hexdigest()[:8]}"
    return function
