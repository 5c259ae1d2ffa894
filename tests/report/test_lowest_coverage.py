"""A shipped interval study, and the table of lowest coverage."""

import pytest

import irfsim


def test_lowest_coverage_is_the_worst_horizon_that_is_not_fixed(tmp_path):
    run = irfsim.run("kilian_kim_varma", reps=4, jobs=1, out=tmp_path / "run", quiet=True)
    keys = ["estimator", "response"]
    each = irfsim.tabulate(run, "summary").to_pandas().dropna(subset="coverage").groupby(keys)
    lowest = irfsim.tabulate(run, "lowest-coverage").to_pandas().set_index(keys).sort_index()
    assert sorted(set(each.size())) == [16, 17]
    assert lowest["lowest_coverage"].min() < 1
    assert lowest["lowest_coverage"].tolist() == each["coverage"].min().tolist()
    assert lowest["average_length"].tolist() == pytest.approx(each["mean_length"].mean().tolist())
