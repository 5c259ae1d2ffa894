"""Compilation by Numba, put off until a kernel is first called."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property, partial, update_wrapper
from types import CodeType, FunctionType
from typing import Any, TypeVar, cast

from irfsim.errors import MachineFault

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

COMPILING = "Compiling kernels for this machine. They are kept, so the next command starts sooner."


class _Preparation(threading.local):
    """What this thread has spent on getting kernels ready."""

    seconds = 0.0
    compiled = 0
    announce: Callable[[], None] | None = None
    kernel = ""
    """The name of the one that is being got ready."""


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
    if preparation.kernel:
        yield
        return
    preparation.kernel, started = name, time.monotonic()
    try:
        yield
    except Exception as error:
        raise MachineFault(
            f"cannot compile the kernel '{name}': {type(error).__name__}: {error}\nCheck that "
            "Numba works with this Python and NumPy, or install them again."
        ) from error
    finally:
        preparation.kernel = ""
        preparation.seconds += time.monotonic() - started


class Deferred:
    """Stands in for a Numba object, so that importing a kernel does not import Numba."""

    def __init__(self, build: Callable[[], Any]) -> None:
        self.resolve = cache(build)
        """The object as other kernels call it."""

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.resolve()(*arguments, **keywords)


class _Kernel(Deferred):
    def __init__(self, function: Any) -> None:
        super().__init__(lambda: self._build(part=True))
        self.py_func = function

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._entry(*arguments, **keywords)

    @cached_property
    def _entry(self) -> Callable[..., Any]:
        preparing = partial(_preparing, self.py_func.__name__)
        with preparing():
            import numba

            if numba.config.DISABLE_JIT:
                return _interpreted(self.py_func)
            entry = self._build(part=False)
        entry._compile_for_args = preparing()(entry._compile_for_args)
        return entry

    def _build(self, part: bool) -> Any:
        from irfsim.kernels.compiler import dispatcher

        function, scope = self.py_func, dict(self.py_func.__globals__)
        for name in (name for code in code_objects(function.__code__) for name in code.co_names):
            if isinstance(scope.get(name), Deferred):
                scope[name] = scope[name].resolve()
        bound = FunctionType(
            function.__code__, scope, None, function.__defaults__, function.__closure__
        )
        return dispatcher(bound, part)


def code_objects(code: CodeType) -> Iterator[CodeType]:
    """A function's code, and that of the functions defined within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_objects(constant)


def compiled(function: Kernel) -> Kernel:
    """Compile and cache a kernel. Kernels may call each other, by their bare names.

    Sums are not reordered and division by zero gives inf or NaN.
    """
    return cast(Kernel, update_wrapper(_Kernel(function), function))


def _interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except Exception as error:
            raise MachineFault(
                "NUMBA_DISABLE_JIT is set, and irfsim's kernels must be compiled. Unset it."
            ) from error

    return call
