title: "Inference on a panel's response to a common shock: Almuzara and Sancibrián (2024)"
notes: |
  A thousand units respond, each in its own way, to one observed shock, and the target is their mean
  response. R2 is the share of common shocks in the variance of the units' average. The information
  comes from the 30 periods, so errors clustered by unit are far too small.

  All intervals are 90%. t-LAHR, which the authors recommend, controls for min(h, p) lags and
  clusters by period, with the HC2 correction and its degrees of freedom. The others have no lags and
  no factor. Driscoll-Kraay gives equal weight to its lags, as the authors' program does; t-HAR is the
  equal-weighted cosine estimator.

  - The printed figures are read from the vector graphics of February 2025 in the history of the
    authors' repository (github.com/TinchoAlmuzara/PanelLocalProjections). They may differ from the
    paper's tables.
  - The stated tolerance for a printed coverage p is 4 sqrt(2 p (1 - p) / 5000), and suits a run of
    5,000 replications.
replications: 5000
sample_sizes: [30]
horizon: 7
dgps:
  - {kind: micro_macro, label: R2=$macro_share, units: 1000, sweep: {macro_share: [0.99, 0.66, 0.33]}}
estimators:
  - kind: panel_lp
    label: LP
    lags: 0
    intervals:
      - &raw {kind: cluster, label: unit, by: unit, level: 0.9, small_sample: none, critical: normal}
      - {<<: *raw, label: two-way, by: both}
      - {<<: *raw, label: period, by: period}
      - kind: driscoll_kraay
        label: Driscoll-Kraay
        lags: cube_root
        kernel: uniform
        level: 0.9
        small_sample: none
        critical: normal
      - {kind: ewc, label: t-HAR, level: 0.9}
  - kind: panel_lp
    label: t-LAHR
    lags: cube_root
    lags_up_to_horizon: true
    interval: {kind: cluster, by: period, level: 0.9, small_sample: hc2}
tables:
  - {kind: coverage, measures: [coverage, median_length]}
figures: [coverage]
published:
  source: the figures of Almuzara and Sancibrián
  replications: 5000
  file: published/almuzara_sancibrian.csv
