"""Compiled code is never stale, and the faults of the cache or a new Numba cost only time."""

import errno
import importlib
import inspect
import os
import signal
import sys
import textwrap
import time

import numpy as np
import pytest
from numba.core import codegen, compiler, dispatcher

from irfsim.errors import MachineFault
from irfsim.kernels import cache, jit, preparing
from irfsim.kernels.lanes import load, sqrt, store

INNER = """
from irfsim.kernels.jit import compiled
STEP = {}
@compiled
def inner(x):
    if x < 0:
        raise ValueError("negative")
    return {}
"""
OUTER = """
from irfsim.kernels.jit import compiled
from toy_inner import inner
@compiled
def outer(x, factor=2):
    return factor * inner(x)
"""


@pytest.fixture
def call(tmp_path, monkeypatch):
    """Calls a kernel as a new process would. Gives its result, and whether it had to compile."""
    monkeypatch.setenv("IRFSIM_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(preparing, "_reason_shown", False)
    monkeypatch.setattr(jit, "_internals_moved", False)
    (tmp_path / "toy_outer.py").write_text(OUTER)

    def afresh(step=1, formula="x + STEP", x=3):
        jit._internals_moved = False
        (tmp_path / "toy_inner.py").write_text(INNER.format(step, formula))
        importlib.invalidate_caches()
        announced = []
        try:
            with preparing.announcing(lambda: announced.append(True)):
                return importlib.import_module("toy_outer").outer(x), bool(announced)
        finally:
            del sys.modules["toy_outer"], sys.modules["toy_inner"]

    return afresh


def test_a_change_to_a_kernel_or_constant_in_another_file_is_seen(call):
    assert call() == (8, True)
    assert call() == (8, False)
    assert call(step=2) == (10, True)
    assert call(formula="x - STEP") == (4, True)
    assert call() == (8, False)


def test_a_truncated_file_is_rebuilt(call, tmp_path):
    call()
    for file in (tmp_path / "cache").iterdir():
        os.truncate(file, 100)
    assert [call(), call()] == [(8, True), (8, False)]


def test_an_unwritable_folder_falls_back_and_then_does_without(call, tmp_path, monkeypatch, capsys):
    blocked = tmp_path / "toy_outer.py" / "cache"
    monkeypatch.setattr(cache, "folders", lambda: [blocked, tmp_path / "second"])
    assert [call(), call()] == [(8, True), (8, False)]
    monkeypatch.setattr(cache, "folders", lambda: [blocked])
    assert not capsys.readouterr().err
    assert call() == (8, True)
    assert capsys.readouterr().err.count(f"cannot be saved in {blocked}") == 1


def test_another_processor_has_files_of_its_own(call, tmp_path, monkeypatch):
    call()
    before = {file: file.read_bytes() for file in (tmp_path / "cache").iterdir()}
    monkeypatch.setattr("numba.core.codegen.CPUCodegen.magic_tuple", lambda self: ("other",))
    assert call() == (8, True)
    after = {file: file.read_bytes() for file in (tmp_path / "cache").iterdir()}
    assert before.items() < after.items()


def test_a_kernel_that_does_not_compile_is_the_machines_fault(call, capsys):
    with pytest.raises(MachineFault, match="cannot compile the kernel 'outer'"):
        call(formula="x + 'text'")
    assert (jit._internals_moved, capsys.readouterr().err) == (False, "")


def test_a_kernels_own_error_is_no_reason_to_fall_back(call, capsys):
    with pytest.raises(ValueError, match="negative"):
        call(x=-1)
    assert (jit._internals_moved, capsys.readouterr().err) == (False, "")


def rewrite(monkeypatch, classes, old, new):
    """Change Numba's own methods, as a release would."""
    for owner in classes:
        for name, method in list(vars(owner).items()):
            if inspect.isfunction(method) and old in (source := inspect.getsource(method)):
                source = textwrap.dedent(source).replace(old, new)
                scope, found = vars(sys.modules[owner.__module__]), {}
                exec(source.replace("super()", f"super({owner.__name__}, self)"), scope, found)
                monkeypatch.delattr(owner, name)
                monkeypatch.setattr(owner, *found.popitem(), raising=False)


LIBRARIES = (codegen.CodeLibrary, codegen.CPUCodeLibrary, codegen.JITCodeLibrary)


def move(monkeypatch, what):
    if what == "import":
        monkeypatch.delitem(sys.modules, "irfsim.kernels.compiler", raising=False)
        monkeypatch.delattr(codegen, "JITCodeLibrary")
    elif what == "called":
        rewrite(monkeypatch, LIBRARIES, "_get_module_for_linking", "_module_for_linking")
    elif what == "overridden":
        rewrite(monkeypatch, LIBRARIES, "_finalize_final_module", "_finish")
    elif what == "set":
        rewrite(monkeypatch, [dispatcher.Dispatcher], "self._cache", "self._store")
    elif what == "signature":
        monkeypatch.setattr(compiler.CompileResult, "_reduce", lambda self, protocol: None)


@pytest.mark.parametrize("what", ["import", "called", "overridden", "set", "signature"])
def test_a_numba_whose_internals_moved_gives_the_same_with_one_notice(
    call, monkeypatch, capsys, what
):
    move(monkeypatch, what)
    assert [call()[0], call(step=2)[0]] == [8, 10]
    assert capsys.readouterr().err.count("only its public interface") == 1


def test_the_public_interface_hides_no_error(call, monkeypatch):
    move(monkeypatch, "import")
    with pytest.raises(ValueError, match="negative"):
        call(x=-1)
    with pytest.raises(MachineFault, match=r"(?s)cannot compile the kernel 'outer'.*text"):
        call(formula="x + 'text'")


def test_the_public_interface_gives_the_same_bits_in_lanes(monkeypatch):
    def combine(a, row):
        store(a, 0, sqrt(load(a, row)) * load(a, 0) / 3 + 0.1)

    tuned, public = (np.linspace(1, 2, 16).reshape(2, 8) for _ in range(2))
    jit.compiled(combine)(tuned, 1)
    monkeypatch.setattr(jit, "_internals_moved", True)
    jit.compiled(combine)(public, row=1)
    assert tuned.tobytes() == public.tobytes()
    assert tuned[0, 0] == pytest.approx(tuned[1, 0] ** 0.5 / 3 + 0.1)


def test_ctrl_c_while_llvm_emits_code_is_an_interruption(call, monkeypatch, capsys):
    def emitted(library, name, value):  # Numba sets it in a call from LLVM
        if name == "_compiled_object" and value and library.name == "outer":
            signal.raise_signal(signal.SIGINT)
        object.__setattr__(library, name, value)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(codegen.JITCodeLibrary, "__setattr__", emitted)
            call(step=2)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert not capsys.readouterr().err


def test_only_kernels_that_are_long_unused_are_pruned(tmp_path, monkeypatch):
    monkeypatch.setenv("IRFSIM_CACHE_DIR", str(tmp_path))
    used, unused, recent, foreign, new = (cache.file_name("k", str(key)) for key in range(5))
    for name in (used, unused, recent):
        cache.save(name, b"code")
    others = {foreign, "notes.kernel", "a.tmp", "jit.cpython-311.pyc", f"{unused}.bak"}
    for name in (*others, f"{unused}.0123456789ab.tmp"):
        (tmp_path / name).write_text("the user's")
    for file in tmp_path.iterdir():
        os.utime(file, (time.time() - (80 if file.name == recent else 100) * 86_400,) * 2)
    assert cache.load(used) == b"code"
    os.utime(tmp_path / used, (0, (tmp_path / used).stat().st_mtime))  # as under `noatime`
    cache._prune.cache_clear()
    cache.save(new, b"code")
    assert {file.name for file in tmp_path.iterdir()} == {used, recent, new} | others


def test_an_installed_package_keeps_its_kernels_out_of_its_folder(tmp_path, monkeypatch):
    for name in ("IRFSIM_CACHE_DIR", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path / "site-packages" / "irfsim")
    assert cache.writable_folder() == tmp_path / "irfsim"
    assert [path.name for path in tmp_path.rglob("*")] == ["irfsim"]


def test_a_read_only_folder_is_tried_once(tmp_path, monkeypatch):
    """On Windows `tempfile` takes each refusal for a name that is in use."""
    tried = []

    def refuse(path, *arguments, **keywords):
        tried.append(path)
        assert len(tried) == 1
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setenv("IRFSIM_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("pathlib.Path.write_bytes", refuse)
    assert cache.writable_folder() is None
