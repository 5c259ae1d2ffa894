extends: dinh_nibbering_wong
title: "Random subspace local projections by horizon: Dinh, Nibbering and Wong (2024), Table A2 and Figure 1"
notes: |
  The design of `dinh_nibbering_wong`, horizon by horizon. Here every response is scaled so that the
  tax rate rises by one at horizon 2, which leaves that entry blank. There are two exceptions. Under
  SVAR identification Base has almost no response there, so it and FALP are divided by their largest
  tax response. Under the strict instrument the FAVAR does not span the shock, which is given unit
  variance.

  A tolerance is the distance from the printed figure that a separate implementation reached, plus
  three Monte Carlo standard deviations. These cells are not matched:

  - Base, strict: the estimator has no variance, so neither the printed ratio nor ours settles.
  - FAVAR, strict: the paper does not say how it scales the shock.
  - FAVAR in the weak cases, at horizons 0 to 2: the divisor is now and then close to zero.
  - The tax rate at horizons 0 and 1 under the conditional instrument: the printed ratios are mostly
    higher, for no known reason.
  - Conditional strong and svar strong, mainly at horizons 0 and 1: with seed 1, replication 961
    happens to draw no series that measures the tax shock, and weighs heavily in these cells.

  The figures show the mean over replications, so a gap from the truth is bias.
dgps:
  - {kind: fiscal_foresight, label: strict strong, factors: noise, max_noise: 1}
  - {kind: fiscal_foresight, label: strict weak, factors: noise, max_noise: 4}
  - {kind: fiscal_foresight, label: conditional strong, max_noise: 1}
  - {kind: fiscal_foresight, label: conditional weak, max_noise: 4}
  - {kind: fiscal_foresight, label: svar strong, max_noise: 1, target: {identification: long_run}}
  - {kind: fiscal_foresight, label: svar weak, max_noise: 4, target: {identification: long_run}}
estimators:
  - {label: RSLP, kind: subspace_lp, dimension: 50, draws: 1000, <<: &iv {lags: 2, dgps: ["strict *", "conditional *"]}}
  - {label: RSLP, kind: subspace_lp, dimension: 50, draws: 1000,
     <<: &svar {lags: 2, dgps: ["svar *"], long_run_horizon: 2, first_stage_lags: false}}
  - {label: Base, kind: base_lp, <<: *iv}
  - {label: Base, kind: base_lp, scale: peak, <<: *svar}
  - {label: FALP, kind: factor_lp, factors: 2, <<: *iv}
  - {label: FALP, kind: factor_lp, factors: 2, scale: peak, <<: *svar}
  - {label: FAVAR, kind: var, lags: 2, factors: 2, instrument: proxy, scale: sd, sign: impulse, dgps: ["strict *"]}
  - {label: FAVAR, kind: var, lags: 2, factors: 2, instrument: proxy, dgps: ["conditional *", "svar *"]}
tables:
  - kind: relative-rmse
    title: "Table A2: RMSE relative to RSLP"
    benchmark: RSLP
    estimators: [Base, FALP, FAVAR]
    rows: [horizon, estimator]
    columns: [dgp]
    digits: 3
figures:
  - {kind: mean-responses, title: "Figure 1(a): strictly exogenous instrument", dgps: ["strict *"], estimators: [RSLP, Base]}
  - {kind: mean-responses, title: "Figure 1(b): conditionally exogenous instrument", dgps: ["conditional *"], estimators: [RSLP, Base]}
  - {kind: mean-responses, title: "Figure 1(c): SVAR identification", dgps: ["svar *"], estimators: [RSLP, Base]}
published:
  source: Dinh, Nibbering and Wong (2024), Table A2
  replications: 1000
  file: published/dinh_nibbering_wong_horizons.csv
