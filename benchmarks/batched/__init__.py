"""The headline work in NumPy, batched over data sets or draws, with the same numbers."""
