"""The checks of real data behind the cautions of `estimate` and `advise`."""
