title: "Masquerading shocks: sign restrictions in Smets and Wouters' model"
notes: |
  Wolf (2020) shows that sign restrictions can mislead even when they are true. In Smets and Wouters' (2007) model the monetary shock `em` raises the policy rate `r` and lowers inflation `pinf`, and it lowers output `y`. But a mix of expansionary demand and supply shocks can move `r` and `pinf` in the same way while it raises output. The restrictions cannot tell that mix from the monetary shock, and uniformly drawn rotations give it most of the weight.

  - The VAR has four lags of `y`, `pinf` and `r`. The two signs are imposed at horizons 0 to 5, and output is left unrestricted. The parameters are those of Plagborg-Møller and Wolf (2022). The figures have not been compared with Wolf's own.
  - "Set coverage" is the share of intervals that contain the population's whole identified set. "Wrong sign" is the share that lie wholly on the other side of zero from the true response. All confidence intervals have a nominal coverage of 68%.

  What the tables show:

  - Output's true response is negative, and the mean estimate is positive at every horizon shown. On impact it is 0.44 with 2,000 observations, where the true response is -0.22. More data do not help.
  - The identified set is honest about this: it runs from about -0.9 to 1.1 on impact, so the restrictions say nothing about the sign. The band from uniform rotations is little more than half as long.
  - The robust and the delta-method intervals contain the true response almost always. With 240 observations the estimated set is too short, and only `delta` with the largest standard error covers the whole set as often as it should. It is over three times as long as the others.
replications: 500
sample_sizes: [240, 2000]
horizon: 12
dgps:
  - {from: smets_wouters_pmw, label: Smets-Wouters, variables: [y, pinf, r], shock: em}
target:
  identification: signs
  impulse: r
  responses: [y]
  restrictions:
    - {variable: r, sign: positive, horizons: [0, 5]}
    - {variable: pinf, sign: negative, horizons: [0, 5]}
estimators:
  - kind: var
    label: VAR
    lags: 4
    intervals:
      - {kind: credible, label: uniform prior, level: 0.68, draws: 400}
      - {kind: credible, label: robust, level: 0.68, draws: 400, prior: robust}
      - {kind: delta, label: delta, level: 0.68}
      - {kind: delta, label: active delta, level: 0.68, errors: active}
      - {kind: identified_set, label: estimated set}
tables:
  - kind: summary
    title: Output's true response, its identified set, and the mean estimate
    estimators: [VAR estimated set]
    horizons: [0, 4, 8, 12]
    measures: [truth, set_lower, set_upper, mean, lower_bias, upper_bias]
    rows: [sample_size, horizon]
  - kind: summary
    title: Intervals for output's response
    horizons: [0, 8]
    measures: [coverage, set_coverage, wrong_sign, mean_length]
    rows: [sample_size, horizon, estimator]
figures:
  - {kind: responses, title: Output's response and the median over uniform rotations, estimators: [VAR estimated set]}
