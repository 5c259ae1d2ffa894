name: plugin_example
replications: 500
sample_sizes: [100]
horizon: 8
dgps:
  - {kind: var, variables: [x, y], coefficients: [[[0.9, 0.0], [0.5, 0.5]]]}
target: {identification: observed, impulse: x, responses: [y]}
estimators:
  - {kind: lp, label: LP, lags: 1}
  - {kind: plugin, label: Ridge LP, function: my_estimator.py:ridge_lp, options: {penalty: 50}}
tables: [relative-rmse]
