title: "Montiel Olea and Plagborg-Møller (2021), Table 1: 90% intervals in an AR(1)"
notes: |
  y[t] = rho y[t-1] + u[t] from y[0] = 0, with standard normal errors; the true response is rho^h.
  LP-LA is the lag-augmented projection with HC1 errors, and LP the projection without a further
  lag, with equal-weighted cosine errors. The suffix _b marks a wild recursive bootstrap of 2,000
  draws: percentile-t for the projections, and Efron's interval for AR-LA, the bias-corrected,
  lag-augmented autoregression. AR is the AR(1) with the robust delta method.

  AR-LA_b never covers at rho = 0 beyond horizon 1, because an even power of every draw is above
  zero. The stated tolerance is 4 sqrt(2 p (1 - p) / 5000) for a printed coverage p, and suits a
  run of 5,000 replications; a shorter run is better judged by the standard errors.
seed: 1
replications: 5000
sample_sizes: [240]
horizons: [1, 6, 12, 36, 60]
dgps:
  - kind: var
    label: rho=$rho
    sweep: {rho: [0, 0.5, 0.95, 1]}
    variables: [y]
    coefficients: [[[$rho]]]
    burn_in: 0
target: {identification: recursive, impulse: y, scale: unit}
estimators:
  - kind: lp
    label: LP-LA_b
    lags: 0
    lag_augmentation: true
    interval: {kind: bootstrap, level: 0.9, resampling: wild, keep_intercept: true}
  - {kind: lp, label: LP-LA, lags: 0, lag_augmentation: true, interval: {kind: hc1, level: 0.9}}
  - kind: lp
    label: LP_b
    lags: 0
    interval: {kind: bootstrap, level: 0.9, resampling: wild, keep_intercept: true, errors: ewc}
  - {kind: lp, label: LP, lags: 0, interval: {kind: ewc, level: 0.9}}
  - kind: var
    label: AR-LA_b
    lags: 1
    lag_augmentation: true
    bias_correction: true
    interval: {kind: bootstrap, level: 0.9, resampling: wild, keep_intercept: true}
  - {kind: var, label: AR, lags: 1, interval: {kind: delta, level: 0.9, form: robust}}
tables:
  - {kind: coverage, measures: [coverage, median_length], rows: [dgp, horizon]}
figures: [coverage]
published:
  source: Table 1 of Montiel Olea and Plagborg-Møller (manuscript of December 2020)
  replications: 5000
  file: published/montiel_olea_plagborg_moller.csv
