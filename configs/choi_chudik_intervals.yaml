title: Coverage of intervals for the observed-shock estimators
seed: 1
replications: 1000
sample_sizes: [150, 500]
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
  - {kind: coverage, horizons: [0, 1, 2, 4, 8]}
