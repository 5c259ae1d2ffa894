title: "Romer and Romer's tax shock by local projection: Ramey (2016)"
notes: |
  The shock is an unanticipated tax change of one per cent of GDP. The regressions hold none of its
  lags, a quadratic trend, and a dummy for the tax rebate of 1975Q2.

  - `ramey2016_tax_lp.csv`: from `homtaxdat.xlsx` in the archive of Ramey (2016), "Macroeconomic Shocks and Their Propagation", Handbook of Macroeconomics. `rrtaxu` is the shock; `ly`, `lg` and `ltax` are 100 times the logs of real GDP, federal purchases and federal tax revenue per head.
horizon: 20
trend: quadratic
dummies: [1975Q2]
data:
  variables: [ly, lg, ltax]
  shock_sample: [null, 2007Q4]
target: {identification: observed, impulse: rrtaxu, responses: [ly, ltax]}
labels: {ly: GDP, ltax: Tax revenue}
units: {ly: per cent, ltax: per cent}
estimators:
  - kind: lp
    label: LP
    lags: 4
    shock_lags: 0
    intervals: [{kind: newey_west, lags: h+1, level: [0.68, 0.9]}]
