extends: technology.yaml
title: "The subspace dimension, technology shock: Dinh, Nibbering and Wong (2024), Figure A3(a)"
estimators:
  - {label: RSLP, kind: subspace_lp, dimension: 50, interval: {kind: block_bootstrap, level: 0.9},
     <<: &stages {lags: 4, long_run_horizon: 12, first_stage_lags: false}}
  - {label: RSLP, kind: subspace_lp, sweep: {dimension: [40, 60]}, <<: *stages}
