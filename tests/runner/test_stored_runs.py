"""Runs of each format version. Never regenerate these fixtures: migrate them, or add others."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import irfsim

FIXTURES = Path(__file__).parents[1] / "fixtures" / "run_v1"
VERSIONS = [FIXTURES, FIXTURES.with_name("run_v2")]
CONFIGS = {"draws": "study.yaml", "summaries": "summaries.yaml"}


def assert_as_stored(run, keep, fixtures=FIXTURES):
    expected = pd.read_csv(fixtures / f"{keep}.csv").select_dtypes("number")
    found = irfsim.tabulate(run).to_pandas()[expected.columns]
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("fixtures", VERSIONS, ids=lambda path: path.name)
@pytest.mark.parametrize("keep", CONFIGS)
def test_a_stored_run_opens_whole(keep, fixtures, workdir):
    run = fixtures / keep
    assert set(irfsim.status(run)["n_missing"].to_pylist()) == {0}
    assert_as_stored(run, keep, fixtures)
    assert "Distribution of diagnostics" in irfsim.write_report(run, out="page.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize("fixtures", VERSIONS, ids=lambda path: path.name)
@pytest.mark.parametrize("keep", CONFIGS)
def test_its_config_finds_nothing_missing_and_gives_the_same_numbers_afresh(
    keep, fixtures, workdir, capsys
):
    shutil.copytree(fixtures / keep, "copy")
    irfsim.run(fixtures / CONFIGS[keep], out="copy")
    assert "Nothing is missing" in capsys.readouterr().err
    assert_as_stored(irfsim.run(fixtures / CONFIGS[keep], out="afresh"), keep, fixtures)
