"""Sharing tiles among threads, and keeping NumPy quick while they run."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

Tile = tuple[slice, slice]
T = TypeVar("T")

_TILES_AHEAD = 2  # for each thread


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_tiles(
    tiles: Iterable[Tile], begin: Callable[[Tile], T], end: Callable[[Tile, T], None], threads: int
) -> None:
    """Call `end(tile, begin(tile))` for every tile.

    The long first steps run a few tiles ahead. That leaves short steps for last, so that no thread
    is left to finish a whole tile alone.
    """
    _keep_freed_memory()
    if threads == 1:
        with np.errstate():  # restores the caller's buffer size
            _stop_buffering()
            for tile in tiles:
                end(tile, begin(tile))
        return

    def finish(tile: Tile, begun: Future[T]) -> None:
        end(tile, begun.result())

    pool = ThreadPoolExecutor(threads, initializer=_stop_buffering)
    try:
        ahead: deque[tuple[Tile, Future[T]]] = deque()
        ends = []
        for tile in tiles:
            ahead.append((tile, pool.submit(begin, tile)))
            if len(ahead) > _TILES_AHEAD * threads:
                ends.append(pool.submit(finish, *ahead.popleft()))
        while ahead:
            ends.append(pool.submit(finish, *ahead.popleft()))
        for future in ends:
            future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _stop_buffering() -> None:
    """NumPy copies broadcast operands into a buffer if that holds several rows, which only costs time."""
    np.setbufsize(512)


def _keep_freed_memory() -> None:
    """Stop glibc from handing every tile's work arrays back to the system, which halves the speed.

    Freeing one large block raises its thresholds for that (see M_MMAP_THRESHOLD in mallopt(3)).
    """
    np.empty(32_000_000, np.uint8)
