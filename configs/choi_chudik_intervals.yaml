title: Coverage of intervals for the observed-shock estimators
notes: |
  Choi and Chudik (2019) study point estimates only. This study checks the 95% intervals of their
  estimators on the n = 6 design, with the shock observed and with it recovered from a recursive
  VAR. Direct estimators have robust errors, and iterated ones a bootstrap.

  Every interval takes the chosen covariates and lag orders as given. A short ARDL or VARDL only
  approximates this process, and its interval does not allow for the resulting bias. Nor does
  Efron's interval correct the small-sample bias of a persistent autoregression, which matters most
  under recursive identification; there, a `var` with `bias_correction` is the usual remedy.
seed: 1
replications: 500
sample_sizes: [100, 400]
horizon: 8
dgps:
  - {kind: random_var, label: observed, size: 6, target: {identification: observed}}
  - {kind: random_var, label: recursive, size: 6, target: {identification: recursive}}
target:
  impulse: x
  responses: [x]
estimators:
  - {kind: parsimonious, label: Parsimonious, interval: {kind: ewc}}
  - {kind: dl, label: DL, interval: {kind: ewc}}
  - {kind: adl, label: ADL s=n, interval: {kind: newey_west}}
  - {kind: shock_lp, label: LP s=2, variables: 2, interval: {kind: hc1}}
  - {kind: shock_lp, label: LP s=n, interval: {kind: hc1}}
  - {kind: alp, label: ALP s=n, interval: {kind: hc1}}
  - {kind: jlp, label: JLP, interval: {kind: newey_west}}
  - {kind: ardl, label: ARDL, interval: {kind: bootstrap, draws: 500}}
  - {kind: vardl, label: VARDL s=3, variables: 3, interval: {kind: bootstrap, draws: 500}}
  - {kind: varx, label: VARX, interval: {kind: bootstrap, draws: 500}}
tables:
  - {kind: coverage, horizons: [0, 1, 2, 4, 8], rows: [estimator], columns: [horizon]}
figures:
  - kind: coverage
    estimators: [DL, LP s=n, JLP, ARDL, VARDL s=3, VARX]
