extends: li_plagborg_moller_wolf
title: "Li, Plagborg-Møller and Wolf (2022), Appendix E.6: eight lags"
notes: |
  Every estimator has eight lags in place of four.
estimators:
  - {kind: var, label: VAR, lags: 8}
  - {kind: var, label: BC VAR, lags: 8, bias_correction: true}
  - {kind: minnesota_bvar, label: BVAR, lags: 8}
  - {kind: lp, label: LP, lags: 8}
  - {kind: penalized_lp, label: Pen LP, lags: 8}
  - {kind: var_average, label: VAR Avg, lags: 8}
tables:
  - kind: claims
    title: Findings of the appendix
    claims:
      - {claim: LP and VAR behave alike up to h = 8,
         estimator: LP, measure: rmse, against: VAR, horizons: [0, 8], above: 0.8, below: 1.25}
      - {claim: Penalized LP is best there unless the bias weight is near 1,
         estimator: Pen LP, measure: loss, against: others, horizons: [0, 8],
         bias_weights: [0, 0.9], below: 1}
      - {claim: Beyond h = 8 the BVAR is best at moderate weights,
         estimator: BVAR, measure: loss, against: others, horizons: [9, 20],
         bias_weights: [0.2, 0.6], below: 1}
  - across-dgps
  - best-method
