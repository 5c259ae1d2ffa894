"""Where tasks run: in this process, in local workers, or on a Dask cluster."""

import atexit
import gc
import os
import signal
import threading
import time
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import Any

from irfsim import __version__
from irfsim.errors import IrfsimError
from irfsim.runner.task import Outcome, Task, execute


class WorkerLost(Exception):
    """A worker died, and the tasks in flight with it."""


def _serve_only(parent: int) -> None:
    """In a worker: leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    atexit.register(gc.freeze)  # the parent waits while a worker collects Numba's objects
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def outcomes(
    tasks: Iterable[Task], jobs: int, scheduler: str | None
) -> Iterator[Iterator[Outcome]]:
    """The tasks' outcomes as they finish. Leaving the context cancels the rest."""
    if scheduler is not None:
        with _cluster(scheduler) as lost, _parallel(tasks, lost, n_jobs=-1) as results:
            yield results
    elif jobs == 1:
        yield map(execute, tasks)
    else:
        from joblib import parallel_config

        workers = parallel_config(
            "loky", inner_max_num_threads=1, initializer=_serve_only, initargs=(os.getpid(),)
        )
        with workers, _parallel(tasks, BrokenExecutor, n_jobs=jobs, max_nbytes=None) as results:
            yield results


@contextmanager
def _parallel(tasks: Iterable[Task], lost: Any, **options: Any) -> Iterator[Iterator[Outcome]]:
    from joblib import Parallel, delayed

    parallel = Parallel(return_as="generator_unordered", batch_size=1, **options)
    results = None
    try:
        results = parallel(delayed(execute)(task) for task in tasks)
        yield results
    except lost as error:
        raise WorkerLost from error
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib's note on cancelled tasks
            if results is not None:
                results.close()


def _installed_version() -> str:
    import irfsim

    return irfsim.__version__


@contextmanager
def _cluster(address: str) -> Iterator[Any]:
    from joblib import parallel_config

    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise IrfsimError(
            '--scheduler needs Dask. Install it with `pip install "dask[distributed]"`.'
        ) from None
    try:
        client = Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise IrfsimError(
            f"cannot reach a Dask scheduler at {address}: {error}. Start one with `dask scheduler` "
            "and give the address that it prints."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=600)
            found = set(client.run(_installed_version).values())
        except TimeoutError:
            raise IrfsimError(
                f"no worker joined {address} in ten minutes. Start some with `dask worker`."
            ) from None
        except ImportError:
            found = {"none"}
        if found - {__version__}:
            raise IrfsimError(
                f"the workers of {address} have irfsim {', '.join(sorted(found))}, and this is "
                f"{__version__}. Install the same version on every worker."
            )
        with parallel_config("dask", client=client):
            yield KilledWorker
