extends: li_plagborg_moller_wolf
title: "Li, Plagborg-Møller and Wolf (2022), Appendix E.7: 100 observations"
notes: |
  The sample is halved, and the longest lag of model averaging and of the AIC falls from 20 to 12.
  The claims are those that the paper makes of its baseline, checked here for robustness.
sample_sizes: [100]
estimators:
  - {kind: var, label: VAR, lags: 4, diagnostics: true, max_lags: 12}
  - {kind: var, label: BC VAR, lags: 4, bias_correction: true}
  - {kind: minnesota_bvar, label: BVAR, lags: 4}
  - {kind: lp, label: LP, lags: 4}
  - {kind: penalized_lp, label: Pen LP, lags: 4}
  - {kind: var_average, label: VAR Avg, lags: 4, max_lags: 12}
