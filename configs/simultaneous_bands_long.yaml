extends: simultaneous_bands
title: "Montiel Olea and Plagborg-Møller (2019), Tables 2 and 3, panel C: bands over 21 horizons"
notes: |
  The design of the study `simultaneous_bands`, which describes it, with one lag, φ = 0.9 and 90%
  bands from impact to h = 20.
horizon: 20
dgps:
  - kind: var
    label: C φ=0.9
    variables: [y1, y2]
    coefficients: [[[0.9, 0], [0.5, 0.5]]]
    covariance: [[1, 0.3], [0.3, 1]]
    burn_in: 100
estimators:
  - &var {kind: var, label: Pointwise, lags: 1, interval: {kind: delta, level: 0.9}}
  - {<<: *var, label: Plug-in, interval: {kind: delta, level: 0.9, band: sup_t}}
  - <<: *var
    label: Bootstrap
    interval: {kind: bootstrap, level: 0.9, band: sup_t, draws: 1000, start: first}
  - {<<: *var, label: Bayes, interval: {kind: credible, level: 0.9, band: sup_t, draws: 1000}}
  - {<<: *var, label: Šidák, interval: {kind: delta, level: 0.9, band: sidak}}
  - {<<: *var, label: Bonferroni, interval: {kind: delta, level: 0.9, band: bonferroni}}
  - {<<: *var, label: θ-projection, interval: {kind: delta, level: 0.99999994731}}
  - {<<: *var, label: μ-projection, interval: {kind: delta, level: 0.9998729}}
figures:
  - {kind: coverage, estimators: [Pointwise, Plug-in, Bootstrap, Bayes]}
published:
  source: Tables 2 and 3 of Montiel Olea and Plagborg-Møller (supplement of August 2018)
  replications: 2000
  file: published/simultaneous_bands_long.csv
