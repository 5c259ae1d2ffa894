import openpyxl
import pytest

import irfsim


def test_a_far_stray_cell_is_refused_and_does_not_abort(workdir):
    book = openpyxl.Workbook()
    book.active.append(["x", "y"])
    book.active["XFD1048576"] = "note"
    book.save("far.xlsx")
    with pytest.raises(irfsim.IrfsimError, match=r"far\.xlsx"):
        irfsim.estimate({"horizon": 2, "target": {"impulse": "x"}}, "far.xlsx")
