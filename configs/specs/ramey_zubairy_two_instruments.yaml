extends: ramey_zubairy
title: "The multiplier with spending as a second instrument: Ramey and Zubairy (2018)"
notes: |
  Given the lags, current spending is Blanchard and Perotti's shock. On impact it is the regressor
  itself, so the first stage there is exact. The data are those of `ramey_zubairy`.
target: {identification: instrument, instrument: [newsy, g], impulse: g, quantity: multiplier}
estimators:
  - {kind: lp, label: LP-IV, lags: 4, intervals: [{kind: newey_west, lags: h+1, level: [0.68, 0.9]}]}
