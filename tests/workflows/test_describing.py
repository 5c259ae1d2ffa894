import csv
import io
import json

import numpy as np
import pytest

from irfsim.report.dgp_statistics import shape_statistics
from irfsim.workflows.describing import describe
from tests.dgp.factor.cases import MODELS
from tests.support import irfsim

STUDY = {
    "sample_sizes": [200],
    "horizon": 20,
    "dgps": [{"from": "stock_watson", "kind": "factor_family", "count": 6}],
    "estimators": ["var"],
}


@pytest.mark.parametrize("model", MODELS)
def test_shapes_match_the_reference(reference, model):
    for case in json.loads((reference / f"{model}_population.json").read_text()):
        for scheme in ("observed", "recursive"):
            ours = shape_statistics(np.array(case[f"irf_{scheme}"]), range(21))
            assert list(ours.values()) == pytest.approx(list(case[f"shape_{scheme}"].values()))


def test_shapes_of_plain_paths():
    assert shape_statistics(np.zeros(5), range(5)) == {}
    flat = shape_statistics(1 + 1e-15 * np.array([0, 1, 0, 2, 1]), range(5))
    assert list(flat.values()) == pytest.approx([0, 0, 1, 1])
    horizons = np.array([0, 1, 4, 8, 9])
    hump = shape_statistics((horizons - 4.0) ** 2 - 30, horizons)
    assert list(hump.values()) == pytest.approx([1, 4, -0.56, 1])


def test_quantiles_sum_up_the_single_dgps():
    each = describe(STUDY, each=True, by="shock").to_pylist()
    for row in describe(STUDY, by="shock").to_pylist():
        keys = ("group", "statistic")
        values = [one["value"] for one in each if all(one[k] == row[k] for k in keys)]
        percent = {"min": "0%", "max": "100%"}.get(row["quantile"], row["quantile"])
        assert len(values) == row["count"] == 6
        assert row["value"] == pytest.approx(
            np.percentile(values, int(percent[:-1]), method="hazen")
        )


def test_the_command_describes_any_dgp():
    rows = csv.DictReader(io.StringIO(irfsim("describe", "bivariate", "--format", "csv").stdout))
    found = {row["statistic"]: float(row["value"]) for row in rows}
    assert found["largest root"] == pytest.approx(0.9)
    assert found["peak horizon"] == 3
