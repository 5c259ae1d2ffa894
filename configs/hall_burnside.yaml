title: "Hall, Inoue, Nason and Rossi, Table 3(c): labour hoarding, in a version that is identified"
notes: |
  The data are government spending and output from the model of Burnside, Eichenbaum and Rebelo
  (1993). A VAR with 1 to 6 lags by the BIC is fitted, spending is ordered first, and all responses
  at horizons 0 to H are matched.

  What differs from the paper:

  - The paper estimates seven parameters, which the responses do not identify: ln Y and ln G enter only through their difference, and delta and gamma only through (1 - delta) / gamma. We estimate four and hold the rest at their true values.
  - The paper gives no sample size, weights, bounds or starting values. We use T = 200, diagonal weights with a covariance from 300 draws, the model's default bounds, and one search from the true values, which in some samples stops at a local minimum. RIRSC chooses among horizons 1, 2, 3, 5, 10 and 15, and its penalty counts horizons.
  - The printed figures thus belong to another experiment. They are shown for their order of magnitude, and are not expected to agree.
  - RIRSC does not help in general: it lowers the error of delta and raises that of alpha. The BIC mostly takes one lag, and a VAR(1) cannot show the jump in output one quarter after a shock, so both estimators are biased.
seed: 1
replications: 1000
sample_sizes: [200]
dgps:
  - {kind: model, label: Labour hoarding, model: burnside_eichenbaum_rebelo, burn_in: 500}
target: {parameters: [alpha, delta, rho_g, sigma_a]}
estimators:
  - &fixed
    kind: matching
    label: IRFME H=$horizon
    model: burnside_eichenbaum_rebelo
    lags: bic
    max_lags: 6
    weights: diagonal
    covariance: simulation
    draws: 300
    starts: 1
    sweep: {horizon: [2, 10, 15]}
  - <<: *fixed
    label: RIRSC H=$horizon
    selection: {horizons: [1, 2, 3, 5, 10, 15], count: horizons}
tables:
  - parameters
  - {kind: diagnostics, name: horizon}
  - {kind: diagnostics, name: lags, estimators: [IRFME H=2]}
  - {kind: diagnostics, name: at_bound, title: Number of estimates on a bound}
published: {source: "Hall, Inoue, Nason and Rossi (2007), Table 3(c)", replications: 100, file: published/hall_burnside.csv}
