title: "Kilian and Kim (2011), Figure 3: intervals in a trivariate VARMA(1,1)"
notes: |
  Responses to an innovation in the commercial paper rate, estimated with five lags. VAR
  asymptotic is the delta method in Lütkepohl and Poskitt's form for a VAR of infinite order; the
  other intervals are those of Figure 1, with 2,000 draws. The text does not state the last
  horizon, and we take 16.

  The paper prints no numbers for this design. It finds the VAR bootstrap near its nominal
  coverage, and the asymptotic LP interval as accurate but about three times as long.
seed: 1
replications: 1000
sample_sizes: [200]
horizon: 16
dgps:
  - kind: varma
    label: VARMA(1,1)
    variables: [investment, inflation, interest_rate]
    coefficients:
      - [[0.5417, -0.1971, -0.9395], [0.0400, 0.9677, 0.0323], [-0.0015, 0.0829, 0.8080]]
    moving_average:
      - [[-0.1428, -1.5133, -0.7053], [-0.0202, 0.0309, 0.1561], [0.0227, 0.1178, -0.0153]]
    impact: [[9.2352, 0, 0], [-1.4343, 3.6070, 0], [-0.7756, 1.2296, 2.7555]]
    burn_in: 200
target: {identification: recursive, impulse: interest_rate, scale: sd}
estimators:
  - {kind: var, label: VAR asymptotic, lags: 5, interval: {kind: delta, form: lutkepohl_poskitt}}
  - kind: var
    label: VAR bootstrap
    lags: 5
    bias_correction: true
    interval: {kind: bootstrap, draws: 2000}
  - {kind: jorda_lp, label: LP asymptotic, lags: 5, interval: {kind: kilian_kim}}
  - kind: jorda_lp
    label: LP bootstrap
    lags: 5
    interval: {kind: bootstrap, draws: 2000, bias_draws: 1000, block_length: 4}
tables:
  - lowest-coverage
  - {kind: coverage, measures: [coverage, mean_length], horizons: [0, 1, 2, 4, 8, 12, 16]}
figures: [coverage, length]
