extends: dinh_nibbering_wong
title: "The subspace dimension: Dinh, Nibbering and Wong (2024), Figure A2"
notes: |
  The design of `dinh_nibbering_wong`, with 1,000 subspaces of 10 to 100 of the 100 series; 100 is
  the one projection on all of them. RMSE is pooled over horizons 0 to 6. The paper prints no
  numbers for this figure. It reports a U shape, with the minimum often between 40 and 60 and at a
  smaller dimension in the strong cases.

  Under the strict instrument Base has no variance, so the height of those curves changes from run
  to run and only their shape is informative. The table is relative to dimension 50 and does not
  depend on Base.
estimators:
  - {label: Base, kind: base_lp, <<: &iv {lags: 2, dgps: ["strict *", "conditional *"]}}
  - {label: Base, kind: base_lp,
     <<: &svar {lags: 2, dgps: ["svar *"], long_run_horizon: 2, first_stage_lags: false, scale: sum}}
  - {label: RSLP, kind: subspace_lp, draws: 1000, sweep: &grid {dimension: [10, 20, 30, 40, 50, 60, 80, 100]}, <<: *iv}
  - {label: RSLP, kind: subspace_lp, draws: 1000, sweep: *grid, <<: *svar}
tables:
  - {kind: relative-rmse, benchmark: RSLP dimension=50, groups: {0-6: [0, 6]}, rows: [response, estimator], columns: [dgp], digits: 3}
figures:
  - &sweep {kind: rmse-sweep, option: dimension, benchmark: Base, title: "Figure A2(a): strictly exogenous instrument", dgps: ["strict *"]}
  - {<<: *sweep, title: "Figure A2(b): conditionally exogenous instrument", dgps: ["conditional *"]}
  - {<<: *sweep, title: "Figure A2(c): SVAR identification", dgps: ["svar *"]}
published: null
