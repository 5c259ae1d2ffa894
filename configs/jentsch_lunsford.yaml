title: "Jentsch and Lunsford (2016): block and wild bootstraps for a proxy VAR"
notes: |
  The design of the programs for "Proxy SVARs: Asymptotic Theory, Bootstrap Inference, and the
  Effects of Income Tax Changes in the United States": a VAR(1) in two variables, a proxy that is
  half the shock plus standard normal noise, and 250 rows. The shocks are normal or GARCH(0.05, 0.9).
  The censored proxy is this study's own: it is zero in four periods out of five, and has less noise.
  The intervals are Efron's, for y2's response to a shock of one standard deviation.

  The wild bootstrap gives a residual and its proxy the same multiplier. With Rademacher's ±1 their
  product never changes, so the interval on impact is far too short; with normal multipliers it is
  too long. **The paper's table was not available, so there are no printed figures.** The authors
  take 2,000 draws, and this study 400.
seed: 1
replications: 1000
sample_sizes: [251]
horizon: 5
dgps:
  - &normal
    kind: var
    label: normal
    variables: [y1, y2]
    coefficients: [[[0.2, 0], [0.5, 0.5]]]
    impact: [[0.5916079783, -0.8062257748], [-0.5916079783, -0.8062257748]]
    burn_in: 1000
    instrument: {noise: 2}
  - {<<: *normal, label: GARCH, innovations: {arch: 0.05, garch: 0.9}}
  - {<<: *normal, label: censored, instrument: {noise: 0.5, censoring: 0.8}}
target: {identification: instrument, impulse: y1, responses: [y2], scale: sd}
estimators:
  - &var
    kind: var
    label: Block
    lags: 1
    instrument: proxy
    intervals:
      - &block
        {kind: bootstrap, level: [0.68, 0.95], draws: 400, start: first, resampling: block,
         censored: true}
  - <<: *var
    label: Rademacher
    intervals: [&wild {<<: *block, resampling: wild, censored: false, multipliers: rademacher}]
  - {<<: *var, label: Normal, intervals: [{<<: *wild, multipliers: normal}]}
tables:
  - {kind: coverage, measures: [coverage, median_length], rows: [estimator], columns: [horizon]}
figures: [coverage]
