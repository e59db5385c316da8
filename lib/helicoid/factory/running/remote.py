"""Running steps on a Dask cluster whose machines share the project's folder."""

import contextlib
import os
import threading
import uuid

from helicoid.cluster import connect
from helicoid.factory.running.disk import AMBIENT, NUMERICAL
from helicoid.factory.running.logs import Outcome
from helicoid.factory.running.settings import step_environment
from helicoid.factory.running.watching import remove
from helicoid.factory.running.workers import Workers
from helicoid.factory.steps import FactoryError, Step
from helicoid.tracing.looking import variable

Variables = dict[str, str | None]
# On each of Dask's workers: our warm processes, by build. A later build may have other code.
_pools: dict[tuple[str, str], Workers] = {}
_turn = threading.Lock()


class RemoteWorkers:
    """Has the methods of `Workers`, and sends each step to the cluster.

    The cluster is sent only the variables that a step asks for, and never the whole environment.
    """

    def __init__(self, scheduler: str, environment: dict[str, str]) -> None:
        self._stack, self._build = contextlib.ExitStack(), uuid.uuid4().hex
        self._environment = environment
        try:
            self._client = self._stack.enter_context(connect(scheduler))
        except ValueError as error:
            raise FactoryError(str(error)) from None
        self.slots = max(sum(self._client.nthreads().values()), 1)

    def run(self, step: Step) -> Outcome:
        """Run one step. Dask runs it again elsewhere if its worker dies."""
        numerical = [name for name in self._environment if name.startswith(NUMERICAL)]
        names = [*AMBIENT, *step.variables, *numerical]
        while True:
            sent = {name: self._environment.get(name) for name in names}
            try:
                arguments = step, os.getcwd(), self._build, sent
                outcome: Outcome = self._client.submit(_run_there, *arguments, pure=False).result()
            except Exception as error:  # Dask raises many kinds
                return Outcome(1, f"the cluster could not run this step: {error!r}")
            asked = {name[4:]: seen for name, seen in outcome.reads.items() if name[:4] == "env:"}
            others = [
                name
                for name, seen in asked.items()
                if name not in ("*", *sent) and seen != variable(name, self._environment.get(name))
            ]
            if not others:
                return outcome
            names += others
            for target in step.targets:
                remove(target)

    def close(self) -> None:
        """End this build's processes on the cluster, and leave it."""
        with self._stack, contextlib.suppress(OSError, RuntimeError):
            if self._client.status == "running":
                self._client.run(_close_there, self._build, on_error="ignore")


def _run_there(step: Step, folder: str, build: str, sent: Variables) -> Outcome:
    if not os.path.isdir(os.path.join(folder, "build")):
        return Outcome(1, f"a worker cannot see {folder}; the cluster must share that folder")
    usual = {key: text for key, text in step_environment().items() if not key.startswith(NUMERICAL)}
    settings = {key: text for key, text in (usual | sent).items() if text is not None}
    with _turn:
        key = build, repr(sorted(settings.items()))
        workers = _pools.setdefault(key, Workers(folder, settings))
    return workers.run(step)


def _close_there(build: str) -> None:
    for key in [key for key in _pools if key[0] == build]:
        _pools.pop(key).close()
