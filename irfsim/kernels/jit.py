"""Compilation by Numba, put off until a kernel is first called."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import update_wrapper
from typing import Any, TypeVar, cast

from irfsim.errors import MachineFault

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

COMPILING = "Compiling kernels for this machine. They are kept, so the next command starts sooner."


class _Preparation(threading.local):
    """What this thread has spent on getting kernels ready."""

    seconds = 0.0
    compiled = 0
    announce: Callable[[], None] | None = None
    timing = False


preparation = _Preparation()


@contextmanager
def announcing(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` before each kernel that has to be compiled."""
    before, preparation.announce = preparation.announce, announce
    try:
        yield
    finally:
        preparation.announce = before


@contextmanager
def _preparing(name: str) -> Iterator[None]:
    if preparation.timing:
        yield
        return
    preparation.timing, started = True, time.monotonic()
    try:
        yield
    except Exception as error:
        raise MachineFault(
            f"cannot compile the kernel '{name}': {type(error).__name__}: {error}\nCheck that "
            "Numba works with this Python and NumPy, or install them again."
        ) from error
    finally:
        preparation.timing = False
        preparation.seconds += time.monotonic() - started


class Deferred:
    """Stands in for a Numba object, so that importing a kernel does not import Numba."""

    def __init__(self, build: Callable[[], Any]) -> None:
        self._build = build
        self._built: Any = None

    def resolve(self) -> Any:
        if self._built is None:
            with _preparing(getattr(self, "__name__", "")):
                self._built = self._build()
        return self._built

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.resolve()(*arguments, **keywords)


def compiled(function: Kernel) -> Kernel:
    """Compile and cache a kernel. Kernels may call each other, by their bare names.

    Sums are not reordered and division by zero gives inf or NaN.
    """

    def build() -> Any:
        import numba

        from irfsim.kernels.cache import KernelCache

        if numba.config.DISABLE_JIT:
            return _interpreted(function)
        scope = function.__globals__
        for name in function.__code__.co_names:
            if isinstance(scope.get(name), Deferred):
                scope[name] = scope[name].resolve()
        dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
        dispatcher._cache = KernelCache(function)
        dispatcher._compile_for_args = _preparing(function.__name__)(dispatcher._compile_for_args)
        return dispatcher

    return cast(Kernel, update_wrapper(Deferred(build), function))


def _interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except Exception as error:
            raise MachineFault(
                "NUMBA_DISABLE_JIT is set, and irfsim's kernels must be compiled. Unset it."
            ) from error

    return call
