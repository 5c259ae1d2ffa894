extends: dinh_nibbering_wong
title: Coverage of the two error bands of Dinh, Nibbering and Wong (2024)
notes: |
  How often the two nominal 90% bands around RSLP cover the truth, in the design of
  `dinh_nibbering_wong`. The paper reports no coverage. To save time RSLP averages 100 subspaces
  here, not 1,000. Newey-West is irfsim's own sandwich, which allows for the first stage.

  No band allows for bias. It dominates the tax response at horizons 0 and 1 where the controls
  are needed for identification, and under SVAR also at horizon 2, which is not rescaled. The
  bootstrap resamples residuals from about 58 regressors on 196 rows as they are, which alone
  shortens its band by a sixth.
estimators:
  - {label: Bootstrap, interval: {kind: block_bootstrap, level: 0.9},
     <<: &iv {kind: subspace_lp, lags: 2, dimension: 50, draws: 100, dgps: ["strict *", "conditional *"]}}
  - {label: Bootstrap, interval: {kind: block_bootstrap, level: 0.9},
     <<: &svar {<<: *iv, dgps: ["svar *"], long_run_horizon: 2, first_stage_lags: false, scale: sum}}
  - {label: Buckland, interval: {kind: buckland, level: 0.9}, <<: *iv}
  - {label: Buckland, interval: {kind: buckland, level: 0.9}, <<: *svar}
  - {label: Newey-West, interval: {kind: newey_west, level: 0.9}, <<: *iv}
  - {label: Newey-West, interval: {kind: newey_west, level: 0.9}, <<: *svar}
tables:
  - {kind: coverage, groups: {0-1: [0, 1], 2-6: [2, 6]}, rows: [dgp, estimator], columns: [response, horizon]}
figures: [coverage]
published: null
