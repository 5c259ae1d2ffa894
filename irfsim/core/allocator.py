"""A hint to the C library's memory allocator."""

import numpy as np

_KEPT_NUMBERS = 7 * 2**19


def keep_freed_memory() -> None:
    """Spare the page faults of work that makes and frees many arrays of a few megabytes.

    Once glibc has freed one large block, it keeps smaller ones for reuse and no longer returns
    them to the system. With other allocators this does nothing.
    """
    np.empty(_KEPT_NUMBERS)
