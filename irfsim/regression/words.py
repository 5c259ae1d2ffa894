"""Regressions in words, for the notes under a table."""


def row_range(first: int, last: int, horizon: int) -> str:
    """The rows of the first and the last horizon's regressions."""
    return (
        str(first) if first == last else f"{first}, falling to {max(last, 0)} at horizon {horizon}"
    )
