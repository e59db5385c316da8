"""Connecting to a Dask cluster, for the optional extra `helicoid[cluster]`."""

import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from itertools import islice, starmap
from typing import Any, TypeVar

Result = TypeVar("Result")

PATIENCE = 10  # seconds to wait for a scheduler


@contextmanager
def connect(scheduler: str) -> Iterator[Any]:
    """Yield a Dask client of the scheduler at an address, or of a new cluster if it is "local".

    A local cluster has a process for each core, listens on loopback only, and has no dashboard.
    """
    try:
        import distributed
    except ImportError:
        raise ValueError(
            "a scheduler needs Dask: install Helicoid with its extra [cluster]"
        ) from None
    with ExitStack() as stack:
        target: Any = scheduler
        if scheduler == "local":
            cluster = distributed.LocalCluster(
                host="127.0.0.1",
                threads_per_worker=1,
                dashboard_address=None,
                # Even with no dashboard, the scheduler would serve HTTP on every interface.
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.CRITICAL,  # a worker may log an error as the cluster closes
            )
            target = stack.enter_context(cluster)
        try:
            client = distributed.Client(target, timeout=PATIENCE, set_as_default=False)
        except (OSError, ValueError):
            raise ValueError(f"no Dask scheduler answers at {scheduler}") from None
        yield stack.enter_context(client)


def map_unordered(
    function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]], scheduler: str | None
) -> Iterator[Result]:
    """Call a function with each tuple of arguments, here or on a cluster, and yield as they finish.

    Only a few tasks for each worker are drawn ahead, so they may be large and many. Dask runs a
    task again if its worker dies.
    """
    if scheduler is None:
        yield from starmap(function, tasks)
        return
    with connect(scheduler) as client:
        import distributed

        running, waiting = distributed.as_completed(loop=client.loop), iter(tasks)
        while True:
            room = 2 * max(sum(client.nthreads().values()), 1) - running.count()
            for arguments in islice(waiting, max(room, 0)):
                running.add(client.submit(function, *arguments, pure=False))
            if running.is_empty():
                return
            try:
                yield next(running).result()
            except (distributed.KilledWorker, CancelledError) as error:
                raise OSError(f"the cluster failed; finished work is kept. {error}") from error
