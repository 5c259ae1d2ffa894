"""Lines on standard error that say how far a long estimate has come."""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from irfsim.config.entries import EstimatorEntry
from irfsim.core.notices import notify
from irfsim.core.steps import Watcher, watcher
from irfsim.kernels.preparing import announcing, preparation
from irfsim.runner.progress import duration

_LONG = 5.0
"""Seconds. Shorter work shows no progress, and lines come at least this far apart."""
_WARM_UP = 1.0
"""The seconds after which a loop's pace can be judged."""
_BEAT = 1.0
"""The seconds between looks at work that counts no steps, such as one call of a plug-in."""


class Progress:
    """That of one call of `fit` or `interval`. Time spent on compiling kernels does not count."""

    def __init__(self, quiet: bool) -> None:
        self._quiet, self._label = quiet, ""
        self._preparation = vars(preparation)  # this thread's, for the reporting one to read
        self._watcher = Watcher(self._clock, self._report)
        self._started = self._due = self._clock()

    @contextmanager
    def estimating(self, entry: EstimatorEntry) -> Iterator[None]:
        if self._quiet:
            yield
            return
        self._label, announce = entry.label, preparation.announce

        def announce_alone() -> None:
            """The helpers that compile kernels cannot be forked beside another thread."""
            if announce is not None:
                thread.close()
                announce()
                thread.enter_context(self._reporting_in_a_thread())

        with ExitStack() as watching, ExitStack() as thread, announcing(announce_alone):
            watching.callback(watcher.reset, watcher.set(self._watcher))
            self._report()
            thread.enter_context(self._reporting_in_a_thread())
            yield

    def _clock(self) -> float:
        return time.monotonic() - self._preparation.get("seconds", 0.0)

    def _report(self) -> None:
        now, loops = self._clock(), list(self._watcher.loops)
        if now < self._due:
            return
        share, left, text = 0.0, 0.0, f"{duration(now - self._started)} so far"
        for loop in reversed(loops):
            share = (loop.done + share) / max(loop.steps, 1)
        if share and (spent := now - loops[0].started) >= _WARM_UP:
            left = spent * (1 - share) / share
            text = f"{share:.0%} of the {loops[0].noun} done, {duration(left)} remaining"
        if now - self._started + left >= _LONG:
            self._due = now + max(_LONG, (now - self._started) / 20)
            notify([f"Estimating '{self._label}': {text}"])

    @contextmanager
    def _reporting_in_a_thread(self) -> Iterator[None]:
        ended = threading.Event()

        def report() -> None:
            while not ended.wait(_BEAT):
                if not self._preparation.get("kernel"):
                    self._report()

        (thread := threading.Thread(target=report, daemon=True)).start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
