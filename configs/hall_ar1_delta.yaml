extends: hall_ar1
title: "Hall, Inoue, Nason and Rossi, Table 3(a): an AR(1), with the delta-method covariance"
notes: |
  The design of hall_ar1, with the default covariance: the delta method, inverted at its rank of
  two. The printed figures come from a simulated covariance, so only H = 1 and the RIRSC rejection
  rates are set beside ours.

  What differs from the paper:

  - Tests with a fixed H reject about 5% of the time, or a little less, at every H, where the paper's reject 23% to 68% of the time from H = 5 on. That over-rejection comes from inverting the spurious eigenvalues of a simulated covariance, and not from matching many horizons.
  - RIRSC rejects slightly more often than a fixed H, because it chooses the horizon that has the smaller standard error.
  - The paper prints the truth minus the estimate, so its biases are shown with the sign reversed.
estimators:
  - &fixed
    kind: matching
    label: IRFME H=$horizon
    model: ar1
    lags: 2
    intercept: false
    sweep: {horizon: [1, 5, 10, 20, 50, 100]}
  - {<<: *fixed, label: RIRSC H=$horizon, selection: rirsc}
tables:
  - parameters
  - {kind: diagnostics, name: horizon}
published: {source: "Hall, Inoue, Nason and Rossi (2007), Table 3(a)", replications: 1000, file: published/hall_ar1_delta.csv}
