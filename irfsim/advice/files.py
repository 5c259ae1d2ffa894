"""The files that advice writes: configs that a user may edit, and the answer in the run.

A config starts with a checksum and the name of its run, so that advice replaces only what it wrote
itself for the same run. Every file is written beside its place and then renamed.
"""

import hashlib
import itertools
import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from irfsim.config.study import load_study
from irfsim.config.writing import to_yaml
from irfsim.core import shell
from irfsim.core.options import digest
from irfsim.errors import IrfsimError, StoreError
from irfsim.runner.plan import Plan
from irfsim.store.changes import require_continuation
from irfsim.store.files import rename
from irfsim.store.manifest import Manifest
from irfsim.store.reader import StoredRun
from irfsim.store.writer import previous_manifest

Answer = dict[str, Any]
"""What `--format json` prints."""

ANSWER = "advice.json"
_STAMP, _OWNER = "# Written by `irfsim advise` (", "Its run is in "


@dataclass
class Workspace:
    """Where one piece of advice is written."""

    study: Path
    is_named: bool
    """Whether the user chose `study`. If not, a number is added while the name is taken."""
    run: Path
    overwrite: bool

    def save_study(self, study: dict[str, Any]) -> bool:
        """Write the config, unless its run must be refused. Return whether to start that afresh."""
        comment = "Edit this study and give it to `irfsim run`."
        with staged(self._stamped(study, comment), self.study) as scratch:
            path = self._study_file()
            afresh = self.overwrite or self._is_outdated(study["name"], scratch)
            rename(scratch, path)
        self.study, self.is_named, self.overwrite = path, True, False
        with suppress(OSError):
            (self.run / ANSWER).unlink()
        return afresh

    def save_spec(self, spec: dict[str, Any], wanted: Path, source: Path | None) -> Path:
        """Under the first name that is free, or that an unedited spec of this run has. `source` is
        the spec on which advice was asked."""
        comment = "The estimator to report, with its interval. Give this to `irfsim estimate`."
        with staged(self._stamped(spec, comment), wanted) as scratch:
            kept = [file.resolve() for file in (self.study, source) if file]
            free = (path for path in self._own_names(wanted) if not _is_edited(path))
            path = next(path for path in free if path.resolve() not in kept)
            rename(scratch, path)
        return path

    def _study_file(self) -> Path:
        path = self.study if self.is_named else next(self._own_names(self.study))
        if path.exists() and not _text(path).startswith(_STAMP):
            raise IrfsimError(
                f"{path} exists, and `advise` did not write it. Choose another file with --config."
            )
        if _is_edited(path) and not self.overwrite:
            raise IrfsimError(
                f"{path} has been edited. Run it with `irfsim run {shell.quote(str(path))}`, or "
                "replace it with --overwrite, or choose another file with --config."
            )
        return path

    def _is_outdated(self, name: str, study: Path) -> bool:
        """Whether the run holds earlier advice that `study` cannot continue."""
        if (previous := previous_manifest(self.run)) is None:
            return False
        remedy = "Choose another directory with --out, or add --overwrite to delete those results."
        if previous.name != name:
            raise IrfsimError(f"{self.run} holds the study '{previous.name}'. {remedy}")
        plan = Plan(load_study(study))
        try:
            require_continuation(self.run, plan.manifest, previous, plan.cell_design)
        except StoreError:
            if _stored(self.run).get("design") in (None, _design(previous)):
                return True
            raise IrfsimError(
                f"{self.run} holds advice for other data or flags, to which `irfsim run` has added "
                f"since. {remedy}"
            ) from None
        return False

    def _owner(self) -> str:
        return _OWNER + json.dumps(relative_path(self.run.resolve(), self.study.parent.resolve()))

    def _own_names(self, path: Path) -> Iterator[Path]:
        """`path` and its numbered forms, without the user's files and those of other runs."""
        for number in itertools.count(1):
            each = path.with_stem(f"{path.stem}_{number}") if number > 1 else path
            text = _text(each)
            # The first releases did not name the run.
            ours = f"# {self._owner()}\n" in text or f"# {_OWNER}" not in text
            if not each.exists() or (text.startswith(_STAMP) and ours):
                yield each

    def _stamped(self, document: dict[str, Any], comment: str) -> str:
        body = to_yaml(document, f"{self._owner()}\n{comment}")
        return f"{_stamp(body)}\n{body}"


def relative_path(path: Path, start: Path) -> str:
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _stamp(body: str) -> str:
    return f"{_STAMP}{hashlib.sha256(body.encode()).hexdigest()[:12]})."


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _is_edited(path: Path) -> bool:
    first, _, rest = _text(path).partition("\n")
    return path.exists() and first != _stamp(rest)


@contextmanager
def staged(text: str, path: Path) -> Iterator[Path]:
    """A complete scratch file beside `path`, which is deleted unless it has been renamed."""
    scratch = path.parent / f".advice-{uuid.uuid4().hex[:8]}.yaml"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_text(text, encoding="utf-8")
        yield scratch
    except OSError as error:
        raise IrfsimError(
            f"cannot write {path}: {error.strerror}. Any earlier version of it is intact. Check "
            "the folder's space and permissions, then repeat the command."
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def _design(manifest: Manifest) -> str:
    designs = [[each.design for each in part] for part in (manifest.cells, manifest.estimators)]
    code = [each.code for each in manifest.estimators if each.options["kind"] == "plugin"]
    return digest([manifest.seed, manifest.replications, designs, *code])


def store_answer(run: StoredRun, answer: Answer) -> None:
    text = json.dumps({"design": _design(run.manifest), "answer": answer})
    with staged(text, run.path / ANSWER) as scratch:
        rename(scratch, run.path / ANSWER)


def _stored(run: Path) -> dict[str, Any]:
    with suppress(ValueError, TypeError):
        return dict(json.loads(_text(run / ANSWER)))
    return {}


def stored_answer(run: StoredRun) -> Answer | None:
    """Unless the study has changed since. An answer from before 0.3.0 has no `report`."""
    stored = _stored(run.path)
    return stored.get("answer") if stored.get("design") == _design(run.manifest) else None
