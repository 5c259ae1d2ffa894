title: "Hall, Inoue, Nason and Rossi, Table 3(d): indivisible labour, in a version that is identified"
notes: |
  The data are output growth and hours from the model of Christiano and Eichenbaum (1992). A VAR(2)
  is fitted, only technology moves output in the long run, and the responses of output and hours to
  both shocks at horizons 0 to H are matched.

  What differs from the paper:

  - The paper estimates five parameters, which the responses do not identify: gamma, delta and lambda enter only through two combinations. We estimate three and hold the rest at their true values.
  - The paper gives no sample size, weights, bounds or starting values. We use T = 200, diagonal weights with a covariance from 300 draws, the model's default bounds, and one search from the true values. RIRSC chooses among horizons 1, 2, 3, 5, 10 and 15, and its penalty counts horizons.
  - The printed figures thus belong to another experiment. They are shown for their order of magnitude, and are not expected to agree. The printed errors of theta, 0.32 to 0.36, are about the distance from its true value to 1, or to 1 - theta.
  - The paper's claim that RIRSC lowers the errors at long horizons holds, but mildly.
seed: 1
replications: 1000
sample_sizes: [200]
dgps:
  - {kind: model, label: Indivisible labour, model: christiano_eichenbaum, burn_in: 500}
target: {parameters: [theta, delta, rho], identification: long_run}
estimators:
  - &fixed
    kind: matching
    label: IRFME H=$horizon
    model: christiano_eichenbaum
    lags: 2
    weights: diagonal
    covariance: simulation
    draws: 300
    starts: 1
    sweep: {horizon: [3, 10, 15]}
  - <<: *fixed
    label: RIRSC H=$horizon
    selection: {horizons: [1, 2, 3, 5, 10, 15], count: horizons}
tables:
  - parameters
  - {kind: diagnostics, name: horizon}
  - {kind: diagnostics, name: at_bound, title: Number of estimates on a bound}
published: {source: "Hall, Inoue, Nason and Rossi (2007), Table 3(d)", replications: 100, file: published/hall_christiano_eichenbaum.csv}
