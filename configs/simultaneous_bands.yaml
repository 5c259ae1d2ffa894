title: "Montiel Olea and Plagborg-Møller (2019), Tables 2 and 3: simultaneous bands for a VAR"
notes: |
  y1 is an AR(1) with root φ, and y2 depends on p lags of both series. The bands are for the whole
  response of y2 to the first shock, from impact to h = 10. Panel A is recursive at 90%, and B at
  68%. D is A with an instrument whose R² with the shock is given. Panel C is the study
  `simultaneous_bands_long`. The paper has 2,000 replications of 2,000 draws; here a bootstrap or a
  posterior has 1,000 draws.

  - Plug-in, Bootstrap and Bayes are the three sup-t bands. The VAR has the true lag order and no
    bias correction, which is why the bootstrap does badly in persistent data.
  - A projection band's critical value is the root of a χ² quantile, with as many degrees of freedom
    as there are horizons (θ) or parameters (μ). Each is run as the pointwise interval that has this
    critical value.
  - The paper's simulation program is not public. An intercept and 100 periods of burn-in are
    assumed. The delta method is irfsim's, whose covariance has the divisor rows - regressors where
    the paper's has rows. That shows with four lags at T = 200.
  - The tolerance is 0.005 + 4 sqrt(p (1 - p) (1/2000 + 1/1000)) for a printed coverage p, which
    suits a run of 1,000 replications, and 0.03 for a width.
seed: 1
replications: 2000
sample_sizes: [200, 500]
horizon: 10
keep: summaries
dgps:
  - &process
    kind: var
    label: A p=1 φ=$phi
    sweep: {phi: [0, 0.5, 0.9, 1]}
    variables: [y1, y2]
    coefficients: [[[$phi, 0], [0.5, 0.5]]]
    covariance: [[1, 0.3], [0.3, 1]]
    burn_in: 100
  - <<: *process
    label: A p=4 φ=$phi
    sweep: {phi: [0.5, 0.9, 1]}
    coefficients:
      - [[$phi, 0], [0.5, 0.5]]
      - [[0, 0], [0.125, 0.125]]
      - [[0, 0], [0.05555555555555555, 0.05555555555555555]]
      - [[0, 0], [0.03125, 0.03125]]
  - {<<: *process, label: B φ=$phi, sweep: {phi: [0.9]}}
  - &instrumented
    <<: *process
    label: D R²=0.1 φ=$phi
    sweep: {phi: [0.5, 0.9]}
    instrument: {noise: 3}
    target: {identification: instrument, scale: sd}
  - {<<: *instrumented, label: D R²=0.5 φ=$phi, instrument: {noise: 1}}
target: {impulse: y1, responses: [y2]}
estimators:
  - &a
    kind: var
    label: Pointwise
    lags: 1
    dgps: [A p=1 φ=0, A p=1 φ=0.5, A p=1 φ=0.9, A p=1 φ=1]
    interval: {kind: delta, level: 0.9}
  - {<<: *a, label: Plug-in, interval: &plug_in {kind: delta, level: 0.9, band: sup_t}}
  - <<: *a
    label: Bootstrap
    interval: &bootstrap {kind: bootstrap, level: 0.9, band: sup_t, draws: 1000, start: first}
  - {<<: *a, label: Bayes, interval: &bayes {kind: credible, level: 0.9, band: sup_t, draws: 1000}}
  - {<<: *a, label: Šidák, interval: &sidak {kind: delta, level: 0.9, band: sidak}}
  - {<<: *a, label: Bonferroni, interval: &bonferroni {kind: delta, level: 0.9, band: bonferroni}}
  - {<<: *a, label: θ-projection, interval: &chi2_11 {kind: delta, level: 0.99996766}}
  - {<<: *a, label: μ-projection, interval: {kind: delta, level: 0.9998729}}

  - &four {<<: *a, lags: 4, dgps: [A p=4 φ=0.5, A p=4 φ=0.9, A p=4 φ=1]}
  - {<<: *four, label: Plug-in, interval: *plug_in}
  - {<<: *four, label: Bootstrap, interval: *bootstrap}
  - {<<: *four, label: Bayes, interval: *bayes}
  - {<<: *four, label: Šidák, interval: *sidak}
  - {<<: *four, label: Bonferroni, interval: *bonferroni}
  - {<<: *four, label: θ-projection, interval: *chi2_11}
  - {<<: *four, label: μ-projection, interval: {kind: delta, level: 0.99999994731}}

  - &b {<<: *a, dgps: [B φ=0.9], interval: {kind: delta, level: 0.68}}
  - {<<: *b, label: Plug-in, interval: {<<: *plug_in, level: 0.68}}
  - {<<: *b, label: Bootstrap, interval: {<<: *bootstrap, level: 0.68}}
  - {<<: *b, label: Bayes, interval: {<<: *bayes, level: 0.68}}
  - {<<: *b, label: Šidák, interval: {<<: *sidak, level: 0.68}}
  - {<<: *b, label: Bonferroni, interval: {<<: *bonferroni, level: 0.68}}
  - {<<: *b, label: θ-projection, interval: {kind: delta, level: 0.9996151}}
  - {<<: *b, label: μ-projection, interval: {kind: delta, level: 0.998732}}

  - &d
    <<: *a
    instrument: proxy
    dgps: [D R²=0.1 φ=0.5, D R²=0.1 φ=0.9, D R²=0.5 φ=0.5, D R²=0.5 φ=0.9]
  - {<<: *d, label: Plug-in, interval: *plug_in}
  - {<<: *d, label: Bootstrap, interval: *bootstrap}
  - {<<: *d, label: Šidák, interval: *sidak}
  - {<<: *d, label: Bonferroni, interval: *bonferroni}
  - {<<: *d, label: θ-projection, interval: *chi2_11}
  - {<<: *d, label: μ-projection, interval: *chi2_11}
tables:
  - {kind: joint-coverage, benchmark: Pointwise}
figures:
  - {kind: coverage, dgps: [A p=1 φ=0.9], estimators: [Pointwise, Plug-in, Bootstrap, Bayes]}
published:
  source: Tables 2 and 3 of Montiel Olea and Plagborg-Møller (supplement of August 2018)
  replications: 2000
  file: published/simultaneous_bands.csv
