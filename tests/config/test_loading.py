import json

import jsonschema
import pytest

import irfsim
from irfsim.config.document import read_document
from irfsim.config.schema import study_schema
from irfsim.config.sources import STUDIES, shipped
from irfsim.config.study import load_study
from irfsim.runner.plan import Plan

pytestmark = pytest.mark.usefixtures("workdir")
TEXT = """\
name: test
replications: 10000
sample_sizes: [100]
horizon: 4
dgps:
  - kind: var
    label: é
    variables: [x, y]
    coefficients:
      - [[0.9, 0.0],
         [0.5, 0.5]]
    covariance: [[1.0, 0.3], [0.3, 1.0]]
target:
  identification: recursive
  impulse: x
estimators:
  - {kind: var, label: VAR, lags: 2}
"""


def load(workdir, text=TEXT, encoding="utf-8"):
    (workdir / "c.yaml").write_bytes(text.encode(encoding))
    return load_study("c.yaml")


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("replications", "replicatons", 2, "Did you mean 'replications'?"),
        ("lags: 2", "lag: 2", 17, "Did you mean 'lags'?"),
        ("label: VAR", "lable: VAR", 17, "Did you mean 'label'?"),
        ("  impulse: x", "  impluse: x", 15, "Did you mean 'impulse'?"),
        ("impulse: x", "impulse: X", 15, "Did you mean 'x'?"),
        ("{kind: var,", "{kind: vra,", 17, "Did you mean 'var'?"),
        ("{kind: var,", "{", 17, "'kind' is missing"),
        (
            "horizon: 4",
            "horizon: 4\nhorizon: 5",
            5,
            "duplicate key 'horizon', first given on line 4",
        ),
        ("horizon: 4\n", "", 1, "'horizon' is missing"),
        ("horizon: 4", "horizon: 4.5", 4, "whole number"),
        ("horizon: 4", "horizon: true", 4, "true/false"),
        ("horizon: 4", "horizon: 1:20", 4, "whole number"),
        ("horizon: 4", "horizon: 100000", 4, "1000"),
        ("10000", "1e12", 2, "100000000"),
        ("10000", "0", 2, "greater than or equal to 1"),
        ("[0.5, 0.5]]", "[0.5]]", 11, "wrong shape"),
        ("[0.5, 0.5]]", "[0.5, .nan]]", 11, "number"),
        ("[0.5, 0.5]]", "[0.5, 1e999]]", 11, "finite"),
        ("[[1.0, 0.3], [0.3, 1.0]]", "[[1, 2], [2, 1]]", 12, "not positive definite"),
        ("[[1.0, 0.3], [0.3, 1.0]]", "[[1, 0.2], [0.3, 1]]", 12, "not symmetric"),
        ("[x, y]", "[x, x]", 8, "twice"),
        ("[100]", "[100", 3, "invalid YAML"),
        ("  impulse", "\timpulse", 15, "tabs"),
        ("kind: var, label: VAR, lags: 2", "kind: svar_iv", 17, "does not support identification"),
        ("lags: 2}", "lags: 2, interval: {kind: delta, levle: 0.9}}", 17, "Did you mean 'level'?"),
        ("lags: 2}", "lags: 2}\n  - {kind: var, label: VAR}", 18, "two estimators"),
        ("lags: 2}", "lags: 2, dgps: [e]}", 17, "no DGP is called"),
        ("lags: 2}", "sweep: {lags: 2}}", 17, "expected a list"),
        ("lags: 2}", "lags: 2}\ntables: [{kind: relative-mse, benchmark: VAS}]", 18, "'VAR'"),
        ("lags: 2}", "lags: 2}\ntables: [{kind: summary, groups: {a: [0, 9]}}]", 18, "0 to 4"),
        ("name: test", "name: !!python/object:os.system x", 1, "tags"),
        ("name: test", "extends: c.yaml", 1, "extends"),
        ("name: test", "notes: " + "[" * 5000 + "]" * 5000, 1, "limit of 20"),
        ("name: test", "notes: &a [*a]", 1, "anchor"),
        ("name: test", "name: " + "x" * 6_000_000, 1, "limit of 5 MB"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_mistake_names_its_file_line_and_remedy(workdir, old, new, line, words):
    assert old in TEXT
    with pytest.raises(irfsim.IrfsimError) as error:
        load(workdir, TEXT.replace(old, new))
    assert str(error.value).startswith(f"c.yaml, line {line}: ")
    assert words in str(error.value)


def test_aliases_cannot_multiply_without_bound(workdir):
    levels = [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]" for i in range(1, 12)]
    with pytest.raises(irfsim.IrfsimError, match="limit of 500,000"):
        load(workdir, "\n".join(["a0: &a0 [1]", *levels]))


@pytest.mark.parametrize("text", ["", "# nothing", "[1, 2]", "words", "\x00\x01\x02"])
def test_what_is_no_config(workdir, text):
    with pytest.raises(irfsim.IrfsimError, match="line 1"):
        load(workdir, text)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "utf-8-sig"),
        (TEXT, "utf-16"),
        (TEXT, "utf-16-be"),
        (TEXT, "latin-1"),
        (TEXT.replace("\n", "\r\n"), "utf-8"),
        (TEXT.replace("10000", "1e4").replace("0.9", "9e-1"), "utf-8"),
        (TEXT.replace("10000", "10_000").replace("[100]", "0100"), "utf-8"),
        (f"---\n{TEXT}...\n", "utf-8"),
        (TEXT.replace("label: VAR, lags: 2", "<<: {lags: 2, label: other}, label: VAR"), "utf-8"),
    ],
    ids=range(9),
)
def test_other_spellings_give_the_same_study(workdir, text, encoding):
    expected = Plan(load(workdir)).manifest.layout()
    assert Plan(load(workdir, text, encoding)).manifest.layout() == expected


def test_labels_and_names_stay_text(workdir):
    study = load(workdir, TEXT.replace("[x, y]", "[x, no]").replace("label: VAR", "label: 1.10"))
    assert study.cases[0].problem.outputs == ("x", "no")
    assert study.estimators[0].label == "1.10"


def test_a_sweep_fills_placeholders_and_sets_options(workdir):
    text = TEXT.replace("label: é", "label: rho=$rho\n    sweep: {rho: [0.5, 1]}")
    text = text.replace("0.9", "$rho").replace(
        "lags: 2", "sweep: {lags: [1, 3], intercept: [false]}"
    )
    study = load(workdir, text)
    assert [(c.entry.label, c.truth[0, 2]) for c in study.cases] == [
        ("rho=0.5", 0.25),
        ("rho=1", 1),
    ]
    assert [(e.label, e.estimator.lags, e.tags["lags"]) for e in study.estimators] == [
        ("VAR lags=1 intercept=false", 1, 1),
        ("VAR lags=3 intercept=false", 3, 3),
    ]


def test_includes_are_found_beside_their_file_and_report_their_own_lines(workdir):
    (workdir / "sub").mkdir()
    (workdir / "sub/base.yaml").write_text(TEXT, encoding="utf-8")
    (workdir / "sub/dgp.yaml").write_text("kind: var\nvariables: [x]\ncoefficients: [[[0.5]]]\n")
    (workdir / "sub/top.yaml").write_text("extends: base\nhorizon: 2\ndgps: [{from: dgp.yaml}]\n")
    study = load_study("sub/top.yaml")
    assert (study.settings.name, study.settings.replications) == ("top", 10000)
    assert study.cases[0].truth.tolist() == [[1, 0.5, 0.25]]
    (workdir / "sub/dgp.yaml").write_text("kind: var\nvariables: [x]\ncoefficients: [[[1, 2]]]\n")
    with pytest.raises(irfsim.IrfsimError, match=r"dgp\.yaml, line 3"):
        load_study("sub/top.yaml")


def test_every_shipped_study_meets_the_schema_and_a_typo_does_not(workdir):
    validator = jsonschema.Draft202012Validator(json.loads(json.dumps(study_schema())))
    validator.check_schema(validator.schema)
    for path in shipped(STUDIES).values():
        validator.validate(read_document(path))
    (workdir / "c.yaml").write_text(TEXT.replace("lags", "lag"), encoding="utf-8")
    assert not validator.is_valid(read_document(workdir / "c.yaml"))


def test_a_dgp_may_have_its_own_shock_sample():
    process = {"kind": "var", "variables": ["x"], "coefficients": [[[0.5]]]}
    config = {"sample_sizes": 50, "horizon": 1, "estimators": ["lp"], "shock_sample": [2, 40]}
    config["target"] = {"identification": "instrument", "impulse": "x"}
    config["dgps"] = [process, process | {"label": "own", "shock_sample": [11, 45]}]
    windows = [case.problem.shock_sample for case in load_study(config).cases]
    assert windows == [range(1, 40), range(10, 45)]
    config["dgps"][1]["shock_sample"] = [60, 70]
    with pytest.raises(irfsim.IrfsimError, match="first period must come before the last"):
        load_study(config)
