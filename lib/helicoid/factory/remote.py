"""Running steps on a Dask cluster whose machines share the project's folder."""

import contextlib
import threading
import uuid
from pathlib import Path

from helicoid.cluster import connect
from helicoid.factory.steps import FactoryError, Step
from helicoid.factory.workers import Outcome, Workers

# On each of Dask's workers: our warm processes, by build. A later build may have other code.
_pools: dict[str, Workers] = {}
_turn = threading.Lock()


class RemoteWorkers:
    """Has the methods of `Workers`, and sends each step to the cluster."""

    def __init__(self, scheduler: str) -> None:
        self._stack, self._build = contextlib.ExitStack(), uuid.uuid4().hex
        try:
            self._client = self._stack.enter_context(connect(scheduler))
        except ValueError as error:
            raise FactoryError(str(error)) from None

    @property
    def slots(self) -> int:
        """How many steps the cluster can run at once."""
        return sum(self._client.nthreads().values())

    def run(self, step: Step) -> Outcome:
        """Run one step. Dask runs it again elsewhere if its worker dies."""
        try:
            task = self._client.submit(_run_there, step, Path.cwd(), self._build, pure=False)
            status, messages = task.result()
        except Exception as error:  # Dask raises many kinds
            return 1, f"the cluster could not run this step: {error!r}"
        return status, messages

    def close(self) -> None:
        """End this build's processes on the cluster, and leave it."""
        with self._stack, contextlib.suppress(OSError, RuntimeError):
            if self._client.status == "running":
                self._client.run(_close_there, self._build, on_error="ignore")


def _run_there(step: Step, folder: Path, build: str) -> Outcome:
    if not (folder / "build").is_dir():
        return 1, f"a worker cannot see {folder}; the cluster must share that folder"
    with _turn:
        workers = _pools.setdefault(build, Workers(folder))
    return workers.run(step)


def _close_there(build: str) -> None:
    if build in _pools:
        _pools.pop(build).close()
