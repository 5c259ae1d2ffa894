"""Tables against pandas on the draws, and standard errors against repeated experiments."""

import numpy as np
import pandas as pd
import pytest

import irfsim
from irfsim.core.estimates import Estimates
from irfsim.report.pooling import Mean
from irfsim.statistics.sets import SET_STATISTICS
from irfsim.statistics.summary import is_collapsed, is_exact, summarize
from tests.studies import LONG, SHORT, arrays, draws, noisy, plugin, study

FLAKY = """
import numpy as np
def estimate(data, rng, level):
    middle = data[:5, 1] / 4 + (np.nan if rng.random() < 0.2 else 0)
    return middle, middle - rng.random(), middle + 1
"""
GROUPS = {"early": (0, 1), "late": (2, 4)}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("statistics")
    design = study(
        estimators=[SHORT, LONG, plugin(folder, FLAKY)], sample_sizes=[50], replications=400
    )
    return irfsim.run(design, out=folder / "run", jobs=1, quiet=True)


@pytest.fixture(scope="module")
def frame(run):
    truth = irfsim.tabulate(run).to_pandas()[["estimator", "horizon", "truth"]]
    frame = draws(run).merge(truth).query("status == 'ok'")
    covers = frame.truth.between(frame.lower, frame.upper).where(frame.lower.notna())
    error = frame.estimate - frame.truth
    return frame.assign(
        error=error, square=error**2, covers=covers.astype(float), length=frame.upper - frame.lower
    )


def test_the_summary_equals_pandas(run, frame):
    cells = frame.groupby(["estimator", "horizon"])
    expected = pd.DataFrame(
        {
            "bias": cells.error.mean(),
            "bias_se": cells.error.sem(),
            "sd": cells.estimate.std(),
            "rmse": cells.square.mean() ** 0.5,
            "rmse_se": cells.square.sem() / (2 * cells.square.mean() ** 0.5),
            "mae": cells.error.apply(lambda e: e.abs().mean()),
            "median_bias": cells.error.median(),
            "iqr": cells.error.apply(
                lambda e: np.diff(np.percentile(e, [25, 75], method="hazen"))[0]
            ),
            "coverage": cells.covers.mean(),
            "mean_length": cells.length.mean(),
            "median_length": cells.length.median(),
            "n_ok": cells.size(),
            "n_failed": 400 - cells.size(),
        }
    )
    found = irfsim.tabulate(run).to_pandas().set_index(["estimator", "horizon"]).sort_index()
    np.testing.assert_allclose(found[expected.columns], expected, rtol=1e-10)
    assert found.n_failed["mine"].min() > 50


def test_the_variance_and_its_error_equal_pandas(run, frame):
    keys = ["estimator", "horizon"]
    square = (frame.error - frame.groupby(keys).error.transform("mean")) ** 2
    cells = frame.assign(square=square).groupby(keys)
    found = irfsim.tabulate(run, "bias-variance").to_pandas().set_index(keys).sort_index()
    np.testing.assert_allclose(found.variance, cells.error.var())
    np.testing.assert_allclose(found.variance_se, cells.square.sem())


def test_groups_and_ratios_equal_pandas(run, frame):
    mse = frame.groupby(["estimator", "horizon"]).square.mean().unstack().loc[:, 2:4].mean(axis=1)

    def late(table, **options):
        found = irfsim.tabulate(run, table, groups=GROUPS, **options).to_pandas()
        return found.query("horizon == 'late'").set_index("estimator").sort_index()

    np.testing.assert_allclose(late("summary").rmse, mse**0.5)
    squares = frame.query("horizon >= 2").pivot(
        index=["horizon", "replication"], columns="estimator"
    )
    for label in ("long", "mine"):
        both = squares.square[[label, "short"]].dropna()
        pooled = both.groupby("horizon").mean().mean()
        ratio = pooled[label] / pooled["short"]
        assert late("relative-mse").relative_mse[label] == pytest.approx(ratio)
        assert late("relative-mse", benchmark=label).relative_mse["short"] == pytest.approx(
            1 / ratio
        )
        assert late("relative-rmse").relative_rmse[label] == pytest.approx(ratio**0.5)
        assert late("relative-rmse").n_common[label] == len(both) / 3
        median = (both.groupby("replication").mean() ** 0.5).median()
        found = late("relative-median-error").relative_median_error[label]
        assert found == pytest.approx(median[label] / median["short"])
    each = frame.query("horizon >= 2").groupby(["estimator", "replication"])
    np.testing.assert_allclose(
        late("summary").bias_se, each.error.mean().groupby("estimator").sem()
    )
    np.testing.assert_allclose(
        late("coverage").coverage_se["mine"], each.covers.mean()["mine"].sem()
    )


def test_the_error_of_a_ratio_is_that_of_a_paired_bootstrap(run, frame):
    squares = frame.query("horizon == 3").pivot(index="replication", columns="estimator").square
    picks = np.random.default_rng(0).integers(400, size=(4000, 400))
    ratios = np.sqrt(squares["long"].values[picks].mean(1) / squares["short"].values[picks].mean(1))
    found = irfsim.tabulate(run, "relative-rmse", horizons=[3])["relative_rmse_se"].to_pylist()
    assert found[:2] == [0, pytest.approx(ratios.std(), rel=0.06)]


def test_standard_errors_match_the_spread_over_repeated_experiments():
    errors = np.random.default_rng(1).standard_t(8, size=(1000, 1, 1500)) + 0.5
    width = np.random.default_rng(2).exponential(size=errors.shape) + 0.5
    status, se = np.zeros(errors.shape, np.int8), width + errors**2 / 2
    repeated = Estimates(errors, errors - width, errors + width, status, se=se)
    summary = summarize(repeated, np.zeros((1, 1500)))
    names = [name for name in summary if f"{name}_se" in summary]
    others = ("joint_coverage", "share_unbounded", *(each.name for each in SET_STATISTICS))
    names = [name for name in names if name not in others]
    assert len(names) == 15
    for name in names:
        assert summary[f"{name}_se"].mean() == pytest.approx(summary[name].std(), rel=0.08), name
    ratio = Mean.of_values(errors**2).over(Mean.of_values((errors + 0.3 * width) ** 2)).root()
    assert ratio.se.mean() == pytest.approx(ratio.value.std(), rel=0.08)


@pytest.fixture(scope="module")
def gappy(tmp_path_factory):
    """A run whose failures differ by horizon and whose impacts are fixed, and its `arrays` as
    (replications, responses, horizons)."""
    folder = tmp_path_factory.mktemp("gappy")
    design = study(
        estimators=[noisy(folder, "mine", bias=2, sd=3, fails=0.3)],
        target={"impulse": "y", "scale": "unit"},
        sample_sizes=[20],
    )
    path = irfsim.run(design, out=folder / "run", jobs=1, quiet=True)
    return path, *arrays(path)[:, 0]


def assert_columns(table, expected):
    for name, values in expected.items():
        np.testing.assert_allclose(table[name], np.ravel(values), err_msg=name, equal_nan=False)


def test_quantiles_errors_come_from_their_distribution_free_intervals(gappy):
    path, errors, covers, _ = gappy

    def se(values, p):
        values = values[~np.isnan(values)]
        reach = 1.959964 * np.sqrt(p * (1 - p) / len(values))
        return np.ptp(np.quantile(values, [p - reach, p + reach], method="hazen")) / (2 * 1.959964)

    low, middle, high = (np.apply_along_axis(se, 0, errors, p) for p in (0.25, 0.5, 0.75))
    expected = {"median_bias_se": middle, "iqr_se": np.sqrt(low**2 + high**2 - low * high * 2 / 3)}
    expected["n_joint"] = np.isfinite(covers[..., 1:]).all(axis=2).sum(axis=0).repeat(5)
    assert_columns(irfsim.tabulate(path).to_pandas(), expected)


def test_the_quantiles_of_figures_are_of_the_estimates():
    values = np.random.default_rng(0).normal(size=(7, 1, 1))
    found = summarize(Estimates(values, status=np.zeros(values.shape)), np.array([[5.0]]))
    expected = np.quantile(values, [0.05, 0.1, 0.9, 0.95], method="hazen")
    np.testing.assert_allclose([found[q].item() for q in ("q05", "q10", "q90", "q95")], expected)


def test_a_groups_errors_allow_for_gaps_and_for_the_correlation_of_its_horizons(gappy):
    path, errors, covers, lengths = gappy
    counts, deviations = np.isfinite(errors).sum(axis=0), errors - np.nanmean(errors, axis=0)
    terms = {"bias": errors, "mae": abs(errors), "rmse": errors**2, "sd": deviations**2}
    terms |= {"coverage": covers[..., 1:], "mean_length": lengths[..., 1:]}
    expected = {"n_ok": counts.min(axis=1), "n_failed": 60 - counts.min(axis=1)}
    for name, values in terms.items():
        n, means = np.isfinite(values).sum(axis=0), np.nanmean(values, axis=0)
        effects = np.nan_to_num(values - means) / np.sqrt(n * (n - 1))
        value = np.mean(means * n / (n - 1) if name == "sd" else means, axis=1)
        se = np.linalg.norm(effects.mean(axis=2), axis=0)
        if name in ("rmse", "sd"):
            value, se = np.sqrt(value), se / (2 * np.sqrt(value))
        expected |= {name: value, f"{name}_se": se}
    found = irfsim.tabulate(path, groups={"all": (0, 4), "last": (4, 4)}).to_pandas()
    assert_columns(found.query("horizon == 'all'"), expected)


@pytest.mark.parametrize(
    ("truth", "rmse", "exact"),
    [
        ([-1e6], [1e-4], [True]),
        ([1e6, 1e-6], [1e-4, 1e-14], [True, False]),
        ([1e-6, 1], [1e-12, 1], [False, False]),
        # An impact of zero, or of rounding error, takes the size of the next horizon.
        ([1e-5, 1e6], [1e-4, 1], [True, False]),
        ([0, 1e-6], [1e-14, 1], [False, False]),
        ([0, 0], [1e-10, 1], [True, False]),
        ([0, 0], [0, np.nan], [True, False]),
    ],
)
def test_an_error_is_rounding_below_a_billionth_of_the_truth(truth, rmse, exact):
    assert is_exact(np.array([truth], float), np.array([rmse], float))[0].tolist() == exact


def test_coverage_is_blank_only_for_an_exact_estimate_with_a_point_for_its_interval():
    rmse, length = np.array([[[0, 0, 1.0]], [[1, 100, 0]]])
    assert is_collapsed(np.full((1, 3), 1e6), rmse, length).tolist() == [[True, False, False]]


def test_an_rmse_without_moments_is_flagged(tmp_path):
    wild = plugin(tmp_path, "def estimate(data):\n    return 1 / data[:5, 0] ** 2\n")
    design = study(estimators=[SHORT, wild], replications=500, sample_sizes=[50])
    path = irfsim.run(design, out=tmp_path / "run", jobs=1, quiet=True)
    flags = irfsim.tabulate(path, "relative-rmse")["relative_rmse_dominated"].to_pylist()
    assert flags == [False] * 5 + [True] * 5
    assert "†" in irfsim.format_tables(path)


def test_responses_fixed_by_construction_get_no_coverage(tmp_path):
    interval = SHORT | {"interval": {"kind": "delta"}}
    design = study(
        estimators=[interval], target={"impulse": "y", "scale": "unit"}, sample_sizes=[50]
    )
    path = irfsim.run(design, out=tmp_path, jobs=1, quiet=True)
    coverage = irfsim.tabulate(path, "coverage").to_pandas()
    assert (coverage.coverage.isna() == (coverage.horizon == 0)).all()


@pytest.mark.parametrize("keep", ["draws", "summaries"])
def test_chosen_lag_orders_are_tabulated(tmp_path, keep):
    chooser = {"kind": "var", "lags": "bic", "max_lags": 4}
    design = study(estimators=[chooser], sample_sizes=[500], keep=keep)
    path = irfsim.run(design, out=tmp_path, jobs=1, quiet=True)
    shares = irfsim.tabulate(path, "diagnostics").to_pandas().set_index("value").share
    assert shares.sum() == pytest.approx(1)
    assert shares[1] > 0.9
