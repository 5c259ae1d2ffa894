title: "Hall, Inoue, Nason and Rossi, Table 2: the ACEL model, matched on the monetary shock"
# Ten quarterly series, named as the observables of the `acel` model; see docs/methods/matching.md.
target:
  identification: long_run
  parameters: [rho_xm, sigma_m, epsilon, kappa, xi_w, b, lambda_f, sigma_a, gamma]
estimators:
  - &fixed
    kind: matching
    label: 20 lags
    model: acel
    shocks: [monetary]
    # The search starts from the paper's 20-lag estimates.
    values: {rho_xm: -0.114, sigma_m: 0.352, epsilon: 0.836, kappa: 4.324, xi_w: 0.645, b: 0.717,
             lambda_f: 1.097, sigma_a: 0.041, gamma: 0.208}
    horizon: 19              # the paper's lags count the impact period
    lags: 4
    weights: diagonal
    covariance: bootstrap
    draws: 1000
    starts: 1
  - {<<: *fixed, label: RIRSC, selection: rirsc}
