title: Fiscal multipliers by LP-IV and by VAR
notes: |
  Spending g builds up for a year after its shock, and output y follows. The multiplier at horizon h
  is the sum of y's responses up to h over the sum of g's. The instrument is the shock plus noise.

  - `strong` and `weak` are a VAR(2), which every estimator nests. They differ only in the noise.
  - `delayed` has the strong instrument. Its shock raises output again after five to eight quarters, which four lags cannot capture.
  - With one instrument a multiplier's estimate has no mean, so read the median bias and the median length.

  What the tables show:

  - With a strong instrument all three are close to median-unbiased, and 90% intervals cover 0.85 to 0.89. At h = 20 LP-IV is two thirds more dispersed than the proxy VAR, and a fifth of its Anderson-Rubin (AR) sets are unbounded: even this instrument is weak for a long sum.
  - With a weak one, LP-IV and the VAR with an internal instrument have a median bias of up to 0.37 and 0.21. The proxy VAR, which assumes invertibility and is right here, has almost none. Wald intervals still cover in this design, but only the AR sets show how little the data say.
  - With delayed effects the VARs are biased at h = 8 and 12, where their Wald intervals cover about 0.8. LP-IV keeps its coverage.
seed: 1
replications: 2000
sample_sizes: [240]
horizon: 20
horizons: [0, 4, 8, 12, 20]
dgps:
  - &strong
    kind: var
    label: strong
    variables: [g, y]
    coefficients: [[[1.3, 0.0], [0.2, 0.8]], [[-0.4, 0.0], [-0.1, 0.0]]]
    impact: [[1.0, 0.5], [1.0, -1.5]]
    instrument: {noise: 1}
  - {<<: *strong, label: weak, instrument: {noise: 6}}
  - <<: *strong
    kind: varma
    label: delayed
    # In the innovations, the shock to spending is 0.75 u[g] + 0.25 u[y].
    moving_average: [&none [[0, 0], [0, 0]], *none, *none, *none,
                     &late [[0, 0], [0.3, 0.1]], *late, *late, *late]
target: {identification: instrument, impulse: g, responses: [y], quantity: multiplier}
estimators:
  - kind: lp
    label: LP-IV
    lags: 4
    intervals:
      - {kind: newey_west, lags: h+1, level: 0.9, label: Wald}
      - {kind: anderson_rubin, level: 0.9, label: AR}
  - &var
    kind: var
    label: VAR
    lags: 4
    intervals:
      - {kind: delta, form: robust, level: 0.9, label: Wald}
      - {kind: anderson_rubin, level: 0.9, label: AR}
  - {<<: *var, label: Proxy VAR, instrument: proxy}
tables:
  - {kind: summary, title: Median bias and dispersion, estimators: [LP-IV Wald 90%, VAR Wald 90%, Proxy VAR Wald 90%],
     measures: [truth, median_bias, iqr], rows: [estimator], columns: [horizon]}
  - {kind: coverage, measures: [coverage, median_length], rows: [estimator], columns: [horizon]}
figures: [coverage]
