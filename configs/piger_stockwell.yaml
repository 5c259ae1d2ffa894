title: "Local projections in levels and in long differences: Piger and Stockwell (2023)"
notes: |
  y[t] = phi y[t-1] + x[t], and x is observed. A projection in levels is biased towards zero when y is
  persistent; one of y[t+h] - y[t-1] on the shock and on past changes far less so. The authors'
  regression in levels has a linear trend, which causes about half of its bias, so the one without a
  trend is shown too. Long differences can have the larger error when y is not persistent.

  - Intervals are 90%. `NW` is the authors' choice, Newey-West with 21 lags.
  - The authors test the lag order down from 8 at each horizon. Here it is 4, so this is not an exact
    replication.
  - The printed figures are readings, to about 0.01, of Figure 3 of the draft of June 2023, which
    the published article may have changed. The stated tolerances are 0.06 for a bias and 0.10 for a
    coverage.
replications: 5000
sample_sizes: [100, 200]
horizon: 20
dgps:
  - kind: var
    label: phi=$phi
    sweep: {phi: [0.7, 0.95, 1]}
    variables: [y]
    coefficients: [[[$phi]]]
    burn_in: 200
target: {identification: observed, impulse: y}
estimators:
  - &levels
    kind: lp
    label: Levels
    lags: 4
    shock_lags: 0
    intervals:
      - {kind: newey_west, label: NW, lags: 21, level: 0.9}
      - {kind: hc1, label: HC1, level: 0.9}
  - {<<: *levels, label: Trend, trend: linear}
  - {<<: *levels, label: Long, form: long}
tables:
  - kind: summary
    horizons: [1, 10, 20]
    estimators: &authors [Levels NW 90%, Trend NW 90%, Long NW 90%]
  - {kind: coverage, measures: [coverage], horizons: [1, 10, 20], rows: [dgp, horizon]}
figures:
  - {kind: bias, estimators: *authors}
  - coverage
published:
  source: Figure 3 of Piger and Stockwell (draft of June 2023)
  replications: 1000
  file: published/piger_stockwell.csv
