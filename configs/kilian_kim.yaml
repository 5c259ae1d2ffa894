title: "Kilian and Kim (2011), Figure 1: intervals in a bivariate VAR(1)"
notes: |
  Four nominal 95% intervals for the response of y2 to the first shock. VAR asymptotic is
  Lütkepohl's delta method, VAR bootstrap Kilian's bias-corrected bootstrap, LP asymptotic the
  paper's equation (11), and LP bootstrap its bias-corrected block bootstrap of tuples. The AIC
  chooses up to four lags, for the projections at each horizon. Each bootstrap takes 2,000 draws.

  The paper shows its results as figures, so only the five coverage rates in its text can be
  compared. It also says that the VAR bootstrap stays fairly close to 95% at all horizons, and
  that the LP bootstrap tends to be more accurate than the delta method and less so than the other
  two.
seed: 1
replications: 1000
sample_sizes: [100]
horizon: 16
dgps:
  - kind: var
    label: B11=$B11
    sweep: {B11: [0.5, 0.9, 0.97]}
    variables: [y1, y2]
    coefficients: [[[$B11, 0.0], [0.5, 0.5]]]
    covariance: [[1.0, 0.3], [0.3, 1.0]]
    burn_in: 200
target: {identification: recursive, impulse: y1, responses: [y2], scale: sd}
estimators:
  - {kind: var, label: VAR asymptotic, lags: aic, max_lags: 4, interval: {kind: delta}}
  - kind: var
    label: VAR bootstrap
    lags: aic
    max_lags: 4
    bias_correction: true
    interval: {kind: bootstrap, draws: 2000}
  - {kind: jorda_lp, label: LP asymptotic, lags: aic, max_lags: 4, interval: {kind: kilian_kim}}
  - kind: jorda_lp
    label: LP bootstrap
    lags: aic
    max_lags: 4
    interval: {kind: bootstrap, draws: 2000, bias_draws: 1000, block_length: 4}
tables:
  - lowest-coverage
  - {kind: coverage, measures: [coverage, mean_length], horizons: [0, 1, 2, 4, 8, 12, 16]}
  - {kind: diagnostics, name: lags, estimators: [VAR asymptotic, LP asymptotic], horizons: [1, 8, 16]}
figures: [coverage, length]
published:
  source: the text of Kilian and Kim (2011)
  replications: 1000
  file: published/kilian_kim.csv
