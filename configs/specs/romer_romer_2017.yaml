title: "Romer and Romer (2017): GDP after financial distress"
notes: |
  Their panel of 24 countries, in half-years, with Mei, Sheng and Shi's (2026) jackknife beside the
  fixed-effects estimate. The shock is 7 points of the distress index, a moderate crisis. As in the
  latter's Figure 4, the errors have no small-sample factor. The data file needs the columns
  `country`, `period`, `gdp` (100 log) and `distress`.
horizon: 10
data: {unit: country, period: period, variables: [distress, gdp]}
target: {identification: observed, impulse: distress}
shock_size: 7
labels: {gdp: Real GDP}
units: {gdp: percent}
estimators:
  - kind: panel_lp
    label: Fixed effects
    lags: 4
    effects: both
    interval: {kind: cluster, by: unit, small_sample: none, critical: normal}
  - kind: panel_lp
    label: Jackknife
    lags: 4
    effects: both
    bias_correction: jackknife
    interval: {kind: cluster, by: unit, small_sample: none, critical: normal}
