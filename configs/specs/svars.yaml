title: "A monetary policy shock from the change in volatility of 1979: Lange et al. (2021)"
notes: |
  The example of the R package svars: a VAR(6) in the output gap, inflation and the federal funds
  rate, estimated by maximum likelihood with a change in volatility in 1979Q3. This is the only shock
  whose variance rose. Its variance ratio is well apart from the others, which are close together.

  - `us_gap_inflation_rate.csv`: the data set `USA` of svars, 1965Q1 to 2008Q3, from Herwartz and Plödt (2016). All three series are in per cent.
horizon: 20
data:
  variables: [x, pi, i]
target:
  identification: volatility
  impulse: i
  volatility: {start: 1979Q3, rank: 1}
labels: {x: Output gap, pi: Inflation, i: Federal funds rate}
estimators:
  - {kind: var, label: VAR, lags: 6, weighting: gls, intervals: [{kind: bootstrap, level: [0.68, 0.9]}]}
