title: Estimating responses to an observed shock (Choi and Chudik 2019, Table 2)
notes: |
  Seventeen ways to estimate the response of x to an observed shock, in a VAR(1) of n variables
  with random coefficients. s is the number of variables that an estimator uses. VARX knows the
  true variables and lag length.

  - The paper calls its figures relative RMSE, but they behave as relative MSE: see the study
    choi_chudik_us_macro, whose DGP is the paper's own. Both are given here, and the printed figures
    stand beside relative MSE.
  - The paper does not report its draw of the coefficients. Ours is another, the first that was
    drawn, so the entries are not expected to agree. The study choi_chudik_draws sets the printed
    figures against the range over 30 draws.
  - At n = 12 and T = 30, ADL s=n has no degrees of freedom, and neither has ALP s=n from horizon 7
    on. The paper prints ">100" there.
seed: 1
replications: 10000
sample_sizes: [30, 150, 500]
horizon: 8
dgps:
  - {kind: random_var, label: n=6, size: 6}
  - {kind: random_var, label: n=12, size: 12}
target:
  identification: observed
  impulse: x
  responses: [x]
estimators:
  - {kind: parsimonious, label: Parsimonious}
  - {kind: dl, label: DL}
  - {kind: adl, label: ADL s=1, variables: 1}
  - {kind: adl, label: ADL s=2, variables: 2}
  - {kind: adl, label: ADL s=n}
  - {kind: shock_lp, label: LP s=1, variables: 1}
  - {kind: alp, label: ALP s=1, variables: 1}
  - {kind: shock_lp, label: LP s=2, variables: 2}
  - {kind: alp, label: ALP s=2, variables: 2}
  - {kind: shock_lp, label: LP s=n}
  - {kind: alp, label: ALP s=n}
  - {kind: ardl, label: ARDL}
  - {kind: vardl, label: VARDL s=2, variables: 2}
  - {kind: vardl, label: VARDL s=3, variables: 3}
  - {kind: vardl, label: VARDL s=n}
  - {kind: jlp, label: JLP}
  - {kind: varx, label: VARX}
tables:
  - kind: relative-rmse
    benchmark: VARX
    groups: {short: [0, 2], medium: [3, 5], long: [6, 8]}
  - kind: relative-mse
    benchmark: VARX
    groups: {short: [0, 2], medium: [3, 5], long: [6, 8]}
figures:
  - kind: rmse
    estimators: [DL, LP s=n, ARDL, VARDL s=3, VARX]
published:
  source: Choi and Chudik (2019), Table 2
  replications: 10000
  file: published/choi_chudik.csv
