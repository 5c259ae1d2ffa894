title: "The share of military news in forecast errors: Ramey (2016)"
notes: |
  A VAR(4) with a quadratic trend, and the news ordered first. The share at horizon h is that of the
  errors in forecasting h + 1 quarters ahead.

  - `ramey2016_government_lp.csv`: from the government spending data in the archive of Ramey (2016), "Macroeconomic Shocks and Their Propagation", Handbook of Macroeconomics. `newsy`, `y`, `g` and `tax` are military news, GDP, spending and tax revenue, each over trend GDP.
horizon: 20
trend: quadratic
data:
  variables: [newsy, y, g, tax]
target: {impulse: newsy, responses: [g, y], quantity: variance_share}
labels: {y: GDP, g: Spending}
estimators:
  - {kind: var, label: VAR, lags: 4, intervals: [{kind: delta, form: robust, level: [0.68, 0.9]}]}
