extends: li_plagborg_moller_wolf_2024
title: "Li, Plagborg-Møller and Wolf (2024): identification by an instrument"
notes: |
  The baseline's DGPs, with a noisy and serially correlated instrument in place of the shock. Seven
  estimators order it first in their system; SVAR-IV leaves it outside, and so needs invertibility.
  Ratio estimators may have no moments, so bias and dispersion are measured by quantiles.
  On impact SVAR-IV needs no invertibility and is close to the others, so a rule that includes
  h = 0 can fail there alone.
target: {identification: instrument}
estimators:
  - {kind: var, label: VAR, lags: 4}
  - {kind: var, label: BC VAR, lags: 4, bias_correction: true}
  - {kind: glp_bvar, label: BVAR, lags: 4}
  - {kind: lp, label: LP, lags: 4}
  - {kind: penalized_lp, label: Pen LP, lags: 4}
  - {kind: var_average, label: VAR Avg, lags: 4}
  - {kind: lp, label: BC LP, lags: 4, bias_correction: true}
  - {kind: svar_iv, label: SVAR-IV, lags: 4}
tables:
  - kind: claims
    title: Findings of the paper
    claims:
      - {claim: SVAR-IV has a high median bias at all horizons,
         estimator: SVAR-IV, measure: median_bias, against: [VAR, LP], above: 1, points: [1, 1]}
      - {claim: SVAR-IV has a low interquartile range at all horizons,
         estimator: SVAR-IV, measure: iqr, against: [VAR, LP], below: 1, points: [1, 1]}
  - {kind: across-dgps, measures: [median_bias, iqr]}
figures:
  - {kind: across-dgps, measures: [median_bias, iqr]}
published: null
