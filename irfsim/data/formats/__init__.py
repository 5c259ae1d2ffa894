"""Each kind of file, and of object in memory, as a grid of cells."""
