extends: hall_svar2
title: "Hall, Inoue, Nason and Rossi, Table 3(b): a structural VAR(2), with the delta-method covariance"
notes: |
  The design of hall_svar2, with the default covariance: the delta method, inverted at its rank.
  The printed figures come from a simulated covariance, so only H = 1, H = 2 and the RIRSC
  rejection rates are set beside ours.

  What differs from the paper:

  - Tests with a fixed H keep their size at H = 6 and 12, where the paper's reject 24% to 65% of the time.
  - RIRSC chooses horizon 2, which is the right answer: a VAR(2)'s later responses add no information, and from horizon 1 to 2 ln det V falls by 1.46 while the penalty rises by 0.22. Its errors are therefore those of H = 2, where the printed ones repeat H = 1.
  - The paper does not give the true values; those used here were inferred from its figures. Its "bias" is set beside our mean absolute error, without its sign.
estimators:
  - &fixed
    kind: matching
    label: IRFME H=$horizon
    model: svar2
    lags: 2
    intercept: false
    sweep: {horizon: [1, 2, 6, 12]}
  - {<<: *fixed, label: RIRSC H=$horizon, selection: rirsc}
published: {source: "Hall, Inoue, Nason and Rossi (2007), Table 3(b)", replications: 1000, file: published/hall_svar2_delta.csv}
