title: "Li, Plagborg-Møller and Wolf (2024): seven estimators on thousands of DGPs in levels"
notes: |
  The baseline of "Local projections vs. VARs: Lessons from thousands of DGPs", Journal of
  Econometrics, 2024. Each DGP is five series of a cointegrated factor model of the US economy, and
  the fiscal or monetary shock is observed. The paper has 6,000 DGPs and 5,000 replications.

  - The paper gives these results as figures, so its findings are checked by rules, which were
    fixed before the study was run. The printed biases and standard deviations are the vector
    coordinates of its Figures 2 and 3.
  - The fourth finding is the text's. In the paper's own Figure 3, model averaging has the highest
    standard deviation at h = 1 to 6.
  - Bias is not corrected for Monte Carlo error, so fewer replications make a small bias look larger.
replications: 5000
sample_sizes: [200]
horizon: 20
keep: summaries
dgps:
  - {from: stock_watson_levels, kind: factor_family, count: 3000, instrument_noise: [1.1, 1.5, 2.3]}
target: {identification: observed}
estimators:
  - {kind: var, label: VAR, lags: 4, diagnostics: true, max_lags: 20}
  - {kind: var, label: BC VAR, lags: 4, bias_correction: true}
  - {kind: glp_bvar, label: BVAR, lags: 4}
  - {kind: lp, label: LP, lags: 4}
  - {kind: penalized_lp, label: Pen LP, lags: 4}
  - {kind: var_average, label: VAR Avg, lags: 4}
  - {kind: lp, label: BC LP, lags: 4, bias_correction: true}
tables:
  - kind: claims
    title: Findings of the paper's baseline
    claims:
      - {claim: At long horizons LP has about twice the VAR's standard deviation,
         estimator: LP, measure: sd, against: VAR, horizons: [16, 20], above: 1.5, below: 2.5}
      - {claim: Correcting LP removes about a third of its bias,
         estimator: BC LP, measure: bias, against: LP, horizons: [5, 20], above: 0.5, below: 0.8}
      - {claim: Corrected LP has the lowest bias at every horizon,
         estimator: BC LP, measure: bias, against: others, horizons: [1, 20], below: 1,
         points: [1, 1]}
      - {claim: Corrected LP has the highest standard deviation at every horizon,
         estimator: BC LP, measure: sd, against: others, horizons: [1, 20], above: 1, points: [1, 1]}
      - {claim: Corrected LP is best only at bias weights above about 0.9,
         estimator: BC LP, measure: loss, against: others, bias_weights: [0.5, 0.85], below: 1,
         points: [0, 0]}
      - {claim: Uncorrected LP is never best,
         estimator: LP, measure: loss, against: others, bias_weights: [0.5, 1], below: 1,
         points: [0, 0]}
      - {claim: The BVAR has the lowest standard deviation throughout,
         estimator: BVAR, measure: sd, against: others, below: 1, points: [1, 1]}
      - {claim: At lower weights the BVAR is best up to h = 4,
         estimator: BVAR, measure: loss, against: others, horizons: [0, 4],
         bias_weights: [0.5, 0.7], below: 1}
      - {claim: The VAR is best from h = 5 to 12 at weights up to 0.8,
         estimator: VAR, measure: loss, against: others, horizons: [5, 12],
         bias_weights: [0.5, 0.8], below: 1}
      - {claim: The two are comparable from h = 13,
         estimator: BVAR, measure: loss, against: VAR, horizons: [13, 20], bias_weights: [0.5, 0.8],
         above: 0.8, below: 1.25}
      - {claim: The 90th percentile of the AIC's lag order never exceeds 2,
         estimator: VAR, diagnostic: {name: aic_lags, above: 2, rate: 0.1}, below: 0.0001}
      # The bounds of the next two are three binomial standard errors of 200 DGPs.
      - {claim: It equals 2 in 68.3% of DGPs,
         estimator: VAR, diagnostic: {name: aic_lags, above: 1, rate: 0.1}, above: 0.584,
         below: 0.782}
      - {claim: The autocorrelation test rejects over 25% of the time in about 8% of DGPs,
         estimator: VAR, diagnostic: {name: autocorrelation_p, below: 0.1, rate: 0.25},
         above: 0.022, below: 0.138}
      - {claim: It rejects over 50% of the time in none,
         estimator: VAR, diagnostic: {name: autocorrelation_p, below: 0.1, rate: 0.5}, below: 0.0001}
  - {kind: across-dgps, measures: [bias, sd, bias_error]}
  - {kind: best-method, bias_weights: [1, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5]}
figures:
  - across-dgps
  - {kind: best-method, lowest_bias_weight: 0.5}
  - kind: head-to-head
    lowest_bias_weight: 0.5
    pairs: [[LP, VAR], [BC LP, BC VAR], [LP, Pen LP], [VAR, BVAR]]
published:
  source: Figures 2 and 3 of Li, Plagborg-Møller and Wolf (2024)
  file: published/li_plagborg_moller_wolf_2024.csv
