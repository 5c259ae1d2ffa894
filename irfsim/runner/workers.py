"""Where tasks run on this machine: in this process, or in worker processes."""

import multiprocessing
import os
import pickle
import queue
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import cache
from multiprocessing.connection import wait
from typing import Any, Protocol

from irfsim.errors import IrfsimError, RunError
from irfsim.kernels import preparing
from irfsim.runner import machine
from irfsim.runner.faults import describe
from irfsim.runner.task import Task, TaskResult, execute
from irfsim.store.agreement import agree, stream_draws

MOST_WORKERS = 60 if sys.platform == "win32" else sys.maxsize
"""Windows cannot wait for more pipes at once."""
_COMPILING = "compiling"
_SAFE_PATH = "PYTHONSAFEPATH"


class WorkerLost(Exception):
    """A worker died, and its task with it."""


class Workers(Protocol):
    count: int
    """How many tasks can run at once, just now."""

    def outcomes(
        self, tasks: Iterable[Task], compiling: Callable[[], None]
    ) -> Iterator[TaskResult]:
        """The tasks' outcomes as they finish. `compiling` is called when a kernel must be."""


class ThisProcess:
    count = 1

    def outcomes(
        self, tasks: Iterable[Task], compiling: Callable[[], None]
    ) -> Iterator[TaskResult]:
        for task in tasks:
            with preparing.announcing(compiling):
                outcome = execute(task)
            yield outcome


class Processes:
    """Each worker has a pipe of its own, whose closing tells either side that the other is dead."""

    def __init__(self, pipes: list[Any]) -> None:
        self.count, self._pipes = len(pipes), pipes

    def outcomes(
        self, tasks: Iterable[Task], compiling: Callable[[], None]
    ) -> Iterator[TaskResult]:
        import cloudpickle

        waiting = map(cloudpickle.dumps, tasks)
        busy = [pipe for pipe in self._pipes if _give(pipe, next(waiting, None))]
        following = next(waiting, None)
        while busy:
            for pipe in wait(busy, timeout=1):  # on Windows, Ctrl-C is seen between waits
                message = _take(pipe)
                if isinstance(message, Exception):
                    raise message
                if message == _COMPILING:
                    compiling()
                    continue
                if not _give(pipe, following):
                    busy.remove(pipe)
                if message.not_kept:
                    preparing.not_kept(message.not_kept)
                yield message
                following = next(waiting, None)


def _give(pipe: Any, task: bytes | None) -> bool:
    if task is not None:
        with suppress(OSError):  # a dead worker shows when its pipe is read
            pipe.send_bytes(task)
    return task is not None


def _take(pipe: Any) -> Any:
    try:
        return pipe.recv()
    except (EOFError, OSError):
        raise WorkerLost from None


def can_start_processes() -> bool:
    return not multiprocessing.current_process().daemon


def can_fork() -> bool:
    """A fork has every module loaded at once, but is not safe beside other threads."""
    return sys.platform == "linux" and threading.active_count() == 1


def _context(fork: bool) -> Any:
    if fork:
        return multiprocessing.get_context("fork")
    from joblib.externals.loky.backend import get_context

    return get_context("loky")  # unlike `spawn`, it does not run the user's script again


@contextmanager
def started(work: Callable[..., None], count: int, fork: bool) -> Iterator[list[Any]]:
    """Pipes to `count` new processes, which end with this context or with this process.

    Each calls `work(receive, send, turn)`. `receive` returns the next bytes that its pipe was
    given, and `turn` is the process's number as a share of `count`.
    """
    context = _context(fork)
    pipes: list[Any] = []
    children = []
    with ExitStack() as running:
        unsafe = _SAFE_PATH not in os.environ
        # A file such as signal.py in the working directory would stand in for Python's own module.
        # Before macOS 15, its BLAS can be limited only as it is loaded.
        with _default_variables({_SAFE_PATH: "1", "VECLIB_MAXIMUM_THREADS": "1"}):
            for number in range(count):
                ours, theirs = context.Pipe()
                pipes.append(running.enter_context(ours))
                arguments = (work, theirs, pipes if fork else [], number / count, unsafe)
                children.append(child := context.Process(target=_live, args=arguments))
                # Python warns of the threads of BLAS and Arrow, which look after a fork themselves.
                with theirs, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                    child.start()
                running.callback(_end, child, ours)
        for child, pipe in zip(children, pipes, strict=True):
            _await_start(child, pipe)
        yield pipes


@contextmanager
def _default_variables(defaults: dict[str, str]) -> Iterator[None]:
    added = {name: value for name, value in defaults.items() if name not in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)


def _end(child: Any, pipe: Any) -> None:
    child.terminate()
    pipe.close()  # for a child that still has its parent's signal handlers
    child.join()


def _await_start(child: Any, pipe: Any) -> None:
    """On Windows a pipe stays open if its process dies before it has taken over its end."""
    with suppress(EOFError, OSError):
        while child.is_alive():
            if pipe.poll(0.1):
                return pipe.recv()
    child.join()
    if child.exitcode < 0:  # killed
        raise WorkerLost
    raise RunError(
        f"a worker ended as it started, with the exit code {child.exitcode}. Python's own message "
        "is above, if it gave one. Fix that cause, or do without workers by --jobs 1."
    )


def _live(
    work: Callable[..., None], pipe: Any, inherited: list[Any], turn: float, unsafe: bool
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if unsafe:
        del os.environ[_SAFE_PATH]  # a script that a plug-in runs must find the modules beside it
    for other in inherited:
        other.close()
    messages: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                messages.put(pipe.recv_bytes())
        leave(0)

    leave = os._exit
    threading.Thread(target=listen, daemon=True).start()
    with suppress(OSError):
        pipe.send(None)
        work(messages.get, pipe.send, turn)


@contextmanager
def processes(count: int, plug_ins: bool) -> Iterator[Processes]:
    fork = can_fork() and not plug_ins  # their libraries may have started threads
    with ExitStack() as stack:
        try:
            pipes = stack.enter_context(started(_serve, count, fork))
        except OSError as error:
            raise RunError(f"cannot start a worker: {error.strerror}. Use fewer --jobs.") from None
        yield Processes(pipes)


def _serve(receive: Callable[[], bytes], send: Callable[[Any], None], turn: float) -> None:
    with preparing.announcing(lambda: send(_COMPILING)):
        while True:
            send(attempt(receive(), turn))


def attempt(task: bytes, turn: float = 0.0) -> TaskResult | IrfsimError:
    """Run a pickled task. What goes wrong comes back in a form that is sure to travel."""
    try:
        with preparing.collecting_reasons() as reasons:
            outcome = execute(pickle.loads(task), turn)
        return replace(outcome, not_kept=reasons[0]) if reasons else outcome
    except IrfsimError as error:
        return error
    except Exception as error:
        return RunError(f"a task failed:\n{describe(error)}")


def attempt_remotely(task: bytes, draws: list[float]) -> TaskResult | IrfsimError:
    """`attempt` on a machine with its own libraries. `draws` are the client's `stream_draws`."""
    if not agree(draws, stream_draws()):
        return RunError(
            f"a worker's NumPy {_this_machine()['versions']['numpy']} draws other random numbers "
            "than the one that started the run. Install the same NumPy on every worker."
        )
    outcome = attempt(task)
    return replace(outcome, machine=_this_machine()) if isinstance(outcome, TaskResult) else outcome


@cache
def _this_machine() -> dict[str, Any]:
    return {"versions": machine.versions(), "hardware": machine.hardware()}
