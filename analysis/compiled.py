"""Machine code for the inner loops."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compiled at its first call, and kept on disk. It runs without the GIL, and divides as numpy does."""
    try:
        return cast(_Function, numba.njit(function, cache=True, nogil=True, error_model="numpy"))
    except RuntimeError:  # there is no folder that the cache can be written to
        return cast(_Function, numba.njit(function, nogil=True, error_model="numpy"))
