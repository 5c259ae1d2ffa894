"""Compilation by Numba, put off until a kernel is first called.

`compiler.py` makes it quicker and caches the result, through Numba's internals. If that fails for a
kernel that Numba's public interface can compile, the internals have moved, and the process uses the
public interface from then on. That path has no cache, since Numba's own can go stale.
"""

import inspect
from collections.abc import Callable
from functools import cache, cached_property, partial, update_wrapper
from types import FunctionType
from typing import Any, TypeVar, cast

from irfsim.errors import MachineFault
from irfsim.kernels.fingerprint import code_objects
from irfsim.kernels.preparing import CompileFault, not_kept, preparing_kernel

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_internals_moved = False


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
        self._preparing = partial(preparing_kernel, function.__name__)
        self._public_entries: dict[tuple[Any, ...], Callable[..., Any]] = {}

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        cause = None
        if not _internals_moved:
            try:
                return self._entry(*arguments, **keywords)
            except CompileFault as fault:  # so the kernel has not run, and has changed no argument
                if isinstance(cause := fault.__cause__, OSError | MemoryError):
                    raise
        call = inspect.signature(self.py_func).bind(*arguments, **keywords)
        call.apply_defaults()
        entry = self._public_entry(call.args)
        if cause is not None:
            _fall_back(cause)
        return entry(*call.args)

    @cached_property
    def _entry(self) -> Callable[..., Any]:
        with self._preparing():
            import numba

            if numba.njit(self.py_func) is self.py_func:
                return _interpreted(self.py_func)
            entry = self._build(part=False)
            entry._compile_for_args = self._preparing()(entry._compile_for_args)
            return entry

    def _build(self, part: bool) -> Any:
        from irfsim.kernels.compiler import dispatcher

        return dispatcher(self._bound(lambda kernel: kernel.resolve()), part, _OPTIONS)

    def _public_entry(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        """Compiled before it is called, which tells the compiler's errors from the kernel's."""
        with self._preparing():
            import numba

            kinds = tuple(map(numba.typeof, arguments))
            if (entry := self._public_entries.get(kinds)) is None:
                function = self._bound(lambda kernel: kernel._public_part)
                entry = self._public_entries[kinds] = numba.njit([kinds], **_OPTIONS)(function)
            return entry

    @cached_property
    def _public_part(self) -> Any:
        import numba

        return numba.njit(**_OPTIONS)(self._bound(lambda kernel: kernel._public_part))

    def _bound(self, callee: Callable[["_Kernel"], Any]) -> FunctionType:
        """The function, with Numba's objects in place of the kernels and intrinsics it calls."""
        function, scope = self.py_func, dict(self.py_func.__globals__)
        for name in (name for code in code_objects(function.__code__) for name in code.co_names):
            if isinstance(value := scope.get(name), Deferred):
                scope[name] = callee(value) if isinstance(value, _Kernel) else value.resolve()
        return FunctionType(
            function.__code__, scope, None, function.__defaults__, function.__closure__
        )


def compiled(function: Kernel) -> Kernel:
    """Compile and cache a kernel. Kernels may call each other, by their bare names.

    Sums are not reordered and division by zero gives inf or NaN.
    """
    return cast(Kernel, update_wrapper(_Kernel(function), function))


def _fall_back(cause: BaseException) -> None:
    import numba

    global _internals_moved
    _internals_moved = True
    detail = f"{type(cause).__name__}: {cause}".splitlines()[0]
    not_kept(
        f"Numba {numba.__version__} differs from the versions that irfsim knows ({detail}), so "
        "irfsim uses only its public interface. The results are the same, but every process "
        "compiles the kernels again. To avoid that wait, upgrade irfsim or install an older Numba."
    )


def _interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except Exception as error:
            raise MachineFault(
                "NUMBA_DISABLE_JIT is set, and irfsim's kernels must be compiled. Unset it."
            ) from error

    return call
