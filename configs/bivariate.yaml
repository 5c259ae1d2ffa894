# `irfsim list` names every kind, and `irfsim list KIND` gives its options.
title: VAR against local projection in a persistent bivariate system
seed: 1
replications: 1000
sample_sizes: [100, 200]
horizon: 16                  # responses at 0..16; 0 is impact
dgps:
  - kind: var
    label: persistent
    variables: [x, y]
    coefficients: [[[0.9, 0.0], [0.5, 0.5]]]     # one matrix per lag
    covariance: [[1.0, 0.3], [0.3, 1.0]]
target:
  identification: recursive  # observed | recursive | instrument | long_run
  impulse: x
  responses: [y]
  scale: sd                  # or unit: the impulse variable moves by one on impact
estimators:
  - {kind: var, label: VAR, lags: aic, max_lags: 4, interval: {kind: delta, level: 0.95}}
  - {kind: var, label: BC VAR, lags: 4, bias_correction: true}
  - {kind: lp, label: LP, lags: 4, interval: {kind: hc1, level: 0.95}}
tables:
  - {kind: relative-rmse, horizons: [0, 4, 8, 12, 16]}
  - {kind: coverage, horizons: [0, 4, 8, 12, 16]}
figures: [responses, rmse, coverage]
