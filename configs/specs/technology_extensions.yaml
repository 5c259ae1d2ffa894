extends: technology.yaml
title: "Extensions of RSLP, technology shock: Dinh, Nibbering and Wong (2024), Figure A1(a)"
estimators:
  - {label: RSLP, kind: subspace_lp, dimension: 50, interval: {kind: block_bootstrap, level: 0.9},
     <<: &stages {lags: 4, long_run_horizon: 12, first_stage_lags: false}}
  - {label: Base, kind: base_lp, <<: *stages}
  - {label: BIC weights, kind: subspace_lp, dimension: 50, weights: bic, <<: *stages}
  - {label: BIC dimension, kind: subspace_lp, dimension: bic, <<: *stages}
  - {label: By category, kind: subspace_lp, dimension: 50, by_category: true, <<: *stages}
