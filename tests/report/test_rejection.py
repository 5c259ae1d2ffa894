"""Standard errors, size and power: against pandas, closed forms and repeated experiments."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import irfsim
from irfsim.core.estimates import Estimates, SetShape
from irfsim.statistics.rejection import size_adjusted_rate
from irfsim.statistics.statistic import Replications
from irfsim.statistics.summary import summarize
from irfsim.store.reader import StoredRun
from tests.studies import LONG, draws, plugin, study

PATCHY = """
import numpy as np
def estimate(data, rng):
    middle = data[:5, 1] / 4 + (np.nan if rng.random() < 0.2 else 0.5)
    return {"estimate": middle, "se": np.where(rng.random(5) < 0.1, np.nan, rng.uniform(0.2, 1, 5))}
"""


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rejection")
    design = study(estimators=[plugin(folder, PATCHY), LONG], sample_sizes=[50], replications=300)
    return {
        keep: irfsim.run(design | {"keep": keep}, out=folder / keep, jobs=1, quiet=True)
        for keep in ("draws", "summaries")
    }


@pytest.fixture(scope="module")
def frame(runs):
    truth = irfsim.tabulate(runs["draws"]).to_pandas()[["estimator", "horizon", "truth"]]
    return draws(runs["draws"]).merge(truth).query("estimator == 'mine'")


def rejection(path, *arguments):
    run = StoredRun(path)
    return run.rejection(*next(run.pairs()), *arguments)


def excluding(frame, null):
    bounded = frame.dropna(subset="lower")
    return (~bounded.eval(f"lower <= {null} <= upper")).groupby(bounded.horizon).mean()


@pytest.mark.parametrize("keep", ["draws", "summaries"])
def test_the_statistics_equal_pandas(runs, frame, keep):
    np.testing.assert_allclose(frame.upper - frame.estimate, stats.norm.ppf(0.975) * frame.se)
    cells = frame.groupby("horizon")
    expected = pd.DataFrame(
        {
            "mean": cells.estimate.mean(),
            "mean_se": cells.estimate.sem(),
            "average_se": cells.se.mean(),
            "average_se_se": cells.se.sem(),
            "se_ratio": cells.se.mean() / cells.estimate.std(),
            "rejection": excluding(frame, 0),
        }
    )
    found = irfsim.tabulate(runs[keep]).to_pandas().set_index("estimator")
    np.testing.assert_allclose(found.loc["mine", expected.columns], expected, equal_nan=False)
    assert found.loc["long", ["average_se", "se_ratio", "rejection"]].isna().all(axis=None)
    for null in (0, "truth"):
        np.testing.assert_allclose(rejection(runs[keep], null).rate[0], excluding(frame, null))


def test_size_adjustment_takes_the_critical_value_of_the_simulated_t_ratios(runs, frame):
    def power(cell):
        critical = np.quantile(abs(cell.estimate - cell.truth) / cell.se, 0.95, method="hazen")
        return np.mean(abs(cell.estimate + 0.4) / cell.se > critical)

    expected = frame.dropna(subset="se").groupby("horizon").apply(power)
    np.testing.assert_allclose(rejection(runs["draws"], -0.4, True).rate[0], expected)
    np.testing.assert_allclose(rejection(runs["draws"], -0.4).rate[0], excluding(frame, -0.4))
    np.testing.assert_allclose(rejection(runs["draws"], "truth", True).rate, 0.05, atol=0.003)


@pytest.mark.parametrize("arguments", [(0.5, False), (0, True)])
def test_summaries_say_which_rates_need_the_draws(runs, arguments):
    with pytest.raises(irfsim.IrfsimError, match="keep: draws"):
        rejection(runs["summaries"], *arguments)


def adjusted(lower, upper, null, set_shape=None):
    sets = Estimates(np.zeros(lower.shape), lower, upper, set_shape=set_shape)
    with np.errstate(all="ignore"):
        return size_adjusted_rate(Replications(sets, np.zeros(lower.shape[1:])), null, 0.95)


@pytest.mark.parametrize("null", [1.0, 2.0, 3.5])
def test_adjusted_power_has_its_closed_form_and_its_error_is_its_spread(null):
    """The intervals are half as long as they should be, which the adjustment undoes."""
    estimate = np.random.default_rng(0).normal(size=(1000, 1, 1000))
    rate, se, _ = adjusted(estimate - 1, estimate + 1, null)
    exact = stats.norm.sf(1.959964 - null) + stats.norm.cdf(-1.959964 - null)
    assert rate.mean() == pytest.approx(exact, abs=0.003)
    assert se.mean() == pytest.approx(rate.std(), rel=0.08)
    assert np.sqrt(exact * (1 - exact) / 1000) < 0.85 * rate.std(), (
        "the binomial error is too small"
    )


def test_unbounded_sets_keep_their_verdicts_and_the_others_make_up_the_size():
    middle = np.random.default_rng(0).normal(size=(1000, 1, 1))
    lower, upper, shape = middle - 1, middle + 1, np.zeros(middle.shape, np.int8)
    lower[:100], upper[:100], shape[:100] = -np.inf, np.inf, SetShape.LINE
    lower[100:130], upper[100:130], shape[100:130] = -1, 1, SetShape.TWO_RAYS
    lower[130:140], upper[130:140], shape[130:140] = 1, 3, SetShape.TWO_RAYS
    # Thirty pairs of rays exclude the truth, which leaves twenty rejections to the intervals.
    critical = np.sort(abs(middle[140:]), axis=None)[-21:-19].mean()
    expected = (10 + np.sum(abs(middle[140:] - 2) > critical)) / 1000
    assert adjusted(lower, upper, 2.0, shape).rate.item() == expected
    lower[:30], upper[:30], shape[:30] = -1, 1, SetShape.TWO_RAYS
    assert np.isnan(adjusted(lower, upper, 2.0, shape)[:2]).all(), "no stretching gives 5%"


def test_a_critical_value_needs_five_replications_beyond_it():
    middle = np.random.default_rng(0).normal(size=(100, 1, 1))
    assert np.isfinite(adjusted(middle - 1, middle + 1, 2.0)[:2]).all()
    assert np.isnan(adjusted(middle[1:] - 1, middle[1:] + 1, 2.0)[:2]).all()


def test_the_error_of_the_se_ratio_allows_for_intervals_that_failed():
    rng = np.random.default_rng(0)
    estimate = rng.normal(size=(500, 1, 1000))
    se = np.where(rng.random(estimate.shape) < 0.5, np.nan, 0.2 + estimate**2)
    found = Estimates(estimate, estimate - se, estimate + se, se=se)
    summary = summarize(found, np.zeros((1, 1000)), names=["se_ratio"])
    assert summary["se_ratio_se"].mean() == pytest.approx(summary["se_ratio"].std(), rel=0.08)
