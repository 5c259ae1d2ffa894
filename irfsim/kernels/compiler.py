"""Numba's compiler, spared the work that no kernel needs.

Left alone, it gives every function an entry for Python and another for C, and turns it into machine
code, though a kernel that another calls is compiled again as part of its caller. It also compiles a
kernel anew for each constant that it is called with. Its repeated optimisation stays: without it,
some kernels run a tenth slower or more.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.types.containers import BaseTuple, Tuple, UniTuple
from numba.core.types.misc import unliteral

from irfsim.kernels.cache import KernelCache


class _PartLibrary(JITCodeLibrary):
    def _finalize_final_module(self) -> None:
        """Keep the code for linking into callers, and emit none of it."""
        self._finalized = True
        self._shared_module = self._get_module_for_linking().clone()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()


class _Compiler(Compiler):
    def define_pipelines(self) -> Any:
        state = self.state
        kind = _PartLibrary if state.flags.no_cpython_wrapper else JITCodeLibrary
        state.library = kind(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return super().define_pipelines()


def _without_constants(kind: Any) -> Any:
    if isinstance(kind, Tuple | UniTuple):
        return BaseTuple.from_types([_without_constants(item) for item in kind])
    return unliteral(kind)


def dispatcher(function: Callable[..., Any], part: bool) -> Any:
    """A `part` is called by other kernels, and cannot be called from Python."""
    built = numba.njit(
        nogil=True,
        error_model="numpy",
        no_cfunc_wrapper=True,
        no_cpython_wrapper=part,
        pipeline_class=_Compiler,
    )(function)
    built._cache = KernelCache(function, part)
    template = built.get_call_template
    built.get_call_template = lambda arguments, keywords: template(
        tuple(map(_without_constants, arguments)), keywords
    )
    return built
