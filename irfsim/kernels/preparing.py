"""Which kernel a thread is compiling or loading, the time that takes, and who is told of it."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from irfsim.errors import MachineFault

COMPILING = "Compiling kernels for this machine. They are kept, so the next command starts sooner."
STOP_SIGNALS = [getattr(signal, s) for s in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, s)]
"""The last is Windows' Ctrl-Break."""


class CompileFault(MachineFault):
    """A kernel could not be compiled or loaded, and so has not run."""


class _Preparation(threading.local):
    """What this thread has spent on getting kernels ready."""

    seconds = 0.0
    compiled = 0
    announce: Callable[[], None] | None = None
    kernel = ""
    """The name of the one that is being got ready."""
    reasons: list[str] | None = None
    """Where `not_kept` puts its reasons, if they are being collected."""


preparation = _Preparation()
_reason_shown = False


def not_kept(reason: str) -> None:
    """Say why compiled kernels are not kept for the next command. A process says so once."""
    global _reason_shown
    if preparation.reasons is not None:
        preparation.reasons.append(reason)
    elif not _reason_shown:
        _reason_shown = True
        print(f"Notice: {reason}", file=sys.stderr)


@contextmanager
def collecting_reasons() -> Iterator[list[str]]:
    """Gather what `not_kept` would say, as a worker does for the process that started it."""
    before, preparation.reasons = preparation.reasons, []
    try:
        yield preparation.reasons
    finally:
        preparation.reasons = before


@contextmanager
def announcing(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` before each kernel that has to be compiled."""
    before, preparation.announce = preparation.announce, announce
    try:
        yield
    finally:
        preparation.announce = before


@contextmanager
def preparing_kernel(name: str) -> Iterator[None]:
    if preparation.kernel:
        yield
        return
    with _signals_held():
        preparation.kernel, started = name, time.monotonic()
        try:
            yield
        except Exception as error:
            raise CompileFault(
                f"cannot compile the kernel '{name}': {type(error).__name__}: {error}\n`pip check` "
                "shows whether the installed Numba, NumPy and irfsim suit each other."
            ) from error
        finally:
            preparation.seconds += time.monotonic() - started
            preparation.kernel = ""


@contextmanager
def _signals_held() -> Iterator[None]:
    """Ctrl-C waits for the end of the block, unless it is repeated.

    LLVM calls back into Python, where an exception is dropped and leaves the code half made.
    """
    handlers: dict[int, Any] = {}
    received: list[int] = []

    def hold(number: int, frame: FrameType | None) -> None:
        received.append(number)
        if len(received) > 1:
            handlers[number](number, frame)

    if threading.current_thread() is threading.main_thread():
        handlers = {n: signal.getsignal(n) for n in STOP_SIGNALS if callable(signal.getsignal(n))}
    try:
        for number in handlers:
            signal.signal(number, hold)
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            handlers[received[0]](received[0], None)
