extends: monetary_policy.yaml
title: "The subspace dimension, monetary policy shock: Dinh, Nibbering and Wong (2024), Figure A3(b)"
estimators:
  - {label: RSLP, kind: subspace_lp, dimension: 50, interval: {kind: block_bootstrap, level: 0.9},
     <<: &stages {lags: 12}}
  - {label: RSLP, kind: subspace_lp, sweep: {dimension: [40, 60]}, <<: *stages}
