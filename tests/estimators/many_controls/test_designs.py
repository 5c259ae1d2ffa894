"""The fiscal-foresight model, the monetary factor model, and the figures of their studies."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import irfsim
from irfsim.config.study import load_study
from irfsim.errors import IrfsimError, OptionError
from irfsim.report.kinds import FIGURES
from irfsim.store.reader import StoredRun
from tests.estimators.many_controls.cases import fiscal
from tests.support import fit, simulate


def test_the_true_responses_are_the_closed_form():
    kappa, theta = 0.25 * (1 - 0.2673) / 0.75, 0.2673
    later = -kappa * (1 + 0.36 * theta) * 0.36 ** np.arange(6)
    for identification in ("observed", "instrument", "long_run"):
        truth = fiscal(identification)[2]
        assert_allclose(truth, [np.eye(7)[2], [-kappa * theta, *later]], rtol=1e-13)


@pytest.mark.parametrize(
    ("identification", "factors", "expected"),
    [
        ("observed", "shocks", None),
        ("instrument", "noise", None),
        # Without the panel, the instrument is invalid and the system is not invertible.
        ("instrument", "shocks", [[-0.48, 0.93, 1], [-0.29, -0.35, -0.12]]),
        ("long_run", "shocks", [[0.95, 0.05, 0.02], [-0.30, -0.11, -0.04]]),
    ],
)
def test_the_base_projections_limit(identification, factors, expected):
    samples, problem, truth = fiscal(identification, 200_000, factors=factors, controls=1)
    options = {"kind": "base_lp", "lags": 2, "long_run_horizon": 2, "first_stage_lags": False}
    options |= {"scale": "sum"} if identification == "long_run" else {}
    estimate = fit(options, samples, problem).estimate[0]
    assert_allclose(estimate[:, :3], expected or truth[:, :3], atol=0.03)


def test_the_panel_measures_the_current_shocks_with_noise_drawn_anew():
    samples, _, _ = fiscal("observed", 3000, replications=2, controls=300, max_noise=4)
    shock, panel = samples.data[:, :, :1], samples.controls
    measures_tax = np.mean(shock * panel, axis=1) > 0.5
    noise = np.sqrt(np.maximum(panel.var(axis=1) - 1, 0))
    assert measures_tax.mean() == pytest.approx(0.1, abs=0.04)
    assert_allclose(np.quantile(noise, [0.25, 0.5, 0.75]), [1, 2, 3], atol=0.25)
    assert abs(np.corrcoef(noise)[0, 1]) < 0.2


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ({"impulse": "capital"}, "only the tax shock"),
        ({"lead": 0}, "does not move 'tax' at horizon 0"),
        ({"identification": "recursive"}, "does not support 'recursive'"),
    ],
)
def test_targets_without_a_truth_are_refused(target, message):
    with pytest.raises(OptionError, match=message):
        simulate({"kind": "fiscal_foresight"}, target, 6, 50)


def test_the_monetary_model_observes_105_series_and_a_tightening():
    strict, conditional = load_study("dinh_nibbering_wong_factor_model").cases
    assert len(strict.problem.controls) == 100 and len(set(strict.problem.categories)) == 11
    assert strict.problem.controls[0] == "GDPC96" and strict.problem.controls[14] == "OILPROD"
    assert_allclose(conditional.truth, strict.truth)
    assert strict.truth[1].sum() < 0 < strict.truth[2].sum()


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    swept = {"kind": "subspace_lp", "label": "RSLP", "draws": 8, "sweep": {"dimension": [6, 2, 4]}}
    config = {
        "replications": 5,
        "sample_sizes": 60,
        "horizon": 3,
        "dgps": [{"kind": "fiscal_foresight", "controls": 8, "sweep": {"max_noise": [1, 4]}}],
        "estimators": [{"kind": "base_lp", "label": "Base"}, swept],
    }
    folder = tmp_path_factory.mktemp("run") / "sweep"
    irfsim.run(config, out=folder, jobs=1)
    return StoredRun(folder)


def test_the_sweep_figure_draws_pooled_rmse_ratios(run):
    cell = run.manifest.cells[1]
    rmse = {
        record.label: np.sqrt(np.mean((run.draws(cell, record).estimate - cell.truth)[:, 1] ** 2))
        for record in run.manifest.estimators
    }
    options = {"kind": "rmse-sweep", "option": "dimension", "benchmark": "Base"}
    line = FIGURES.build(options).draw(run)[0].axes[1].lines[1]
    assert list(line.get_xdata()) == [2, 4, 6]
    assert_allclose(
        line.get_ydata(), [rmse[f"RSLP dimension={k}"] / rmse["Base"] for k in (2, 4, 6)]
    )
    with pytest.raises(IrfsimError, match="sweeps 'lags'"):
        FIGURES.build(options | {"option": "lags"}).draw(run)


def test_the_mean_responses_figure_draws_the_truth_and_each_mean(run):
    cell, base = run.manifest.cells[0], run.manifest.estimators[0]
    options = {"kind": "mean-responses", "estimators": ["Base"]}
    truth, first, _ = FIGURES.build(options).draw(run)[0].axes[1].lines
    assert_allclose(truth.get_ydata(), cell.truth[1])
    assert_allclose(first.get_ydata(), run.draws(cell, base).estimate[:, 1].mean(axis=0))
