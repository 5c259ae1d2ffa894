"""Running tasks on a Dask cluster, whose workers may come and go."""

import queue
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from irfsim import __version__
from irfsim.errors import IrfsimError, RunError
from irfsim.kernels.preparing import not_kept
from irfsim.plugins.interpreter import stop_interpreters
from irfsim.runner.machine import source_digest
from irfsim.runner.task import Task, TaskResult
from irfsim.store.agreement import stream_draws

_PATIENCE = 600
"""Seconds to wait while there is no worker."""
_BACKLOG = 16
"""Tasks beyond the workers' needs, for those that join, and to make an adaptive cluster grow."""


@contextmanager
def cluster(address: str) -> Iterator["DaskCluster"]:
    try:
        from distributed import Client
    except ImportError:
        raise IrfsimError(
            '--scheduler needs Dask. Install it with `pip install "dask[distributed]"`.'
        ) from None
    try:
        client = Client(address, timeout=15, set_as_default=False)
    except Exception as error:  # each protocol fails in its own way
        remedy = "Start one with `dask scheduler` and give the address that it prints."
        if address.startswith(("tls://", "wss://")):
            remedy += (
                " For an encrypted connection, name the certificate files in the environment "
                "variables DASK_DISTRIBUTED__COMM__TLS__CA_FILE, "
                "DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT and "
                "DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY."
            )
        raise IrfsimError(
            f"cannot reach a Dask scheduler at {address}: {error}. {remedy}"
        ) from None
    with client:
        yield DaskCluster(client, address)
        # The workers outlive the run, and an idle Matlab would keep its licence.
        with suppress(Exception):
            client.run(stop_interpreters, on_error="ignore")


def _remote_functions() -> tuple[Callable[[], str], Callable[..., Any]]:
    """Nested functions travel by value, so they run whichever irfsim a worker has, or none."""

    def installed() -> str:
        try:
            import irfsim
        except ImportError:
            return "no irfsim"
        try:
            from irfsim.runner.machine import source_digest
        except ImportError:
            return f"irfsim {irfsim.__version__} (other source)"
        return f"irfsim {irfsim.__version__} (source {source_digest()})"

    def work(wanted: str, draws: list[float], task: bytes) -> Any:
        if (found := installed()) != wanted:
            from distributed import get_worker

            return get_worker().address, found
        from irfsim.runner.workers import attempt_remotely

        return attempt_remotely(task, draws)

    return installed, work


class DaskCluster:
    def __init__(self, client: Any, address: str) -> None:
        self.count = 1
        self._client, self._address = client, address
        self._wanted = f"irfsim {__version__} (source {source_digest()})"
        self._draws = stream_draws()
        self._threads = 0
        self._counted = self._staffed = time.monotonic()

    def outcomes(
        self, tasks: Iterable[Task], compiling: Callable[[], None]
    ) -> Iterator[TaskResult]:
        import cloudpickle

        installed, work = _remote_functions()
        for worker, found in self._client.run(installed, on_error="ignore").items():
            if found != self._wanted:
                raise IrfsimError(self._mismatch(worker, found))
        waiting = iter(tasks)
        flying: set[Any] = set()
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._count_threads()
        while True:
            for task in islice(waiting, max(2 * self._threads + _BACKLOG - len(flying), 0)):
                # As bytes, so that the scheduler needs no irfsim and unpacks nothing.
                arguments = (self._wanted, self._draws, cloudpickle.dumps(task))
                with self._connected():
                    future = self._client.submit(work, *arguments, key=f"irfsim-{uuid.uuid4().hex}")
                future.add_done_callback(finished.put)
                flying.add(future)
            if not flying:
                return
            if time.monotonic() - self._counted > 1:
                self._count_threads()
            try:
                future = finished.get(timeout=1)
            except queue.Empty:
                continue
            if (outcome := self._outcome(future, finished.put)) is not None:
                flying.remove(future)
                future.release()
                if outcome.compiled:
                    compiling()
                if outcome.not_kept:
                    not_kept(outcome.not_kept)
                yield outcome

    def _outcome(self, future: Any, when_done: Callable[[Any], None]) -> TaskResult | None:
        """None if the result was lost with its worker, and is being computed again."""
        from distributed import KilledWorker

        if future.status in ("pending", "lost"):
            time.sleep(0.1)
            future.add_done_callback(when_done)
            return None
        with self._connected():
            try:
                result = future.result()
            except KilledWorker:
                raise RunError(
                    f"the scheduler at {self._address} gave up on a task that kept killing its "
                    "workers, perhaps for lack of memory or in a plug-in. See their logs."
                ) from None
        if isinstance(result, tuple):
            raise RunError(self._mismatch(*result))
        if isinstance(result, Exception):
            raise result
        return result

    def _count_threads(self) -> None:
        with self._connected():
            self._threads = sum(self._client.nthreads().values())
        self._counted = time.monotonic()
        if self._threads:
            self.count, self._staffed = self._threads, self._counted
        elif self._counted - self._staffed > _PATIENCE:
            raise RunError(
                f"{self._address} has had no worker for ten minutes. Start some with `dask worker`."
            )

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except IrfsimError:
            raise
        except Exception as error:
            raise RunError(
                f"the Dask cluster at {self._address} failed: {type(error).__name__}: {error}"
            ) from None

    def _mismatch(self, worker: str, found: str) -> str:
        return (
            f"the worker {worker} of {self._address} has {found}, and this is {self._wanted}. "
            "Install the same version on every worker."
        )
