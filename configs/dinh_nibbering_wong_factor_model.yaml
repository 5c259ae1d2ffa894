title: "Random subspace local projections in a factor model: Dinh, Nibbering and Wong (2024), Table A1"
notes: |
  A monetary policy shock in a six-factor model of 105 US series, with a strictly or a conditionally
  exogenous instrument. Entries above one favor RSLP. Fed is the federal funds rate, IP industrial
  production, UNE unemployment and EBP the excess bond premium.

  This is not an exact replication. The paper does not name its series, horizons or scale, and its
  conditional instrument depends on a normalization of the factors that it does not give;
  `docs/methods/many_controls.md` lists the choices made here.

  Every estimator divides by an estimated impact on Fed, so none has a variance and a few
  replications can decide an RMSE, the benchmark's included. The table of median errors is the
  stable comparison.

  The paper's Base and OCMT are about three times as far off as RSLP; here they are typically about
  as close. A strictly exogenous instrument is unrelated to lagged controls, so they can help only by
  predicting the outcome. The printed ratios may reflect a few extreme draws, but that is not known.
seed: 1
replications: 1000
sample_sizes: [200]
horizon: 6
dgps:
  - {from: stock_watson_monetary, label: strict}
  - {from: stock_watson_monetary_conditional, label: conditional}
target:
  identification: instrument
  impulse: Fed
  responses: [Fed, IP, UNE, CPI, EBP]
  scale: unit
estimators:
  - {label: RSLP, kind: subspace_lp, lags: 4, dimension: 50, draws: 1000}
  - {label: FALP, kind: factor_lp, lags: 4, factors: 6}
  - {label: LASSO, kind: lasso_lp, lags: 4}
  - {label: OCMT, kind: ocmt_lp, lags: 4}
  - {label: BLP, kind: bayesian_lp, lags: 4, instrument: proxy}
  - {label: Base, kind: base_lp, lags: 4}
  - {label: FAVAR, kind: var, lags: 4, factors: 6, instrument: proxy}
  - &bvar
    label: Small
    kind: glp_bvar
    lags: 4
    dummies: false
    intercept_variance: 100000
    tightness_mode: 0.4
    tightness_sd: 0.2
    draws: 0
    covariance: residuals
    instrument: proxy
  - {<<: *bvar, label: Medium, controls: 15}     # the calibration lists the paper's 15 first
tables:
  - &pooled
    kind: relative-rmse
    title: "Table A1: RMSE over horizons 0 to 6, relative to RSLP"
    benchmark: RSLP
    groups: {0-6: [0, 6]}
    rows: [dgp, estimator]
    columns: [response]
    digits: 3
  - {<<: *pooled, kind: relative-median-error, title: Median error relative to RSLP}
figures:
  - {kind: responses, center: median, dgps: [conditional], estimators: [RSLP, Base]}
published:
  source: Dinh, Nibbering and Wong (2024), Table A1
  replications: 1000
  file: published/dinh_nibbering_wong_factor_model.csv
