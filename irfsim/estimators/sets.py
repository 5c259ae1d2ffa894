"""Sign restrictions on a fitted VAR: the identified set, and uniform draws from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pydantic import Field

from irfsim.core.cautions import Caution, caution_if
from irfsim.core.estimates import Estimates, Status
from irfsim.core.fit import (
    Fit,
    HasForm,
    HasFormDraws,
    HasFormErrors,
    HasPosterior,
    HasSet,
    Work,
    able,
)
from irfsim.core.options import Options
from irfsim.core.problem import Problem
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.identification.set_errors import NoisyRows
from irfsim.identification.signs import Signs, response_rows
from irfsim.kernels.sets.cones import Cones, Extremes
from irfsim.quantities.of_var import quantity_of_var

_WANTED, _ROUND, _MOST_ROUNDS = 4000, 8192, 32
"""The rotations behind an estimate: how many should pass, and the tries that are made for that."""
_ENOUGH = 10
"""Accepted rotations for the average posterior draw, beyond which more tries add little."""
_FEW = 100
_PATHS_AT_ONCE = 2048


class Rotations(Options):
    """The options of an estimator with a posterior under `identification: signs`."""

    rotations: int = Field(200, ge=1, le=20_000)
    """Under sign restrictions, the rotations that a `credible` interval tries for each posterior
    draw. Fewer are used if they already give ten accepted ones for the average draw."""

    def check_rotations(self, problem: Problem) -> None:
        given = self.rotations != Rotations.model_fields["rotations"].default
        if given and not problem.scheme.gives_set:
            raise OptionError("rotations", "this key needs `identification: signs`. Delete it.")


def check_dates(problem: Problem, lags: int, pulses: Sequence[int] = ()) -> None:
    """Refuse a narrative restriction in a period without a residual, for a VAR with at most so many
    lags, and with dummy variables in the rows `pulses`."""
    for path, date in problem.scheme.dates().items() if problem.scheme.gives_set else ():
        rows = problem.calendar.rows(date)
        if len(rows) > 1:
            reason = f"covers {len(rows)} periods. Give each its own restriction"
        elif rows.start < lags:
            reason = f"is among the first {lags} periods, which only serve as lags. Drop it"
        elif rows.start in pulses:
            reason = "has a dummy variable, which absorbs its shock. Drop one of the two"
        else:
            continue
        raise OptionError(("target", *path), f"'{date}' {reason}.")


@dataclass
class SetFit(Fit, HasSet, HasPosterior):
    """The estimate is the median over uniform rotations of the fitted VAR."""

    var: Fit
    """It inherits `HasForm`."""
    rotations: int
    streams: Streams

    def __post_init__(self) -> None:
        self.problem = self.var.problem
        assert isinstance(self.problem.scheme, Signs)
        self.scheme = self.problem.scheme

    @property
    def form(self) -> ReducedForm:
        return able(self.var, HasForm).form

    @cached_property
    def extremes(self) -> Extremes:
        return self._extremes(self.form)

    @cached_property
    def point(self) -> Estimates:  # type: ignore[override]
        status, diagnostics = able(self.var, HasForm).form_outcome()
        status[(status == Status.OK) & self.extremes.empty] = Status.EMPTY
        status[(status == Status.OK) & self.extremes.too_large] = Status.NOT_CONVERGED
        estimate = np.full((len(status), *self.problem.shape), np.nan)
        passed = np.where(status == Status.EMPTY, 0.0, np.nan)
        for item in np.flatnonzero(status == Status.OK).tolist():
            form = self.form.item(item)
            vectors, passed[item] = self._members(self.scheme.cones(form, self.problem), item)
            values = self._values(form, np.zeros(len(vectors), int), vectors)
            estimate[item] = np.median(np.ascontiguousarray(np.moveaxis(values, 0, 2)), axis=2)
        diagnostics["share_accepted"] = passed
        return Estimates(estimate, status=status, diagnostics=diagnostics)

    def _members(self, cone: Cones, item: int) -> tuple[np.ndarray, float]:
        """Uniform draws from one set, or one member if it is too thin, and the share accepted."""
        generator = self.streams.child("rotations")[item]
        found: list[np.ndarray] = []
        while len(found) < _MOST_ROUNDS and sum(len(each) for each in found) < _WANTED:
            vectors, accepted = cone.rotations(generator, _ROUND)
            found.append(vectors[accepted])
        members = np.concatenate(found)
        share = len(members) / (len(found) * _ROUND)
        return members[:_WANTED] if len(members) else cone.member(), share

    def _values(self, form: ReducedForm, owners: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """The (n, rows, horizon + 1) quantity for n unit vectors, each in the VAR of its owner."""
        problem, parts = self.problem, [np.empty((0, *self.problem.shape))]
        for start in range(0, len(owners), _PATHS_AT_ONCE):
            own = slice(start, start + _PATHS_AT_ONCE)
            roots = form.covariance_root[owners[own]]
            impacts = (roots @ vectors[own, :, None])[..., 0]
            parts.append(quantity_of_var(form.slopes[owners[own]], impacts, roots, problem))
        values = np.concatenate(parts) * self._units(form)
        values[:, self.scheme.restricted_to_zero(problem)] = 0.0
        return values

    def _units(self, form: ReducedForm) -> np.ndarray | float:
        return 1.0 if form.scale is None else self.problem.quantity.units(form.scale, self.problem)

    def _extremes(self, form: ReducedForm) -> Extremes:
        """With the bounds as (batch, 2, rows, kept horizons), in the units of the data."""
        found = self.scheme.cones(form, self.problem).extremes(response_rows(form, self.problem))
        bounds = found.bounds.reshape(len(form), 2, -1, len(self.problem.horizons))
        return found._replace(bounds=(bounds.swapaxes(0, 1) * self._units(form)).swapaxes(0, 1))

    def set_bounds(self) -> np.ndarray:
        return self.extremes.bounds

    def set_errors(self, item: int, form: str, largest: bool) -> np.ndarray:
        own, errors = self.form.item(item), able(self.var, HasFormErrors).form_errors(item, form)
        rows = NoisyRows.of(self.scheme, own, self.problem, errors)
        found = np.tile(rows.largest(), (2, 1)) if largest else rows.active()
        return found.reshape(self.extremes.bounds.shape[1:]) * self._units(own)

    def posterior_sets(self, draws: int, streams: Streams) -> Iterator[np.ndarray]:
        for item, generator in enumerate(streams):
            forms = able(self.var, HasFormDraws).form_draws(item, draws, generator)
            found = [self._extremes(form) for form in forms]
            usable = not any(each.too_large.any() for each in found)
            yield np.concatenate([each.bounds for each in found])[: draws * usable]

    def posterior(self, draws: int, streams: Streams) -> Iterator[np.ndarray]:
        """Every draw of the VAR has the same number of tries, and keeps all that pass (Uhlig)."""
        for item, generator in enumerate(streams):
            parts, tries, left = [], 0, draws
            for form in able(self.var, HasFormDraws).form_draws(item, draws, generator):
                cones = self.scheme.cones(form, self.problem)
                vectors, accepted = cones.rotations(generator, tries or self.rotations)
                accepted[left:], left = False, left - len(form)
                if not tries:
                    running = np.cumsum(accepted.sum(axis=0)) / min(len(form), draws)
                    tries = min(int(np.searchsorted(running, _ENOUGH)) + 1, self.rotations)
                chosen = np.nonzero(accepted[:, :tries])
                parts.append(self._values(form, chosen[0], vectors[chosen]))
            yield np.concatenate(parts)[:, :, list(self.problem.horizons)]

    def gather(self, work: Work, streams: Streams) -> list[Estimates]:
        return [each.within(self.problem.quantity.limits()) for each in work(self, streams)]

    def description(self) -> dict[str, str]:
        return self.var.description()

    def cautions(self) -> list[Caution]:
        if self.extremes.empty[0]:
            text = (
                "No shock meets all the restrictions in the fitted VAR: the identified set is "
                "empty, so there is no estimate. A credible interval, if shown, comes from the "
                "posterior draws that do have a set. Drop a restriction, or some of its horizons."
            )
            return [Caution("empty_set", text)]
        tries = _ROUND * _MOST_ROUNDS
        count = self.point.diagnostics["share_accepted"][0] * tries
        return caution_if(
            count < _FEW,
            "thin_set",
            f"Only {count:.0f} of {tries:,} rotations meet the restrictions, so the estimate is a "
            "rough median, or merely some member of the set. Report the exact bounds of "
            "`identified_set`, or impose fewer restrictions.",
        )
