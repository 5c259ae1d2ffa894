title: "Technology and other shocks by long-run restrictions"
notes: |
  A VAR(4) in the growth of productivity and of hours, as in Galí (1999). With `impulse: all` the
  long-run effects are triangular (Blanchard and Quah 1989): only the first shock moves the level of
  productivity for good. Responses are cumulated, in per cent. A single `impulse: hours` is
  another shock, the only one that moves hours for good: it moves productivity by -0.19 at h = 40.

  - `ramey2016_technology_lp.csv`: from `Technology_data.xlsx` in the archive of Ramey (2016), "Macroeconomic Shocks and Their Propagation", Handbook of Macroeconomics. `lxtot` and `ltothours` are the logs of output per hour and of hours per head.
horizon: 40
data:
  rename: {lxtot: productivity, ltothours: hours}
  variables: [productivity, hours]
  transform: 100 diff
target: {identification: long_run, impulse: all, cumulate: true}
estimators:
  - {kind: var, label: VAR, lags: 4, intervals: [{kind: bootstrap, level: [0.68, 0.9]}]}
