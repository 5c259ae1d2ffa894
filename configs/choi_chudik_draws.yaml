extends: choi_chudik
title: Choi and Chudik's Table 2 over 30 draws of its random coefficients
notes: |
  The paper's Table 2 rests on one draw of Φ and Θ, which it does not report, so no other draw can
  match it entry by entry. This study repeats the design on the first 30 draws for each n, and sets
  the printed figures beside the range of relative MSE.

  If the paper's draw is a 31st from the same design, each figure lies within its range with a
  probability of about 29/31. The figures share that one draw, so they tend to fall outside
  together.
replications: 1000
keep: summaries
dgps:
  - kind: random_var
    label: n=$size draw $seed
    sweep:
      size: [6, 12]
      seed: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
             16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30]
tables:
  - kind: relative-mse-range
    benchmark: VARX
    groups: {short: [0, 2], medium: [3, 5], long: [6, 8]}
    pools: {n=6: n=6 *, n=12: n=12 *}
figures:
  - kind: rmse
    dgps: [n=6 draw 1, n=6 draw 2, n=6 draw 3]
    estimators: [DL, LP s=n, ARDL, VARDL s=3, VARX]
