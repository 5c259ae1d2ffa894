title: "Random subspace local projections under fiscal foresight: Dinh, Nibbering and Wong (2024), Table 1"
notes: |
  News of a tax change arrives two periods early, so the tax rate and capital alone cannot reveal
  it; 100 noisy series can. RSLP averages 1,000 projections on 50 of them. Entries above one favor
  RSLP. The columns are the identification scheme (a strictly or a conditionally exogenous
  instrument, or a long-run restriction) and the strength of the series' factor structure. Table A2
  and Figure 1 are in `dinh_nibbering_wong_horizons`, Figure A2 in `dinh_nibbering_wong_dimension`,
  and Table A1 in `dinh_nibbering_wong_factor_model`.

  Three readings of the paper matter. The series measure the current shocks: with the lag printed in
  its equation (18), the long-run restriction could not find the shock. The instrumented variable is
  the tax rate two periods ahead. Under the long-run restriction, the projections are not rescaled.

  A tolerance is the distance from the printed figure that a separate implementation reached, plus
  three Monte Carlo standard deviations; for the Bayesian rows and LASSO it is a judgment. These
  cells are not matched:

  - Base, strict: a just-identified IV estimate with a weak first stage has no variance, so this
    ratio never settles. Read the table of median errors.
  - LASSO, but for capital under SVAR: as the paper describes it, it selects many series and is
    about as accurate as RSLP. Most printed IV cells are close to Base's, as if it had selected next
    to nothing.
  - BLP, Small and Medium under IV: the paper does not say how it scales their shock. Ours has unit
    variance; other rules fit no better.
  - FAVAR: the paper gives no scale either. The rules in the config, one for each scheme, are those
    that come closest, so agreement here is weaker evidence than in the other rows.
  - Base, conditional, and FALP's tax under conditional weak: the printed ratios are higher, for no
    known reason.
  - FAVAR under conditional strong, and FALP's tax under svar strong: with seed 1, replication 961
    happens to draw no series that measures the tax shock (a chance of 1 in 38,000). The factors
    then fail, and that one data set inflates these cells.
seed: 1
replications: 1000
sample_sizes: [200]
horizon: 6
dgps:
  - {kind: fiscal_foresight, label: strict strong, factors: noise, max_noise: 1}
  - {kind: fiscal_foresight, label: strict weak, factors: noise, max_noise: 4}
  - {kind: fiscal_foresight, label: conditional strong, max_noise: 1}
  - {kind: fiscal_foresight, label: conditional weak, max_noise: 4}
  - {kind: fiscal_foresight, label: svar strong, max_noise: 1, target: {identification: long_run, scale: sd}}
  - {kind: fiscal_foresight, label: svar weak, max_noise: 4, target: {identification: long_run, scale: sd}}
target:
  identification: instrument
  impulse: tax
  responses: [tax, capital]
  scale: unit
  lead: 2                    # the news reaches the tax rate two periods later
estimators:
  - {label: RSLP, kind: subspace_lp, dimension: 50, draws: 1000, <<: &iv {lags: 2, dgps: ["strict *", "conditional *"]}}
  - {label: RSLP, kind: subspace_lp, dimension: 50, draws: 1000,
     <<: &svar {lags: 2, dgps: ["svar *"], long_run_horizon: 2, first_stage_lags: false, scale: sum}}
  - {label: FALP, kind: factor_lp, factors: 2, <<: *iv}
  - {label: FALP, kind: factor_lp, factors: 2, <<: *svar}
  - {label: LASSO, kind: lasso_lp, <<: *iv}
  - {label: LASSO, kind: lasso_lp, <<: *svar}
  - {label: OCMT, kind: ocmt_lp, <<: *iv}
  - {label: OCMT, kind: ocmt_lp, <<: *svar}
  - {label: BLP, kind: bayesian_lp, lags: 2, instrument: proxy, scale: sd}
  - {label: Base, kind: base_lp, <<: *iv}
  - {label: Base, kind: base_lp, <<: *svar}
  - {label: FAVAR, kind: var, lags: 2, factors: 2, instrument: proxy, scale: sd, sign: impulse, dgps: ["strict *"]}
  - {label: FAVAR, kind: var, lags: 2, factors: 2, instrument: proxy, dgps: ["conditional *", "svar *"]}
  - &bvar
    label: Small
    kind: glp_bvar
    lags: 2
    dummies: false
    intercept_variance: 100000
    tightness_mode: 0.4
    tightness_sd: 0.2
    draws: 0
    covariance: residuals
    instrument: proxy
    scale: sd
  - {<<: *bvar, label: Medium, controls: 18}
tables:
  - &pooled
    kind: relative-rmse
    title: "Table 1: RMSE over horizons 0 to 6, relative to RSLP"
    benchmark: RSLP
    groups: {0-6: [0, 6]}
    rows: [response, estimator]
    columns: [dgp]
    digits: 3
  - {<<: *pooled, kind: relative-median-error, title: Median error relative to RSLP}
  - {kind: summary, title: RSLP's own errors, estimators: [RSLP], groups: {0-6: [0, 6]}, rows: [response, dgp], columns: []}
figures:
  - {kind: rmse, title: RMSE of the projections that use the panel, estimators: [RSLP, FALP, LASSO, OCMT]}
published:
  source: Dinh, Nibbering and Wong (2024), Table 1
  replications: 1000
  file: published/dinh_nibbering_wong.csv
