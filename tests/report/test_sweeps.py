"""Swept names as columns, as keys of tables and as axes of figures, and the draws beside them."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose
from scipy import stats

import irfsim
from irfsim.report.figures.distribution import density
from irfsim.report.sweeps import Sweeps
from tests.studies import DGP, KEYS, SHORT, study, write_study
from tests.studies import draws as stored_draws

RELEASED = Path(__file__).parent.parent / "fixtures" / "run_v1"
RHOS = [-0.5, 0, 0.5, 0.9, 0.99]
SWEPT = DGP | {"label": "rho=$rho", "coefficients": [[["$rho", 0], [0.5, 0.5]]]}
VAR = {"kind": "var", "label": "VAR($lags)", "sweep": {"lags": [1, 3]}, "interval": "delta"}
LP = {"kind": "lp", "label": "LP", "lags": 1, "interval": "hc1"}
DESIGN = study(
    dgps=[SWEPT | {"sweep": {"rho": RHOS}}],
    estimators=[VAR, LP],
    replications=120,
    target={"impulse": "x", "scale": "unit", "responses": ["y"]},
)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return irfsim.run(DESIGN, out=tmp_path_factory.mktemp("swept"), jobs=1, quiet=True)


@pytest.fixture(scope="module")
def frame(run):
    """The Parquet files, with the truth from the closed form."""
    frame = stored_draws(run)
    frame["rho"] = frame.dgp.str[4:].astype(float)
    power = np.linalg.matrix_power
    pairs = zip(frame.rho, frame.horizon, strict=True)
    paths = {(r, h): power([[r, 0], [0.5, 0.5]], h)[1] @ [1, 0.3] for r, h in set(pairs)}
    frame["truth"] = [paths[pair] for pair in zip(frame.rho, frame.horizon, strict=True)]
    return frame


def shown(run, **changes):
    """The same run, under other tables or figures."""
    return irfsim.run(DESIGN | changes, out=run, jobs=1, quiet=True)


def figures(run, **options):
    return irfsim.plot(shown(run, figures=[options]), save=False)


def grid(run, **options):
    """The cells of a table's Markdown, without the rule under its heads."""
    tables = [options | {"monte_carlo_errors": False, "digits": 4}]
    text = irfsim.format_tables(shown(run, tables=tables), format="markdown")
    rows = [
        [cell.strip() for cell in row.split("|")] for row in re.findall(r"(?m)^\|(.*)\|$", text)
    ]
    return [row for row in rows if "--" not in row[0]]


def test_draws_have_the_truth_and_the_swept_values(run, frame):
    found = irfsim.draws(run).to_pandas().sort_values(KEYS).reset_index(drop=True)
    assert list(found.columns[-3:]) == ["truth", "rho", "lags"]
    assert found.drop(columns=["truth", "lags"]).equals(frame.drop(columns="truth"))
    assert_allclose(found.truth, frame.truth, atol=1e-12)
    assert_allclose(found.lags, found.estimator.map({"VAR(1)": 1, "VAR(3)": 3}))


def test_draws_of_the_first_release_and_of_summaries(tmp_path):
    found = irfsim.draws(RELEASED / "draws").to_pandas()
    expected = irfsim.tabulate(RELEASED / "draws").to_pandas().set_index(KEYS[:4] + KEYS[5:])
    errors = (found.estimate - found.truth).groupby([found[k] for k in expected.index.names])
    assert_allclose(errors.mean()[expected.index], expected.bias, atol=1e-12)
    assert found.se.isna().all()
    with pytest.raises(irfsim.IrfsimError, match="`keep: draws`"):
        irfsim.draws(RELEASED / "summaries")
    # A chunk may hold more replications than the manifest asks for.
    copy = shutil.copytree(RELEASED / "draws", tmp_path / "run")
    manifest = json.loads((copy / "manifest.json").read_text("utf-8"))
    (copy / "manifest.json").write_text(json.dumps(manifest | {"replications": 5}))
    assert set(irfsim.draws(copy)["replication"].to_pylist()) == set(range(5))


def test_swept_names_are_rows_and_columns(run, frame):
    options = {"measures": ["bias"], "horizons": [3], "sample_sizes": [80], "bold": False}
    heads, *rows = grid(run, kind="summary", rows="rho", columns=["estimator", "lags"], **options)
    assert heads == ["rho", "VAR(lags), lags = 1", "VAR(lags), lags = 3", "LP"]
    part = frame.query("horizon == 3 and sample_size == 80")
    bias = (part.estimate - part.truth).groupby([part.rho, part.estimator]).mean().unstack()
    expected = np.column_stack([RHOS, bias[["VAR(1)", "VAR(3)", "LP"]]])
    assert_allclose(np.array(rows, float), expected, atol=5e-5)


def test_bold_compares_estimators_and_never_values_of_a_dgp(run):
    options = {"kind": "summary", "measures": ["rmse"], "horizons": [4], "sample_sizes": [50]}
    for row in grid(run, rows=["rho"], columns=["estimator", "lags"], **options)[1:]:
        values = [float(cell.strip("*")) for cell in row[1:]]
        assert ["*" in cell for cell in row[1:]] == [value == min(values) for value in values]
    assert "*" not in str(grid(run, rows=["rho"], **options))


@pytest.mark.parametrize("null", [0, 0.4, "truth"])
def test_the_rejection_table_counts_the_intervals_that_exclude_the_null(run, frame, null):
    tables = [{"kind": "rejection", "null": null, "groups": {"all": [1, 4]}}]
    keys = ["rho", "sample_size", "estimator"]
    found = irfsim.tabulate(shown(run, tables=tables), "rejection").to_pandas().set_index(keys)
    part = frame.query("horizon > 0")
    value = part.truth if null == "truth" else null
    rejects = (part.lower > value) | (part.upper < value)
    each = rejects.groupby([part[key] for key in (*keys, "replication")]).mean().groupby(keys)
    assert_allclose(found.rejection, each.mean()[found.index])
    assert_allclose(found.rejection_se, each.sem()[found.index], atol=1e-12)


def test_size_adjusted_power_uses_the_simulated_critical_value(run, frame):
    options = {"statistic": "rejection", "size_adjusted": True, "x": "rho", "horizons": [2]}
    (figure,) = figures(run, kind="sweep", sample_sizes=[50], estimators=["LP"], **options)
    expected = []
    for _, part in frame.query("horizon == 2 & sample_size == 50 & estimator == 'LP'").groupby(
        "rho"
    ):
        critical = np.quantile(abs(part.estimate - part.truth) / part.se, 0.95, method="hazen")
        expected.append(np.mean(abs(part.estimate) / part.se > critical))
    size, power = figure.axes[0].lines
    assert_allclose(power.get_xydata(), np.column_stack([RHOS, expected]))
    assert_allclose(size.get_ydata(), 0.05)


def test_too_few_replications_for_a_critical_value_are_named(tmp_path):
    test = {"size_adjusted": True, "horizons": [1]}
    figure = {"kind": "sweep", "statistic": "rejection", **test}
    design = study(estimators=[LP], tables=[{"kind": "rejection", **test}], figures=[figure])
    path = irfsim.run(design, out=tmp_path, jobs=1, quiet=True)
    assert "no critical value" in irfsim.format_tables(path)
    (drawn,) = irfsim.plot(path, save=False)
    assert "without a critical value" in drawn.legends[0].get_texts()[0].get_text()


def test_the_key_null_works_whoever_parsed_the_yaml(tmp_path):
    path = write_study(tmp_path, estimators=[LP], replications=3)
    path.write_text(path.read_text("utf-8") + "tables: [{kind: rejection, null: 0.25}]")
    for config in (path, yaml.safe_load(path.read_text("utf-8"))):
        run = irfsim.run(config, out=tmp_path / "run", jobs=1, quiet=True)
        assert set(irfsim.tabulate(run, "rejection")["null"].to_pylist()) == {0.25}


def test_five_by_two_is_drawn_as_that_grid(run, frame):
    (figure,) = figures(run, kind="bias")
    assert figure.axes[0].get_gridspec().get_geometry() == (5, 2)
    titles = [f"rho={rho}, T = {t}" for rho in RHOS for t in (50, 80)]
    assert [axes.get_title() for axes in figure.axes] == titles
    part = frame.query("rho == 0.9 and sample_size == 80 and estimator == 'LP'")
    bias = (part.estimate - part.truth).groupby(part.horizon).mean()
    assert_allclose(figure.axes[7].lines[-1].get_ydata(), bias)
    (figure,) = figures(run, kind="bias", rows="sample_size", columns="rho")
    assert figure.axes[0].get_gridspec().get_geometry() == (2, 5)
    assert figure.axes[0].get_title() == "rho = −0.5, T = 50"
    assert_allclose(figure.axes[8].lines[-1].get_ydata(), bias)


def test_an_estimators_sweep_is_an_axis_and_the_others_are_flat(run, frame):
    options = {"x": "lags", "statistic": "average_se", "horizons": [2], "dgps": ["rho=0.5"]}
    (figure,) = figures(run, kind="sweep", **options)
    part = frame.query("rho == 0.5 and sample_size == 80 and horizon == 2")
    mean = part.groupby("estimator").se.mean()
    swept, flat = figure.axes[1].lines
    assert_allclose(swept.get_xydata(), [[1, mean["VAR(1)"]], [3, mean["VAR(3)"]]])
    assert_allclose(flat.get_ydata(), mean["LP"])
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["VAR(lags)", "LP"]


@pytest.mark.parametrize("of", ["estimates", "t_ratios"])
def test_the_distribution_is_a_kernel_density(run, frame, of):
    options = {"dgps": ["rho=0.9"], "sample_sizes": [50], "estimators": ["LP"], "horizons": [3]}
    (figure,) = figures(run, kind="distribution", of=of, **options)
    part = frame.query("rho == 0.9 and sample_size == 50 and estimator == 'LP' and horizon == 3")
    values = part.estimate if of == "estimates" else (part.estimate - part.truth) / part.se
    factor = 0.9 * min(1, stats.iqr(values) / 1.34 / values.std()) * len(values) ** -0.2
    x, y = figure.axes[0].lines[0].get_data()
    assert_allclose(y, stats.gaussian_kde(values, factor)(x), atol=1e-9)
    if of == "estimates":
        assert_allclose(figure.axes[0].lines[1].get_xdata(), part.truth.iloc[0])


def test_a_density_of_many_heavy_tailed_values_is_not_rescaled():
    x, y = density(stats.cauchy.ppf(np.linspace(0, 1, 50_001)[1:-1]), -5, 5)
    assert_allclose(y, stats.cauchy.pdf(x), atol=0.01)


def test_t_ratios_of_an_earlier_release_are_refused(tmp_path):
    copy = shutil.copytree(RELEASED / "draws", tmp_path / "run")
    manifest = json.loads((copy / "manifest.json").read_text("utf-8"))
    manifest["figures"] = [{"kind": "distribution", "of": "t_ratios"}]
    (copy / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(irfsim.IrfsimError, match=r"standard errors of 'VAR'.*--recompute"):
        irfsim.plot(copy)


def test_names_that_collide_are_lists_or_belong_to_some_dgps(tmp_path):
    matrices = [[[[0.5, 0], [0, 0.5]]], [[[0.1, 0], [0, 0.1]]]]
    first = DGP | {"label": "A", "sweep": {"coefficients": matrices}}
    second = DGP | {"label": "B", "covariance": [["$sd", 0], [0, "$lags"]]}
    second["sweep"] = {"sd": [1, 2.5], "lags": [7]}
    estimator = {"kind": "var", "sweep": {"lags": [1, "aic"]}, "intervals": ["delta"]}
    table = {"kind": "bias-variance", "rows": ["dgp", "dgp_sd", "estimator_lags"], "horizons": [1]}
    design = study(dgps=[first, second, DGP], estimators=[estimator], sample_sizes=[80])
    run = irfsim.run(design | {"tables": [table]}, reps=5, out=tmp_path, jobs=1, quiet=True)
    names = ["coefficients", "dgp_sd", "lags", "estimator_lags"]
    points = [(str(each), None, None) for each in matrices]
    points += [(None, 1, 7), (None, 2.5, 7), (None, None, None)]
    for data in (irfsim.tabulate(run), irfsim.draws(run)):
        assert data.column_names[-4:] == names
        found = {tuple(row.values()) for row in data.select(names).to_pylist()}
        assert found == {(*point, lags) for point in points for lags in ("1", "aic")}
    assert irfsim.tabulate(run)["sd"].null_count == 0
    assert len(re.findall(r"(?m) (1|aic) +-?\d\.\d{3}", irfsim.format_tables(run))) == 10


def test_entries_that_differ_only_in_the_swept_word_stay_apart():
    labels = ["a=1", "b=1"]
    sweeps = Sweeps("dgp", [{"label": f"{name}=$x", "sweep": {"x": [1]}} for name in "ab"])
    assert sweeps.stems([sweeps.point(label, {"x": 1}) for label in labels], ["x"]) == [
        "a=x",
        "b=x",
    ]


def test_a_swept_name_is_headed_as_its_label_calls_it():
    sweeps = Sweeps("dgp", [{"label": "A N=$units, B", "sweep": {"units": [3], "x": [1]}}])
    assert (sweeps.head("units"), sweeps.head("x")) == ("N", "x")
    assert sweeps.stems([sweeps.point("A N=3, B x=1", {"units": 3, "x": 1})], ["units"]) == [
        "A B x=1"
    ]


def test_the_estimators_of_a_response_are_drawn_side_by_side():
    (figure,) = irfsim.plot(RELEASED / "summaries", "responses", save=False)
    assert [axes.get_title() for axes in figure.axes] == ["VAR\nx", "LP\nx", "VAR\ny", "LP\ny"]
    assert figure.axes[2].get_ylim() == figure.axes[3].get_ylim() != figure.axes[0].get_ylim()


def test_no_swept_name_can_take_the_place_of_a_column(run):
    kinds = ["summary", "coverage", "bias-variance", "rejection", "relative-mse", "relative-rmse"]
    kinds += ["relative-median-error", "joint-coverage", "lowest-coverage"]
    tables = [irfsim.draws(run), *(irfsim.tabulate(shown(run), kind) for kind in kinds)]
    names = {name for table in tables for name in table.column_names[:-2]}
    sweeps = Sweeps("dgp", [{"sweep": {name: [1] for name in names}}])
    assert set(sweeps.names) == {f"dgp_{name}" for name in names}


def test_a_swept_name_does_not_displace_a_tables_own_key(tmp_path):
    dgp = DGP | {"covariance": [["$value", 0], [0, 1]], "sweep": {"value": [9]}}
    design = study(dgps=[dgp], estimators=[SHORT | {"lags": "aic", "max_lags": 2}], replications=30)
    run = irfsim.run(design, out=tmp_path, jobs=1, quiet=True)
    assert set(irfsim.tabulate(run, "diagnostics")["dgp_value"].to_pylist()) == {9}
    assert "value = 1" in irfsim.format_tables(run, "diagnostics")


def test_responses_and_sample_sizes_choose_as_a_smaller_study_would(tmp_path):
    kinds = ["summary", "scores", "joint-coverage", "lowest-coverage"]
    design = study(estimators=[SHORT | {"interval": "delta"}, LP], replications=20)
    chosen = [{"kind": kind, "responses": ["y"], "sample_sizes": [80]} for kind in kinds]
    both = design | {"target": {"impulse": "x"}, "tables": chosen}
    texts = [
        irfsim.format_tables(irfsim.run(each, out=tmp_path / name, jobs=1, quiet=True))
        for name, each in {"a": both, "b": design | {"sample_sizes": [80], "tables": kinds}}.items()
    ]
    assert texts[0] == texts[1]


def test_describe_has_the_swept_values_of_each_dgp():
    found = irfsim.describe(DESIGN).to_pandas().query("statistic == 'largest root'")
    assert found.rho.tolist() == np.repeat(RHOS, 2).tolist()
    assert_allclose(found.value, np.maximum(found.rho.abs(), 0.5))
