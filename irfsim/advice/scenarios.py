"""Processes that could each have produced a data set."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from irfsim.advice.cointegration import with_unit_roots
from irfsim.advice.lags import LagOrders, bic_order, lag_test, long_var
from irfsim.advice.posterior import ScenarioPosterior
from irfsim.calibration.resampling import FittedVar, Source
from irfsim.calibration.var_calibration import lag_matrices
from irfsim.calibration.volatility import Volatility
from irfsim.core.problem import Problem
from irfsim.dgp.least_favourable import LeastFavourable
from irfsim.errors import OptionError


class Scenario(NamedTuple):
    feature: str
    """What it allows for, in a few words."""
    description: str
    weight: float = 0.05
    """In the average loss. Coverage must be adequate in every scenario, whatever its weight."""


SCENARIOS = {
    "uncertain": Scenario(
        "uncertain coefficients",
        "draws from a posterior over VARs of several lengths and degrees of shrinkage, each as "
        "likely as its marginal likelihood makes it",
        0.5,
    ),
    "short lags": Scenario("short lags", "the least-squares VAR whose lags the BIC chooses"),
    "long lags": Scenario(
        "long lags",
        "a VAR with lags that reach the horizon, or as far as the sample allows, and that matter "
        "as much as a test leaves possible",
        0.2,
    ),
    "least favourable": Scenario(
        "moving-average errors",
        "the likeliest VAR, with the moving-average errors that most bias a VAR's estimate among "
        "those too small to detect (M = 1)",
    ),
    "persistent": Scenario(
        "higher persistence",
        "the likeliest VAR, with its largest root at the top of its confidence interval",
    ),
    "cointegrated": Scenario(
        "cointegration",
        "the likeliest VAR, with the fewest cointegrating relations, and at least one, that "
        "Johansen's test does not reject",
    ),
    "unit roots": Scenario(
        "unit roots", "the likeliest VAR, with a unit root in every series and no cointegration"
    ),
    "volatile": Scenario(
        "GARCH errors", "the likeliest VAR, with the strongest GARCH that the residuals allow"
    ),
    "invertible": Scenario(
        "an invertible shock",
        "the likeliest VAR in which the instrument's lags predict nothing, as the proxy SVAR "
        "assumes",
    ),
    "weak instrument": Scenario(
        "a weaker instrument",
        "the likeliest VAR, with the first stage at the bottom of its confidence interval",
    ),
}
WEIGHTS = {name: scenario.weight for name, scenario in SCENARIOS.items()}
DRAWS = 3
REJECTED = 0.01
"""A scenario goes if a test or the posterior gives it less than this."""
VOLATILE = 0.05
"""The level of the test for GARCH."""
_LONG_RUN_ROOT = 0.99
_PERSISTENT_ROOT = 0.95
_ONE_SIDED_Z = 1.645
_WEAKEST_T = 0.5
_STRONG_T = 6.0


@dataclass(frozen=True)
class Findings:
    """What the fits show, from which the risks are told."""

    chance_of_long_lags: float
    """That more lags matter than are usual."""
    long_lags_p: float
    """Of the usual lags, against the likeliest."""
    volatility_p: float
    discarded: dict[str, str]
    """Why a scenario was left out, by its name."""


def scenario_of(label: str) -> str:
    return label.partition(":")[0]


def build_scenarios(
    source: Source, problem: Problem, ladder: LagOrders, generator: np.random.Generator
) -> tuple[dict[str, dict[str, Any]], Findings]:
    """Entries for `dgps` by their labels, which start with the scenario's name."""
    sample, instrumented = source.sample, problem.instrumented
    radius = _LONG_RUN_ROOT if problem.identification == "long_run" else 1.0
    posterior = ScenarioPosterior(sample, ladder.orders, int(instrumented))
    base = posterior.mean(posterior.likeliest()).within(radius)
    fits = {
        f"uncertain: resampled VAR({draw.lags}) draw {number}": draw
        for number, draw in enumerate(posterior.draws(DRAWS, generator), start=1)
    }
    discarded: dict[str, str] = {}

    def add(scenario: str, fit: FittedVar | None) -> None:
        if fit is not None:
            fits[f"{scenario}: resampled VAR({fit.lags})"] = fit

    short = bic_order(sample, max(ladder.longest // 2, 1))
    if short < base.lags and lag_test(sample, short, base.lags) < REJECTED:
        discarded["short lags"] = f"a test rejects the BIC's VAR({short}) for a VAR({base.lags})"
    else:
        add("short lags", FittedVar.least_squares(sample, short))
    add("long lags", long_var(sample, short, ladder.longest))
    volatility = Volatility.fitted(base.residuals, sample.events)
    if problem.units is None:
        add("least favourable", _least_favourable(base, problem, ladder, sample.periods))
        if volatility.p_value < VOLATILE:
            add("volatile", replace(base, volatility=volatility.strongest()))
        if radius == 1:
            for rank, fit in with_unit_roots(sample, base, source.trends).items():
                add("cointegrated" if rank else "unit roots", fit)
    add("persistent", _persistent(base, sample.periods, radius))
    invertible = posterior.chance_of_invertibility() if instrumented else None
    if invertible is not None and invertible < REJECTED:
        discarded["invertible"] = "the instrument's lags help to predict the other series"
    elif invertible is not None:
        add("invertible", posterior.mean(posterior.likeliest(invertible=True)))
    if instrumented and problem.quantity.kind == "response" and not problem.lead:
        add("weak instrument", _weakened(base, problem.impulse))
    findings = Findings(
        posterior.chance_of_more_than(ladder.usual),
        lag_test(sample, ladder.usual, base.lags) if base.lags > ladder.usual else 1.0,
        volatility.p_value if problem.units is None else 1.0,
        discarded,
    )
    return {label: source.entry(fit.within(radius)) for label, fit in fits.items()}, findings


def _least_favourable(
    base: FittedVar, problem: Problem, ladder: LagOrders, periods: int
) -> FittedVar | None:
    """Against the longest candidate whose lags end before the horizon, for the response that it
    can bias most, midway through the horizons that are left."""
    shorter = [lags for lags in ladder.candidates if lags < problem.horizon]
    if not shorter:
        return None
    lags, size = max(shorter), len(base.slopes)
    slopes = np.zeros((size, size * lags))
    slopes[:, : base.slopes.shape[1]] = base.slopes[:, : size * lags]
    errors = np.atleast_2d(np.cov(base.residuals.T))
    # Shocks and series of unit variance keep the Lyapunov equation well conditioned.
    scale = np.sqrt(np.diag(errors))
    standard = replace(base, slopes=slopes / scale[:, None] * np.tile(scale, lags))
    keys = {
        "variables": problem.names,
        "coefficients": lag_matrices(standard.within(_LONG_RUN_ROOT).slopes),
        "impact": (np.linalg.cholesky(errors) / scale[:, None]).tolist(),
        "worst_horizon": (lags + 1 + problem.horizon) // 2,
        "worst_impulse": problem.names[problem.shock],
    }
    processes = []
    for response in problem.responses:
        try:
            processes.append(LeastFavourable(**keys, worst_response=problem.names[response]))
        except (OptionError, ValueError):
            continue  # nothing can bias this response
    if not processes:
        return None
    worst = min(processes, key=lambda p: p.worst_case.var_variance / p.worst_case.lp_variance)
    # Rounding noise about zero would give each machine a process, and so streams, of its own.
    standard_matrices = worst.as_moving_average(periods, problem.horizon).round(8) + 0.0
    matrices = standard_matrices * scale[:, None] / scale
    matrices[:, ~base.slopes.any(axis=1)] = 0  # events stay as they are drawn
    return replace(base, moving_average=np.hstack(list(matrices)))


def _persistent(base: FittedVar, periods: int, radius: float) -> FittedVar | None:
    """Least squares understates a root by about (1 + 3 root) / periods."""
    root = base.root
    margin = _ONE_SIDED_Z * np.sqrt(max(1 - root**2, 0) / periods)
    highest = min(root + (1 + 3 * root) / periods + margin, radius)
    return base.with_root(highest) if highest > max(_PERSISTENT_ROOT, root + 0.005) else None


def _weakened(base: FittedVar, impulse: int) -> FittedVar | None:
    """The instrument's impact moves along the line on which its estimate errs, so the impulse also
    becomes more endogenous, as it would be if the first stage owed its size to chance."""
    residuals = base.residuals
    instrument = residuals[:, 0] - residuals[:, 0].mean()
    impact = instrument @ residuals / (instrument @ instrument)
    errors = residuals - residuals.mean(axis=0) - np.outer(instrument, impact)
    error = np.linalg.norm(instrument * errors[:, impulse]) / (instrument @ instrument)
    ratio = abs(impact[impulse]) / error
    if not _WEAKEST_T < ratio < _STRONG_T:
        return None
    step = np.sign(impact[impulse]) * error * min(_ONE_SIDED_Z, ratio - _WEAKEST_T)
    direction = errors[:, impulse] @ errors / (errors[:, impulse] @ errors[:, impulse])
    direction[0] = 0
    return replace(base, residuals=residuals - np.outer(instrument, step * direction))
