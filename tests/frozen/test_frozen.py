"""Every estimator still gives the release's numbers, but for the listed corrections."""

import re

import numpy as np
import pytest

from irfsim.store.corrections import CORRECTIONS as REVISIONS
from tests.frozen.cases import KINDS, cases, outcome, released
from tests.frozen.corrections import CORRECTIONS

TOLERANCE = 1e-9


def difference(found, expected):
    """How a field differs, if it does. Numbers are compared with the largest in their field."""
    if found is None:
        return "is missing"
    if isinstance(expected, str):
        return None if found == expected else f"is {found}, not {expected}"
    found, expected = np.asarray(found, float), np.asarray(expected, float)
    if found.shape != expected.shape:
        return f"has shape {found.shape}, not {expected.shape}"
    size = np.abs(expected[np.isfinite(expected)]).max(initial=0.0)
    close = np.isclose(found, expected, rtol=0, atol=TOLERANCE * size, equal_nan=True)
    if close.all():
        return None
    first = tuple(np.argwhere(~close)[0].tolist())
    return f"{list(first)} is {found[first]:.12g}, not {expected[first]:.12g}"


@pytest.mark.parametrize("kind", KINDS)
def test_released_numbers(kind):
    current, faults = dict(cases(kind)), []
    corrections = [correction for correction in CORRECTIONS if kind in correction.kinds]
    unused = set(corrections)
    for name, expected in released()[kind].items():
        found = outcome(*current[name])
        # A later release may add diagnostics, but not bounds.
        changes = {key: "is new" for key in ("lower", "upper") if key in found.keys() - expected}
        changes |= {key: difference(found.get(key), value) for key, value in expected.items()}
        for key in filter(changes.get, changes):
            excuses = {c for c in corrections if key in c.fields and re.search(c.cases, name)}
            unused -= excuses
            if not excuses:
                faults.append(f"{kind} {name}: {key} {changes[key]}")
    assert not faults, f"{len(faults)} differences:\n" + "\n".join(faults[:40])
    assert not unused, "these corrections change nothing"


def test_each_correction_has_a_revision_that_stored_runs_know():
    for correction in CORRECTIONS:
        for kind in correction.kinds:
            stored = [each for each in REVISIONS if each.of == "estimator" and kind in each.kinds]
            assert correction.revision <= len(stored), (kind, correction.reason)
