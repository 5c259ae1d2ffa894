title: "Li, Plagborg-Møller and Wolf (2022): six estimators on thousands of DGPs"
notes: |
  The baseline of "Local Projections vs. VARs: Lessons From Thousands of DGPs", working paper of
  June 2022. Each DGP is five series of a stationary factor model of the US economy, and the fiscal
  or monetary shock is observed. The paper has 6,000 DGPs and 5,000 replications.

  - The paper gives these results as figures, so its findings are checked by rules, which were
    fixed before the study was run.
  - Bias is not corrected for Monte Carlo error. Where it is near that error, as it can be for LP,
    fewer replications make it look larger.
replications: 5000
sample_sizes: [200]
horizon: 20
keep: summaries
dgps:
  # The workbook's order gives the draws behind the working paper's tables.
  - {from: stock_watson, kind: factor_family, count: 3000, pool: workbook_order}
target: {identification: observed}
estimators:
  - {kind: var, label: VAR, lags: 4, diagnostics: true, max_lags: 20}
  - {kind: var, label: BC VAR, lags: 4, bias_correction: true}
  - {kind: minnesota_bvar, label: BVAR, lags: 4}
  - {kind: lp, label: LP, lags: 4}
  - {kind: penalized_lp, label: Pen LP, lags: 4}
  - {kind: var_average, label: VAR Avg, lags: 4}
tables:
  - kind: claims
    title: Findings of the paper's baseline
    estimators: [VAR, BC VAR, BVAR, LP, Pen LP, VAR Avg]
    claims:
      - {claim: LP and VAR behave alike up to h = 4,
         estimator: LP, measure: rmse, against: VAR, horizons: [0, 4], above: 0.8, below: 1.25}
      - {claim: "Beyond that, LP beats VAR only at bias weights from about 0.8",
         estimator: LP, measure: wins, against: VAR, horizons: [5, 20], bias_weights: [0, 0.75],
         below: 0.5}
      - {claim: Penalized LP has the lowest standard deviation up to h = 4,
         estimator: Pen LP, measure: sd, against: others, horizons: [0, 4], below: 1}
      - {claim: It is best there unless the bias weight is near 1,
         estimator: Pen LP, measure: loss, against: others, horizons: [0, 4],
         bias_weights: [0, 0.9], below: 1}
      - {claim: Beyond h = 4 the BVAR is best at moderate weights,
         estimator: BVAR, measure: loss, against: others, horizons: [5, 20],
         bias_weights: [0.2, 0.6], below: 1}
      - {claim: At high weights the VAR or the corrected VAR is best,
         estimator: [VAR, BC VAR], measure: loss, against: others, horizons: [5, 20],
         bias_weights: [0.85, 0.95], below: 1}
      - {claim: The corrected VAR beats the VAR from a weight of about 0.8,
         estimator: BC VAR, measure: loss, against: VAR, horizons: [5, 20],
         bias_weights: [0.85, 1], below: 1}
      - {claim: LP is almost never best,
         estimator: LP, measure: loss, against: others, below: 1, points: [0, 0.05]}
      - {claim: Model averaging is almost never best,
         estimator: VAR Avg, measure: loss, against: others, below: 1, points: [0, 0.05]}
      - {claim: Model averaging has fat tails,
         estimator: VAR Avg, measure: tails, against: others, horizons: [1, 20], above: 1}
      - {claim: The BVAR has a lower standard deviation than the VAR,
         estimator: BVAR, measure: sd, against: VAR, horizons: [1, 20], below: 1}
      - {claim: The BVAR has a larger bias than the VAR,
         estimator: BVAR, measure: bias, against: VAR, horizons: [1, 20], above: 1}
      - {claim: Penalized LP has a lower standard deviation than LP,
         estimator: Pen LP, measure: sd, against: LP, below: 1}
      - {claim: Penalized LP has a larger bias than LP,
         estimator: Pen LP, measure: bias, against: LP, above: 1}
      - {claim: The 90th percentile of the AIC's lag order never exceeds 2,
         estimator: VAR, diagnostic: {name: aic_lags, above: 2, rate: 0.1}, below: 0.0001}
      # The bounds are three binomial standard errors of 200 DGPs.
      - {claim: It equals 2 in 11.0% of DGPs,
         estimator: VAR, diagnostic: {name: aic_lags, above: 1, rate: 0.1}, above: 0.044,
         below: 0.176}
      - {claim: The autocorrelation test rejects over 25% of the time in under 0.1% of DGPs,
         estimator: VAR, diagnostic: {name: autocorrelation_p, below: 0.1, rate: 0.25}, below: 0.001}
  - {kind: across-dgps, measures: [bias, sd, bias_error]}
  - best-method
figures:
  - across-dgps
  - best-method
  - {kind: head-to-head, pairs: [[LP, VAR], [LP, Pen LP], [VAR, BVAR], [VAR, Pen LP]]}
