"""Kernels that pass many arrays to each other in their inner loops."""

from typing import Any, cast

from railcap.railway.kernels import Function, kernel


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays of its own.

    Numba then need not count references to those that it is given, which took two thirds of the time.
    """
    compiled = kernel(function)
    cast(Any, compiled).targetoptions.update(_nrt=False, forceinline=True, error_model="numpy")
    return compiled
