"""Running a kernel on several cores, where each output is computed on its own."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise

WORTH_A_THREAD = 4_000_000  # operations, which take a few times as long as waking one does


@cache
def thread_count() -> int:
    """All cores, unless NUMBA_NUM_THREADS or OMP_NUM_THREADS says otherwise, as builds do."""
    wanted = os.environ.get("NUMBA_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS", "")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(int(wanted) if wanted.isdecimal() else cores or 1, 1)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, because threads do not survive a fork."""
    return ThreadPoolExecutor(thread_name_prefix="helicoid")


def in_parts(work: Callable[[int, int], None], size: int, operations: int) -> None:
    """Call `work(start, stop)` on parts of a range. Its results must not depend on the cuts."""
    count = max(min(thread_count(), operations // WORTH_A_THREAD), 1)
    first, *others = pairwise(size * part // count for part in range(count + 1))
    running = [_pool(os.getpid()).submit(work, *part) for part in others]
    work(*first)
    for task in running:
        task.result()
