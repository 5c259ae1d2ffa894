import csv

import numpy as np
import pytest

import irfsim
from irfsim.config.study import load_study
from irfsim.core.dgp import DGPS
from irfsim.core.estimates import Status
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.resolving import empirical_problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import Target
from irfsim.errors import ConfigError, OptionError
from irfsim.identification.set_errors import NoisyRows
from irfsim.identification.signs import response_rows
from irfsim.kernels.sets.cones import Cones
from tests.identification.common import (
    NAMES,
    PROCESS,
    TIGHTENING,
    column,
    fitted,
    least_squares,
    reference,
    sample,
    us_data,
)
from tests.support import fit, simulate

ONE_ERROR = 0.6826894921370859
SET = {"kind": "identified_set"}


def restricted(name, sign, **keys):
    return {"variable": name, "sign": sign} | keys


def target(restrictions, **keys):
    return {"identification": "signs", "impulse": "i", "restrictions": restrictions} | keys


YEAR = [each | {"horizons": [0, 3]} for each in TIGHTENING]
NO_X = restricted("x", "zero")
RULE = [("i", "positive"), ("x", "negative"), ("pi", "negative")]
CASES = {
    "impact": TIGHTENING,
    "year": YEAR,
    "zero": [*TIGHTENING, NO_X],
    "policy_rule": TIGHTENING + [restricted(*each, of="equation") for each in RULE],
    "narrative": YEAR + [{"date": date, "sign": "positive"} for date in ("1979Q4", "1980Q4")],
    "recursive": [NO_X, restricted("pi", "zero"), TIGHTENING[0]],
}
EMPTY = [*YEAR, NO_X, restricted("i", "negative", horizons=4)]


def table(shared, name, names, **where):
    """By column, (responses, horizons) arrays."""
    with reference(shared, name).open() as file:
        rows = [row for row in csv.DictReader(file) if where.items() <= row.items()]
    return {
        key: np.array([[float(r[key] or "nan") for r in rows if r["response"] == n] for n in names])
        for key in rows[0].keys() - {"response", "horizon", *where}
    }


def bounds(result, rows=3):
    return np.array([column(result, name, rows) for name in ("lower", "upper")])


@pytest.mark.parametrize("case", CASES)
def test_the_reference_bounds_errors_and_medians(shared, case):
    expected = table(shared, "bounds.csv", NAMES, case=case)
    ends, horizon = np.array([expected["lower"], expected["upper"]]), expected["se"].shape[1] - 1
    result = fitted(us_data(shared), target(CASES[case]), horizon, lags=6, interval=SET)
    np.testing.assert_allclose(bounds(result), ends, atol=1e-8)
    assert (np.abs(column(result) - expected["median"]) <= 0.03 * np.ptp(ends, axis=0) + 1e-4).all()
    if case != "narrative":
        wider = bounds(result.interval("delta", level=ONE_ERROR))
        np.testing.assert_allclose(np.abs(wider - ends), [expected["se"]] * 2, atol=1e-7)


def test_the_reference_posteriors(shared):
    intervals = [
        SET | {"posterior_draws": 2000},
        {"kind": "credible", "prior": "robust", "level": 0.68, "draws": 2000},
        {"kind": "credible", "level": 0.68},
    ]
    result = fitted(us_data(shared), target(YEAR), lags=6, intervals=intervals)
    expected = [
        [[-0.245, -0.470, -0.365], [-0.303, -0.574, -0.460], [0.066, -0.179, -0.284]],
        [[0.606, 0.599, 0.223], [0.667, 0.684, 0.317], [0.540, 0.455, 0.123]],
    ]
    np.testing.assert_allclose(bounds(result)[:, :, 0, ::4], expected, atol=0.03)


def test_uhligs_model(shared):
    names = ["gdp", "deflator", "commodities", "funds_rate", "nonborrowed", "reserves"]
    expected, data = table(shared, "uhlig.csv", names), us_data(shared).with_name("uhlig_2005.csv")
    result = irfsim.fit("uhlig", data, quiet=True)
    band, _, exact = np.moveaxis(bounds(result, 6), 1, 0)
    np.testing.assert_allclose(exact, [expected["lower"], expected["upper"]], atol=1e-6)
    width = expected["q84"] - expected["q16"]
    assert (np.abs(band - [expected["q16"], expected["q84"]]) < 0.1 * width).all()
    assert float(result.facts["Share accepted"].split()[0]) == pytest.approx(0.064, abs=0.004)


def test_gafarov_meier_and_montiel_oleas_coverage(shared):
    """Their Figure 2: the parameters are drawn from their normal law, whose covariance is known."""
    frame = np.genfromtxt(shared / "data" / "gk2015_VAR_data.csv", delimiter=",", names=True)
    names = ["logcpi", "logip", "gs2", "ff"]
    data = np.diff(np.column_stack([frame[name] for name in names])[frame["year"] < 2008], axis=0)
    signs = map(restricted, names, ["positive", "positive", "negative", "zero"])
    keys = target(list(signs), impulse="gs2", cumulate=True)
    problem = empirical_problem(Target(**keys), range(0, 37, 3), names)
    var = ESTIMATORS.build({"kind": "var", "lags": 12})
    piece = var.fit(Samples(data[None]), problem, Streams(0, [0])).first()
    sources = [
        np.concatenate(each) for each in zip(*piece.var.form_errors(0, "lutkepohl"), strict=True)
    ]
    scheme, form, generator, covered = problem.scheme, piece.form, np.random.default_rng(0), []

    def ends(var):
        return scheme.cones(var, problem).extremes(response_rows(var, problem)).bounds[0]

    for _ in range(200):
        weights = generator.normal(size=len(sources[0]))
        slopes, covariance = (np.tensordot(weights, each, 1) for each in sources)
        drawn = ReducedForm(
            form.slopes + slopes, np.linalg.cholesky(form.covariance + covariance), None
        )
        reach = 0.9945 * NoisyRows.of(scheme, drawn, problem, [sources]).largest()
        (lower, upper), (least, most) = ends(drawn), ends(form)
        covered.append((lower - reach <= least) & (most <= upper + reach))
    rates = np.mean(covered, axis=0)[least < most]
    assert abs(np.median(rates) - 0.80) < 0.04
    assert rates.min() > 0.66


@pytest.mark.parametrize("form", ["lutkepohl", "robust", "hc0"])
@pytest.mark.parametrize("errors", ["largest", "active"])
def test_with_all_but_one_zero_the_delta_method_is_that_of_a_cholesky_shock(form, errors):
    data, delta = sample(units=(100, 1, 0.01)), {"kind": "delta", "form": form}
    options = {"keys": {"trend": "linear"}, "lags": 2, "lag_augmentation": True}
    found = fitted(
        data,
        target(CASES["recursive"], cumulate=["pi"]),
        interval=delta | {"errors": errors},
        **options,
    )
    expected = fitted(data, {"impulse": "i", "cumulate": ["pi"]}, interval=delta, **options)
    np.testing.assert_allclose(bounds(found), bounds(expected), rtol=1e-7)
    np.testing.assert_allclose(column(found), column(expected), rtol=1e-10)


def test_the_active_errors_are_the_spread_of_the_bounds():
    kinds = [restricted("i", "positive", of="cumulative", horizons=2)]
    kinds += [
        restricted("pi", "negative", of="long_run"),
        restricted("i", "positive", of="equation"),
    ]
    samples, problem, _ = simulate(PROCESS, target(kinds), 2, 3000, 300)
    exact = fit({"kind": "var", "lags": 1, "interval": SET}, samples, problem)
    delta = {"kind": "delta", "errors": "active", "level": ONE_ERROR}
    wider = fit({"kind": "var", "lags": 1, "interval": delta}, samples.take(slice(20)), problem)
    population = DGPS.build(PROCESS).identified_set(problem)
    for side, true in zip(("lower", "upper"), population, strict=True):
        own = getattr(exact, side)
        reach = np.abs(getattr(wider, side) - own[:20]).mean(axis=0)
        np.testing.assert_allclose(reach, own.std(axis=0), rtol=0.2)
        assert (np.abs(own.mean(axis=0) - true) < 0.5 * own.std(axis=0)).all()


@pytest.mark.parametrize("kind", ["var", "glp_bvar", "minnesota_bvar"])
def test_a_narrative_restriction_signs_the_shock_of_its_period(kind):
    """With two zeros, the date alone says which way the last Cholesky shock points."""
    data = sample(units=(10, 1, 0.1))
    errors = least_squares(data, 2)[1]
    shocks = np.linalg.solve(np.linalg.cholesky(errors.T @ errors), errors.T)[2]
    for row in (shocks.argmax(), shocks.argmin()):
        keys = target([*CASES["recursive"][:2], {"date": int(row) + 3, "sign": "positive"}])
        interval = SET if kind == "minnesota_bvar" else {"kind": "credible", "draws": 100}
        options = {"keys": {"trend": "linear"}} if kind == "var" else {}
        result = fitted(data, keys, kind=kind, lags=2, interval=interval, **options)
        assert (np.sign([column(result), *bounds(result)])[:, 2, 0] == np.sign(shocks[row])).all()


@pytest.mark.parametrize("kind", ["var", "glp_bvar"])
def test_a_narrative_restriction_is_uncertain_where_its_residual_is_small(kind):
    data = sample()
    errors = least_squares(data, 2)[1]
    row = np.abs(np.linalg.solve(np.linalg.cholesky(errors.T @ errors), errors.T)[2]).argmin()
    keys = target([*CASES["recursive"][:2], {"date": int(row) + 3, "sign": "positive"}])
    lower, upper = bounds(fitted(data, keys, kind=kind, lags=2, interval="credible"))[:, 2, 0]
    assert lower < 0 < upper


@pytest.mark.parametrize("kind", ["var", "glp_bvar", "minnesota_bvar"])
def test_in_a_long_sample_every_var_finds_the_population_set(kind):
    samples, problem, truth = simulate(PROCESS, target(TIGHTENING, cumulate=["x"]), 3, 20_000, 2)
    population = DGPS.build(PROCESS).identified_set(problem)
    assert ((population[0] <= truth) & (truth <= population[1])).all()
    options = {"kind": kind, "lags": 1}
    for interval in [SET] + [{"kind": "credible", "prior": "robust"}] * (kind != "minnesota_bvar"):
        found = fit(options | {"interval": interval}, samples, problem)
        np.testing.assert_allclose([found.lower[1], found.upper[1]], population, atol=0.1)
        alone = ESTIMATORS.build(options | {"interval": interval})
        last = alone.apply(samples.take([1]), problem, Streams(0, [1], "estimator"))
        np.testing.assert_array_equal(
            [last.estimate[0], last.lower[0]], [found.estimate[1], found.lower[1]]
        )


def masquerade(monetary):
    """Wolf's static model, in which the last shock is the monetary one."""
    impact = np.linalg.solve(
        [[1, 0, 1], [-0.2, 1, 0], [0, -1.5, 1]], np.diag([1.6, -0.95, monetary])
    )
    return PROCESS | {"coefficients": [], "impact": impact.tolist()}


@pytest.mark.parametrize(
    ("monetary", "more", "expected"),
    [
        (0.23, [], [-0.176923, -1.530266, 1.516290]),
        (5, [], [-3.846154, -4.184405, 1.516290]),
        (
            0.23,
            [restricted(*each, of="equation") for each in (RULE[0], RULE[2], ("x", "zero"))],
            [-0.176923, -0.206346, -0.077226],
        ),
    ],
)
def test_the_population_set_of_the_static_model(monetary, more, expected):
    _, problem, truth = simulate(masquerade(monetary), target(TIGHTENING + more), 1, 10)
    process = DGPS.build(masquerade(monetary))
    population = process.identified_set(problem)
    np.testing.assert_allclose([truth[0, 0], *population[:, 0, 0]], expected, atol=1e-6)
    assert not population[:, :, 1].any()
    assert not process.cautions(problem)


def test_the_population_set_of_smets_and_wouters_model(shared):
    names = ["y", "pinf", "r"]
    expected = table(shared, "masquerade_smets_wouters.csv", names, model="smets_wouters_pmw")
    signs = [each | {"variable": name} for each, name in zip(YEAR, ("r", "pinf"), strict=True)]
    config = {"sample_sizes": 100, "horizon": expected["truth"].shape[1] - 1, "estimators": ["var"]}
    config["dgps"] = [{"from": "smets_wouters_pmw", "variables": names, "shock": "em"}]
    case = load_study(config | {"target": target(signs, impulse="r")}).cases[0]
    found = [case.truth, *case.entry.dgp.identified_set(case.problem)]
    np.testing.assert_allclose(found, [expected[k] for k in ("truth", "lower", "upper")], atol=1e-6)


def test_uniform_rotations_of_smets_and_wouters_model_mostly_have_the_wrong_sign(shared):
    names = ["y", "pinf", "r"]
    expected = table(shared, "masquerade_smets_wouters.csv", names, model="smets_wouters_pmw")
    process = load_study("wolf").cases[0].entry.dgp
    paths = process.wold(0).responses(expected["truth"].shape[1] - 1).T
    cones = Cones.of(np.zeros((1, 0, 3)), np.concatenate([paths[2, :4], -paths[1, :4]])[None])
    vectors, accepted = cones.rotations(np.random.default_rng(0), 150_000)
    drawn = paths @ vectors[accepted].T
    np.testing.assert_allclose(np.median(drawn, axis=2), expected["median"], atol=0.03)
    np.testing.assert_allclose((drawn > 0).mean(axis=2), expected["share_positive"], atol=0.02)


def test_a_true_shock_that_breaks_the_restrictions_is_cautioned():
    def cautions(restrictions):
        return DGPS.build(PROCESS).cautions(simulate(PROCESS, target(restrictions), 0, 10)[1])

    assert not cautions([*TIGHTENING, restricted("i", "positive", of="equation")])
    assert "on i at horizon 2 and" in cautions([restricted("i", "positive", horizons=[0, 5])])[0]
    assert "reverse every sign" in cautions([restricted("pi", "positive", of="long_run")])[0]


def test_an_empty_set_is_an_outcome(shared):
    result = fitted(us_data(shared), target(EMPTY), lags=6, intervals=[SET, "delta"])
    assert set(result.to_arrow()["status"].to_pylist()) == {"empty"}
    assert np.isnan(bounds(result)).all()
    assert "No shock meets all the restrictions" in result.summary()
    result.plot()
    fewer = fitted(us_data(shared), target(EMPTY[:-1]), lags=6, intervals=[SET])
    assert "No shock meets" not in fewer.summary() and np.isfinite(bounds(fewer)).all()


def test_only_the_data_sets_without_a_set_are_empty():
    keys = target([*CASES["recursive"], restricted("pi", "positive", horizons=1)])
    samples, problem, _ = simulate(PROCESS, keys, 1, 100, 30)
    cholesky = fit({"kind": "var"}, *simulate(PROCESS, {"impulse": "i"}, 1, 100, 30)[:2]).estimate
    robust = {"kind": "credible", "prior": "robust", "draws": 200}
    found = fit({"kind": "var", "interval": robust}, samples, problem)
    empty = cholesky[:, 1, 1] < 0
    assert 0 < empty.sum() < 30
    np.testing.assert_array_equal(found.status[:, 0, 0], np.where(empty, Status.EMPTY, Status.OK))
    assert np.isfinite(found.lower[empty]).any(), "posterior draws can still have a set"
    assert (found.diagnostics["share_nonempty"][empty] < 0.6).all()


def test_a_set_too_thin_for_rotations_keeps_its_bounds_and_says_so():
    pinched = [restricted("x", "positive", horizons=60), restricted("x", "negative", horizons=61)]
    data = sample(2000, PROCESS | {"coefficients": [np.diag([0.9, 0.5, 0.5]).tolist()]})
    result = fitted(data, target([*pinched, TIGHTENING[0]]), lags=1, intervals=[SET, "credible"])
    (lower, none), (upper, _) = bounds(result)
    estimate = column(result)[0]
    assert ((lower - 1e-9 <= estimate) & (estimate <= upper + 1e-9)).all()
    assert np.isnan(none).all()
    assert "merely some member" in " ".join(result.cautions)
    fewer = fitted(data, target([pinched[0], TIGHTENING[0]]), lags=1)
    assert "merely some member" not in " ".join(fewer.cautions)


def test_a_set_has_the_residuals_of_its_var_and_no_shock_series():
    result = fitted(sample(), target(TIGHTENING), lags=2)
    np.testing.assert_allclose(result.residuals()["pi"], least_squares(sample(), 2)[1][:, 1])
    with pytest.raises(irfsim.IrfsimError, match="no one series"):
        result.shocks()


def test_a_ratio_has_draws_and_no_bounds():
    keys = target(TIGHTENING, scale="unit")
    result = fitted(sample(), keys, interval={"kind": "credible", "draws": 100})
    assert bounds(result)[:, 2, 0].tolist() == [1, 1]
    assert (bounds(result)[:, 1, 0] < 0).all()
    with pytest.raises(ConfigError, match="that of a ratio can be unbounded"):
        fitted(sample(), keys, interval=SET)


NARRATIVE = {"date": 50, "sign": "positive"}


@pytest.mark.parametrize(
    ("restrictions", "options", "message"),
    [
        ([NO_X], {}, "Add at least one sign"),
        ([restricted("x", "zero", horizons=[0, 2]), *TIGHTENING], {}, "3 zeros leave no shock"),
        (
            [*YEAR, restricted("i", "negative", horizons=2)],
            {},
            r"\[3\]: .* another sign at horizon 2",
        ),
        ([restricted("y", "positive")], {}, r"restrictions\[1\].variable: no variable 'y'"),
        ([restricted("i", "positive", horizons=[0, 1, 2])], {}, "only the first and the last"),
        ([restricted("i", "positive", of="long_run", horizons=3)], {}, "has no horizon"),
        ([NARRATIVE | {"date": 3}], {}, "among the first 4 periods"),
        ([NARRATIVE | {"date": 900}], {}, r"restrictions\[1\].date: '900' leaves no periods"),
        ([NARRATIVE], {"dummies": [50]}, "has a dummy variable"),
        ([NARRATIVE], {"interval": "delta"}, "does not support narrative"),
        (TIGHTENING, {"interval": "bootstrap"}, "'bootstrap' does not support identification"),
        (TIGHTENING, {"interval": "volatility_robust"}, "Use credible or delta or identified_set"),
        (TIGHTENING, {"interval": SET | {"level": 0.9}}, "no nominal coverage"),
        (TIGHTENING, {"interval": {"kind": "delta", "band": "sup_t"}}, "are pointwise"),
        (TIGHTENING, {"kind": "lp"}, "'lp' does not support identification 'signs'"),
        (TIGHTENING, {"kind": "var_average"}, "does not support identification 'signs'"),
    ],
)
def test_what_cannot_be_done_is_refused(restrictions, options, message):
    with pytest.raises(ConfigError, match=message):
        fitted(sample(), target(restrictions), **options)


@pytest.mark.parametrize(
    "options",
    [
        {"interval": SET},
        {"interval": {"kind": "credible", "prior": "robust"}},
        {"interval": {"kind": "delta", "errors": "active"}},
        {"rotations": 10},
    ],
)
def test_the_keys_of_a_set_are_refused_for_a_single_shock(options):
    with pytest.raises(ConfigError, match="`identification: signs`"):
        fitted(sample(), {"impulse": "i"}, **options)


@pytest.mark.parametrize(
    ("process", "restrictions", "message"),
    [
        ({k: v for k, v in PROCESS.items() if k != "impact"}, TIGHTENING, "need a true shock"),
        (PROCESS, [NARRATIVE], "needs real data"),
    ],
)
def test_a_study_without_a_truth_is_refused(process, restrictions, message):
    with pytest.raises(OptionError, match=message):
        simulate(process, target(restrictions), 2, 50)


@pytest.mark.parametrize(
    "restrictions",
    [TIGHTENING[1:], [restricted("i", "negative")], [restricted("i", "zero"), TIGHTENING[1]]],
)
def test_a_unit_shock_must_be_restricted_to_raise_its_variable(restrictions):
    for keys, options in (({"scale": "unit"}, {}), ({}, {"scale": "unit"})):
        with pytest.raises(ConfigError, match="would reverse the signs"):
            fitted(sample(), target(restrictions, **keys), **options)
