"""Threads. Most of our arrays are too small for BLAS to share out, so whole batches of work are instead."""

import ctypes
import gc
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar

Job = TypeVar("Job")
Done = TypeVar("Done")
MOST_THREADS = 4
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


def side_by_side(work: Callable[[Job], Done], jobs: Sequence[Job], worth_it: bool = True) -> list[Done]:
    """NumPy lets other threads run during its longer sums. The results do not depend on their number."""
    if len(jobs) < 2 or not worth_it:
        return list(map(work, jobs))
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as pool:
        return list(pool.map(work, jobs))


def keep_free_memory() -> None:
    """Each solve frees what the next needs. Left alone, glibc hands that back to the system, which clears it
    again page by page. This holds for the whole process, so it is for our own command line alone."""
    trim_threshold, mmap_threshold, arena_max = -1, -3, -8
    with suppress(AttributeError, OSError, TypeError):
        for option, value in ((trim_threshold, 2**30), (mmap_threshold, 2**25), (arena_max, 1)):
            ctypes.CDLL(None).mallopt(option, value)


def return_free_memory() -> None:
    """glibc keeps what each thread has freed for that thread alone, and none of it for Python's objects."""
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Millions of new lists would set off Python's collector again and again, to no purpose."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
