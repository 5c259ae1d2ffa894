title: "Hall, Inoue, Nason and Rossi, Table 3(a): an AR(1), with the paper's covariance"
notes: |
  The data follow an AR(1) with rho = 0.4. An AR(2) without an intercept is fitted, and its
  responses at horizons 1 to H are matched to rho^h with optimal weights. IRFME matches all H
  horizons; RIRSC chooses the last one from 1 to H. The covariance of the responses comes from 100
  normal draws of the AR(2)'s coefficients, and its pseudo-inverse keeps every eigenvalue above
  rounding error. The paper states neither the number of draws nor the cut-off; these reproduce its
  fixed-H rejection rates.

  What differs from the paper:

  - RIRSC over-rejects here, and does not in the paper. The covariance has rank two in the limit. Its further eigenvalues come from curvature, and inverting them makes the standard error too small. That is why fixed-H tests over-reject, and the criterion, which rewards a small standard error, is drawn to the same horizons. The printed RIRSC column behaves as if horizon 1 were nearly always chosen.
  - Only the bias at H = 1 is comparable. The printed ones are erratic in H and follow the discarding of an unstated number of fits. We search all of [-0.99, 0.99] and discard nothing.
  - The paper prints the truth minus the estimate, so its biases are shown with the sign reversed.

  The study hall_ar1_delta runs the same design with the default covariance, which removes the
  over-rejection at every H.
seed: 1
replications: 1000
sample_sizes: [100]
dgps:
  - {kind: model, label: rho=0.4, model: ar1, values: {rho: 0.4}}
target: {parameters: [rho], scale: unit}
estimators:
  - &fixed
    kind: matching
    label: IRFME H=$horizon
    model: ar1
    lags: 2
    intercept: false
    covariance: simulation
    draws: 100
    inverse: machine
    sweep: {horizon: [1, 5, 10, 20, 50, 100]}
  - {<<: *fixed, label: RIRSC H=$horizon, selection: rirsc}
tables:
  - parameters
  - {kind: diagnostics, name: horizon, estimators: [RIRSC H=5, RIRSC H=10]}
published: {source: "Hall, Inoue, Nason and Rossi (2007), Table 3(a)", replications: 1000, file: published/hall_ar1.csv}
