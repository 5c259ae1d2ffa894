"""What a reader keeps of the arrays that it has read."""

import numpy as np

from irfsim.store.reader import _Memory


def test_past_its_budget_it_keeps_a_benchmark_that_is_used_between_other_estimators():
    memory, arrays = _Memory(1500), [np.zeros(100)]
    for name in ("first", "benchmark"):
        memory.put(name, name, arrays)
    for estimator in range(10):
        memory.put(estimator, estimator, arrays)
        assert memory.get("benchmark") == "benchmark"
    assert [memory.get(key) for key in ("first", 9, 8, 7)] == ["first", 9, 8, None]
