"""The estimators as the paper states them: one least-squares fit after another."""

import numpy as np


def least_squares(regressors, outcome):
    return np.linalg.lstsq(regressors, outcome, rcond=None)[0]


class Stages:
    """The regressions of one data set on one subset of the panel's first lags.

    `terms` are further (periods, k) regressors, dated t in both stages.
    """

    def __init__(
        self, data, panel, problem, subset, lags, reach=None, first_stage_lags=True, terms=None
    ):
        identification = problem.identification
        if identification != "long_run":
            reach = problem.lead if identification == "instrument" else 0
        self.data, self.problem = data, problem
        self.t = t = np.arange(max(lags, 1), len(data) - reach)
        ones, past = np.ones((len(t), 1)), [data[t - lag] for lag in range(1, lags + 1)]
        if terms is not None:
            ones = np.hstack([ones, terms[t][:, terms[t].any(axis=0)]])
        earlier = data[t, : problem.shock if identification == "recursive" else 0]
        self.controls = np.hstack([ones, earlier, *past, panel[t - 1][:, subset]])
        self.impulse = data[t + reach, problem.impulse]
        self.first_regressors = self.controls
        if identification == "instrument":
            self.first_regressors = np.hstack([data[t, :1], self.controls])
        if identification == "long_run":
            self.impulse = sum(data[t + lead, problem.impulse] for lead in range(reach + 1))
            current = [ones, data[t], panel[t][:, subset]]
            self.first_regressors = np.hstack(current + past * first_stage_lags)
        self.regressor = self.impulse
        if identification in ("instrument", "long_run"):
            self.regressor = self.first_fit()

    def first_fit(self):
        return self.first_regressors @ least_squares(self.first_regressors, self.impulse)

    def second(self, response, horizon):
        """The outcome and its regressors, that of interest first."""
        t = self.t[self.t + horizon < len(self.data)]
        leads = range(horizon + 1) if self.problem.cumulate[response] else [horizon]
        outcome = sum(self.data[t + lead, self.problem.responses[response]] for lead in leads)
        return outcome, np.column_stack([self.regressor, self.controls])[: len(t)]

    def slopes(self):
        result = np.empty(self.problem.shape)
        for response, horizon in np.ndindex(result.shape):
            outcome, regressors = self.second(response, horizon)
            result[response, horizon] = least_squares(regressors, outcome)[0]
        return result

    def shock_sd(self):
        net = self.regressor - self.controls @ least_squares(self.controls, self.regressor)
        return np.sqrt(net @ net / (len(net) - self.controls.shape[1]))


def subspace_loop(data, panel, problem, subsets, **options):
    """The mean of the second stage's slopes."""
    return np.mean([Stages(data, panel, problem, s, **options).slopes() for s in subsets], axis=0)


def lasso_fit(outcome, fixed, candidates, penalty, tolerance=1e-13):
    """Coefficients on the fixed regressors and the candidates, by scikit-learn."""
    from sklearn.linear_model import Lasso

    scale = candidates.std(axis=0)
    both = np.column_stack([candidates / scale, outcome])
    net = both - fixed @ least_squares(fixed, both)
    model = Lasso(penalty, fit_intercept=False, precompute=True, tol=tolerance, max_iter=10**6)
    slopes = model.fit(net[:, :-1], net[:, -1]).coef_ / scale
    return least_squares(fixed, outcome - candidates @ slopes), slopes


def lasso_losses(outcome, fixed, candidates, penalties, start):
    losses = np.zeros(len(penalties))
    for t in range(start, len(outcome)):
        for k, penalty in enumerate(penalties):
            free, slopes = lasso_fit(outcome[:t], fixed[:t], candidates[:t], penalty)
            losses[k] += (outcome[t] - fixed[t] @ free - candidates[t] @ slopes) ** 2
    return losses


def ocmt(outcome, fixed, candidates):
    """The selected positions, and how many passes added any."""
    from scipy.stats import norm

    count, selected, passes = candidates.shape[1], [], 0
    while True:
        critical = norm.ppf(1 - 0.05 / (2 * count ** (2 if passes else 1)))
        added = []
        for j in sorted(set(range(count)) - set(selected)):
            regressors = np.column_stack([candidates[:, j], fixed, candidates[:, selected]])
            slopes = least_squares(regressors, outcome)
            variance = np.mean((outcome - regressors @ slopes) ** 2)
            error = np.sqrt(variance * np.linalg.inv(regressors.T @ regressors)[0, 0])
            added += [j] * bool(abs(slopes[0]) > critical * error)
        if not added:
            return sorted(selected), passes
        selected, passes = selected + added, passes + 1
