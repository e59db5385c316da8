"""Running a kernel on several cores, where each output is computed on its own."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from itertools import chain, islice, pairwise
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

WORTH_A_THREAD = 4_000_000  # operations, which take a few times as long as waking one does
_most: ContextVar[int | None] = ContextVar("most threads", default=None)


@cache
def thread_count() -> int:
    """All cores, unless NUMBA_NUM_THREADS or OMP_NUM_THREADS says otherwise, as builds do."""
    wanted = os.environ.get("NUMBA_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS", "")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(int(wanted) if wanted.isdecimal() else cores or 1, 1)


def threads_allowed() -> int:
    """How many threads the work in hand may use."""
    return _most.get() or thread_count()


@contextmanager
def limited_to(jobs: int | None) -> Iterator[None]:
    """Use so many threads inside; None changes nothing."""
    token = _most.set(jobs or _most.get())
    try:
        yield
    finally:
        _most.reset(token)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, because threads do not survive a fork."""
    return ThreadPoolExecutor(thread_name_prefix="helicoid")


def in_parts(work: Callable[[int, int], None], size: int, operations: int) -> None:
    """Call `work(start, stop)` on parts of a range. Its results must not depend on the cuts."""
    count = max(min(threads_allowed(), operations // WORTH_A_THREAD), 1)
    first, *others = pairwise(size * part // count for part in range(count + 1))
    running = [_pool(os.getpid()).submit(work, *part) for part in others]
    work(*first)
    for task in running:
        task.result()


def in_threads(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`, on all allowed threads. Few items are drawn ahead, so they may be large."""
    count, waiting = threads_allowed(), iter(items)
    first = list(islice(waiting, count))
    if len(first) < 2:
        yield from map(work, chain(first, waiting))
        return
    share = count // len(first)

    def task(item: Item) -> Result:
        with limited_to(share):
            return work(item)

    pool = ThreadPoolExecutor(count, "helicoid")
    running: deque[Future[Result]] = deque()
    try:
        for item in chain(first, waiting):
            running.append(pool.submit(task, item))
            if len(running) > 2 * count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
