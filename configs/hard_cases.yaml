title: 95% intervals under GARCH, with a weak instrument, and for whole paths
notes: |
  The evidence behind the cautions that intervals print, in a sample of a usual size. The DGP is a
  VAR(1) in two variables, and every estimator has two lags. A bootstrap has 199 draws, or 600
  for a band.

  - GARCH: the shocks are GARCH(0.1, 0.8), and the response is to one standard deviation.
  - weak: the instrument's correlation with the shock is 0.1, and the response is per unit.
  - normal: the bands are meant to cover the whole path; see the table of joint coverage.
seed: 1
replications: 1000
sample_sizes: [240]
horizon: 6
dgps:
  - &normal
    kind: var
    label: normal
    variables: [x, y]
    coefficients: [[[0.6, 0.1], [0.5, 0.5]]]
    covariance: [[1, 0.3], [0.3, 1]]
    target: {responses: [y]}
  - {<<: *normal, label: GARCH, innovations: {arch: 0.1, garch: 0.8}, target: {responses: [x]}}
  - <<: *normal
    label: weak
    instrument: {noise: 10}
    target: {identification: instrument, responses: [y]}
target: {impulse: x}
estimators:
  - &var {kind: var, lags: 2, dgps: [GARCH], label: VAR delta, interval: {kind: delta, form: robust}}
  - <<: *var
    label: VAR block
    interval: &block {kind: bootstrap, draws: 199, quantiles: weibull, resampling: block}
  - {<<: *var, label: VAR volatility, interval: volatility_robust}
  - <<: *var
    label: VAR volatility-t
    interval: &t {<<: *block, resampling: iid, method: percentile_t, errors: volatility_robust}
  - &lp {<<: *var, kind: lp, label: LP hc1, dgps: [GARCH, weak], interval: hc1}
  - {<<: *lp, label: LP percentile-t, interval: {<<: *block, resampling: iid}}
  - &garch {<<: *lp, label: LP ewc, dgps: [GARCH], interval: ewc}
  - {<<: *garch, label: LP block, interval: *block}
  - {<<: *garch, label: LP volatility, interval: volatility_robust}
  - {<<: *garch, label: LP volatility-t, interval: *t}

  - &weak {<<: *lp, label: LP Anderson-Rubin, dgps: [weak], interval: anderson_rubin}
  - {<<: *weak, kind: var, label: Internal Anderson-Rubin}
  - &proxy {<<: *weak, kind: var, instrument: proxy, label: Proxy Anderson-Rubin}
  - {<<: *proxy, label: Proxy delta, interval: delta}

  - &band {<<: *lp, label: LP pointwise, dgps: [normal]}
  - {<<: *band, label: LP sup-t, interval: {kind: hc1, band: sup_t}}
  - {<<: *band, label: LP Šidák, interval: {kind: hc1, band: sidak}}
  - {<<: *band, label: LP Newey-West sup-t, interval: {kind: newey_west, band: sup_t}}
  - {<<: *band, label: LP ewc sup-t, interval: {kind: ewc, band: sup_t}}
  - {<<: *band, label: LP volatility sup-t, interval: {kind: volatility_robust, band: sup_t}}
  - {<<: *band, label: LP bootstrap sup-t, interval: &drawn {kind: bootstrap, draws: 600, band: sup_t}}
  - {<<: *band, kind: var, label: VAR sup-t, interval: {kind: delta, band: sup_t}}
  - {<<: *band, kind: var, label: Kilian sup-t, bias_correction: true, interval: *drawn}
tables:
  - {kind: coverage, dgps: [GARCH], measures: [coverage, median_length], rows: [estimator], columns: [horizon]}
  - {kind: coverage, dgps: [weak], measures: [coverage, share_unbounded], rows: [estimator], columns: [horizon]}
  - {kind: joint-coverage, dgps: [normal], benchmark: LP pointwise}
figures:
  - {kind: coverage, dgps: [weak]}
