"""Identification by short-run restrictions on A and B in A u = B e."""

from functools import cache
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from irfsim.core.cautions import Caution, caution_if
from irfsim.core.problem import ImpactRestrictions, Problem, Scheme
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.target import SCHEMES
from irfsim.errors import OptionError
from irfsim.kernels.var.ab_model import fit_ab, free_moves, impact_matrices, jacobian

Pattern = tuple[tuple[float | Literal["free"], ...], ...]

_STARTS = 16
_EXACT = 1e-8
"""The discrepancy up to which a solution is exact, or ties with another."""
_DISTINCT = 1e-4
"""The gap between two impact matrices, in residual standard deviations, that is no rounding."""
_MOST_VARIABLES = 20


class _Solution(NamedTuple):
    matrices: np.ndarray
    """(batch, 2, m, m): A and B, for residuals of unit variance."""
    impact: np.ndarray
    """(batch, m, m): inv(A) B in the form's units, and NaN where there is no solution."""
    discrepancy: np.ndarray
    tied: np.ndarray
    """Whether another impact matrix fits as well."""


@SCHEMES.register
class ShortRun(Scheme):
    """Short-run restrictions (the A/B model): A u = B e, estimated by maximum likelihood.

    u holds the VAR's residuals and e the shocks, of unit variance. Row i is the equation of the
    i-th variable, and `impulse` names the equation whose shock is traced. Of solutions that fit
    equally well, the one whose shocks move their own variables most is reported.
    """

    from_reduced_form: ClassVar[bool] = True
    several_shocks: ClassVar[bool] = True
    lists_variables: ClassVar[bool] = True

    kind: Literal["short_run"] = "short_run"
    a: Pattern | None = None
    """The rows of A, each entry a number or `free`. The default is the identity matrix."""
    b: Pattern | None = None
    """The rows of B. By default its diagonal is free, and the other entries are zero."""

    def pattern(self, m: int) -> np.ndarray:
        """(2, m, m): A and B, with NaN for each free entry."""
        defaults = np.eye(m), np.diag(np.full(m, np.nan))
        return np.array(
            [
                [[np.nan if x == "free" else x for x in row] for row in given] if given else default
                for given, default in zip((self.a, self.b), defaults, strict=True)
            ]
        )

    def surplus(self, m: int) -> int:
        """How many restrictions there are beyond those that identify the model."""
        return m * (m + 1) // 2 - int(np.isnan(self.pattern(m)).sum())

    def check(self, problem: Problem) -> None:
        names, m = problem.names, len(problem.names)
        where = ("target", "a" if self.a else "b")
        if not (self.a or self.b):
            raise OptionError(("target",), "`short_run` needs the matrix `a` or `b`. Add one.")
        if m > _MOST_VARIABLES:
            raise OptionError(where, f"the limit is {_MOST_VARIABLES} variables. Use fewer.")
        for key, given in (("a", self.a), ("b", self.b)):
            if given is not None and {len(given), *map(len, given)} != {m}:
                raise OptionError(
                    ("target", key),
                    f"expected {m} rows of {m} entries, for {', '.join(names)} in this order.",
                )
            for i in (i for i in range(m) if given and given[i][i] == 0):
                raise OptionError(
                    ("target", key, i),
                    f"row {i + 1} is the equation of '{names[i]}', so its entry on the diagonal "
                    "cannot be 0. Reorder the equations or the shocks.",
                )
        free = np.isnan(self.pattern(m))
        if not 0 < free.sum() <= m * (m + 1) // 2:
            raise OptionError(
                where,
                f"{free.sum()} entries of A and B are free, and {m} variables identify from 1 to "
                f"{m * (m + 1) // 2}. Change how many are fixed."
                + " Without `b`, the diagonal of B is free: write ones on that of A."
                * (not self.b),
            )
        slopes = jacobian(_generic(self, m), *free_moves(free))[0]
        if not np.isfinite(slopes).all():
            raise OptionError(where, "A or B is singular, whatever is estimated. Change a row.")
        if lacking := len(slopes) - int(np.linalg.matrix_rank(slopes, rtol=1e-9)):
            raise OptionError(
                where,
                f"the model is not identified: in {lacking} direction{'s' * (lacking > 1)}, its "
                f"{len(slopes)} free entries can change without changing the residual covariance "
                "(the rank condition fails). Fix other entries, or more of them.",
            )
        for one in problem.each_shock() if problem.scale == "unit" and not problem.lead else ():
            if one.impulse in self.fixed(one).unmoved:
                raise OptionError(
                    ("target", "scale"),
                    f"the shock does not move '{names[one.impulse]}' on impact. Use `scale: sd`.",
                )

    def fixed(self, problem: Problem) -> ImpactRestrictions:
        moves = _moves(self, len(problem.names))
        own = moves[:, problem.impulse]
        unmoved, alone = np.flatnonzero(~own), np.flatnonzero(own & (moves.sum(axis=1) == 1))
        return ImpactRestrictions(tuple(unmoved.tolist()), tuple(alone.tolist()))

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        return np.ascontiguousarray(self.solution(form).impact[:, :, problem.impulse])

    def forecast_root(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        return self.solution(form).impact

    def diagnostics(self, form: ReducedForm, problem: Problem, rows: int) -> dict[str, np.ndarray]:
        from scipy.special import chdtrc

        found, surplus = self.solution(form), self.surplus(len(problem.names))
        diagnostics = {"tied_solutions": np.where(np.isnan(found.discrepancy), np.nan, found.tied)}
        if surplus:
            statistic = rows * np.maximum(found.discrepancy, 0)
            diagnostics["overidentification_statistic"] = statistic
            diagnostics["overidentification_p"] = chdtrc(surplus, statistic)
        return diagnostics

    def doubts(self, form: ReducedForm, problem: Problem, rows: int) -> list[Caution]:
        found = self.diagnostics(form, problem, rows)
        p_value = found.get("overidentification_p", [1.0])[0]
        return caution_if(
            found["tied_solutions"][0] == 1,
            "tied_solutions",
            "These short-run restrictions have another solution that fits the data equally well, "
            "so they identify the shock only locally. The results are for the solution whose "
            "shocks move their own variables most. Add a restriction to tell the two apart.",
        ) + caution_if(
            p_value < 0.05,
            "rejected_restrictions",
            f"A likelihood ratio test rejects the over-identifying restrictions (p = {p_value:.2g})"
            ". Free more entries of `a` or `b`.",
        )

    def seconds(self, problem: Problem, draws: int) -> float:
        return (10 * _STARTS + draws) * 5e-6 * len(problem.names) ** 2

    def describe(self, problem: Problem) -> str:
        surplus = self.surplus(len(problem.names))
        how = f"over-identified by {surplus}" if surplus else "exactly identified"
        return f"short-run restrictions on A and B in A u = B e, {how}"

    def solution(self, form: ReducedForm) -> _Solution:
        return form.shared(self, lambda: self._solve(form))

    def _solve(self, form: ReducedForm) -> _Solution:
        count, m = form.covariance_root.shape[:2]
        pattern, spread = self.pattern(m), np.linalg.norm(form.covariance_root, axis=2)
        free, root = np.isnan(pattern), form.covariance_root / spread[:, :, None]
        # The search is for residuals of unit variance, and the fixed entries are in data units.
        units = spread if form.scale is None else spread * form.scale
        fixed = pattern / units[:, None, :, None]
        fixed[:, 0] *= units[:, None, :]
        # A draw starts from the estimate, so that it does not jump to a solution that ties.
        starts = _starts(m) if form.origin is None else self.solution(form.origin).matrices
        starts = np.where(free, starts, fixed[:, None])
        if form.origin is None:
            starts = _balanced(starts, free)
        tries = starts.shape[1]
        matrices, values = fit_ab(starts.reshape(-1, 2, m, m), free, root.repeat(tries, axis=0))
        impacts = impact_matrices(matrices) * _signs(matrices, pattern)[:, None]
        impacts = np.where(_moves(self, m), impacts, 0.0).reshape(count, tries, m, m)
        values = values.reshape(count, tries)
        least = np.fmin.reduce(values, axis=1, keepdims=True) if self.surplus(m) else 0.0
        best = values <= least + _EXACT
        resemblance = np.abs(np.diagonal(impacts, axis1=2, axis2=3)).prod(axis=2)
        chosen = np.arange(count), np.where(best, resemblance, -1).argmax(axis=1)
        gaps = np.abs(impacts - impacts[chosen][:, None]).max(axis=(2, 3))
        solved = np.where(best.any(axis=1), 1.0, np.nan)
        return _Solution(
            matrices.reshape(starts.shape)[chosen] * solved[:, None, None, None],
            impacts[chosen] * (spread * solved[:, None])[:, :, None],
            values[chosen] * solved,
            (best & (gaps > _DISTINCT)).any(axis=1),
        )


@cache
def _starts(m: int) -> np.ndarray:
    """(starts, 2, m, m): near the identity, and then ever farther. They never change."""
    sizes = np.geomspace(0.1, 10, _STARTS)[:, None, None, None]
    away = np.random.default_rng(0).standard_normal((_STARTS, 2, m, m)) * sizes
    return np.where(np.eye(m, dtype=bool), 1.0, away)


def _balanced(starts: np.ndarray, free: np.ndarray) -> np.ndarray:
    """With the free entries of each equation on the scale of its fixed ones."""
    fixed = np.abs(np.where(free, 0.0, starts)).max(axis=(-3, -1), keepdims=True)
    return np.where(free, starts * np.where(fixed > 0, fixed, 1.0), starts)


def _generic(scheme: ShortRun, m: int) -> np.ndarray:
    """(1, 2, m, m): A and B at values that are special in no way."""
    pattern = scheme.pattern(m)
    values = np.random.default_rng(0).uniform(0.2, 0.8, pattern.shape) + np.eye(m)
    return np.where(np.isnan(pattern), values, pattern)[None]


@cache
def _moves(scheme: ShortRun, m: int) -> np.ndarray:
    """(variables, shocks): whether the pattern lets each shock move each variable on impact."""
    impact = np.abs(impact_matrices(_generic(scheme, m))[0])
    return np.asarray(impact > 1e-13 * impact.max(axis=1, keepdims=True))


def _signs(matrices: np.ndarray, pattern: np.ndarray) -> np.ndarray:
    """(batch, m): what makes each shock raise its own equation, if no fixed entry signs it."""
    anchored, diagonal = np.nan_to_num(pattern) != 0, np.eye(pattern.shape[1], dtype=bool)
    elsewhere = anchored[1] & ~diagonal
    by_column = ~anchored[1].any(axis=0)
    by_equation = ~(anchored[0].any(axis=1) | elsewhere.any(axis=0) | elsewhere.any(axis=1))
    own, shock = np.moveaxis(np.sign(matrices[:, :, diagonal]), 1, 0)
    signs = np.where(np.isnan(pattern[0, diagonal]), own * shock, shock)
    return np.where(by_column | by_equation, signs, 1.0)
