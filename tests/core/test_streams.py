"""A batch's generators are those that NumPy would seed one by one."""

import copy
import pickle

import numpy as np
import pytest

from irfsim.core.seeding import seed_sequences
from irfsim.core.streams import Streams

KEY = (0, 2**32 - 1, 7, 123_456_789)


@pytest.mark.parametrize("seed", [0, 1, 2**32, 2**128 - 1, 2**128])
@pytest.mark.parametrize("last", [[5], range(9), [2**32 - 1, 3, 3, 10**9], [0, 1, 2, 2**32]])
def test_the_states_are_numpys(seed, last):
    for word, found in zip(last, seed_sequences(seed, KEY, last), strict=True):
        expected = np.random.SeedSequence(seed, spawn_key=(*KEY, word))
        assert np.random.PCG64(found).state == np.random.PCG64(expected).state
        np.testing.assert_array_equal(found.generate_state(6), expected.generate_state(6))


def test_a_plugin_can_spawn_copy_and_pickle_its_generator():
    streams = Streams(3, range(20), "name")
    alone, in_batch = streams[11], list(streams)[11]
    for _ in range(2):
        assert in_batch.spawn(1)[0].random() == alone.spawn(1)[0].random()
    assert in_batch.bit_generator.seed_seq.spawn_key == alone.bit_generator.seed_seq.spawn_key
    for clone in (copy.deepcopy, lambda rng: pickle.loads(pickle.dumps(rng))):
        assert clone(in_batch).random() == clone(alone).random()
        assert clone(in_batch).spawn(1)[0].random() == clone(alone).spawn(1)[0].random()
