title: "Kilian and Kim (2011), Figure 2: intervals in a monthly VAR(12)"
seed: 1
replications: 1000
sample_sizes: [456]
horizon: 24
dgps:
  - {from: kilian_kim, label: VAR(12), burn_in: 500}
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
  - {kind: coverage, horizons: [1, 3, 6, 12, 18, 24]}
figures: [coverage, length]
published:
  source: the text of Kilian and Kim (2011)
  replications: 1000
  file: published/kilian_kim_var12.csv
