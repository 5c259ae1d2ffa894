title: "Nickell bias in panel local projections: Mei, Sheng and Shi (2026)"
notes: |
  In each unit x[t] = 0.2 + rho x[t-1] + v[t] and y[t] = a - 0.6 x[t] + e[t], so the response is -0.6
  rho^h. The projection has unit effects and no lags. Its bias (FE) is of order 1 / T, and more units
  only shrink the interval around the wrong value. The split-panel jackknife (SPJ) removes most of
  it. Intervals are 95%, clustered by unit, with the authors' factor and a normal critical value.

  - The printed figures summarise the 1,000 draws stored with the authors' programs
    (github.com/metricshilab/panel-lp-replication). They have no N = 50 at T = 60.
  - Their unit effect is correlated with x, and ours is not. It cancels in both estimators.
  - The stated tolerance for a printed coverage p is 4 sqrt(p (1 - p) (1 / 1000 + 1 / 5000)), and at
    least 0.005. It suits a run of 5,000 replications.
replications: 5000
sample_sizes: [60, 120]
horizon: 10
dgps:
  - &panel
    kind: panel_var
    label: rho=0 N=$units
    sweep: {units: [30, 50]}
    variables: [x, y]
    coefficients: [[[0, 0], [0, 0]]]
    impact: [[1, 0], [-0.6, 1]]
    intercept: [0.2, -0.12]
    initial_sd: [1, 0]
    effects_sd: [0, 1]
    burn_in: 0
  - {<<: *panel, label: rho=0.2 N=$units, coefficients: [[[0.2, 0], [-0.12, 0]]]}
  - {<<: *panel, label: rho=0.5 N=$units, coefficients: [[[0.5, 0], [-0.3, 0]]]}
  - {<<: *panel, label: rho=0.8 N=$units, coefficients: [[[0.8, 0], [-0.48, 0]]]}
target: {identification: recursive, impulse: x, responses: [y], scale: unit}
estimators:
  - &fixed_effects
    kind: panel_lp
    label: FE
    lags: 0
    interval: {kind: cluster, by: unit, level: 0.95, small_sample: slopes, critical: normal}
  - {<<: *fixed_effects, label: SPJ, bias_correction: jackknife}
tables:
  - {kind: coverage, measures: [coverage], rows: [horizon], columns: [sample_size, estimator]}
  - {kind: summary, dgps: [rho=0.8*], horizons: [1, 5, 10]}
figures:
  - {kind: bias, dgps: [rho=0.8*]}
  - {kind: coverage, dgps: [rho=0.8*]}
published:
  source: the stored draws of Mei, Sheng and Shi
  replications: 1000
  file: published/mei_sheng_shi.csv
