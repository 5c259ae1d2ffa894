title: A monetary VAR through 2020
notes: |
  A pulse for each of March to June 2020 takes those months out of the fit. They still enter the
  next twelve months as lags. The second VAR has no dummies.

  - `fred_md_2022-04.csv`: FRED-MD of April 2022, from https://research.stlouisfed.org/econ/mccracken/fred-databases/
horizon: 36
dummies: [2020-03..2020-06]
data:
  variables: [INDPRO, UNRATE, CPIAUCSL, FEDFUNDS]
  transform: {INDPRO: 100 log, CPIAUCSL: 100 log}
  start: 1985-01
  end: 2022-03
target: {impulse: FEDFUNDS, scale: unit}
labels: {INDPRO: Industrial production, UNRATE: Unemployment rate, CPIAUCSL: Consumer prices, FEDFUNDS: Federal funds rate}
units: {INDPRO: per cent, UNRATE: points, CPIAUCSL: per cent, FEDFUNDS: points}
estimators:
  - {kind: var, label: VAR, lags: 12, intervals: [{kind: delta, form: robust, level: [0.68, 0.9]}]}
  - {kind: var, label: No dummies, lags: 12, dummies: []}
