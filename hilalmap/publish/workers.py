"""Running tasks in other processes, which never outlive this one."""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection, wait
from typing import TypeVar

from hilalmap.errors import HilalmapError, HilalmapWarning, InputError, quote
from hilalmap.sampling.threads import usable_cores

T = TypeVar("T")
MOST_JOBS = 256
_MOST_LOSSES = 3


def job_count(jobs: int | None) -> int:
    """How many processes `jobs` means: None is one for each core."""
    if jobs is None:
        return min(usable_cores(), 61)  # Windows can wait for no more
    if not isinstance(jobs, int) or not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"jobs is {quote(jobs)}: give a whole number from 1 to {MOST_JOBS}")
    return jobs


def run_tasks(tasks: Sequence[Callable[[], T]], jobs: int | None = 1) -> Generator[tuple[int, T], None, None]:
    """Each task's index and result, as they finish. If a worker is killed, the rest start afresh."""
    count, left = min(job_count(jobs), len(tasks)), dict(enumerate(tasks))
    if count <= 1:
        yield from ((index, task()) for index, task in left.items())
        return
    losses = 0
    while left:
        # Forking a process that has threads, such as a progress bar's, can deadlock.
        context = multiprocessing.get_context("spawn")
        lifeline, holder = context.Pipe(duplex=False)
        pool = ProcessPoolExecutor(count, context, initializer=_start_worker, initargs=(lifeline,))
        try:
            futures = {pool.submit(task): index for index, task in left.items()}
            for future in as_completed(futures):
                index, result = futures.pop(future), future.result()
                del left[index]
                losses = 0
                yield index, result
        except BrokenProcessPool as error:
            if (losses := losses + 1) == _MOST_LOSSES:
                raise HilalmapError(
                    "the worker processes keep dying: free some memory, or use --jobs 1"
                ) from error
        finally:
            holder.close()
            pool.shutdown(cancel_futures=True)
            lifeline.close()


def _start_worker(lifeline: Connection) -> None:
    """Leave interrupts and our warnings to the parent, and exit as soon as it lets go of the lifeline."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore", HilalmapWarning)
    warnings.formatwarning = lambda message, *_, **__: f"hilalmap: warning: {message}\n"

    def watch() -> None:
        wait([lifeline])
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
