"""Telling an exception that is a replication's result from one that is the machine's fault."""

import dis
import os
import sys
import traceback
from itertools import pairwise
from pathlib import Path

from irfsim.errors import MachineFault
from irfsim.plugins.values import PluginError

_PACKAGE = str(Path(__file__).parent.parent) + os.sep
_COMPILER = ("numba.core.", "llvmlite.")
_CALLS_PLUG_INS = "irfsim.plugins.python"
_LONGEST = 20_000


def raise_if_machine_fault(error: BaseException) -> None:
    """Stop for what says nothing of the estimator, and would not happen on a sound machine."""
    if isinstance(error, MachineFault):
        raise error
    if isinstance(error, MemoryError):
        detail = f" ({error})" if str(error) else ""
        raise OutOfMemory(f"the memory ran out{detail}.") from error
    modules = [f.f_globals.get("__name__", "") for f, _ in traceback.walk_tb(error.__traceback__)]
    modules.append(type(error).__module__)
    of_system = isinstance(error, OSError | ImportError | SystemError) and not _deliberate(error)
    if not (of_system or any(str(module).startswith(_COMPILER) for module in modules)):
        return
    if isinstance(error, OSError) and _CALLS_PLUG_INS in modules:
        raise MachineFault(
            f"a plug-in met an error of the system:\n{describe(error)}\nThat is no result, and is "
            "not stored as one. If a file or the machine is at fault, fix that. If the error only "
            "means that the method fails on this data set, catch it in the plug-in and raise "
            "ValueError, which fails that replication alone. After such an edit, a run computes "
            "the plug-in's results again and keeps the old ones in superseded/."
        ) from error
    raise MachineFault(
        f"the system, the compiler or the installation failed:\n{describe(error)}\nThat is no "
        "result, and is not stored as one."
    ) from error


def _deliberate(error: BaseException) -> bool:
    """Whether it is a time limit, or an `OSError` by which a plug-in's own code gives up."""
    if not isinstance(error, OSError) or error.errno is not None:
        return False
    if isinstance(error, TimeoutError):
        return True
    steps, step = [], error.__traceback__
    while step is not None:
        steps.append(step)
        step = step.tb_next
    names = [str(step.tb_frame.f_globals.get("__name__")) for step in steps]
    called = [name for caller, name in pairwise(names) if caller == _CALLS_PLUG_INS != name]
    if not called or isinstance(error.__context__, OSError):
        return False
    # Libraries, compiled ones too, also report the system's errors without a number.
    code, package = steps[-1].tb_frame.f_code, names[-1].partition(".")[0]
    library = package in sys.stdlib_module_names or "-packages" in code.co_filename
    by_statement = code.co_code[steps[-1].tb_lasti] == dis.opmap["RAISE_VARARGS"]
    return by_statement and (names[-1] == called[-1] or not library)


class OutOfMemory(MachineFault):
    """Less work at once may fit."""


def describe(error: BaseException) -> str:
    """A traceback that can be stored, without irfsim's own frames if there are others."""
    if isinstance(error, PluginError):
        return str(error)[:_LONGEST]
    report = traceback.TracebackException.from_exception(error)
    others = [frame for frame in report.stack if not frame.filename.startswith(_PACKAGE)]
    report.stack[:] = others or report.stack
    text = "".join(report.format()).rstrip().encode(errors="backslashreplace").decode()
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]} ..."
