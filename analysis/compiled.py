"""Machine code for the inner loops."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Return `function`, to be compiled at its first call, because numba is slow to load."""

    @wraps(function)
    def call(*arguments: object) -> object:
        return _machine_code(function)(*arguments)

    return cast(_Function, call)


@cache
def _machine_code(function: Any) -> Any:
    """It is kept on disk, runs without the GIL, and divides as numpy does."""
    import numba

    for name in function.__code__.co_names:  # machine code can call only machine code
        if isinstance(called := function.__globals__.get(name), type(function)):
            function.__globals__[name] = _machine_code(called.__wrapped__)
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # there is no folder that the cache can be written to
        return numba.njit(function, nogil=True, error_model="numpy")
