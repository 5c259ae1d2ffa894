title: "Kilian and Kim (2011), Figure 4: intervals in an ARMA(1,1)"
notes: |
  y[t] = 0.9 y[t-1] + e[t] + M1 e[t-1], estimated with eight lags. The intervals are those of
  Figure 3, with 2,000 draws. The text does not state the last horizon, and we take 16.

  The paper prints no numbers for this design. It finds that the ranking of the four intervals
  hardly depends on M1.
seed: 1
replications: 1000
sample_sizes: [200]
horizon: 16
dgps:
  - kind: varma
    label: M1=$M1
    sweep: {M1: [0, 0.25, 0.5, 0.75]}
    variables: [y]
    coefficients: [[[0.9]]]
    moving_average: [[[$M1]]]
    burn_in: 200
target: {identification: recursive, impulse: y, scale: sd}
estimators:
  - {kind: var, label: VAR asymptotic, lags: 8, interval: {kind: delta, form: lutkepohl_poskitt}}
  - kind: var
    label: VAR bootstrap
    lags: 8
    bias_correction: true
    interval: {kind: bootstrap, draws: 2000}
  - {kind: jorda_lp, label: LP asymptotic, lags: 8, interval: {kind: kilian_kim}}
  - kind: jorda_lp
    label: LP bootstrap
    lags: 8
    interval: {kind: bootstrap, draws: 2000, bias_draws: 1000, block_length: 4}
tables:
  - lowest-coverage
  - {kind: coverage, measures: [coverage, mean_length], horizons: [0, 1, 2, 4, 8, 12, 16]}
figures: [coverage, length]
