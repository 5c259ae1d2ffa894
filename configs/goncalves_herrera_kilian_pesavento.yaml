title: What a state-dependent projection estimates, after Gonçalves, Herrera, Kilian and Pesavento (2024)
notes: |
  y[t] = b x[t] + c y[t-1] + e[t], where (b, c) is (3.5, -0.1) in the low regime and (2.5, 0.9) in the
  high one. The shock x is observed. The projection has one lag, all its terms differ by regime, and
  its intervals are 95% with HC1 errors.

  - Under `markov` an independent chain sets the regime. The response does not depend on the shock's
    size, and the projection recovers it.
  - Under `threshold` the regime is high after a positive y, so a shock changes later regimes. The
    projection recovers only the marginal response (size 0). The three sizes share their samples and
    estimates; only the truth differs, and more data make the coverage worse.
  - `linear` is the high regime alone, rescaled, with the same threshold in the target. Its true
    difference is zero, so one less the coverage of `y | difference` is how often state dependence is
    found where there is none.

  The design follows the authors' argument, but its parameters have not been checked against their
  paper, and no figure here is compared with theirs.
replications: 4000
sample_sizes: [200, 1000]
horizons: [0, 1, 2, 4, 8]
dgps:
  - &switching
    kind: switching_var
    label: markov
    variables: [y]
    regimes:
      low: {coefficients: [[[-0.1]]], shock_impact: [3.5]}
      high: {coefficients: [[[0.9]]], shock_impact: [2.5]}
    state: {kind: markov, stay: [0.75, 0.9]}
    target: {state: {kind: threshold, variable: state}}
  - <<: *switching
    label: threshold size=$size
    sweep: {size: [0, 1, 5]}
    state: {kind: threshold, variable: y, threshold: 0}
    truth_draws: 4000000
    target: {size: $size}
  - {kind: local_arma, label: linear, rho: 0.9, noise_sd: 0.4}
target:
  identification: observed
  impulse: y
  state: {kind: threshold, variable: y, threshold: 0, delay: 1}
estimators:
  - {kind: lp, label: LP, lags: 1, interval: {kind: hc1, level: 0.95}}
tables:
  - &coverage
    kind: coverage
    title: Coverage where the response depends on the regime
    dgps: [markov, threshold*]
    measures: [coverage]
    rows: [dgp, response]
    columns: [horizon]
  - {<<: *coverage, title: Coverage where it does not, dgps: [linear], rows: [sample_size, response]}
  - {kind: summary, horizons: [2], rows: [dgp, response, estimator]}
figures:
  - {kind: responses, dgps: [threshold*]}
