"""Fits that are made of other fits: pieces of a batch, shocks, or regimes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from irfsim.core.cautions import Caution
from irfsim.core.estimates import Estimates
from irfsim.core.fit import Fit, Work
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams


@dataclass
class PiecewiseFit(Fit):
    """A batch that is fitted in pieces, for the sake of memory or because lag orders differ.

    A piece is fitted again whenever it is needed, unless it is the whole batch.
    """

    problem: Problem
    groups: Sequence[np.ndarray]
    """The items that can be fitted together, each in increasing order."""
    build: Callable[[np.ndarray], Fit]
    most: int
    """The items in a piece."""
    most_with_interval: int
    _whole: Fit | None = field(default=None, init=False)

    @cached_property
    def point(self) -> Estimates:  # type: ignore[override]
        return rejoin([(places, fit.point) for places, fit in self._pieces(self.most)])

    def gather(self, work: Work, streams: Streams) -> list[Estimates]:
        return gather_pieces(self._pieces(self.most_with_interval), work, streams)

    def description(self) -> dict[str, str]:
        return self.first().description()

    def cautions(self) -> list[Caution]:
        return self.first().cautions()

    def first(self) -> Fit:
        """The fit of a piece that begins with the first data set."""
        return self._whole or self.build(np.zeros(1, int))

    def _pieces(self, most: int) -> Iterator[tuple[np.ndarray, Fit]]:
        if len(self.groups) == 1 and len(self.groups[0]) <= most:
            self._whole = self._whole or self.build(self.groups[0])
            yield self.groups[0], self._whole
        else:
            for group in self.groups:
                yield from ((piece, self.build(piece)) for piece in split(group, most))


@dataclass
class DerivedFit(Fit):
    """Its estimates and bounds are those of other fits to the same batch, rearranged."""

    problem: Problem
    fits: Sequence[Fit]
    combine: Callable[[Sequence[Estimates]], Estimates]

    @cached_property
    def point(self) -> Estimates:  # type: ignore[override]
        return self.combine([fit.point for fit in self.fits])

    def gather(self, work: Work, streams: Streams) -> list[Estimates]:
        found = [fit.gather(work, streams) for fit in self.fits]
        return [self.combine(each) for each in zip(*found, strict=True)]

    def description(self) -> dict[str, str]:
        """What differs between shocks is given for each."""
        texts: dict[str, dict[str, list[str]]] = {}
        for fit in self.fits:
            for head, text in fit.description().items():
                texts.setdefault(head, {}).setdefault(text, []).append(
                    f"{fit.problem.target.impulse}"
                )
        return {
            head: " / ".join(
                f"for the shock to {' or '.join(shocks)}, " * (len(each) > 1) + text
                for text, shocks in each.items()
            )
            for head, each in texts.items()
        }

    def cautions(self) -> list[Caution]:
        return list(dict.fromkeys(each for fit in self.fits for each in fit.cautions()))


class ResponseFits(DerivedFit):
    """One fit for each response."""

    def description(self) -> dict[str, str]:
        rows: dict[str, list[str]] = {}
        for fit in self.fits:
            name = fit.problem.names[fit.problem.responses[0]]
            rows.setdefault(fit.description().get("Rows", "too few"), []).append(name)
        each = " / ".join(f"for {' and '.join(names)}, {text}" for text, names in rows.items())
        return self.fits[0].description() | {"Rows": each}


def fit_by_response(problem: Problem, fit: Callable[[Problem], Fit]) -> Fit:
    """For responses whose regressions have different observations. Diagnostics are the first's."""

    def stack(parts: Sequence[Estimates]) -> Estimates:
        return replace(_end_to_end(parts), diagnostics=parts[0].diagnostics)

    pairs = zip(problem.responses, problem.cumulate, strict=True)
    fits = [fit(replace(problem, responses=(one,), cumulate=(summed,))) for one, summed in pairs]
    return ResponseFits(problem, fits, stack)


def split(items: np.ndarray, most: int) -> list[np.ndarray]:
    return [items[start : start + most] for start in range(0, len(items), most)]


def take(estimates: Estimates, items: np.ndarray) -> Estimates:
    """Part of a batch's estimates."""
    values = {each.name: getattr(estimates, each.name) for each in fields(estimates)}
    arrays: dict = {name: a[items] for name, a in values.items() if isinstance(a, np.ndarray)}
    diagnostics = {name: a[items] for name, a in estimates.diagnostics.items()}
    return replace(estimates, diagnostics=diagnostics, **arrays)


def rejoin(parts: Sequence[tuple[np.ndarray, Estimates]]) -> Estimates:
    """The estimates of parts of a batch, given with their places, back in the batch's order."""
    if len(parts) == 1:
        return parts[0][1]
    places, estimates = zip(*parts, strict=True)
    return take(Estimates.concatenate(estimates), np.argsort(np.concatenate(places)))


def gather_pieces(
    pieces: Iterable[tuple[np.ndarray, Fit]], work: Work, streams: Streams
) -> list[Estimates]:
    done = [
        (places, fit.gather(work, streams if len(places) == len(streams) else streams.take(places)))
        for places, fit in pieces
    ]
    return [rejoin([(places, each[i]) for places, each in done]) for i in range(len(done[0][1]))]


def stack_shocks(problem: Problem, parts: Sequence[Estimates]) -> Estimates:
    """The results of `Problem.each_shock`, end to end."""
    diagnostics = dict(parts[0].diagnostics)
    for column, part in zip(problem.impulses[1:], parts[1:], strict=True):
        diagnostics |= {f"{k} <- {problem.names[column]}": v for k, v in part.diagnostics.items()}
    return replace(_end_to_end(parts), diagnostics=diagnostics)


def _end_to_end(parts: Sequence[Estimates]) -> Estimates:
    """The rows of several results for one batch, without their diagnostics."""
    whole = [replace(with_full_status(part), diagnostics={}) for part in parts]
    turned = Estimates.concatenate([part.map(lambda a: a.swapaxes(0, 1)) for part in whole])
    return turned.map(lambda a: a.swapaxes(0, 1))


def spread_over_regimes(problem: Problem, parts: Sequence[Estimates]) -> Estimates:
    """A linear estimator's result, which is the same in each regime."""
    assert problem.state is not None
    linear = with_full_status(parts[0])
    spread = linear.map(problem.state.spread)
    assert spread.status is not None
    # The difference is zero, but only where there is an estimate.
    spread.status[:, 2::3] = linear.status
    return spread


def with_full_status(result: Estimates) -> Estimates:
    """With a status for every entry."""
    status = np.zeros(result.estimate.shape, np.int8)
    if result.status is not None:
        status[...] = result.status[:, None, None] if result.status.ndim == 1 else result.status
    return replace(result, status=status)
