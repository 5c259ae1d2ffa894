extends: li_plagborg_moller_wolf
title: "Li, Plagborg-Møller and Wolf (2022), Appendix E.2: more persistent DGPs"
notes: |
  The factors' largest root is raised from 0.84 to 0.95, a half-life of 3.4 years. BVAR RW has its
  prior centered on random walks.
  The claims are those that the paper makes of its baseline, checked here for robustness.
dgps:
  - {from: stock_watson_persistent, kind: factor_family, count: 3000, pool: workbook_order}
estimators:
  - {kind: var, label: VAR, lags: 4, diagnostics: true, max_lags: 20}
  - {kind: var, label: BC VAR, lags: 4, bias_correction: true}
  - {kind: minnesota_bvar, label: BVAR, lags: 4}
  - {kind: lp, label: LP, lags: 4}
  - {kind: penalized_lp, label: Pen LP, lags: 4}
  - {kind: var_average, label: VAR Avg, lags: 4}
  - {kind: minnesota_bvar, label: BVAR RW, lags: 4, prior_mean: random_walk}
figures:
  - across-dgps
  - {kind: best-method, estimators: [VAR, BC VAR, BVAR, LP, Pen LP, VAR Avg]}
