"""Compilation by Numba, put off until a kernel is first called."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


class Deferred:
    """Stands in for a Numba object, so that importing a kernel does not import Numba."""

    def __init__(self, build: Callable[[], Any]) -> None:
        self._build = build
        self._built: Any = None

    def resolve(self) -> Any:
        if self._built is None:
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

        scope = function.__globals__
        for name in function.__code__.co_names:
            if isinstance(scope.get(name), Deferred):
                scope[name] = scope[name].resolve()
        dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
        dispatcher._cache = KernelCache(function)
        return dispatcher

    return cast(Kernel, update_wrapper(Deferred(build), function))
