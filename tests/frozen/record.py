"""Write the fixture. Run this file with the release, commit 6855174, first on the path:

    PYTHONPATH=RELEASE_CHECKOUT python tests/frozen/record.py

Only a new case calls for that. A corrected number goes in `corrections.py`.
"""

import gzip
import json
import sys
from pathlib import Path

import numpy as np

import irfsim
from irfsim.errors import OptionError

ROOT = Path(__file__).resolve().parents[2]


def rounded(value):
    if isinstance(value, str):
        return value
    numbers = np.asarray(value)
    if numbers.dtype.kind == "f":
        numbers = np.reshape([float(f"{x:.12g}") for x in numbers.flat], numbers.shape)
    return numbers.tolist()


def main():
    if Path(irfsim.__file__).resolve().is_relative_to(ROOT):
        sys.exit("This checkout would record its own numbers. Put the release on PYTHONPATH.")
    sys.path.insert(0, str(ROOT))
    from tests.frozen.cases import FIXTURE, KINDS, cases, outcome

    record = {kind: {} for kind in KINDS}
    for kind in KINDS:
        for name, case in cases(kind):
            try:
                record[kind][name] = {key: rounded(v) for key, v in outcome(*case).items()}
            except OptionError:
                continue  # What the release refuses is not frozen.
        print(kind, len(record[kind]), flush=True)
    FIXTURE.write_bytes(gzip.compress(json.dumps(record, separators=(",", ":")).encode(), mtime=0))


if __name__ == "__main__":
    main()
