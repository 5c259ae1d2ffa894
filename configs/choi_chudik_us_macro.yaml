title: The funds rate after a monetary policy shock (Choi and Chudik 2019, Table A2)
notes: |
  A monthly VAR(12) in levels, fitted to the paper's own data: employment, prices, commodity prices,
  the funds rate, non-borrowed reserves and money growth, 1960 to 2001. The shock is the funds
  rate's recursive innovation, taken as observed. Each sample starts from the first 12 months.

  - The paper calls its figures relative RMSE, but they lie far closer to relative MSE. Both are
    given here, and the printed figures stand beside relative MSE.
  - ADL s=1 controls for the funds rate, as s = 1 means the response alone. The printed row lies
    far from ours at T = 30 and T = 500; it lies much closer if employment is the control
    (`variables: [EM]`).
  - The paper leaves out four rows that are kept here. Parsimonious and DL need a stationary
    response, and the largest root is 0.9994. JLP and VARX, with the true 12 lags, are infeasible at
    T = 30.
seed: 1
replications: 10000
sample_sizes: [30, 150, 500]
horizon: 8
dgps:
  - {from: us_macro, label: US macro}
target:
  identification: observed
  impulse: FF
  responses: [FF]
  scale: unit
estimators:
  - {kind: parsimonious, label: Parsimonious}
  - {kind: dl, label: DL}
  - {kind: adl, label: ADL s=1, variables: 1}
  - {kind: adl, label: ADL s=2, variables: 2}
  - {kind: adl, label: ADL s=n}
  - {kind: shock_lp, label: LP s=1, variables: 1}
  - {kind: alp, label: ALP s=1, variables: 1}
  - {kind: shock_lp, label: LP s=2, variables: 2}
  - {kind: alp, label: ALP s=2, variables: 2}
  - {kind: shock_lp, label: LP s=n}
  - {kind: alp, label: ALP s=n}
  - {kind: ardl, label: ARDL}
  - {kind: vardl, label: VARDL s=2, variables: 2}
  - {kind: vardl, label: VARDL s=3, variables: 3}
  - {kind: vardl, label: VARDL s=n}
  - {kind: jlp, label: JLP, lags: 12}
  - {kind: varx, label: VARX, lags: 12}
tables:
  - kind: relative-rmse
    benchmark: LP s=1
    groups: {short: [0, 2], medium: [3, 5], long: [6, 8]}
  - kind: relative-mse
    benchmark: LP s=1
    groups: {short: [0, 2], medium: [3, 5], long: [6, 8]}
  - {kind: diagnostics, name: lags}
figures:
  - kind: rmse
    estimators: [LP s=1, ALP s=n, ARDL, VARDL s=n, VARX]
published:
  source: Choi and Chudik (2019), Table A2
  replications: 10000
  file: published/choi_chudik_us_macro.csv
