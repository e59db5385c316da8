"""Connecting to a Dask cluster, for the optional extra `helicoid[cluster]`."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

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
                silence_logs=logging.ERROR,
            )
            target = stack.enter_context(cluster)
        try:
            client = distributed.Client(target, timeout=PATIENCE, set_as_default=False)
        except (OSError, ValueError):
            raise ValueError(f"no Dask scheduler answers at {scheduler}") from None
        yield stack.enter_context(client)
