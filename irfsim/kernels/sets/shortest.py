"""The shortest interval that contains a given number of other intervals."""

import numpy as np

from irfsim.kernels.jit import compiled


def shortest_cover(lower: np.ndarray, upper: np.ndarray, needed: int) -> np.ndarray:
    """From (entries, draws) bounds, the (2, entries) shortest intervals that contain `needed`."""
    by_lower = np.argsort(lower, axis=1)
    lower, upper = (np.take_along_axis(each, by_lower, axis=1) for each in (lower, upper))
    ends = np.empty((2, len(lower)))
    _sweep(lower, upper, np.argsort(upper, axis=1), needed, ends)
    return ends


@compiled
def _sweep(
    lower: np.ndarray, upper: np.ndarray, by_upper: np.ndarray, needed: int, ends: np.ndarray
) -> None:
    """Each of the rising lower bounds is tried as the left end, so the right end only rises."""
    draws = lower.shape[1]
    for entry in range(len(lower)):
        inside, right, held, shortest = np.zeros(draws, np.bool_), -1, 0, np.inf
        for left in range(draws - needed + 1):
            while held < needed:
                right += 1
                if by_upper[entry, right] >= left:
                    inside[by_upper[entry, right]] = True
                    held += 1
            low, high = lower[entry, left], upper[entry, by_upper[entry, right]]
            if high - low < shortest:
                ends[0, entry], ends[1, entry], shortest = low, high, high - low
            held -= inside[left]
