title: "Montiel Olea, Stock and Watson (2021), Figure 2: 95% sets with a weak instrument"
notes: |
  The DGP is a VAR(24) fitted to Kilian's oil market data, with normal shocks. The instrumented
  shock raises production growth and activity and lowers the price, by equal amounts. The
  concentration is the mean of the first stage's Wald statistic in the authors' simulations. A proxy
  VAR with the true lag order is fitted to 356 rows, and production is cumulated.

  - Delta HC0 is the authors' delta method. Delta is irfsim's default for a proxy, whose variance is
    larger by rows / (rows - regressors) = 1.26; the paper has no figures for it.
  - The printed figures are the coordinates in the figure files of the authors' repository. The
    instrument's noise comes from their program, as the paper does not give it.
  - The tolerance is 4 sqrt(2 p (1 - p) / 1000) for a printed coverage p.
seed: 1
replications: 1000
sample_sizes: [380]
horizon: 20
dgps:
  - &oil
    from: kilian_oil
    label: concentration 3.7
    shock_direction: [1, 1, -1]
    burn_in: 476
    instrument: {noise: 1.6158}
  - {<<: *oil, label: concentration 10.09, instrument: {noise: 0.219}}
target: {identification: instrument, impulse: production, cumulate: [production]}
estimators:
  - &var {kind: var, label: Anderson-Rubin, lags: 24, instrument: proxy, interval: anderson_rubin}
  - {<<: *var, label: Delta HC0, interval: {kind: delta, form: hc0}}
  - {<<: *var, label: Delta, interval: delta}
tables:
  - {kind: coverage, measures: [coverage], rows: [dgp, response, horizon]}
  - {kind: diagnostics, name: first_stage_wald, estimators: [Anderson-Rubin]}
figures: [coverage]
published:
  source: Figure 2 of Montiel Olea, Stock and Watson
  replications: 1000
  file: published/montiel_olea_stock_watson.csv
