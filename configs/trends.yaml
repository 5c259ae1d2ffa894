title: What a needless or an omitted trend costs
notes: |
  A persistent VAR(1) in x and y, in which the shock to x is identified by ordering. The processes
  differ only in a deterministic trend that is added to both series. Over the 160 periods it rises
  by about four of their standard deviations. Each estimator fits four lags with no trend, a linear
  trend or a quadratic one. BC is the bias correction of Pope.

  What the tables show:

  - A needless trend is not free: each term adds to the downward bias of least squares. At h = 12 the VAR's 90% interval covers 0.79, 0.69 and 0.53 with none, one and two terms, and the projection's 0.83, 0.74 and 0.63.
  - The corrected VAR, whose formula allows for the trend, loses little: 0.88, 0.86 and 0.83.
  - An omitted trend passes for persistence, and biases responses upwards. The corrected VAR then fares worst, and covers 0.12 to 0.23 at h = 12. The projection suffers least.
  - So where a trend is in doubt, include it and correct the bias.
seed: 1
replications: 2000
sample_sizes: [160]
horizon: 20
horizons: [0, 4, 8, 12, 20]
dgps:
  - &none
    kind: var
    label: no trend
    variables: [x, y]
    coefficients: [[[0.9, 0.0], [0.5, 0.5]]]
    covariance: [[1.0, 0.3], [0.3, 1.0]]
  - {<<: *none, label: linear trend, trend: {x: [0.06], y: [0.06]}}
  - {<<: *none, label: quadratic trend, trend: {x: [0, 0.000375], y: [0, 0.000375]}}
target: {impulse: x, responses: [y], scale: unit}
estimators:
  - &var
    kind: var
    label: VAR $trend
    lags: 4
    interval: {kind: delta, form: robust, level: 0.9}
    sweep: {trend: [none, linear, quadratic]}
  - {<<: *var, label: BC VAR $trend, bias_correction: true}
  - {<<: *var, kind: lp, label: LP $trend, interval: {kind: hc1, level: 0.9}}
tables:
  - {kind: summary, title: Bias and RMSE, measures: [bias, rmse], rows: [estimator], columns: [horizon]}
  - {kind: coverage, measures: [coverage], rows: [estimator], columns: [horizon]}
figures: [rmse, coverage]
