title: "Romer and Romer's monetary shock by local projection: Ramey (2016)"
notes: |
  Output, unemployment and prices are controls in the shock's own month, so they cannot respond on
  impact. The shock ends in 1996 and the outcomes run past it, so every horizon has 331 rows.

  - `ramey2016_monetary_lp.csv`: from `Monetarydat.xlsx` in the archive of Ramey (2016), "Macroeconomic Shocks and Their Propagation", Handbook of Macroeconomics. `rrshock` is Romer and Romer's shock; `lip`, `lcpi` and `lpcom` are 100 times the logs of industrial production, consumer prices and commodity prices; `unemp` and `ffr` are in per cent.
horizon: 48
data:
  variables: [lip, unemp, lcpi, lpcom, ffr]
  shock_sample: [1969-04, 1996-12]
target: {identification: observed, impulse: rrshock, responses: [lip, unemp, lcpi, ffr]}
labels: {lip: Industrial production, unemp: Unemployment rate, lcpi: Consumer prices, ffr: Federal funds rate}
units: {lip: per cent, unemp: points, lcpi: per cent, ffr: points}
estimators:
  - kind: lp
    label: LP
    lags: 2
    contemporaneous: [lip, unemp, lcpi, lpcom]
    intervals: [{kind: newey_west, lags: h+1, level: [0.68, 0.9]}]
