title: "Montiel Olea, Plagborg-Møller, Qian and Wolf (2025), Figure 5.1: a VAR with too few lags"
notes: |
  The oil experiment of "Double Robustness of Local Projections and Some Unpleasant VARithmetic".
  The DGP is a VAR(18) fitted to Känzig's (2021) seven monthly series, simulated for 720 periods
  from zero. The intervals are for the response of US consumer prices to a unit oil supply surprise,
  at 90%, with 12 lags or with those that the AIC chooses up to 24. Neither estimator is corrected
  for bias. LP's coverage hardly depends on the lags left out, and the VAR's does.

  - The paper's LP has homoskedastic errors; here it has HC1 errors, which have the same limit. The
    paper's bootstrap curves are left out.
  - On impact the VAR's interval is 6% shorter than the paper's: `lutkepohl` divides by the rows
    there, and a regression's error by the rows less the regressors.
  - The paper has 10,000 replications. Its figures were read from the coordinates of its vector
    graphics, to about 0.002.
  - The tolerance is 4 sqrt(p (1 - p) (1/10000 + 1/2000)) for a printed coverage p, which suits a
    run of 2,000 replications, and 3% for a length beyond impact.
seed: 1
replications: 10000
sample_sizes: [720]
horizon: 50
dgps:
  - {from: kaenzig_oil, label: oil, intercept: null, burn_in: 0}
target: {impulse: surprise, responses: [us_cpi], scale: unit}
estimators:
  - &var {kind: var, label: VAR 12, lags: 12, interval: {kind: delta, level: 0.9}}
  - &lp {kind: lp, label: LP 12, lags: 12, interval: {kind: hc1, level: 0.9}}
  - {<<: *var, label: VAR AIC, lags: aic_adjusted, max_lags: 24}
  - {<<: *lp, label: LP AIC, lags: aic_adjusted, max_lags: 24}
tables:
  - {kind: coverage, measures: [coverage, median_length], rows: [horizon]}
figures: [coverage, length]
published:
  source: Figure 5.1 of Montiel Olea, Plagborg-Møller, Qian and Wolf (November 2025)
  replications: 10000
  file: published/varithmetic_oil.csv
