title: "Montiel Olea, Plagborg-Møller, Qian and Wolf (2025), Figures 5.1 and 6.2: the primer"
notes: |
  The simulations of "Local Projections or VARs? A Primer for Macroeconomists". Each DGP is five
  salient series of a factor model of the US economy with ARCH shocks, stationary or in levels, and
  the fiscal or monetary shock is observed. VAR and LP are corrected for bias, and intervals are at
  90%.

  **This study is much smaller than the paper's**, which has 200 DGPs of each model (`first: 200`),
  1,000 replications and 500 draws. Here there are 50 DGPs of each. The posterior has 200 draws, and
  a bootstrap 99, with the quantile rule that keeps the level for so few.

  - The authors' list of DGPs and their ARCH coefficients are not published. The DGPs here are
    another uniform draw, and the coefficients are estimated again as the paper describes.
  - The paper's figures were read from the coordinates of its vector graphics. The tolerances, 0.12
    for a share, 0.05 for capped coverage, 25% for a standard deviation and 40% for a bias above
    0.1, suit the paper's size.
  - Bias is not corrected for Monte Carlo error, so fewer replications make a small bias look larger.
  - The bounds of the claims were fixed before the study was run. One more claim is about the DGPs
    alone, that the misspecification M of a VAR(4) averages 2.64 in the stationary model:
    `irfsim describe primer --by family` gives its distribution.
  - With 100 replications, a DGP whose coverage is 0.86 falls below 0.8 in about one run in thirty,
    and one at 0.83 in one in six. Shares near 1 are thus too low.
  - The estimators on the shock and the response alone, and penalized LP, are left out.
seed: 1
replications: 100
sample_sizes: [240]
horizon: 20
dgps:
  - &family
    from: stock_watson_arch
    kind: factor_family
    label: stationary
    pool: salient
    count: all
    first: 50
  - {<<: *family, from: stock_watson_levels_arch, label: levels}
target: {identification: observed}
estimators:
  - &var
    kind: var
    label: VAR AIC
    lags: aic_adjusted
    max_lags: 10
    bias_correction: true
    interval: {kind: delta, level: 0.9, form: robust}
  - <<: *var
    label: VAR AIC bootstrap
    interval: &bootstrap
      {kind: bootstrap, level: 0.9, draws: 99, quantiles: weibull, keep_intercept: true}
  - {<<: *var, label: VAR 4 bootstrap, lags: 4, interval: *bootstrap}
  - &bvar
    kind: glp_bvar
    label: BVAR
    dgps: ["levels*"]
    lags: 4
    draws: 200
    interval: {kind: credible, level: 0.9, draws: 200}
  - {<<: *bvar, dgps: ["stationary*"], prior_mean: white_noise}
  - &lp {<<: *var, kind: lp, label: LP AIC, interval: {kind: hc1, level: 0.9}}
  - {<<: *lp, label: LP AIC bootstrap, interval: *bootstrap}
  - {<<: *lp, label: LP 4 bootstrap, lags: 4, interval: *bootstrap}
tables:
  - kind: claims
    title: Findings for both models together
    claims:
      - {claim: From h = 3 the AIC VAR covers at least 0.8 in under half of the DGPs,
         estimator: VAR AIC, measure: share_covering, horizons: [3, 20], below: 0.5}
      - {claim: "From h = 8 its mean coverage, capped at 0.9, is about a third",
         estimator: VAR AIC, measure: capped_coverage, quantile: mean, horizons: [8, 20],
         above: 0.25, below: 0.42}
      - {claim: With four lags the VAR's interval is as long as LP's through h = 4,
         estimator: VAR 4 bootstrap, measure: median_length, quantile: mean,
         against: LP 4 bootstrap, horizons: [0, 4], above: 0.9, below: 1.1}
      - {claim: It is about a quarter as long at h = 20,
         estimator: VAR 4 bootstrap, measure: median_length, quantile: mean,
         against: LP 4 bootstrap, horizons: [20, 20], above: 0.17, below: 0.33}
      - {claim: The AIC VAR's estimate is inside LP's interval at least 82% of the time,
         estimator: VAR AIC, measure: inside, quantile: mean, against: LP AIC bootstrap, above: 0.82}
  - kind: claims
    title: Findings for the stationary model
    dgps: ["stationary*"]
    claims:
      - {claim: "Every LP interval covers at least 0.8 in all DGPs, or nearly",
         estimator: [LP AIC, LP AIC bootstrap, LP 4 bootstrap], measure: share_covering, above: 0.88}
      - &loss
        {claim: From h = 3 a VAR or the BVAR has the lowest median MSE,
         estimator: [VAR AIC, VAR 4 bootstrap, BVAR], measure: loss, quantile: 0.5,
         bias_weights: [0.5, 0.5], against: [LP AIC, LP 4 bootstrap], horizons: [3, 20], below: 1}
  - kind: claims
    title: Findings for the model in levels
    dgps: ["levels*"]
    claims:
      - {claim: LP's bootstrap covers at least 0.8 in over 90% of the DGPs,
         estimator: LP AIC bootstrap, measure: share_covering, above: 0.9}
      - {claim: With HC1 errors that share falls to about 0.45 at h = 20,
         estimator: LP AIC, measure: share_covering, horizons: [20, 20], above: 0.33, below: 0.57}
      - *loss
  - kind: across-dgps
    by: family
    estimators: &points [VAR AIC, VAR 4 bootstrap, BVAR, LP AIC, LP 4 bootstrap]
    measures: [bias, sd, bias_error]
  - {kind: across-dgps, by: family, measures: [share_covering], quantile: mean}
  - {kind: across-dgps, measures: [capped_coverage, median_length], quantile: mean}
figures:
  - {kind: across-dgps, by: family, estimators: *points}
  - {kind: across-dgps, by: family, measures: [share_covering], quantile: mean}
published:
  source: Figures 5.1, 6.2 and D.7 of the primer (May 2025)
  replications: 1000
  file: published/primer.csv
