title: "Tax and spending shocks by short-run restrictions: Blanchard and Perotti (2002)"
notes: |
  Within a quarter, tax revenue responds to output with an elasticity of 2.08, and government
  purchases respond to nothing. Spending is decided before taxes. The VAR has four lags, a quadratic
  trend and a dummy variable for the tax rebate of 1975Q2. These are not the paper's own data, and
  the responses are in per cent, not in dollars.

  - `ramey2016_tax_lp.csv`: from `homtaxdat.xlsx` in the archive of Ramey (2016), "Macroeconomic Shocks and Their Propagation", Handbook of Macroeconomics. `ltax`, `lg` and `ly` are 100 times the logs of real federal tax revenue, federal purchases and GDP per head.
horizon: 20
trend: quadratic
dummies: [1975Q2]
data: {variables: [ltax, lg, ly], start: 1950Q1, end: 2006Q4}
target:
  identification: short_run
  impulse: [ltax, lg]
  a: [[1, 0, -2.08], [0, 1, 0], [free, free, 1]]
  b: [[free, free, 0], [0, free, 0], [0, 0, free]]
labels: {ltax: Tax revenue, lg: Purchases, ly: GDP}
units: {ltax: per cent, lg: per cent, ly: per cent}
estimators:
  - {kind: var, label: VAR, lags: 4, intervals: [{kind: bootstrap, level: [0.68, 0.9]}]}
