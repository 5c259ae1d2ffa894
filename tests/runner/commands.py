"""The small study, and the command line, run in this process."""

import sys

import pandas as pd
import pytest

import irfsim
from irfsim.cli import app
from tests.studies import study


def run(out="run", flags=None, **changes):
    return irfsim.run(study(**changes), out=out, jobs=1, **(flags or {}))


def same(left, right):
    pd.testing.assert_frame_equal(left, right, check_exact=True)


def exit_code(*arguments):
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as ended:
        patch.setattr(sys, "argv", ["irfsim", *map(str, arguments)])
        app.main()
    return ended.value.code
