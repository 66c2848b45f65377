"""How many threads BLAS may use. Most of our arrays are too small to share out: two threads are slower."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

_allowed: list[int] = []
"""What the caller allowed, while we hold it down."""


@cache
def _libraries() -> Any:
    import scipy.linalg  # noqa: F401  (the controller finds only the libraries already loaded)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_thread() -> Iterator[None]:
    _allowed.append(max((library["num_threads"] for library in _libraries().info()), default=1))
    try:
        with _libraries().limit(limits=1):
            yield
    finally:
        _allowed.pop()


@contextmanager
def all_threads() -> Iterator[None]:
    """For one large job inside `one_thread`. It undoes only the innermost one."""
    with _libraries().limit(limits=_allowed[-1] if _allowed else None):
        yield
