"""The short cuts between Parquet, Arrow and NumPy, against Arrow's own."""

import io
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from irfsim.store import arrays
from irfsim.store.pages import plain_column

RELEASED = Path(__file__).parents[1] / "fixtures" / "run_v1" / "summaries" / "summaries"


def test_pages_equal_arrow_on_released_summaries():
    served = 0
    for path in RELEASED.glob("*.parquet"):
        table = pq.ParquetFile(path).read()
        for name in ("bias", "bias_se", "sd", "coverage", "n_ok", "q05"):
            dtype = "i4" if name == "n_ok" else "f8"
            found = plain_column(path.read_bytes(), name, dtype, len(table))
            assert (found is None) == (table[name].null_count > 0)
            if found is not None:
                served += 1
                np.testing.assert_array_equal(found, table[name])
    assert served > 10


@pytest.mark.parametrize(
    "options",
    [
        {"use_dictionary": True},
        {"compression": "zstd"},
        {"compression": "none"},
        {"data_page_version": "2.0"},
        {"data_page_size": 100, "write_batch_size": 50},
        {"row_group_size": 100},
        {"use_byte_stream_split": True},
    ],
)
def test_any_other_layout_is_left_to_arrow(options):
    values = np.random.default_rng(0).normal(size=300)

    def read(name, **options):
        sink = io.BytesIO()
        pq.write_table(pa.table({"x": values}), sink, **{"use_dictionary": False, **options})
        return plain_column(sink.getvalue(), name, "f8", 300)

    np.testing.assert_array_equal(read("x"), values)
    assert read("y") is None
    assert read("x", **options) is None


@pytest.mark.parametrize(
    "values", [[1, None, 3], [0.5, None, 2], [True, None, False], ["é", None, ""], ["a"] * 9]
)
def test_columns_equal_arrows(values):
    assert arrays.column(values).equals(pa.array(values))


def test_a_slice_with_nulls_comes_back_as_numbers():
    column = pa.array([0.0, 1.0, None, 3.0] * 3)[5:]
    np.testing.assert_array_equal(arrays.to_numpy(column), column.to_numpy(zero_copy_only=False))
