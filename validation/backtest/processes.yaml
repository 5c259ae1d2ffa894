# The known processes, as a study's `dgps`. The decision rule was tuned on those whose `provenance`
# is `tuning`. The others were committed before they were first run, once the rule was final.
dgps:
  - label: short lags
    provenance: {half: tuning, periods: 160, horizon: 16}
    kind: var
    variables: [a, b, c]
    coefficients: &short
      - [[0.6, 0.1, -0.1], [0.2, 0.5, 0.1], [-0.1, 0.3, 0.5]]
      - [[0.1, -0.1, 0.0], [-0.1, 0.2, 0.0], [0.1, 0.1, 0.1]]
    covariance: &covariance [[1.0, 0.4, -0.2], [0.4, 1.2, -0.3], [-0.2, -0.3, 1.1]]
    target: {impulse: b}
  - label: long lags
    provenance: {half: tuning, periods: 160, horizon: 16}
    kind: var
    variables: [a, b, c]
    coefficients:
      - [[0.5, 0.1, 0.0], [0.1, 0.6, 0.0], [0.0, 0.3, 0.5]]
      - &zero [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
      - *zero
      - *zero
      - *zero
      - *zero
      - *zero
      - *zero
      - *zero
      - *zero
      - *zero
      - [[0.2, -0.2, 0.0], [0.0, 0.2, 0.0], [0.1, -0.35, 0.2]]
    covariance: *covariance
    burn_in: 300
    target: {impulse: b}
  - label: GARCH
    provenance: {half: tuning, periods: 160, horizon: 16}
    kind: var
    variables: [a, b, c]
    coefficients: *short
    covariance: *covariance
    innovations: {arch: 0.25, garch: 0.7}
    burn_in: 300
    target: {impulse: b}
  - label: weak instrument
    provenance: {half: tuning, periods: 160, horizon: 16}
    kind: var
    variables: [a, b, c]
    coefficients: *short
    impact: &impact [[1.0, 0.3, -0.3], [0.6, 1.0, 0.4], [-0.2, -0.5, 1.0]]
    instrument: {noise: 6.0}
    target: {identification: instrument, impulse: b}
  - label: Li et al., levels
    provenance: {half: tuning, periods: 200, horizon: 20}
    from: stock_watson_levels
    kind: factor_family
    shocks: [fiscal]
    count: 1
    target: {identification: observed}
  - label: moving average
    provenance: {half: tuning, periods: 160, horizon: 16}
    kind: varma
    variables: [a, b, c]
    coefficients: [[[0.7, 0.1, 0.0], [0.0, 0.6, 0.1], [0.1, 0.2, 0.7]]]
    moving_average: [[[0.8, 0.0, 0.0], [0.2, 0.85, 0.0], [0.0, -0.4, -0.8]]]
    covariance: *covariance
    target: {impulse: b}
  - label: near unit root
    provenance: {half: tuning, periods: 160, horizon: 16}
    kind: var
    variables: [a, b, c]
    coefficients:
      - [[1.29, 0.0, 0.0], [0.1, 1.17, 0.0], [0.05, -0.15, 0.9]]
      - [[-0.297, 0.0, 0.0], [-0.08, -0.194, 0.0], [0.0, 0.05, 0.0]]
    covariance: *covariance
    target: {impulse: b}
  - label: sparse shock
    provenance: {half: tuning, periods: 160, horizon: 16}
    kind: plugin
    variables: [a, b, c]
    function: sparse.py:simulate
    true_responses: sparse.py:responses
    target: {identification: observed, impulse: a}
  - label: strong instrument
    provenance: {half: tuning, periods: 160, horizon: 16}
    kind: var
    variables: [a, b, c]
    coefficients:
      - [[0.9, -0.1, 0.0], [0.2, 0.7, 0.1], [0.0, -0.2, 0.6]]
      - [[-0.2, 0.0, 0.1], [0.0, 0.0, 0.0], [0.1, 0.0, 0.1]]
      - [[0.0, -0.15, 0.0], [0.0, 0.1, 0.0], [0.0, 0.1, 0.0]]
    impact: *impact
    instrument: {noise: 1.0}
    target: {identification: instrument, impulse: b}
  - label: Li et al., stationary
    provenance: {half: tuning, periods: 200, horizon: 20}
    from: stock_watson
    kind: factor_family
    shocks: [monetary]
    count: 1
    target: {identification: recursive}
  - label: cointegrated pair
    provenance: {half: tuning, periods: 120, horizon: 16}
    kind: var
    variables: [a, b]
    coefficients: [[[1.3, 0], [0.2, 0.8]], [[-0.3, 0], [0, 0]]]
    impact: [[1, 0], [0.4, 1]]
    intercept: [0.15, 0.06]
    target: {impulse: a}
  - label: long panel
    provenance: {half: tuning, periods: 40, horizon: 6}
    kind: panel_var
    units: 15
    variables: [a, b]
    coefficients: [[[0.6, 0.0], [0.1, 0.4]]]
    impact: &mixed [[1.0, 0.8], [0.3, 1.0]]
    period_effects_sd: [0.3, 0.3]
    effects_sd: [1, 1]
    target: {identification: observed, impulse: a}
  - label: even regimes
    provenance: {half: tuning, periods: 200, horizon: 8}
    kind: switching_var
    variables: [a]
    regimes:
      low: {coefficients: [[[0.5]]], shock_impact: [1.0]}
      high: {coefficients: [[[0.7]]], shock_impact: [1.3]}
    state: {kind: markov, stay: [0.85, 0.85]}
    target: {state: {kind: threshold, variable: state}}

  - label: one common trend
    provenance: {half: held out, periods: 160, horizon: 16}
    kind: var
    variables: [a, b, c]
    # The relations a - b and b - c are stationary.
    coefficients:
      - [[1.15, 0.15, 0.0], [0.25, 0.9, 0.1], [0.0, 0.15, 1.15]]
      - [[-0.2, -0.1, 0.0], [-0.1, -0.15, 0.0], [0.0, 0.05, -0.35]]
    covariance: *covariance
    intercept: [0.2, 0.2, 0.2]
    target: {impulse: a}
  - label: two common trends
    provenance: {half: held out, periods: 200, horizon: 20}
    kind: var
    variables: [a, b, c]
    # Only a - b is stationary, and nothing drifts.
    coefficients:
      - [[1.3, 0.1, 0.1], [0.3, 1.05, 0.0], [-0.15, 0.05, 1.25]]
      - [[-0.4, 0.0, -0.1], [-0.15, -0.2, 0.0], [0.1, 0.0, -0.25]]
    impact: *impact
    target: {impulse: b}
  - label: stochastic volatility
    provenance: {half: held out, periods: 200, horizon: 16}
    kind: plugin
    variables: [a, b, c]
    function: stochastic_volatility.py:simulate
    true_responses: stochastic_volatility.py:responses
    target: {identification: recursive, impulse: a}
  - label: short dynamic panel
    provenance: {half: held out, periods: 30, horizon: 6}
    kind: panel_var
    units: 40
    variables: [a, b]
    coefficients: [[[0.85, 0.0], [0.2, 0.6]]]
    impact: *mixed
    period_effects_sd: [0.3, 0.3]
    effects_sd: [1, 1]
    target: {identification: observed, impulse: a}
  - label: panel with a common shock
    provenance: {half: held out, periods: 60, horizon: 8}
    kind: micro_macro
    units: 30
    target: {identification: observed}
  - label: recessions
    provenance: {half: held out, periods: 240, horizon: 12}
    kind: switching_var
    variables: [a, b]
    # A quarter of the periods are in the regime `high`.
    regimes:
      low: {coefficients: [[[0.8, 0.0], [0.1, 0.6]]], shock_impact: [1.0, 0.3]}
      high: {coefficients: [[[0.6, 0.1], [0.3, 0.8]]], shock_impact: [1.0, 1.0]}
    state: {kind: markov, stay: [0.93, 0.79]}
    target: {state: {kind: threshold, variable: state}}
