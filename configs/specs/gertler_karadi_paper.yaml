extends: gertler_karadi
title: "Gertler and Karadi's (2015) proxy VAR, with the paper's instrument window"
notes: |
  The VAR starts in 1979-07 and the instrument in 1991-01. The size of a shock of one standard
  deviation depends on the rows behind the residual covariance: the paper takes the instrument's.
  The data are those of `gertler_karadi`.
data:
  variables: [gs1, logip, logcpi, ebp]
  shock_sample: [1991-01, null]
target: {identification: instrument, instrument: ff4_tc, impulse: gs1, scale: sd}
labels: {gs1: One-year rate, logip: Industrial production, logcpi: Consumer prices, ebp: Excess bond premium}
units: {gs1: points, logip: per cent, logcpi: per cent, ebp: points}
estimators:
  - kind: var
    label: Instrument's rows
    lags: 12
    instrument: proxy
    covariance_rows: instrument
    intervals: [{kind: delta, level: [0.68, 0.9]}]
  - {kind: var, label: All rows, lags: 12, instrument: proxy}
