title: "Hall, Inoue, Nason and Rossi, Table 3(b): a structural VAR(2), with the paper's covariance"
notes: |
  The data follow the paper's Example 4. A VAR(2) without an intercept is fitted, and all its
  recursively identified responses at horizons 0 to H are matched with optimal weights. The
  covariance comes from 100 normal draws of the VAR's parameters, and its pseudo-inverse keeps
  every eigenvalue above rounding error.

  What differs from the paper:

  - The paper does not give the true values. Those used here were inferred from the size of its errors and from its rejection rates, so agreement is a calibration and not an independent replication.
  - The printed "bias" is set beside our mean absolute error, without its sign. A true bias of that size could not go with 5% rejection rates, as the standard errors are 0.03 to 0.04.
  - RIRSC over-rejects from H = 6 on, and does not in the paper. The covariance has rank 11 in the limit, inverting its further eigenvalues shrinks the standard errors, and so the criterion favours long horizons. Every printed RIRSC row repeats the errors of H = 1, as if that horizon were always chosen.

  The study hall_svar2_delta runs the same design with the default covariance.
seed: 1
replications: 1000
sample_sizes: [1000]
dgps:
  - {kind: model, label: Example 4, model: svar2, values: {alpha_delta: -0.15, delta: 0.3, beta0: -1}}
target: {parameters: [alpha_delta, delta, beta0]}
estimators:
  - &fixed
    kind: matching
    label: IRFME H=$horizon
    model: svar2
    lags: 2
    intercept: false
    covariance: simulation
    draws: 100
    inverse: machine
    sweep: {horizon: [1, 2, 6, 12]}
  - {<<: *fixed, label: RIRSC H=$horizon, selection: rirsc}
tables:
  - parameters
  - {kind: diagnostics, name: horizon}
published: {source: "Hall, Inoue, Nason and Rossi (2007), Table 3(b)", replications: 1000, file: published/hall_svar2.csv}
