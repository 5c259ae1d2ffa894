# The sizes of the committed pages that are smaller than their configs. REPS= and DGPS= override.
