"""A user's Python function, named in a config."""

import ast
import hashlib
import inspect
import linecache
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import entry_points
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from pydantic_core import core_schema

from irfsim.errors import OptionError, suggest

ENTRY_POINTS = "irfsim.plugins"


@dataclass(frozen=True)
class UserFunction:
    """A field written as `file.py:function`, or as the name of an installed entry point.

    A file's source travels with it, so workers need no shared file system, and an edit made
    during a run does not reach them.
    """

    reference: str
    code_digest: str
    source: str | None = field(default=None, repr=False)
    path: str = field(default="", repr=False)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        try:
            return self.resolve()(*arguments, **keywords)
        except SystemExit as error:
            raise RuntimeError(f"{self.reference} called exit({error.code!r})") from error

    def wanted(self, offered: Mapping[str, Any]) -> dict[str, Any]:
        """Those of the `offered` arguments that the function names."""
        names = inspect.signature(self.resolve()).parameters
        return {name: value for name, value in offered.items() if name in names}

    def require_signature(
        self, key: str, leading: str, offered: Iterable[str], options: Mapping[str, Any]
    ) -> None:
        """Raise `OptionError` unless one positional argument, `offered` and `options` suit it."""
        given = {**self.wanted(dict.fromkeys(offered)), **options}
        try:
            inspect.signature(self.resolve()).bind(None, **given)
        except TypeError as error:
            raise OptionError(
                key,
                f"cannot call {self.reference}: {error}. It gets `{leading}` first, then the "
                f"entries of `options` and any that it names of: {', '.join(offered)}.",
            ) from None

    def resolve(self) -> Callable[..., Any]:
        if self.source is None:
            return _entry_point(self.reference)
        return getattr(_module(self.source, self.path), self.reference.rpartition(":")[2])

    @classmethod
    def find(cls, reference: str, directory: Path) -> "UserFunction":
        """Load the function, which runs its file. Raises `ValueError` with the remedy."""
        file, _, name = reference.rpartition(":")
        if not file.endswith(".py"):
            return cls._installed(reference)
        path = directory / file
        try:
            source = decode_source(path.read_bytes())
        except OSError as error:
            raise ValueError(f"cannot read {path}: {error.strerror}. Check the path.") from None
        except (SyntaxError, UnicodeDecodeError):
            raise ValueError(f"cannot decode {path}. Save it as UTF-8.") from None
        try:
            module = _module(source, str(path))
        except (Exception, SystemExit) as error:
            raise ValueError(f"{describe_failure(error, str(path))}. Mend that file.") from None
        if not callable(getattr(module, name, None)):
            defined = [key for key, value in vars(module).items() if callable(value)]
            raise ValueError(f"{path} has no function '{name}'. {suggest(name, defined)}")
        return cls(reference, _hash(_code_behind(name, source)), source, str(path))

    @classmethod
    def _installed(cls, name: str) -> "UserFunction":
        points = entry_points(group=ENTRY_POINTS)
        if name not in points.names:
            hint = suggest(name, points.names) if points else "No package provides any."
            raise ValueError(f"expected `file.py:function`, or an installed plug-in's name. {hint}")
        try:
            _entry_point(name)
        except Exception as error:
            raise ValueError(f"cannot load '{name}': {error!r}. Reinstall its package.") from None
        point = points[name]
        file = Path(sys.modules[point.module].__file__ or "")
        text = file.read_bytes().hex() if file.is_file() else ""
        return cls(name, _hash(f"{point.dist.version if point.dist else ''}{text}"))

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_after_validator_function(
            lambda text, info: cls.find(text, (info.context or {}).get("directory", Path())),
            core_schema.str_schema(),
            serialization=core_schema.plain_serializer_function_ser_schema(lambda f: f.reference),
        )


def describe_failure(error: BaseException, path: str = "") -> str:
    """An exception in one line, placed at the last line of `path` that it passed through."""
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
    if isinstance(error, SyntaxError):
        return f"{path}, line {error.lineno}: SyntaxError: {error.msg}"
    place = f"{path}, line {lines[-1]}: " if lines else ""
    return f"{place}{type(error).__name__}: {error}"


def _code_behind(name: str, source: str) -> str:
    """The file without its comments and without the functions that `name` cannot reach."""
    body = ast.parse(source).body
    spare = [s for s in body if isinstance(s, ast.FunctionDef) and not s.decorator_list]
    while True:
        nodes = (
            node for statement in body if statement not in spare for node in ast.walk(statement)
        )
        used = {name} | {node.id for node in nodes if isinstance(node, ast.Name)}
        if not any(function.name in used for function in spare):
            return "\n".join(ast.unparse(s) for s in body if s not in spare)
        spare = [function for function in spare if function.name not in used]


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


@cache
def _entry_point(name: str) -> Callable[..., Any]:
    return entry_points(group=ENTRY_POINTS)[name].load()


@cache
def _module(source: str, path: str) -> ModuleType:
    module = ModuleType(f"irfsim_plugin_{_hash(source)}")
    module.__file__ = path
    sys.modules[module.__name__] = module
    # Tracebacks then show the source on workers that lack the file.
    linecache.cache[path] = (len(source), None, source.splitlines(keepends=True), path)
    exec(compile(source, path, "exec"), vars(module))
    return module
