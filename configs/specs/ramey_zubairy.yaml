title: "The government spending multiplier: Ramey and Zubairy (2018)"
notes: |
  The projection is the paper's: the sum of GDP over each horizon on that of spending, with military
  news as the instrument. The VAR, which divides one summed response by the other, is added here.

  - `ramey_zubairy_2018.csv`: from the archive of Ramey and Zubairy (2018), "Government Spending Multipliers in Good Times and in Bad", Journal of Political Economy. `newsy`, `y` and `g` are military news, real GDP and real government spending, each over trend GDP.
horizon: 20
data:
  variables: [y, g]
target: {identification: instrument, instrument: newsy, impulse: g, quantity: multiplier}
labels: {y: GDP, g: Spending}
estimators:
  - {kind: lp, label: LP-IV, lags: 4, intervals: [{kind: newey_west, lags: h+1, level: [0.68, 0.9]}]}
  - {kind: var, label: VAR, lags: 4, intervals: [{kind: delta, form: robust, level: [0.68, 0.9]}]}
