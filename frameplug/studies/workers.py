"""Runs jobs in other processes, here or on a Dask cluster. A process that dies costs its own job only."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import wait
from typing import Any

from frameplug.errors import InputError

WINDOWS_WORKERS = 60
"""Windows waits on at most 63 things at once, and Python needs some of them."""
Jobs = Iterable[tuple[str, Any]]
Outcomes = Iterator[tuple[str, Any]]
"""Each job's name with its answer, or with None if its process died, in order of finishing."""


def _serve(work: Callable[[Any], Any], pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # OpenSees's farewell
    with suppress(EOFError, OSError):
        while True:
            pipe.send(work(pipe.recv()))


def in_processes(work: Callable[[Any], Any], jobs: Jobs, count: int) -> Outcomes:
    # A ProcessPoolExecutor would give up every job when one worker dies.
    context, waiting = multiprocessing.get_context("spawn"), iter(jobs)
    count = min(count, WINDOWS_WORKERS) if sys.platform == "win32" else count
    busy: dict[Any, str] = {}
    idle: list[Any] = []
    processes = []
    try:
        while True:
            for name, job in islice(waiting, count - len(busy)):
                if not idle:
                    ours, theirs = context.Pipe()
                    processes.append(context.Process(target=_serve, args=(work, theirs), daemon=True))
                    processes[-1].start()
                    theirs.close()
                    idle.append(ours)
                busy[pipe := idle.pop()] = name
                with suppress(OSError):  # a dead worker shows below
                    pipe.send(job)
            if not busy:
                return
            ready: Any = wait(list(busy))
            for pipe in ready:
                try:
                    answer = pipe.recv()
                    idle.append(pipe)
                except (EOFError, OSError):
                    answer = None
                yield busy.pop(pipe), answer
    finally:
        for process in processes:
            process.kill()
            process.join()


def on_cluster(work: Callable[[Any], Any], jobs: Jobs, address: str) -> Outcomes:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install frameplug with its extra: pip install ".[cluster]".'
        ) from None
    try:
        client = Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}). Check the address."
        ) from None
    with client:
        names = {client.submit(work, job, pure=False): name for name, job in jobs}
        for future in as_completed(list(names)):
            yield names.pop(future), future.result() if future.status == "finished" else None
