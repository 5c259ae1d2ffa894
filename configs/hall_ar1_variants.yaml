title: Matching an AR(1) by local projections and by simulation
notes: |
  The design of Hall, Inoue, Nason and Rossi's Table 3(a), with the two variants that the paper
  defines and does not simulate. LP matches local projections with two lags. SCN (Sims, Cogley and
  Nason) matches the mean AR(2) responses of 20 samples from the model. Both use the delta-method
  covariance, and RIRSC uses the infinite-order penalty.
seed: 1
replications: 1000
sample_sizes: [100]
dgps:
  - {kind: model, label: rho=0.4, model: ar1, values: {rho: 0.4}}
target: {parameters: [rho], scale: unit}
estimators:
  - &lp
    kind: matching
    label: LP H=$horizon
    model: ar1
    method: lp
    lags: 2
    intercept: false
    sweep: {horizon: [1, 5, 10]}
  - &chosen {<<: *lp, label: LP RIRSC H=$horizon, selection: {penalty: infinite}, sweep: {horizon: [10]}}
  - {<<: *lp, label: SCN H=$horizon, method: simulated}
  - {<<: *chosen, label: SCN RIRSC H=$horizon, method: simulated}
tables:
  - parameters
  - {kind: diagnostics, name: horizon}
