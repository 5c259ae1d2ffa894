"""Numba's compiler, spared the work that no kernel needs.

Left alone, it gives every function an entry for Python and another for C, and turns it into machine
code, though a kernel that another calls is compiled again as part of its caller. It also compiles a
kernel anew for each constant that it is called with. Its repeated optimisation stays: without it,
some kernels run a tenth slower or more.

All of this rests on Numba's internals. Any exception here makes `jit.py` try the public interface.
"""

import pickle
import sys
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.runtime import rtsys
from numba.core.types.containers import BaseTuple, Tuple, UniTuple
from numba.core.types.misc import unliteral

from irfsim.kernels import cache
from irfsim.kernels.fingerprint import fingerprint, source_digest
from irfsim.kernels.preparing import preparation


def _require(owner: Any, *names: str) -> None:
    """For what is set or overridden: if Numba had renamed it, there would be no error."""
    for name in names:
        getattr(owner, name)


class _PartLibrary(JITCodeLibrary):
    def _finalize_final_module(self) -> None:
        """Keep the code for linking into callers, and emit none of it."""
        _require(self, "_finalized", "_shared_module")
        self._finalized = True
        self._shared_module = self._get_module_for_linking().clone()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()


class _Compiler(Compiler):
    def define_pipelines(self) -> Any:
        state = self.state
        _require(state, "library")
        kind = _PartLibrary if state.flags.no_cpython_wrapper else JITCodeLibrary
        state.library = kind(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return super().define_pipelines()


def _without_constants(kind: Any) -> Any:
    if isinstance(kind, Tuple | UniTuple):
        return BaseTuple.from_types([_without_constants(item) for item in kind])
    return unliteral(kind)


class _KernelCache:
    """What a Numba dispatcher asks of its cache."""

    cache_path = None

    def __init__(self, function: FunctionType, part: bool) -> None:
        self._function, self._part = function, part

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that loading needs of the slow `context.refresh`
        if payload := cache.load(self._file_name(signature, context.codegen())):
            return CompileResult._rebuild(context, *pickle.loads(payload))
        preparation.compiled += 1
        if preparation.announce is not None:
            preparation.announce()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            name = self._file_name(signature, result.codegen)
            cache.save(name, serialize.dumps(result._reduce()))

    def flush(self) -> None:
        """Nothing is ever out of date."""

    def _file_name(self, signature: Any, codegen: Any) -> str:
        versions = (sys.version_info[:2], numba.__version__, np.__version__)
        settings = source_digest("compiler.py", "jit.py"), self._part
        made_from = (fingerprint(self._function), settings, str(signature))
        key = repr([made_from, codegen.magic_tuple(), versions])
        return cache.file_name(self._function.__name__, key)


def dispatcher(function: FunctionType, part: bool, options: dict[str, Any]) -> Any:
    """A `part` is called by other kernels, and cannot be called from Python."""
    _require(JITCodeLibrary, "_finalize_final_module")
    _require(Compiler, "define_pipelines")
    built = numba.njit(
        no_cfunc_wrapper=True, no_cpython_wrapper=part, pipeline_class=_Compiler, **options
    )(function)
    _require(built, "_cache", "py_func")  # a caller's fingerprint reaches this kernel by `py_func`
    built._cache = _KernelCache(function, part)
    template = built.get_call_template
    built.get_call_template = lambda arguments, keywords: template(
        tuple(map(_without_constants, arguments)), keywords
    )
    return built
