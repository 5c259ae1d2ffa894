title: "Kilian and Kim (2011), Figure 2: intervals in a monthly VAR(12)"
notes: |
  The DGP is a VAR(12) fitted to monthly US data from 1970 to 2007, with normal errors, and the
  shock is to the federal funds rate. The AIC chooses up to twelve lags. The four intervals are
  those of Figure 1, with 2,000 draws.

  The paper's text does not state the last horizon. We take 24, and a lowest coverage depends on
  that choice. The data are a second-hand copy that is very likely the paper's.

  Beyond the three rates compared below, the paper says that the LP bootstrap's coverage falls as
  low as 0.76, that both VAR intervals are accurate or conservative, and that the asymptotic LP
  interval is sometimes three times as long as the others.
seed: 1
replications: 1000
sample_sizes: [456]
horizon: 24
dgps:
  - {from: kilian_kim_monthly, label: VAR(12), burn_in: 500}
target:
  identification: recursive
  impulse: fed_funds
  responses: [cfnai, cpi_inflation, real_commodity_inflation]
  scale: sd
estimators:
  - {kind: var, label: VAR asymptotic, lags: aic, max_lags: 12, interval: {kind: delta}}
  - kind: var
    label: VAR bootstrap
    lags: aic
    max_lags: 12
    bias_correction: true
    interval: {kind: bootstrap, draws: 2000}
  - {kind: jorda_lp, label: LP asymptotic, lags: aic, max_lags: 12, interval: {kind: kilian_kim}}
  - kind: jorda_lp
    label: LP bootstrap
    lags: aic
    max_lags: 12
    interval: {kind: bootstrap, draws: 2000, bias_draws: 1000, block_length: 4}
tables:
  - lowest-coverage
  - {kind: coverage, measures: [coverage, mean_length], horizons: [1, 3, 6, 12, 18, 24]}
figures: [coverage, length]
published:
  source: the text of Kilian and Kim (2011)
  replications: 1000
  file: published/kilian_kim_var12.csv
