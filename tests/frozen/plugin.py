"""A plug-in whose result shows the data, the description and the stream that it was given."""


def noisy_rows(data, horizon, responses, shock, lead, level, rng, spread=1.0):
    rows = data[: horizon + 1, responses].T + shock + lead
    rows += spread * rng.standard_normal(rows.shape)
    return rows, rows - level, rows + level
