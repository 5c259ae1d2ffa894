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
  - {kind: var, label: VAR, sweep: {lags: [1, 4]}}
