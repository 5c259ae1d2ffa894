"""The estimators written out from their definitions, one data set at a time.

These are the slow twins of the package's kernels, and the benchmark's baseline. `w` is a
(periods, m) array and `s`, `r`, `n` are the columns of the shock, the response and the series that
moves by one on impact.
"""

import numpy as np
from scipy import linalg, optimize, special, stats


def design(w, p, first=None):
    first = p if first is None else first
    lagged = [w[first - lag : len(w) - lag] for lag in range(1, p + 1)]
    return np.column_stack([np.ones(len(w) - first), *lagged]), w[first:]


def ols(x, y):
    coefficients = np.linalg.lstsq(x, y)[0]
    return coefficients, y - x @ coefficients


def reduced_form(w, p, first=None):
    """The coefficients, (1 + p m, m), and the residual covariance."""
    x, y = design(w, p, first)
    coefficients, errors = ols(x, y)
    return coefficients, errors.T @ errors / (x.shape[0] - x.shape[1])


def path(coefficients, impact, horizon):
    """(horizon + 1, *impact.shape)"""
    m = len(impact)
    state = np.zeros((len(coefficients) - 1, *impact.shape[1:]))
    values = [impact]
    for _ in range(horizon):
        state = np.concatenate([values[-1], state[:-m]])
        values.append(coefficients[1:].T @ state)
    return np.array(values)


def companion(coefficients):
    size, m = len(coefficients) - 1, coefficients.shape[1]
    return np.vstack([coefficients[1:].T, np.eye(size - m, size)])


def var(w, s, r, n, horizon, p=4, corrected=False):
    coefficients, covariance = reduced_form(w, p)
    if corrected:
        coefficients = _pope(coefficients, covariance, design(w, p)[0])
    values = path(coefficients, np.linalg.cholesky(covariance)[:, s], horizon)
    return values[:, r] / values[0, n]


def _pope(coefficients, covariance, x):
    f, m = companion(coefficients), len(covariance)
    roots, eye = np.linalg.eigvals(f), np.eye(len(f))
    if np.abs(roots).max() > 1:
        return coefficients
    inner = np.linalg.inv(eye - f.T) + f.T @ np.linalg.inv(eye - f.T @ f.T)
    inner = inner + sum(root * np.linalg.inv(eye - root * f.T) for root in roots)
    bias = (covariance @ inner[:m]).real @ np.linalg.inv(np.cov(x[:, 1:].T, bias=True)) / len(x)
    for percent in range(100, -1, -1):
        moved = coefficients + np.vstack([np.zeros(m), percent / 100 * bias.T])
        if np.abs(np.linalg.eigvals(companion(moved))).max() < 1:
            break
    return moved


def minnesota_posterior(w, p, random_walk=False, own=0.04, cross=0.01):
    """The mean and the precision of the coefficients, stacked by equation."""
    x, y = design(w, p)
    covariance, m = reduced_form(w, p)[1], w.shape[1]
    variance, centre = np.full((m, x.shape[1]), 4000.0), np.zeros((m, x.shape[1]))
    for k in range(m):
        centre[k, 1 + k] = random_walk
        for j in range(m):
            ratio = min(100, max(0.01, covariance[k, k] / covariance[j, j]))
            variance[k, 1 + j :: m] = (own if j == k else cross * ratio) / np.arange(1, p + 1) ** 2
    weight = np.linalg.inv(covariance)
    precision = np.diag(1 / variance.ravel()) + np.kron(weight, x.T @ x)
    target = (centre / variance + weight @ y.T @ x).ravel()
    return np.linalg.solve(precision, target), precision


def minnesota_bvar(w, s, r, n, horizon, p=4, draws=100, rng=None, **prior):
    mean, precision = minnesota_posterior(w, p, **prior)
    impact = np.linalg.cholesky(reduced_form(w, p)[1])[:, s]
    drawn = mean[None]
    if draws:
        noise = rng.standard_normal((len(mean), draws))
        drawn = mean + linalg.solve_triangular(np.linalg.cholesky(precision).T, noise).T
    values = np.mean([path(b.reshape(len(impact), -1).T, impact, horizon) for b in drawn], axis=0)
    return values[:, r] / values[0, n]


def _lp_rows(w, s, p):
    """The impulse and the controls."""
    x, y = design(w, p)
    return y[:, s], np.column_stack([x, y[:, :s]])


def _lp_slope(w, s, r, h, p):
    d, c = _lp_rows(w, s, p)
    return ols(np.column_stack([d, c])[: len(d) - h], w[p + h :, r])[0][0]


def lp(w, s, r, n, horizon, p=4):
    return np.array([_lp_slope(w, s, r, h, p) for h in range(horizon + 1)]) / _lp_slope(
        w, s, n, 0, p
    )


def spline(horizon):
    """The cubic B-spline basis at h = 0..horizon, and the third differences of its coefficients."""
    basis = sum(c * np.eye(horizon + 1, horizon + 3, j) for j, c in enumerate((1, 4, 1))) / 6
    return basis, np.diff(np.eye(horizon + 3), 3, axis=0)


def _smoother(y, d, c, horizon):
    """The slopes and the controls' coefficients as a function of the penalty.

    The controls are projected out once, so each penalty costs one small least-squares problem.
    """
    fits = [
        ols(c[: len(y) - h], np.column_stack([y[h:], d[: len(y) - h]])) for h in range(horizon + 1)
    ]
    gammas = np.array([gamma for gamma, _ in fits])
    root = np.array([np.linalg.norm(e[:, 1]) for _, e in fits])
    target = np.array([e[:, 0] @ e[:, 1] for _, e in fits]) / root
    basis, differences = spline(horizon)
    right = np.concatenate([target, np.zeros(len(differences))])

    def solve(penalty):
        left = np.vstack([root[:, None] * basis, np.sqrt(penalty) * differences])
        slopes = basis @ np.linalg.lstsq(left, right)[0]
        return slopes, gammas[:, :, 0] - slopes[:, None] * gammas[:, :, 1]

    return solve


def cross_validation(w, s, r, horizon, grid, p=4, folds=5):
    (d, c), y = _lp_rows(w, s, p), w[p:, r]
    fold_of = np.ceil(folds * np.arange(1, len(y) + 1) / len(y))
    scores = np.zeros(len(grid))
    for fold in range(1, folds + 1):
        kept, held = fold_of != fold, np.flatnonzero(fold_of == fold)
        solve = _smoother(y[kept], d[kept], c[kept], horizon)
        for i, penalty in enumerate(grid):
            slopes, gammas = solve(penalty)
            errors = []
            for h in range(horizon + 1):
                t = held[held >= h]
                errors.append(y[t] - slopes[h] * d[t - h] - c[t - h] @ gammas[h])
            scores[i] += np.mean(np.concatenate(errors) ** 2) / folds
    return scores


def penalized_lp(w, s, r, n, horizon, grid, p=4, folds=5):
    penalty = grid[np.argmin(cross_validation(w, s, r, horizon, grid, p, folds))]
    slopes = _smoother(w[p:, r], *_lp_rows(w, s, p), horizon)(penalty)[0]
    return slopes / _lp_slope(w, s, n, 0, p)


def var_average(w, s, r, n, horizon, p=4, most=20):
    m = w.shape[1]
    x, y = design(w, most)
    rows, k = x.shape
    impact = np.linalg.cholesky(reduced_form(w, p, most)[1])[:, s]
    masks, responses = [], []
    for candidate in range(2 * most):
        order = candidate % most + 1
        mask, coefficients = np.zeros((k, m), dtype=bool), np.zeros((k, m))
        mask[0] = True
        if candidate < most:
            mask[1 : 1 + order * m] = np.tile(np.eye(m, dtype=bool), (order, 1))
            for a in range(m):
                coefficients[mask[:, a], a] = ols(x[:, mask[:, a]], y[:, a])[0]
        else:
            mask[: 1 + order * m] = True
            coefficients[: 1 + order * m], errors = ols(x[:, : 1 + order * m], y)
        masks.append(mask)
        responses.append(path(coefficients, impact, horizon)[:, r])

    inverse = np.linalg.inv(x.T @ x / rows)
    weight = np.kron(np.eye(m), inverse)
    scores = (errors[:, :, None] * x[:, None, :]).reshape(rows, m * k)
    variance = weight @ (scores.T @ scores / (rows - k)) @ weight
    wold = path(coefficients, np.eye(m), horizon)
    gradients = np.zeros((m, k, horizon + 1))
    for h in range(1, horizon + 1):
        for lag in range(1, min(h, most) + 1):
            block = wold[: h - lag + 1, r].T @ (wold[h - lag :: -1] @ impact)
            gradients[:, 1 + (lag - 1) * m : 1 + lag * m, h] = block
    left, right = ((v @ gradients.reshape(m * k, -1)).reshape(m, k, -1) for v in (weight, variance))
    penalties = np.zeros((2 * most, horizon + 1))
    for candidate, mask in enumerate(masks[:-1]):
        for a in range(m):
            zero = ~mask[:, a]
            solved = np.linalg.solve(inverse[np.ix_(zero, zero)], right[a, zero])
            penalties[candidate] += np.sum(left[a, zero] * solved, axis=0)
    pairs = zip(np.transpose(responses), penalties.T / rows, strict=True)
    return np.array([_best_mixture(*pair) for pair in pairs]) / impact[n]


def _best_mixture(responses, penalties):
    gaps = responses - responses[-1]
    i, j = np.triu_indices(len(gaps), 1)
    with np.errstate(all="ignore"):
        share = (penalties[i] - penalties[j] - gaps[j] * (gaps[i] - gaps[j])) / (
            gaps[i] - gaps[j]
        ) ** 2
    share = np.clip(np.nan_to_num(share), 0, 1)
    mixed = share * gaps[i] + (1 - share) * gaps[j]
    loss = mixed**2 - 2 * (share * penalties[i] + (1 - share) * penalties[j])
    return responses[-1] + mixed[np.argmin(loss)]


def svar_iv(w, r, n, horizon, p=4):
    """The response and the first-stage F. The instrument, column 0, may be NaN at the ends."""
    x, y = design(w, p)
    usable = np.isfinite(x).all(axis=1) & np.isfinite(y[:, 0])
    surprise = np.full(len(y), np.nan)
    surprise[usable] = ols(x[usable], y[usable, 0])[1]
    x, y = design(w[:, 1:], p, 2 * p)
    usable = usable[p:]
    first_stage = np.column_stack([surprise[p:], x])[usable]
    gamma, errors = ols(first_stage, y[usable])
    variance = errors[:, n - 1] @ errors[:, n - 1] / (len(errors) - first_stage.shape[1])
    f = gamma[0, n - 1] ** 2 / (variance * np.linalg.inv(first_stage.T @ first_stage)[0, 0])
    return path(ols(x, y)[0], gamma[0] / gamma[0, n - 1], horizon)[:, r - 1], f


def conjugate(x, y, mean, omega, psi):
    """The posterior mean, the covariance's posterior scale, and the log marginal likelihood."""
    (rows, m), d, root = y.shape, y.shape[1] + 2, np.sqrt(omega)
    stacked = np.vstack([x * root, np.eye(len(omega))])
    step, errors = ols(stacked, np.vstack([y - x @ mean, np.zeros_like(mean)]))
    scatter = np.diag(psi) + errors.T @ errors
    evidence = (
        -m * rows / 2 * np.log(np.pi)
        + special.multigammaln((rows + d) / 2, m)
        - special.multigammaln(d / 2, m)
        - m * np.log(linalg.svdvals(stacked)).sum()
        + d / 2 * np.log(psi).sum()
        - (rows + d) / 2 * np.linalg.slogdet(scatter)[1]
    )
    return mean + root[:, None] * step, scatter, evidence


def log_gamma(value, mode, sd):
    u = (mode / sd) ** 2
    shape = (2 + u + np.sqrt(u * (4 + u))) / 2
    return stats.gamma.logpdf(value, shape, scale=sd / np.sqrt(shape))


def _search(objective, start, upper):
    spans = np.array(upper) - 1e-4
    found = optimize.minimize(
        lambda z: -objective(1e-4 + spans * special.expit(z)),
        special.logit((np.array(start) - 1e-4) / spans),
        jac="3-point",
        options={"finite_diff_rel_step": 1e-4, "gtol": 1e-5},
    )
    return 1e-4 + spans * special.expit(found.x)


def glp(w, p=4, random_walk=True, dummies=True, constant=1e7, hyperprior=(0.2, 0.4)):
    """The posterior at the best hyperparameters, as a dictionary."""
    (x, y), m = design(w, p), w.shape[1]
    psi = np.array([reduced_form(y[:, [j]], 1)[1][0, 0] for j in range(m)])
    mean, start = random_walk * np.eye(x.shape[1], m, -1), w[:p].mean(axis=0)

    def posterior(values):
        decay = np.repeat(np.arange(1, p + 1) ** 2, m) * np.tile(psi, p)
        omega = np.concatenate([[constant], values[0] ** 2 / decay])
        value, all_x, all_y = log_gamma(values[0], *hyperprior), x, y
        if dummies:
            extra_y = np.vstack([start / values[1], np.diag(start) / values[2]])
            extra_x = np.column_stack([np.eye(m + 1)[0] / values[1], np.tile(extra_y, p)])
            all_x, all_y = np.vstack([x, extra_x]), np.vstack([y, extra_y])
            value += log_gamma(values[1:], 1, 1).sum()
            value -= conjugate(extra_x, extra_y, mean, omega, psi)[2]
        coefficients, scatter, evidence = conjugate(all_x, all_y, mean, omega, psi)
        return {
            "hyperparameters": values,
            "objective": value + evidence,
            "coefficients": coefficients,
            "scatter": scatter,
            "freedom": len(all_y) + m + 2,
            "precision": all_x.T @ all_x + np.diag(1 / omega),
        }

    size = 3 if dummies else 1
    guess, upper = [hyperprior[0], 1, 1][:size], [5, 50, 50][:size]
    return posterior(_search(lambda values: posterior(values)["objective"], guess, upper))


def glp_draws(posterior, draws, rng):
    """Pairs of coefficients and covariances."""
    spread = np.linalg.cholesky(np.linalg.inv(posterior["precision"]))
    for covariance in stats.invwishart.rvs(posterior["freedom"], posterior["scatter"], draws, rng):
        noise = rng.standard_normal(posterior["coefficients"].shape)
        yield (
            posterior["coefficients"] + spread @ noise @ np.linalg.cholesky(covariance).T,
            covariance,
        )


def unit_variance_impact(w, coefficients, covariance=None, proxy=None):
    """The shock that a proxy identifies or, without one, the long-run shock of column 0."""
    m = w.shape[1]
    x, y = design(w, (len(coefficients) - 1) // m)
    errors = y - x @ coefficients
    covariance = np.cov(errors.T) if covariance is None else covariance
    if proxy is None:
        total = np.eye(m) - coefficients[1:].reshape(-1, m, m).sum(axis=0).T
        row = np.linalg.inv(total)[0]
        return covariance @ row / np.sqrt(row @ covariance @ row)
    gamma = np.cov(proxy[-len(y) :], errors.T)[0, 1:]
    return gamma / np.sqrt(gamma @ np.linalg.solve(covariance, gamma))


def small_bvar(w, p):
    return glp(w, p, dummies=False, constant=1e5, hyperprior=(0.4, 0.2))["coefficients"]


def bayesian_lp(w, horizon, p, proxy=None):
    """(horizon + 1, m)"""
    coefficients, m = small_bvar(w, p), w.shape[1]
    impact = unit_variance_impact(w, coefficients, proxy=proxy)
    trend = w.copy()
    for t in range(p, len(w)):
        trend[t] = np.concatenate([[1], *trend[t - p : t][::-1]]) @ coefficients
    series, values = w - trend, list(path(coefficients, impact, 1))
    for h in range(2, horizon + 1):
        dates = np.arange(p + h, len(w))
        x = np.column_stack([np.ones(len(dates)), *(series[dates - h - j] for j in range(p))])
        y, psi = series[dates], np.zeros(m)
        for j in range(m):
            e = ols(x[:, [0, *range(1 + j, 1 + p * m, m)]], y[:, j])[1]
            terms = [(1 - gap / (h + 2)) * np.mean(e[gap:] * e[:-gap]) for gap in range(1, h + 2)]
            psi[j] = np.mean(e * e) + 2 * sum(terms)
        power = np.linalg.matrix_power(companion(coefficients), h)
        mean = np.vstack([np.zeros(m), power[:m].T])
        sd = 0.1 + 0.4 / (1 + np.exp(-0.3 * (h - 12)))
        values.append(_tuned_projection(x, y, mean, psi, sd)[1 : 1 + m].T @ impact)
    return np.array(values)


def _tuned_projection(x, y, mean, psi, sd):
    def fit(value):
        omega = np.concatenate([[1e5], value**2 / np.resize(psi, x.shape[1] - 1)])
        return conjugate(x, y, mean, omega, psi)

    return fit(_search(lambda v: fit(v[0])[2] + log_gamma(v[0], 0.4, sd), [0.4], [5])[0])[0]
