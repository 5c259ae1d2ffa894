"""A user's Python function: in a file, in an installed package, or given as an object."""

import ast
import hashlib
import inspect
import linecache
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from importlib.metadata import entry_points
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar

from irfsim.core.steps import counted
from irfsim.errors import suggest
from irfsim.plugins.bundle import Bundle, located
from irfsim.plugins.containment import contained
from irfsim.plugins.fingerprint import fingerprint
from irfsim.plugins.function import Arguments, Call, UserFunction
from irfsim.plugins.imports import surroundings
from irfsim.plugins.source_text import code_behind
from irfsim.plugins.values import describe_failure

ENTRY_POINTS = "irfsim.plugins"
_WITH_SE = {"estimate", "se"}


class GivenFunction(str):
    """A function object in a config, which is stored and shown as this name."""

    function: Callable[..., Any]

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "GivenFunction":
        named = getattr(function, "func", function)  # of a `partial`
        given = cls(f"<python>:{getattr(named, '__name__', type(named).__name__)}")
        given.function = function
        return given


@dataclass(frozen=True)
class PythonFunction(UserFunction):
    first_column: ClassVar[int] = 0

    bundle: Bundle = field(repr=False, compare=False)
    in_folder: bool
    """Whether it runs in the config's folder, and not in the command's working directory."""
    source: str | None = field(default=None, repr=False)
    file: str = field(default="", repr=False, compare=False)
    """The absolute path of `source`."""
    given: Callable[..., Any] | None = field(default=None, repr=False, compare=False)

    def results(self, calls: Iterable[Call], shared: Arguments) -> list[Any]:
        found = []
        with self.ready() as function:
            for first, arguments, rng in counted(list(calls), "data sets"):
                keywords = ({"rng": rng} if self.takes("rng") else {}) | deepcopy(
                    {**arguments, **shared}
                )
                # A function may return the same array each time, with new values.
                found.append(_copy(function(deepcopy(first), **keywords)))
        return found

    def mismatch(self, given: Collection[str], options: Collection[str]) -> str | None:
        with self.ready() as function:
            try:
                inspect.signature(function).bind(None, **dict.fromkeys([*given, *options]))
            except TypeError as error:
                return str(error)
        return None

    @contextmanager
    def ready(self) -> Iterator[Callable[..., Any]]:
        """The function itself, to be called within this context."""
        try:
            with self._surrounded() as root:
                yield self._resolve(root)
        except SystemExit as error:
            raise RuntimeError(f"{self.reference} called exit({error.code!r})") from error
        except FileNotFoundError as error:
            error.add_note(
                "If the function reads this file, list it under `files`. Its path is then relative "
                "to the config, and it is sent to every worker."
            )
            raise
        except (Exception, KeyboardInterrupt):
            raise
        except BaseException as error:
            raise RuntimeError(f"{self.reference} raised {type(error).__name__}") from error

    @contextmanager
    def _surrounded(self) -> Iterator[str]:
        root = self.bundle.root() if self.bundle.contents or self.in_folder else ""
        beside = self.file.rpartition("/")[0] or self.bundle.folder
        with contained, surroundings(self.bundle, root, beside).entered(self.in_folder):
            yield root

    def _resolve(self, root: str) -> Callable[..., Any]:
        if self.source is None:
            return self.given or _entry_point(self.reference)
        try:
            module = self._module(root)
        except Exception as error:  # it loaded when the config was read
            raise ImportError(f"{self.path} does not load in this process") from error
        return getattr(module, self.reference.rpartition(":")[2])

    def _module(self, root: str) -> ModuleType:
        return _module(self.source, self.path, located(root, self.file), self.bundle)

    def _inspected(self, function: Callable[..., Any]) -> "PythonFunction":
        named = list(inspect.signature(function).parameters.values())[1:]
        return replace(self, parameters={p.name: p.default is not p.empty for p in named})


def read_source(path: Path) -> str:
    try:
        return decode_source(path.read_bytes())
    except (SyntaxError, UnicodeDecodeError):
        raise ValueError(f"cannot decode {path}. Save it as UTF-8.") from None


def from_file(reference: str, path: Path, bundle: Bundle, in_folder: bool) -> PythonFunction:
    """Load the function, which runs its file. Raises `ValueError` with the remedy."""
    name, source, file = reference.rpartition(":")[2], read_source(path), path.resolve().as_posix()
    found = PythonFunction(
        reference, "", bundle.digest, str(path), {}, False, bundle, in_folder, source, file
    )
    try:
        with found._surrounded() as root:
            module = found._module(root)
    except (Exception, SystemExit) as error:
        raise ValueError(f"{describe_failure(error, str(path))}. Fix that file.") from None
    if not callable(function := getattr(module, name, None)):
        defined = [key for key, value in vars(module).items() if callable(value)]
        raise ValueError(f"{path} has no function '{name}'. {suggest(name, defined)}")
    code = code_behind(name, source)
    texts = [code.encode(), *(t for each, t in bundle.contents.items() if each.endswith(".py"))]
    returns_se = _WITH_SE.issubset(key for text in texts for key in _keys(text))
    return replace(found, own_digest=_hash(code), returns_se=returns_se)._inspected(function)


def from_package(name: str, bundle: Bundle) -> PythonFunction:
    points = entry_points(group=ENTRY_POINTS)
    if name not in points.names:
        hint = suggest(name, points.names) if points else "No package provides any."
        raise ValueError(
            "expected `file.py:function`, `file.R:function`, `file.m`, or an installed plug-in's "
            f"name. {hint}"
        )
    try:
        function = _entry_point(name)
    except (Exception, SystemExit) as error:
        raise ValueError(f"cannot load '{name}': {error!r}. Reinstall its package.") from None
    point = points[name]
    file = Path(sys.modules[point.module].__file__ or "")
    text = file.read_bytes() if file.is_file() else b""
    code = _hash(f"{point.dist.version if point.dist else ''}{text.hex()}")
    returns_se = fingerprint(getattr(function, "__code__", None))[1] >= _WITH_SE
    found = PythonFunction(
        name, code, bundle.digest, "", {}, returns_se, bundle, bool(bundle.contents)
    )
    return found._inspected(function)


def from_object(given: GivenFunction, bundle: Bundle) -> PythonFunction:
    function = given.function
    code, words = fingerprint(function)
    path = function.__code__.co_filename if inspect.isfunction(function) else ""
    found = PythonFunction(
        str(given), code, bundle.digest, path, {}, words >= _WITH_SE, bundle, bool(bundle.contents)
    )
    return replace(found, given=function)._inspected(function)


def _keys(source: bytes) -> Iterator[object]:
    """What may be the keys of a dict."""
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Constant | ast.keyword):
                yield node.value if isinstance(node, ast.Constant) else node.arg


def _copy(result: Any) -> Any:
    try:
        return deepcopy(result)
    except (TypeError, RuntimeError):  # some libraries' arrays cannot be copied
        return result


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


@cache
def _entry_point(name: str) -> Callable[..., Any]:
    points = entry_points(group=ENTRY_POINTS)
    if name not in points.names:
        raise ImportError(f"no package on this machine provides the plug-in '{name}'")
    with contained:
        return points[name].load()


@lru_cache(maxsize=64)
def _module(source: str, path: str, file: Path, bundle: Bundle) -> ModuleType:
    module = ModuleType(f"irfsim_plugin_{_hash(source)}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    # Tracebacks then show the source on workers that lack the file.
    linecache.cache[path] = (len(source), None, source.splitlines(keepends=True), path)
    exec(compile(source, path, "exec"), vars(module))
    return module
