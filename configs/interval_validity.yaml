title: Which intervals hold their level
notes: |
  Every pairing of estimator, interval, identification and scale that irfsim accepts, on 500 periods
  of a VAR(1) that the estimator specifies correctly, with normal errors and with GARCH(1, 1) errors
  (`arch: 0.1, garch: 0.8`). A nominal 95% interval must cover 0.91 to 0.98 at horizons 0, 1, 2 and
  4, up to Monte Carlo error, or have a known weakness that gives the reason. On real data, such a
  weakness is printed as a caution if a check finds it. This study is the easy case: it finds intervals
  that are wrong, and says nothing of short samples, persistent data or too few lags.

  The checks are measured under those harder conditions, with T from 100 to 500, horizons up to 20,
  panels and regimes. On DGPs that played no part in setting the thresholds, 92.1% of samples got a
  caution where coverage was below 0.80, and 4.2% of well-behaved samples got a false alarm.
  The results page `cautions.md` gives the rates for each DGP, and the cases that are missed.

  - Labels give the estimator and its variant, then the interval and its choices. A bootstrap's default form is run on every estimator, and all its other forms on one estimator that shares its code. The further subjects take the formulas and the default bootstraps. Left out are plug-ins, and an observed shock of estimated size for the kinds with no `scale` key, which a study cannot pose.
  - The DGPs that differ only in `burn_in` are independent, and are pooled: a pairing has from 100 to 800 replications, by its cost. One rate of 0.85 among eight is then caught with a chance of 0.24 in 100 replications, 0.76 in 300 and over 0.99 in 800. An interval that is too long cannot be caught in 100.
  - Bootstraps and posteriors take 39 draws, and bands 320, under `quantiles: weibull`, which is exact for a pivot at any such number. The default rule needs the default number of draws. The posteriors under sign restrictions take 400.
replications: 100
sample_sizes: [500]
keep: summaries
tables:
  - &verdicts
    kind: validity
    pool: burn_in
    reasons:
      - {name: Wild bootstrap, topic: wild_bootstrap}
      - {name: Too long by design, topic: too_long, covers: more, on_impact: false}
      - {name: Conservative difference, topic: conservative_difference, covers: more}
      - {name: Correlated scores, topic: serial_correlation, covers: less, on_impact: false}
      - {name: First stage taken as known, topic: known_first_stage}
      - {name: Weak instrument, topic: weak_instrument, dgps: ["Weak instrument: *"]}
      - {name: Clustered volatility, topic: clustered_volatility, covers: less, dgps: ["*GARCH*"]}
      - {name: Hall's reflection, topic: reflection, covers: less, on_impact: false}
      - {name: Few blocks, topic: few_blocks, covers: less, on_impact: false}
      - {name: Centred on another model, topic: other_model, covers: more}
      - {name: Changing volatility, topic: changing_volatility, covers: less, dgps: ["*GARCH*"]}
  - {<<: *verdicts, show: reasons}
  - {<<: *verdicts, show: exceptions}
  - {<<: *verdicts, show: estimators, groups: {Normal: "*normal", GARCH: "*GARCH"}}
# `make docs` writes what follows from the registries. Edit validation/interval_validity.
horizons: [0, 1, 2, 4]
dgps:
  - {label: 'VARs: observed sd, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: sd}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: observed sd, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: sd}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: observed unit, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: unit}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: observed unit, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: unit}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: recursive sd, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: sd}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: recursive sd, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: sd}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: recursive unit, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: recursive unit, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: instrument sd, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: sd}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: instrument sd, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: sd}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: instrument unit, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: instrument unit, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: long_run sd, normal', target: {impulse: x, responses: [x, y], identification: long_run, scale: sd}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: long_run sd, GARCH', target: {impulse: x, responses: [x, y], identification: long_run, scale: sd}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: long_run unit, normal', target: {impulse: x, responses: [x, y], identification: long_run, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'VARs: long_run unit, GARCH', target: {impulse: x, responses: [x, y], identification: long_run, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Projections: observed sd, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: sd}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Projections: observed sd, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: sd}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Projections: observed unit, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: unit}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Projections: observed unit, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: unit}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Projections: recursive sd, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: sd}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Projections: recursive sd, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: sd}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Projections: recursive unit, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Projections: recursive unit, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Projections: instrument unit, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Projections: instrument unit, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Distributed lags: observed unit, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: unit}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Distributed lags: observed unit, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: unit}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Distributed lags: recursive sd, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: sd}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Distributed lags: recursive sd, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: sd}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Distributed lags: recursive unit, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Distributed lags: recursive unit, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Many controls: observed sd, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: sd}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: observed sd, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: sd}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: observed unit, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: unit}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: observed unit, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: unit}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: recursive sd, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: sd}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: recursive sd, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: sd}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: recursive unit, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: recursive unit, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: instrument unit, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: instrument unit, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: long_run sd, normal', target: {impulse: x, responses: [x, y], identification: long_run, scale: sd}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: long_run sd, GARCH', target: {impulse: x, responses: [x, y], identification: long_run, scale: sd}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: long_run unit, normal', target: {impulse: x, responses: [x, y], identification: long_run, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Many controls: long_run unit, GARCH', target: {impulse: x, responses: [x, y], identification: long_run, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Shrinkage: observed sd, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: sd}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: observed sd, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: sd}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: observed unit, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: unit}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: observed unit, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: unit}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: recursive sd, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: sd}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: recursive sd, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: sd}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: recursive unit, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: recursive unit, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: instrument sd, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: sd}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: instrument sd, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: sd}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: instrument unit, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: instrument unit, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: long_run sd, normal', target: {impulse: x, responses: [x, y], identification: long_run, scale: sd}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: long_run sd, GARCH', target: {impulse: x, responses: [x, y], identification: long_run, scale: sd}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: long_run unit, normal', target: {impulse: x, responses: [x, y], identification: long_run, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Shrinkage: long_run unit, GARCH', target: {impulse: x, responses: [x, y], identification: long_run, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100]}}
  - {label: 'Matching: recursive sd, normal', target: {identification: recursive, scale: sd, parameters: [alpha_delta, delta, beta0]}, kind: model, model: svar2, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Matching: recursive sd, GARCH', target: {identification: recursive, scale: sd, parameters: [alpha_delta, delta, beta0]}, kind: model, model: svar2, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Matching: recursive unit, normal', target: {identification: recursive, scale: unit, parameters: [alpha_delta, delta, beta0]}, kind: model, model: svar2, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Matching: recursive unit, GARCH', target: {identification: recursive, scale: unit, parameters: [alpha_delta, delta, beta0]}, kind: model, model: svar2, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Matching: long_run sd, normal', target: {identification: long_run, scale: sd, parameters: [rho, effect]}, kind: model, model: {function: 'interval_validity_model.py:matrices', parameters: {rho: 0.5, effect: 2}, observables: [x, y], shocks: [permanent, transitory], identification: long_run}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Matching: long_run sd, GARCH', target: {identification: long_run, scale: sd, parameters: [rho, effect]}, kind: model, model: {function: 'interval_validity_model.py:matrices', parameters: {rho: 0.5, effect: 2}, observables: [x, y], shocks: [permanent, transitory], identification: long_run}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Matching: long_run unit, normal', target: {identification: long_run, scale: unit, parameters: [rho, effect]}, kind: model, model: {function: 'interval_validity_model.py:matrices', parameters: {rho: 0.5, effect: 2}, observables: [x, y], shocks: [permanent, transitory], identification: long_run}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Matching: long_run unit, GARCH', target: {identification: long_run, scale: unit, parameters: [rho, effect]}, kind: model, model: {function: 'interval_validity_model.py:matrices', parameters: {rho: 0.5, effect: 2}, observables: [x, y], shocks: [permanent, transitory], identification: long_run}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Panels: observed unit, normal', target: {impulse: x, responses: [x, y], identification: observed, scale: unit}, kind: panel_var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], units: 20, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Panels: observed unit, GARCH', target: {impulse: x, responses: [x, y], identification: observed, scale: unit}, kind: panel_var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], units: 20, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Panels: recursive unit, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: panel_var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[1, 0], [0.5, 1]], units: 20, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Panels: recursive unit, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: panel_var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[1, 0], [0.5, 1]], units: 20, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Panels: instrument unit, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: panel_var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], units: 20, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Panels: instrument unit, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: panel_var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], units: 20, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Multipliers: recursive, normal', target: {impulse: x, responses: [y], identification: recursive, quantity: multiplier}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Multipliers: recursive, GARCH', target: {impulse: x, responses: [y], identification: recursive, quantity: multiplier}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Multipliers: instrument, normal', target: {impulse: x, responses: [y], identification: instrument, quantity: multiplier}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Multipliers: instrument, GARCH', target: {impulse: x, responses: [y], identification: instrument, quantity: multiplier}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Multipliers: long_run, normal', target: {impulse: x, responses: [y], identification: long_run, quantity: multiplier}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Multipliers: long_run, GARCH', target: {impulse: x, responses: [y], identification: long_run, quantity: multiplier}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Variance shares: observed, normal', target: {impulse: e, responses: [x, y], identification: observed, quantity: variance_share}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Variance shares: observed, GARCH', target: {impulse: e, responses: [x, y], identification: observed, quantity: variance_share}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Variance shares: recursive, normal', target: {impulse: x, responses: [x, y], identification: recursive, quantity: variance_share}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Variance shares: recursive, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, quantity: variance_share}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Variance shares: instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument, quantity: variance_share}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Variance shares: instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, quantity: variance_share}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Variance shares: long_run, normal', target: {impulse: x, responses: [x, y], identification: long_run, quantity: variance_share}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Variance shares: long_run, GARCH', target: {impulse: x, responses: [x, y], identification: long_run, quantity: variance_share}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Panel multipliers: recursive, normal', target: {impulse: x, responses: [y], identification: recursive, quantity: multiplier}, kind: panel_var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[1, 0], [0.5, 1]], units: 20, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Panel multipliers: recursive, GARCH', target: {impulse: x, responses: [y], identification: recursive, quantity: multiplier}, kind: panel_var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[1, 0], [0.5, 1]], units: 20, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'All shocks: recursive, normal', target: {impulse: all, responses: [x, y], identification: recursive}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'All shocks: recursive, GARCH', target: {impulse: all, responses: [x, y], identification: recursive}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'All shocks: long_run, normal', target: {impulse: all, responses: [x, y], identification: long_run}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'All shocks: long_run, GARCH', target: {impulse: all, responses: [x, y], identification: long_run}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Sums and leads: cumulated, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit, cumulate: true}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Sums and leads: cumulated, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit, cumulate: true}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Sums and leads: lead, normal', target: {impulse: x, responses: [x, y], identification: instrument, lead: 1}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Sums and leads: lead, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, lead: 1}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Trends and dummies: observed, normal', target: {impulse: e, responses: [x, y], identification: observed}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], trend: {x: [0.01], y: [-0.02, 1.0e-05]}, seasonal: {y: [1, 0, -2, 1]}, innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Trends and dummies: observed, GARCH', target: {impulse: e, responses: [x, y], identification: observed}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], trend: {x: [0.01], y: [-0.02, 1.0e-05]}, seasonal: {y: [1, 0, -2, 1]}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Exogenous series: observed, normal', target: {impulse: e, responses: [x, y], identification: observed}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], exogenous: {w: {effects: [0, 0.5, -0.5], persistence: 0.5}}, innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Exogenous series: observed, GARCH', target: {impulse: e, responses: [x, y], identification: observed}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], exogenous: {w: {effects: [0, 0.5, -0.5], persistence: 0.5}}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Trends and dummies: recursive, normal', target: {impulse: x, responses: [x, y], identification: recursive}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], trend: {x: [0.01], y: [-0.02, 1.0e-05]}, seasonal: {y: [1, 0, -2, 1]}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Trends and dummies: recursive, GARCH', target: {impulse: x, responses: [x, y], identification: recursive}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], trend: {x: [0.01], y: [-0.02, 1.0e-05]}, seasonal: {y: [1, 0, -2, 1]}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Exogenous series: recursive, normal', target: {impulse: x, responses: [x, y], identification: recursive}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], exogenous: {w: {effects: [0, 0.5, -0.5], persistence: 0.5}}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Exogenous series: recursive, GARCH', target: {impulse: x, responses: [x, y], identification: recursive}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], exogenous: {w: {effects: [0, 0.5, -0.5], persistence: 0.5}}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Trends and dummies: instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], trend: {x: [0.01], y: [-0.02, 1.0e-05]}, seasonal: {y: [1, 0, -2, 1]}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Trends and dummies: instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], trend: {x: [0.01], y: [-0.02, 1.0e-05]}, seasonal: {y: [1, 0, -2, 1]}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Exogenous series: instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], exogenous: {w: {effects: [0.5, -0.5], persistence: 0.5}}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Exogenous series: instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], exogenous: {w: {effects: [0.5, -0.5], persistence: 0.5}}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Trends and dummies: long_run, normal', target: {impulse: x, responses: [x, y], identification: long_run}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], trend: {x: [0.01], y: [-0.02, 1.0e-05]}, seasonal: {y: [1, 0, -2, 1]}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Trends and dummies: long_run, GARCH', target: {impulse: x, responses: [x, y], identification: long_run}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], trend: {x: [0.01], y: [-0.02, 1.0e-05]}, seasonal: {y: [1, 0, -2, 1]}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Exogenous series: long_run, normal', target: {impulse: x, responses: [x, y], identification: long_run}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], exogenous: {w: {effects: [0.5, -0.5], persistence: 0.5}}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Exogenous series: long_run, GARCH', target: {impulse: x, responses: [x, y], identification: long_run}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], exogenous: {w: {effects: [0.5, -0.5], persistence: 0.5}}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Shock lags: observed, normal', target: {impulse: e, responses: [x, y], identification: observed}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Shock lags: observed, GARCH', target: {impulse: e, responses: [x, y], identification: observed}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Long differences: observed, normal', target: {impulse: e, responses: [x, y], identification: observed}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Long differences: observed, GARCH', target: {impulse: e, responses: [x, y], identification: observed}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Shock sample: observed, normal', target: {impulse: e, responses: [x, y], identification: observed}, shock_sample: [51, 400], kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Shock sample: observed, GARCH', target: {impulse: e, responses: [x, y], identification: observed}, shock_sample: [51, 400], kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Shock lags: instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Shock lags: instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Long differences: instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Long differences: instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Shock sample: instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument}, shock_sample: [51, 400], kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Shock sample: instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument}, shock_sample: [51, 400], kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: threshold observed, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: unit, state: {kind: threshold, variable: y}}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: threshold observed, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: unit, state: {kind: threshold, variable: y}}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: threshold recursive, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit, state: {kind: threshold, variable: y}}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: threshold recursive, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit, state: {kind: threshold, variable: y}}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: threshold instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit, state: {kind: threshold, variable: y}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: threshold instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit, state: {kind: threshold, variable: y}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: logistic observed, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: unit, state: {kind: logistic, variable: y}}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: logistic observed, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: unit, state: {kind: logistic, variable: y}}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: logistic recursive, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit, state: {kind: logistic, variable: y}}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: logistic recursive, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit, state: {kind: logistic, variable: y}}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: logistic instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit, state: {kind: logistic, variable: y}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: logistic instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit, state: {kind: logistic, variable: y}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: sign observed, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: unit, state: {kind: sign}}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: sign observed, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: unit, state: {kind: sign}}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: sign recursive, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit, state: {kind: sign}}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: sign recursive, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit, state: {kind: sign}}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: sign instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit, state: {kind: sign}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: sign instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit, state: {kind: sign}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: size observed, normal', target: {impulse: e, responses: [x, y], identification: observed, scale: unit, state: {kind: size, threshold: 1}}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: size observed, GARCH', target: {impulse: e, responses: [x, y], identification: observed, scale: unit, state: {kind: size, threshold: 1}}, kind: augmented_var, process: {kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0, 0.5, 0.2], [0, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in}, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: size recursive, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit, state: {kind: size, threshold: 1}}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: size recursive, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit, state: {kind: size, threshold: 1}}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: size instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit, state: {kind: size, threshold: 1}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: size instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit, state: {kind: size, threshold: 1}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: threshold multiplier, normal', target: {impulse: x, responses: [y], identification: instrument, quantity: multiplier, state: {kind: threshold, variable: y}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'States: threshold multiplier, GARCH', target: {impulse: x, responses: [y], identification: instrument, quantity: multiplier, state: {kind: threshold, variable: y}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Two instruments: response, normal', target: {impulse: x, responses: [x, y], identification: instrument, instrument: [z, v]}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Two instruments: response, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, instrument: [z, v]}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Weak instrument: response, normal', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], instrument: {noise: 12}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Weak instrument: response, GARCH', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], instrument: {noise: 12}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Two instruments: multiplier, normal', target: {impulse: x, responses: [y], identification: instrument, instrument: [z, v], quantity: multiplier}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Two instruments: multiplier, GARCH', target: {impulse: x, responses: [y], identification: instrument, instrument: [z, v], quantity: multiplier}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Weak instrument: multiplier, normal', target: {impulse: x, responses: [y], identification: instrument, quantity: multiplier}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], instrument: {noise: 12}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Weak instrument: multiplier, GARCH', target: {impulse: x, responses: [y], identification: instrument, quantity: multiplier}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], instrument: {noise: 12}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Censored instrument: response, normal', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], instrument: {noise: 0.5, censoring: 0.7}, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Censored instrument: response, GARCH', target: {impulse: x, responses: [x, y], identification: instrument}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], instrument: {noise: 0.5, censoring: 0.7}, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Max-share: variance, normal', target: {impulse: x, responses: [x, y], identification: max_share, share: {horizon: 4}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Max-share: variance, GARCH', target: {impulse: x, responses: [x, y], identification: max_share, share: {horizon: 4}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Max-share: band, normal', target: {impulse: x, responses: [x, y], identification: max_share, share: {objective: band, periods: [6, 32]}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Max-share: band, GARCH', target: {impulse: x, responses: [x, y], identification: max_share, share: {objective: band, periods: [6, 32]}}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Short-run restrictions: exactly identified, normal', target: {impulse: x, responses: [x, y], identification: short_run, a: [[1, 0.3], [free, 1]]}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Short-run restrictions: exactly identified, GARCH', target: {impulse: x, responses: [x, y], identification: short_run, a: [[1, 0.3], [free, 1]]}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Short-run restrictions: over-identified, normal', target: {impulse: x, responses: [x, y], identification: short_run, b: [[free, 0, 0], [0, free, 0], [free, free, free]]}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Short-run restrictions: over-identified, GARCH', target: {impulse: x, responses: [x, y], identification: short_run, b: [[free, 0, 0], [0, free, 0], [free, free, free]]}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Change in volatility: rank 1, normal', target: {impulse: x, responses: [x, y], identification: volatility}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {break_at: 0.5, variance_ratios: [4, 0.5]}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Change in volatility: rank 1, GARCH', target: {impulse: x, responses: [x, y], identification: volatility}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {break_at: 0.5, variance_ratios: [4, 0.5], arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Sign restrictions: on impact, normal', target: {impulse: x, responses: [x, y], identification: signs, restrictions: [{variable: x, sign: positive}, {variable: y, sign: positive}]}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Sign restrictions: on impact, GARCH', target: {impulse: x, responses: [x, y], identification: signs, restrictions: [{variable: x, sign: positive}, {variable: y, sign: positive}]}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Sign restrictions: three periods, normal', target: {impulse: x, responses: [x, y], identification: signs, restrictions: [{variable: x, sign: positive, horizons: [0, 2]}, {variable: y, sign: positive, horizons: [0, 2]}]}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Sign restrictions: three periods, GARCH', target: {impulse: x, responses: [x, y], identification: signs, restrictions: [{variable: x, sign: positive, horizons: [0, 2]}, {variable: y, sign: positive, horizons: [0, 2]}]}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Sign restrictions: with a zero, normal', target: {impulse: x, responses: [x, y], identification: signs, restrictions: [{variable: x, sign: positive}, {variable: y, sign: positive}, {variable: e, sign: zero}]}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Sign restrictions: with a zero, GARCH', target: {impulse: x, responses: [x, y], identification: signs, restrictions: [{variable: x, sign: positive}, {variable: y, sign: positive}, {variable: e, sign: zero}]}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Bands: recursive, normal', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Bands: recursive, GARCH', target: {impulse: x, responses: [x, y], identification: recursive, scale: unit}, kind: var, variables: [e, x, y], coefficients: [[[0, 0, 0], [0.2, 0.5, 0.2], [-0.2, 0.3, 0.4]]], impact: [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Bands: instrument, normal', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Bands: instrument, GARCH', target: {impulse: x, responses: [x, y], identification: instrument, scale: unit}, kind: var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102, 103, 104, 105, 106, 107]}}
  - {label: 'Bands: panel, normal', target: {impulse: x, responses: [x, y], identification: instrument}, kind: panel_var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], units: 20, innovations: {}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
  - {label: 'Bands: panel, GARCH', target: {impulse: x, responses: [x, y], identification: instrument}, kind: panel_var, variables: [x, y], coefficients: [[[0.5, 0.2], [0.3, 0.4]]], impact: [[0.9, -0.3], [0.42, 0.9]], units: 20, innovations: {arch: 0.1, garch: 0.8}, burn_in: $burn_in, sweep: {burn_in: [100, 101, 102]}}
estimators:
  - <<: {label: var, kind: var, lags: 1, scale: sd}
    dgps: ['VARs: observed sd,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull, method: hall}
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, method: percentile_t}
      - {label: bootstrap iid percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, method: percentile_t, errors: volatility_robust}
      - {label: bootstrap block efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block}
      - {label: bootstrap block hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: hall}
      - {label: bootstrap block percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: percentile_t}
      - {label: bootstrap block percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: percentile_t, errors: volatility_robust}
      - {label: credible, kind: credible, draws: 39, quantiles: weibull}
  - <<: {label: var, kind: var, lags: 1, scale: sd}
    dgps: ['VARs: observed sd,*[0-0]']
    intervals:
      - {label: bootstrap wild efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild}
      - {label: bootstrap wild efron rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, multipliers: rademacher}
      - {label: bootstrap wild hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall}
      - {label: bootstrap wild hall rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall, multipliers: rademacher}
      - {label: bootstrap wild percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t}
      - {label: bootstrap wild percentile_t rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t, multipliers: rademacher}
      - {label: bootstrap wild percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t, errors: volatility_robust}
      - {label: bootstrap wild percentile_t volatility_robust rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t, errors: volatility_robust, multipliers: rademacher}
  - <<: {label: var, kind: var, lags: 1, scale: sd}
    dgps: ['VARs: observed sd,*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta}
      - {label: delta lutkepohl_poskitt, kind: delta, form: lutkepohl_poskitt}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var corrected, kind: var, lags: 1, scale: sd, bias_correction: true}
    dgps: ['VARs: observed sd,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: var corrected, kind: var, lags: 1, scale: sd, bias_correction: true}
    dgps: ['VARs: observed sd,*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta}
      - {label: delta lutkepohl_poskitt, kind: delta, form: lutkepohl_poskitt}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var augmented, kind: var, lags: 1, scale: sd, lag_augmentation: true}
    dgps: ['VARs: observed sd,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: var augmented, kind: var, lags: 1, scale: sd, lag_augmentation: true}
    dgps: ['VARs: observed sd,*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta}
      - {label: delta lutkepohl_poskitt, kind: delta, form: lutkepohl_poskitt}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['VARs: observed unit,*[0-2]', 'VARs: recursive sd,*[0-2]', 'VARs: recursive unit,*[0-2]', 'VARs: instrument unit,*[0-2]', 'VARs: long_run sd,*[0-2]', 'VARs: long_run unit,*[0-2]', 'Multipliers:*[0-2]', 'Variance shares: observed,*[0-2]', 'Variance shares: recursive,*[0-2]', 'Variance shares: long_run,*[0-2]', 'All shocks:*[0-2]', 'Shock sample:*[0-2]', 'Weak instrument:*[0-2]', 'Censored instrument:*[0-2]', 'Max-share:*[0-2]', 'Short-run restrictions:*[0-2]', 'Change in volatility:*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
      - {label: credible, kind: credible, draws: 39, quantiles: weibull}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['VARs: observed unit,*[0-2]', 'VARs: recursive sd,*[0-2]', 'VARs: recursive unit,*[0-2]', 'VARs: instrument unit,*[0-2]', 'VARs: long_run sd,*[0-2]', 'VARs: long_run unit,*[0-2]', 'Max-share:*[0-2]', 'Short-run restrictions:*[0-2]', 'Change in volatility:*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull, method: hall}
      - {label: bootstrap block efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block}
      - {label: bootstrap block hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: hall}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['VARs: observed unit,*[0-2]', 'VARs: recursive sd,*[0-2]', 'VARs: recursive unit,*[0-2]', 'VARs: instrument unit,*[0-2]', 'VARs: long_run sd,*[0-2]', 'VARs: long_run unit,*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, method: percentile_t}
      - {label: bootstrap iid percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, method: percentile_t, errors: volatility_robust}
      - {label: bootstrap block percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: percentile_t}
      - {label: bootstrap block percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: percentile_t, errors: volatility_robust}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['VARs: observed unit,*[0-0]', 'VARs: recursive sd,*[0-0]', 'VARs: recursive unit,*[0-0]', 'VARs: instrument unit,*[0-0]', 'VARs: long_run sd,*[0-0]', 'VARs: long_run unit,*[0-0]', 'Max-share:*[0-0]', 'Short-run restrictions:*[0-0]']
    intervals:
      - {label: bootstrap wild efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild}
      - {label: bootstrap wild efron rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, multipliers: rademacher}
      - {label: bootstrap wild hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall}
      - {label: bootstrap wild hall rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall, multipliers: rademacher}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['VARs: observed unit,*[0-0]', 'VARs: recursive sd,*[0-0]', 'VARs: recursive unit,*[0-0]', 'VARs: instrument unit,*[0-0]', 'VARs: long_run sd,*[0-0]', 'VARs: long_run unit,*[0-0]']
    intervals:
      - {label: bootstrap wild percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t}
      - {label: bootstrap wild percentile_t rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t, multipliers: rademacher}
      - {label: bootstrap wild percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t, errors: volatility_robust}
      - {label: bootstrap wild percentile_t volatility_robust rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t, errors: volatility_robust, multipliers: rademacher}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['VARs: observed unit,*[0-7]', 'VARs: recursive sd,*[0-7]', 'VARs: recursive unit,*[0-7]', 'VARs: instrument unit,*[0-7]', 'VARs: long_run sd,*[0-7]', 'VARs: long_run unit,*[0-7]', 'Multipliers:*[0-7]', 'Variance shares: observed,*[0-7]', 'Variance shares: recursive,*[0-7]', 'Variance shares: long_run,*[0-7]', 'All shocks:*[0-7]', 'Sums and leads:*[0-7]', 'Shock sample:*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]', 'Sign restrictions:*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['VARs: observed unit,*[0-7]', 'VARs: recursive sd,*[0-7]', 'VARs: recursive unit,*[0-7]', 'VARs: instrument unit,*[0-7]', 'Multipliers: recursive,*[0-7]', 'Multipliers: instrument,*[0-7]', 'All shocks: recursive,*[0-7]', 'Sums and leads:*[0-7]', 'Shock sample:*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]']
    intervals:
      - {label: delta lutkepohl_poskitt, kind: delta, form: lutkepohl_poskitt}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['VARs: observed unit,*[0-7]', 'VARs: recursive sd,*[0-7]', 'VARs: recursive unit,*[0-7]', 'VARs: instrument unit,*[0-7]', 'VARs: long_run sd,*[0-7]', 'VARs: long_run unit,*[0-7]', 'Multipliers:*[0-7]', 'Variance shares: observed,*[0-7]', 'Variance shares: recursive,*[0-7]', 'Variance shares: long_run,*[0-7]', 'All shocks:*[0-7]', 'Sums and leads:*[0-7]', 'Shock sample:*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]']
    intervals:
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var corrected, kind: var, lags: 1, bias_correction: true}
    dgps: ['VARs: observed unit,*[0-2]', 'VARs: recursive sd,*[0-2]', 'VARs: recursive unit,*[0-2]', 'VARs: instrument unit,*[0-2]', 'VARs: long_run sd,*[0-2]', 'VARs: long_run unit,*[0-2]', 'Max-share:*[0-2]', 'Short-run restrictions:*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: var corrected, kind: var, lags: 1, bias_correction: true}
    dgps: ['VARs: observed unit,*[0-7]', 'VARs: recursive sd,*[0-7]', 'VARs: recursive unit,*[0-7]', 'VARs: instrument unit,*[0-7]', 'VARs: long_run sd,*[0-7]', 'VARs: long_run unit,*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var corrected, kind: var, lags: 1, bias_correction: true}
    dgps: ['VARs: observed unit,*[0-7]', 'VARs: recursive sd,*[0-7]', 'VARs: recursive unit,*[0-7]', 'VARs: instrument unit,*[0-7]']
    intervals:
      - {label: delta lutkepohl_poskitt, kind: delta, form: lutkepohl_poskitt}
  - <<: {label: var augmented, kind: var, lags: 1, lag_augmentation: true}
    dgps: ['VARs: observed unit,*[0-2]', 'VARs: recursive sd,*[0-2]', 'VARs: recursive unit,*[0-2]', 'VARs: instrument unit,*[0-2]', 'VARs: long_run sd,*[0-2]', 'VARs: long_run unit,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: var augmented, kind: var, lags: 1, lag_augmentation: true}
    dgps: ['VARs: observed unit,*[0-7]', 'VARs: recursive sd,*[0-7]', 'VARs: recursive unit,*[0-7]', 'VARs: instrument unit,*[0-7]', 'VARs: long_run sd,*[0-7]', 'VARs: long_run unit,*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var augmented, kind: var, lags: 1, lag_augmentation: true}
    dgps: ['VARs: observed unit,*[0-7]', 'VARs: recursive sd,*[0-7]', 'VARs: recursive unit,*[0-7]', 'VARs: instrument unit,*[0-7]']
    intervals:
      - {label: delta lutkepohl_poskitt, kind: delta, form: lutkepohl_poskitt}
  - <<: {label: svar_iv, kind: svar_iv, lags: 1}
    dgps: ['VARs: instrument sd,*[0-2]', 'VARs: instrument unit,*[0-2]', 'Multipliers: instrument,*[0-2]', 'Variance shares: instrument,*[0-2]', 'Shock sample: instrument,*[0-2]', 'Weak instrument:*[0-2]', 'Censored instrument:*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: svar_iv, kind: svar_iv, lags: 1}
    dgps: ['VARs: instrument sd,*[0-7]', 'VARs: instrument unit,*[0-7]', 'Multipliers: instrument,*[0-7]', 'Variance shares: instrument,*[0-7]', 'Sums and leads: lead,*[0-7]', 'Shock sample: instrument,*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var proxy, kind: var, lags: 1, instrument: proxy}
    dgps: ['VARs: instrument sd,*[0-2]', 'VARs: instrument unit,*[0-2]', 'Multipliers: instrument,*[0-2]', 'Variance shares: instrument,*[0-2]', 'Shock sample: instrument,*[0-2]', 'Weak instrument:*[0-2]', 'Censored instrument:*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: var proxy, kind: var, lags: 1, instrument: proxy}
    dgps: ['VARs: instrument sd,*[0-2]', 'VARs: instrument unit,*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull, method: hall}
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, method: percentile_t}
      - {label: bootstrap iid percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, method: percentile_t, errors: volatility_robust}
      - {label: bootstrap block efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block}
      - {label: bootstrap block hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: hall}
      - {label: bootstrap block percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: percentile_t}
      - {label: bootstrap block percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: percentile_t, errors: volatility_robust}
  - <<: {label: var proxy, kind: var, lags: 1, instrument: proxy}
    dgps: ['VARs: instrument sd,*[0-0]', 'VARs: instrument unit,*[0-0]']
    intervals:
      - {label: bootstrap wild efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild}
      - {label: bootstrap wild efron rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, multipliers: rademacher}
      - {label: bootstrap wild hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall}
      - {label: bootstrap wild hall rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall, multipliers: rademacher}
      - {label: bootstrap wild percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t}
      - {label: bootstrap wild percentile_t rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t, multipliers: rademacher}
      - {label: bootstrap wild percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t, errors: volatility_robust}
      - {label: bootstrap wild percentile_t volatility_robust rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: percentile_t, errors: volatility_robust, multipliers: rademacher}
  - <<: {label: var proxy, kind: var, lags: 1, instrument: proxy}
    dgps: ['VARs: instrument sd,*[0-7]', 'VARs: instrument unit,*[0-7]', 'Multipliers: instrument,*[0-7]', 'Variance shares: instrument,*[0-7]', 'Sums and leads: lead,*[0-7]', 'Shock sample: instrument,*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: svar_iv, kind: svar_iv, lags: 1}
    dgps: ['VARs: instrument unit,*[0-7]', 'Multipliers: instrument,*[0-7]', 'Sums and leads: lead,*[0-7]', 'Shock sample: instrument,*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['VARs: instrument unit,*[0-7]', 'Multipliers:*[0-7]', 'Sums and leads: lead,*[0-7]', 'Shock sample: instrument,*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: var proxy, kind: var, lags: 1, instrument: proxy}
    dgps: ['VARs: instrument unit,*[0-7]', 'Multipliers: instrument,*[0-7]', 'Sums and leads: lead,*[0-7]', 'Shock sample: instrument,*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: var corrected, kind: var, lags: 1, bias_correction: true}
    dgps: ['VARs: instrument unit,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: var augmented, kind: var, lags: 1, lag_augmentation: true}
    dgps: ['VARs: instrument unit,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: jorda_lp, kind: jorda_lp, lags: 1, scale: sd}
    dgps: ['Projections: observed sd,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
      - {label: kilian_kim, kind: kilian_kim}
  - <<: {label: jorda_lp, kind: jorda_lp, lags: 1, scale: sd}
    dgps: ['Projections: observed sd,*[0-2]']
    intervals:
      - {label: bootstrap block efron, kind: bootstrap, draws: 39, bias_draws: 39, quantiles: weibull}
      - {label: bootstrap block hall, kind: bootstrap, draws: 39, bias_draws: 39, quantiles: weibull, method: hall}
  - <<: {label: lp, kind: lp, lags: 1, scale: sd}
    dgps: ['Projections: observed sd,*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull}
      - {label: bootstrap iid percentile_t newey_west, kind: bootstrap, draws: 39, quantiles: weibull, errors: newey_west}
      - {label: bootstrap iid percentile_t ewc, kind: bootstrap, draws: 39, quantiles: weibull, errors: ewc}
      - {label: bootstrap iid percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, errors: volatility_robust}
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull, method: efron}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull, method: hall}
      - {label: bootstrap block percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block}
      - {label: bootstrap block percentile_t newey_west, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, errors: newey_west}
      - {label: bootstrap block percentile_t ewc, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, errors: ewc}
      - {label: bootstrap block percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, errors: volatility_robust}
      - {label: bootstrap block efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: efron}
      - {label: bootstrap block hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: hall}
  - <<: {label: lp, kind: lp, lags: 1, scale: sd}
    dgps: ['Projections: observed sd,*[0-0]']
    intervals:
      - {label: bootstrap wild percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild}
      - {label: bootstrap wild percentile_t rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, multipliers: rademacher}
      - {label: bootstrap wild percentile_t newey_west, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: newey_west}
      - {label: bootstrap wild percentile_t newey_west rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: newey_west, multipliers: rademacher}
      - {label: bootstrap wild percentile_t ewc, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: ewc}
      - {label: bootstrap wild percentile_t ewc rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: ewc, multipliers: rademacher}
      - {label: bootstrap wild percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: volatility_robust}
      - {label: bootstrap wild percentile_t volatility_robust rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: volatility_robust, multipliers: rademacher}
      - {label: bootstrap wild efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: efron}
      - {label: bootstrap wild efron rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: efron, multipliers: rademacher}
      - {label: bootstrap wild hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall}
      - {label: bootstrap wild hall rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall, multipliers: rademacher}
  - <<: {label: lp, kind: lp, lags: 1, scale: sd}
    dgps: ['Projections: observed sd,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: lp corrected, kind: lp, lags: 1, scale: sd, bias_correction: true}
    dgps: ['Projections: observed sd,*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lp corrected, kind: lp, lags: 1, scale: sd, bias_correction: true}
    dgps: ['Projections: observed sd,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: lp augmented, kind: lp, lags: 1, scale: sd, lag_augmentation: true}
    dgps: ['Projections: observed sd,*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lp augmented, kind: lp, lags: 1, scale: sd, lag_augmentation: true}
    dgps: ['Projections: observed sd,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: jorda_lp, kind: jorda_lp, lags: 1}
    dgps: ['Projections: observed unit,*[0-7]', 'Projections: recursive sd,*[0-7]', 'Projections: recursive unit,*[0-7]', 'Projections: instrument unit,*[0-7]', 'Sums and leads:*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: jorda_lp, kind: jorda_lp, lags: 1}
    dgps: ['Projections: observed unit,*[0-7]', 'Projections: recursive sd,*[0-7]', 'Projections: recursive unit,*[0-7]', 'Projections: instrument unit,*[0-7]']
    intervals:
      - {label: kilian_kim, kind: kilian_kim}
  - <<: {label: jorda_lp, kind: jorda_lp, lags: 1}
    dgps: ['Projections: observed unit,*[0-2]', 'Projections: recursive sd,*[0-2]', 'Projections: recursive unit,*[0-2]', 'Projections: instrument unit,*[0-2]']
    intervals:
      - {label: bootstrap block efron, kind: bootstrap, draws: 39, bias_draws: 39, quantiles: weibull}
      - {label: bootstrap block hall, kind: bootstrap, draws: 39, bias_draws: 39, quantiles: weibull, method: hall}
  - <<: {label: lp, kind: lp, lags: 1}
    dgps: ['Projections: observed unit,*[0-2]', 'Projections: recursive sd,*[0-2]', 'Projections: recursive unit,*[0-2]', 'Projections: instrument unit,*[0-2]', 'Multipliers: recursive,*[0-2]', 'Multipliers: instrument,*[0-2]', 'All shocks: recursive,*[0-2]', 'Shock sample:*[0-2]', 'Two instruments:*[0-2]', 'Weak instrument:*[0-2]', 'Censored instrument:*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lp, kind: lp, lags: 1}
    dgps: ['Projections: observed unit,*[0-2]', 'Projections: recursive sd,*[0-2]', 'Projections: recursive unit,*[0-2]', 'Projections: instrument unit,*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t newey_west, kind: bootstrap, draws: 39, quantiles: weibull, errors: newey_west}
      - {label: bootstrap iid percentile_t ewc, kind: bootstrap, draws: 39, quantiles: weibull, errors: ewc}
      - {label: bootstrap iid percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, errors: volatility_robust}
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull, method: efron}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull, method: hall}
      - {label: bootstrap block percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block}
      - {label: bootstrap block percentile_t newey_west, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, errors: newey_west}
      - {label: bootstrap block percentile_t ewc, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, errors: ewc}
      - {label: bootstrap block percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, errors: volatility_robust}
      - {label: bootstrap block efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: efron}
      - {label: bootstrap block hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: hall}
  - <<: {label: lp, kind: lp, lags: 1}
    dgps: ['Projections: observed unit,*[0-0]', 'Projections: recursive sd,*[0-0]', 'Projections: recursive unit,*[0-0]', 'Projections: instrument unit,*[0-0]']
    intervals:
      - {label: bootstrap wild percentile_t, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild}
      - {label: bootstrap wild percentile_t rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, multipliers: rademacher}
      - {label: bootstrap wild percentile_t newey_west, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: newey_west}
      - {label: bootstrap wild percentile_t newey_west rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: newey_west, multipliers: rademacher}
      - {label: bootstrap wild percentile_t ewc, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: ewc}
      - {label: bootstrap wild percentile_t ewc rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: ewc, multipliers: rademacher}
      - {label: bootstrap wild percentile_t volatility_robust, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: volatility_robust}
      - {label: bootstrap wild percentile_t volatility_robust rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, errors: volatility_robust, multipliers: rademacher}
      - {label: bootstrap wild efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: efron}
      - {label: bootstrap wild efron rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: efron, multipliers: rademacher}
      - {label: bootstrap wild hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall}
      - {label: bootstrap wild hall rademacher, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall, multipliers: rademacher}
  - <<: {label: lp, kind: lp, lags: 1}
    dgps: ['Projections: observed unit,*[0-7]', 'Projections: recursive sd,*[0-7]', 'Projections: recursive unit,*[0-7]', 'Projections: instrument unit,*[0-7]', 'Multipliers: recursive,*[0-7]', 'Multipliers: instrument,*[0-7]', 'All shocks: recursive,*[0-7]', 'Sums and leads:*[0-7]', 'Shock sample:*[0-7]', 'States:*[0-7]', 'Two instruments:*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
  - <<: {label: lp, kind: lp, lags: 1}
    dgps: ['Projections: observed unit,*[0-7]', 'Projections: recursive sd,*[0-7]', 'Projections: recursive unit,*[0-7]', 'Projections: instrument unit,*[0-7]', 'Multipliers: recursive,*[0-7]', 'Multipliers: instrument,*[0-7]', 'All shocks: recursive,*[0-7]', 'Sums and leads:*[0-7]', 'Shock sample:*[0-7]', 'Two instruments:*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]']
    intervals:
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: lp corrected, kind: lp, lags: 1, bias_correction: true}
    dgps: ['Projections: observed unit,*[0-2]', 'Projections: recursive sd,*[0-2]', 'Projections: recursive unit,*[0-2]', 'Projections: instrument unit,*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lp corrected, kind: lp, lags: 1, bias_correction: true}
    dgps: ['Projections: observed unit,*[0-7]', 'Projections: recursive sd,*[0-7]', 'Projections: recursive unit,*[0-7]', 'Projections: instrument unit,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: lp augmented, kind: lp, lags: 1, lag_augmentation: true}
    dgps: ['Projections: observed unit,*[0-2]', 'Projections: recursive sd,*[0-2]', 'Projections: recursive unit,*[0-2]', 'Projections: instrument unit,*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lp augmented, kind: lp, lags: 1, lag_augmentation: true}
    dgps: ['Projections: observed unit,*[0-7]', 'Projections: recursive sd,*[0-7]', 'Projections: recursive unit,*[0-7]', 'Projections: instrument unit,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: lp, kind: lp, lags: 1}
    dgps: ['Projections: instrument unit,*[0-7]', 'Multipliers: recursive,*[0-7]', 'Multipliers: instrument,*[0-7]', 'Sums and leads: lead,*[0-7]', 'Shock sample: instrument,*[0-7]', 'States: threshold instrument,*[0-7]', 'States: logistic instrument,*[0-7]', 'States: sign instrument,*[0-7]', 'States: size instrument,*[0-7]', 'States: threshold multiplier,*[0-7]', 'Weak instrument:*[0-7]', 'Censored instrument:*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: lp corrected, kind: lp, lags: 1, bias_correction: true}
    dgps: ['Projections: instrument unit,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: lp augmented, kind: lp, lags: 1, lag_augmentation: true}
    dgps: ['Projections: instrument unit,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: adl, kind: adl, lags: 1}
    dgps: ['Distributed lags:*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: adl, kind: adl, lags: 1}
    dgps: ['Distributed lags:*[0-7]', 'Sums and leads: cumulated,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: alp, kind: alp, lags: 1}
    dgps: ['Distributed lags:*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: alp, kind: alp, lags: 1}
    dgps: ['Distributed lags:*[0-7]', 'Sums and leads: cumulated,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: ardl, kind: ardl, lags: 4, shock_lags: 4, identification_lags: 1}
    dgps: ['Distributed lags:*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: dl, kind: dl, identification_lags: 1}
    dgps: ['Distributed lags:*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: dl, kind: dl, identification_lags: 1}
    dgps: ['Distributed lags:*[0-7]', 'Sums and leads: cumulated,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: jlp, kind: jlp, lags: 1}
    dgps: ['Distributed lags:*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: jlp, kind: jlp, lags: 1}
    dgps: ['Distributed lags:*[0-7]', 'Sums and leads: cumulated,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: parsimonious, kind: parsimonious, identification_lags: 1}
    dgps: ['Distributed lags:*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: parsimonious, kind: parsimonious, identification_lags: 1}
    dgps: ['Distributed lags:*[0-7]', 'Sums and leads: cumulated,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: shock_lp, kind: shock_lp, lags: 1}
    dgps: ['Distributed lags:*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull, method: efron}
      - {label: bootstrap block hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block}
      - {label: bootstrap block efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: efron}
  - <<: {label: shock_lp, kind: shock_lp, lags: 1}
    dgps: ['Distributed lags:*[0-0]']
    intervals:
      - {label: bootstrap wild hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild}
      - {label: bootstrap wild efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: efron}
  - <<: {label: shock_lp, kind: shock_lp, lags: 1}
    dgps: ['Distributed lags:*[0-7]', 'Sums and leads: cumulated,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: vardl, kind: vardl, lags: 1, shock_lags: 0}
    dgps: ['Distributed lags:*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: varx, kind: varx, lags: 1}
    dgps: ['Distributed lags:*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull, method: hall}
      - {label: bootstrap block efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block}
      - {label: bootstrap block hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, method: hall}
  - <<: {label: varx, kind: varx, lags: 1}
    dgps: ['Distributed lags:*[0-0]']
    intervals:
      - {label: bootstrap wild efron, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild}
      - {label: bootstrap wild hall, kind: bootstrap, draws: 39, quantiles: weibull, resampling: wild, method: hall}
  - <<: {label: base_lp, kind: base_lp, lags: 1, scale: sd}
    dgps: ['Many controls: observed sd,*[0-0]']
    intervals:
      - {label: block_bootstrap, kind: block_bootstrap}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: base_lp, kind: base_lp, lags: 1, scale: sd}
    dgps: ['Many controls: observed sd,*[0-2]']
    intervals:
      - {label: buckland, kind: buckland}
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: factor_lp, kind: factor_lp, lags: 1, factors: 1, scale: sd}
    dgps: ['Many controls: observed sd,*[0-0]']
    intervals:
      - {label: block_bootstrap, kind: block_bootstrap}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: factor_lp, kind: factor_lp, lags: 1, factors: 1, scale: sd}
    dgps: ['Many controls: observed sd,*[0-2]']
    intervals:
      - {label: buckland, kind: buckland}
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: lasso_lp, kind: lasso_lp, lags: 1, forecasts: 10, scale: sd}
    dgps: ['Many controls: observed sd,*[0-0]']
    intervals:
      - {label: block_bootstrap, kind: block_bootstrap}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lasso_lp, kind: lasso_lp, lags: 1, forecasts: 10, scale: sd}
    dgps: ['Many controls: observed sd,*[0-2]']
    intervals:
      - {label: buckland, kind: buckland}
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: ocmt_lp, kind: ocmt_lp, lags: 1, scale: sd}
    dgps: ['Many controls: observed sd,*[0-0]']
    intervals:
      - {label: block_bootstrap, kind: block_bootstrap}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: ocmt_lp, kind: ocmt_lp, lags: 1, scale: sd}
    dgps: ['Many controls: observed sd,*[0-2]']
    intervals:
      - {label: buckland, kind: buckland}
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: subspace_lp, kind: subspace_lp, lags: 1, dimension: 1, scale: sd}
    dgps: ['Many controls: observed sd,*[0-0]']
    intervals:
      - {label: block_bootstrap, kind: block_bootstrap}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: subspace_lp, kind: subspace_lp, lags: 1, dimension: 1, scale: sd}
    dgps: ['Many controls: observed sd,*[0-2]']
    intervals:
      - {label: buckland, kind: buckland}
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: base_lp, kind: base_lp, lags: 1}
    dgps: ['Many controls: observed unit,*[0-0]', 'Many controls: recursive sd,*[0-0]', 'Many controls: recursive unit,*[0-0]', 'Many controls: instrument unit,*[0-0]', 'Many controls: long_run sd,*[0-0]', 'Many controls: long_run unit,*[0-0]', 'Sums and leads:*[0-0]']
    intervals:
      - {label: block_bootstrap, kind: block_bootstrap}
  - <<: {label: base_lp, kind: base_lp, lags: 1}
    dgps: ['Many controls: observed unit,*[0-0]', 'Many controls: recursive sd,*[0-0]', 'Many controls: recursive unit,*[0-0]', 'Many controls: instrument unit,*[0-0]', 'Many controls: long_run sd,*[0-0]', 'Many controls: long_run unit,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: base_lp, kind: base_lp, lags: 1}
    dgps: ['Many controls: observed unit,*[0-2]', 'Many controls: recursive sd,*[0-2]', 'Many controls: recursive unit,*[0-2]', 'Many controls: instrument unit,*[0-2]', 'Many controls: long_run sd,*[0-2]', 'Many controls: long_run unit,*[0-2]', 'Sums and leads:*[0-2]']
    intervals:
      - {label: buckland, kind: buckland}
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: factor_lp, kind: factor_lp, lags: 1, factors: 1}
    dgps: ['Many controls: observed unit,*[0-0]', 'Many controls: recursive sd,*[0-0]', 'Many controls: recursive unit,*[0-0]', 'Many controls: instrument unit,*[0-0]', 'Many controls: long_run sd,*[0-0]', 'Many controls: long_run unit,*[0-0]']
    intervals:
      - {label: block_bootstrap, kind: block_bootstrap}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: factor_lp, kind: factor_lp, lags: 1, factors: 1}
    dgps: ['Many controls: observed unit,*[0-2]', 'Many controls: recursive sd,*[0-2]', 'Many controls: recursive unit,*[0-2]', 'Many controls: instrument unit,*[0-2]', 'Many controls: long_run sd,*[0-2]', 'Many controls: long_run unit,*[0-2]']
    intervals:
      - {label: buckland, kind: buckland}
  - <<: {label: factor_lp, kind: factor_lp, lags: 1, factors: 1}
    dgps: ['Many controls: observed unit,*[0-2]', 'Many controls: recursive sd,*[0-2]', 'Many controls: recursive unit,*[0-2]', 'Many controls: instrument unit,*[0-2]', 'Many controls: long_run sd,*[0-2]', 'Many controls: long_run unit,*[0-2]', 'Sums and leads:*[0-2]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: lasso_lp, kind: lasso_lp, lags: 1, forecasts: 10}
    dgps: ['Many controls: observed unit,*[0-0]', 'Many controls: recursive sd,*[0-0]', 'Many controls: recursive unit,*[0-0]', 'Many controls: instrument unit,*[0-0]', 'Many controls: long_run sd,*[0-0]', 'Many controls: long_run unit,*[0-0]']
    intervals:
      - {label: block_bootstrap, kind: block_bootstrap}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lasso_lp, kind: lasso_lp, lags: 1, forecasts: 10}
    dgps: ['Many controls: observed unit,*[0-2]', 'Many controls: recursive sd,*[0-2]', 'Many controls: recursive unit,*[0-2]', 'Many controls: instrument unit,*[0-2]', 'Many controls: long_run sd,*[0-2]', 'Many controls: long_run unit,*[0-2]']
    intervals:
      - {label: buckland, kind: buckland}
  - <<: {label: lasso_lp, kind: lasso_lp, lags: 1, forecasts: 10}
    dgps: ['Many controls: observed unit,*[0-2]', 'Many controls: recursive sd,*[0-2]', 'Many controls: recursive unit,*[0-2]', 'Many controls: instrument unit,*[0-2]', 'Many controls: long_run sd,*[0-2]', 'Many controls: long_run unit,*[0-2]', 'Sums and leads:*[0-2]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: ocmt_lp, kind: ocmt_lp, lags: 1}
    dgps: ['Many controls: observed unit,*[0-0]', 'Many controls: recursive sd,*[0-0]', 'Many controls: recursive unit,*[0-0]', 'Many controls: instrument unit,*[0-0]', 'Many controls: long_run sd,*[0-0]', 'Many controls: long_run unit,*[0-0]']
    intervals:
      - {label: block_bootstrap, kind: block_bootstrap}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: ocmt_lp, kind: ocmt_lp, lags: 1}
    dgps: ['Many controls: observed unit,*[0-2]', 'Many controls: recursive sd,*[0-2]', 'Many controls: recursive unit,*[0-2]', 'Many controls: instrument unit,*[0-2]', 'Many controls: long_run sd,*[0-2]', 'Many controls: long_run unit,*[0-2]']
    intervals:
      - {label: buckland, kind: buckland}
  - <<: {label: ocmt_lp, kind: ocmt_lp, lags: 1}
    dgps: ['Many controls: observed unit,*[0-2]', 'Many controls: recursive sd,*[0-2]', 'Many controls: recursive unit,*[0-2]', 'Many controls: instrument unit,*[0-2]', 'Many controls: long_run sd,*[0-2]', 'Many controls: long_run unit,*[0-2]', 'Sums and leads:*[0-2]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: subspace_lp, kind: subspace_lp, lags: 1, dimension: 1}
    dgps: ['Many controls: observed unit,*[0-0]', 'Many controls: recursive sd,*[0-0]', 'Many controls: recursive unit,*[0-0]', 'Many controls: instrument unit,*[0-0]', 'Many controls: long_run sd,*[0-0]', 'Many controls: long_run unit,*[0-0]']
    intervals:
      - {label: block_bootstrap, kind: block_bootstrap}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: subspace_lp, kind: subspace_lp, lags: 1, dimension: 1}
    dgps: ['Many controls: observed unit,*[0-2]', 'Many controls: recursive sd,*[0-2]', 'Many controls: recursive unit,*[0-2]', 'Many controls: instrument unit,*[0-2]', 'Many controls: long_run sd,*[0-2]', 'Many controls: long_run unit,*[0-2]']
    intervals:
      - {label: buckland, kind: buckland}
  - <<: {label: subspace_lp, kind: subspace_lp, lags: 1, dimension: 1}
    dgps: ['Many controls: observed unit,*[0-2]', 'Many controls: recursive sd,*[0-2]', 'Many controls: recursive unit,*[0-2]', 'Many controls: instrument unit,*[0-2]', 'Many controls: long_run sd,*[0-2]', 'Many controls: long_run unit,*[0-2]', 'Sums and leads:*[0-2]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: bayesian_lp, kind: bayesian_lp, lags: 1, scale: sd}
    dgps: ['Shrinkage: observed sd,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: glp_bvar, kind: glp_bvar, lags: 1, scale: sd}
    dgps: ['Shrinkage: observed sd,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
      - {label: credible, kind: credible, draws: 39, quantiles: weibull}
  - <<: {label: minnesota_bvar, kind: minnesota_bvar, lags: 1, scale: sd}
    dgps: ['Shrinkage: observed sd,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: minnesota_bvar scale-free, kind: minnesota_bvar, lags: 1, scale: sd, scale_free: true}
    dgps: ['Shrinkage: observed sd,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: penalized_lp, kind: penalized_lp, lags: 1, scale: sd}
    dgps: ['Shrinkage: observed sd,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: penalized_lp scale-free, kind: penalized_lp, lags: 1, scale: sd, scale_free: true}
    dgps: ['Shrinkage: observed sd,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: var_average, kind: var_average, lags: 1, max_lags: 2, scale: sd}
    dgps: ['Shrinkage: observed sd,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: bayesian_lp, kind: bayesian_lp, lags: 1}
    dgps: ['Shrinkage: observed unit,*[0-0]', 'Shrinkage: recursive sd,*[0-0]', 'Shrinkage: recursive unit,*[0-0]', 'Shrinkage: instrument unit,*[0-0]', 'Shrinkage: long_run sd,*[0-0]', 'Shrinkage: long_run unit,*[0-0]', 'Max-share:*[0-0]', 'Short-run restrictions:*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: glp_bvar, kind: glp_bvar, lags: 1}
    dgps: ['Shrinkage: observed unit,*[0-0]', 'Shrinkage: recursive sd,*[0-0]', 'Shrinkage: recursive unit,*[0-0]', 'Shrinkage: instrument unit,*[0-0]', 'Shrinkage: long_run sd,*[0-0]', 'Shrinkage: long_run unit,*[0-0]', 'Multipliers:*[0-0]', 'Variance shares: observed,*[0-0]', 'Variance shares: recursive,*[0-0]', 'Variance shares: long_run,*[0-0]', 'Max-share:*[0-0]', 'Short-run restrictions:*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
      - {label: credible, kind: credible, draws: 39, quantiles: weibull}
  - <<: {label: minnesota_bvar, kind: minnesota_bvar, lags: 1}
    dgps: ['Shrinkage: observed unit,*[0-0]', 'Shrinkage: recursive sd,*[0-0]', 'Shrinkage: recursive unit,*[0-0]', 'Shrinkage: instrument unit,*[0-0]', 'Shrinkage: long_run sd,*[0-0]', 'Shrinkage: long_run unit,*[0-0]', 'Max-share:*[0-0]', 'Short-run restrictions:*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: minnesota_bvar scale-free, kind: minnesota_bvar, lags: 1, scale_free: true}
    dgps: ['Shrinkage: observed unit,*[0-0]', 'Shrinkage: recursive sd,*[0-0]', 'Shrinkage: recursive unit,*[0-0]', 'Shrinkage: instrument unit,*[0-0]', 'Shrinkage: long_run sd,*[0-0]', 'Shrinkage: long_run unit,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: penalized_lp, kind: penalized_lp, lags: 1}
    dgps: ['Shrinkage: observed unit,*[0-0]', 'Shrinkage: recursive sd,*[0-0]', 'Shrinkage: recursive unit,*[0-0]', 'Shrinkage: instrument unit,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: penalized_lp scale-free, kind: penalized_lp, lags: 1, scale_free: true}
    dgps: ['Shrinkage: observed unit,*[0-0]', 'Shrinkage: recursive sd,*[0-0]', 'Shrinkage: recursive unit,*[0-0]', 'Shrinkage: instrument unit,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: var_average, kind: var_average, lags: 1, max_lags: 2}
    dgps: ['Shrinkage: observed unit,*[0-0]', 'Shrinkage: recursive sd,*[0-0]', 'Shrinkage: recursive unit,*[0-0]', 'Shrinkage: instrument unit,*[0-0]', 'Shrinkage: long_run sd,*[0-0]', 'Shrinkage: long_run unit,*[0-0]', 'Max-share:*[0-0]', 'Short-run restrictions:*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: bayesian_lp proxy, kind: bayesian_lp, lags: 1, instrument: proxy}
    dgps: ['Shrinkage: instrument sd,*[0-0]', 'Shrinkage: instrument unit,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: glp_bvar proxy, kind: glp_bvar, lags: 1, instrument: proxy}
    dgps: ['Shrinkage: instrument sd,*[0-0]', 'Shrinkage: instrument unit,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: minnesota_bvar proxy, kind: minnesota_bvar, lags: 1, instrument: proxy}
    dgps: ['Shrinkage: instrument sd,*[0-0]', 'Shrinkage: instrument unit,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: var_average proxy, kind: var_average, lags: 1, max_lags: 2, instrument: proxy}
    dgps: ['Shrinkage: instrument sd,*[0-0]', 'Shrinkage: instrument unit,*[0-0]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: matching, kind: matching, lags: 2, model: svar2, horizon: 2}
    dgps: ['Matching: recursive sd,*[0-7]', 'Matching: recursive unit,*[0-7]']
    intervals:
      - {label: sandwich, kind: sandwich}
  - <<: {label: matching, kind: matching, lags: 2, model: {function: 'interval_validity_model.py:matrices', parameters: {rho: 0.5, effect: 2}, observables: [x, y], shocks: [permanent, transitory], identification: long_run}, horizon: 2, bounds: {rho: [0, 0.85], effect: [0, 5]}}
    dgps: ['Matching: long_run sd,*[0-7]', 'Matching: long_run unit,*[0-7]']
    intervals:
      - {label: sandwich, kind: sandwich}
  - <<: {label: panel_lp, kind: panel_lp, lags: 1}
    dgps: ['Panels:*[0-2]', 'Panel multipliers:*[0-2]']
    intervals:
      - {label: cluster unit, kind: cluster}
      - {label: cluster period, kind: cluster, by: period}
      - {label: cluster both, kind: cluster, by: both}
      - {label: driscoll_kraay, kind: driscoll_kraay}
      - {label: ewc, kind: ewc}
  - <<: {label: panel_lp, kind: panel_lp, lags: 1}
    dgps: ['Panels:*[0-0]']
    intervals:
      - {label: bootstrap, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: panel_lp jackknife, kind: panel_lp, lags: 1, bias_correction: jackknife}
    dgps: ['Panels:*[0-2]']
    intervals:
      - {label: cluster unit, kind: cluster}
      - {label: cluster period, kind: cluster, by: period}
      - {label: cluster both, kind: cluster, by: both}
      - {label: driscoll_kraay, kind: driscoll_kraay}
      - {label: ewc, kind: ewc}
  - <<: {label: panel_lp time effects, kind: panel_lp, lags: 1, effects: both}
    dgps: ['Panels:*[0-2]']
    intervals:
      - {label: cluster unit, kind: cluster}
      - {label: cluster period, kind: cluster, by: period}
      - {label: cluster both, kind: cluster, by: both}
      - {label: driscoll_kraay, kind: driscoll_kraay}
      - {label: ewc, kind: ewc}
  - <<: {label: panel_lp, kind: panel_lp, lags: 1}
    dgps: ['Panels: instrument unit,*[0-2]', 'Panel multipliers:*[0-2]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: panel_lp time effects, kind: panel_lp, lags: 1, effects: both}
    dgps: ['Panels: instrument unit,*[0-2]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: base_lp, kind: base_lp, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies:*[0-2]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: jorda_lp, kind: jorda_lp, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies: observed,*[0-7]', 'Trends and dummies: recursive,*[0-7]', 'Trends and dummies: instrument,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
      - {label: kilian_kim, kind: kilian_kim}
  - <<: {label: lp, kind: lp, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies: observed,*[0-2]', 'Trends and dummies: recursive,*[0-2]', 'Trends and dummies: instrument,*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lp, kind: lp, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies: observed,*[0-7]', 'Trends and dummies: recursive,*[0-7]', 'Trends and dummies: instrument,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var, kind: var, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies:*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
      - {label: credible, kind: credible, draws: 39, quantiles: weibull}
  - <<: {label: var, kind: var, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies:*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var, kind: var, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies: observed,*[0-7]', 'Trends and dummies: recursive,*[0-7]', 'Trends and dummies: instrument,*[0-7]']
    intervals:
      - {label: delta lutkepohl_poskitt, kind: delta, form: lutkepohl_poskitt}
  - <<: {label: lp, kind: lp, lags: 1, exogenous: [w]}
    dgps: ['Exogenous series: observed,*[0-2]', 'Exogenous series: recursive,*[0-2]', 'Exogenous series: instrument,*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lp, kind: lp, lags: 1, exogenous: [w]}
    dgps: ['Exogenous series: observed,*[0-7]', 'Exogenous series: recursive,*[0-7]', 'Exogenous series: instrument,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var, kind: var, lags: 1, exogenous: [w]}
    dgps: ['Exogenous series:*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
      - {label: credible, kind: credible, draws: 39, quantiles: weibull}
  - <<: {label: var, kind: var, lags: 1, exogenous: [w]}
    dgps: ['Exogenous series:*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var, kind: var, lags: 1, exogenous: [w]}
    dgps: ['Exogenous series: observed,*[0-7]', 'Exogenous series: recursive,*[0-7]', 'Exogenous series: instrument,*[0-7]']
    intervals:
      - {label: delta lutkepohl_poskitt, kind: delta, form: lutkepohl_poskitt}
  - <<: {label: lp, kind: lp, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: svar_iv, kind: svar_iv, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: svar_iv, kind: svar_iv, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies: instrument,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: var, kind: var, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201]}
    dgps: ['Trends and dummies: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: var proxy, kind: var, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201], instrument: proxy}
    dgps: ['Trends and dummies: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var proxy, kind: var, lags: 1, trend: quadratic, seasonal: 4, dummies: ['100', 200..201], instrument: proxy}
    dgps: ['Trends and dummies: instrument,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lp, kind: lp, lags: 1, exogenous: [w]}
    dgps: ['Exogenous series: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: svar_iv, kind: svar_iv, lags: 1, exogenous: [w]}
    dgps: ['Exogenous series: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: svar_iv, kind: svar_iv, lags: 1, exogenous: [w]}
    dgps: ['Exogenous series: instrument,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: var, kind: var, lags: 1, exogenous: [w]}
    dgps: ['Exogenous series: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: var proxy, kind: var, lags: 1, exogenous: [w], instrument: proxy}
    dgps: ['Exogenous series: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
      - {label: delta lutkepohl, kind: delta}
      - {label: delta robust, kind: delta, form: robust}
      - {label: delta hc0, kind: delta, form: hc0}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: var proxy, kind: var, lags: 1, exogenous: [w], instrument: proxy}
    dgps: ['Exogenous series: instrument,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: alp, kind: alp, lags: 1, shock_lags: 0}
    dgps: ['Shock lags: observed,*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: alp, kind: alp, lags: 1, shock_lags: 0}
    dgps: ['Shock lags: observed,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: lp, kind: lp, lags: 1, shock_lags: 0}
    dgps: ['Shock lags:*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lp, kind: lp, lags: 1, shock_lags: 0}
    dgps: ['Shock lags:*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: shock_lp, kind: shock_lp, lags: 1, shock_lags: 0}
    dgps: ['Shock lags: observed,*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: shock_lp, kind: shock_lp, lags: 1, shock_lags: 0}
    dgps: ['Shock lags: observed,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: lp, kind: lp, lags: 1, form: long}
    dgps: ['Long differences:*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 39, quantiles: weibull}
  - <<: {label: lp, kind: lp, lags: 1, form: long}
    dgps: ['Long differences:*[0-7]']
    intervals:
      - {label: ewc, kind: ewc}
      - {label: hc1, kind: hc1}
      - {label: newey_west, kind: newey_west}
      - {label: volatility_robust, kind: volatility_robust}
  - <<: {label: lp, kind: lp, lags: 1, shock_lags: 0}
    dgps: ['Shock lags: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: lp, kind: lp, lags: 1, form: long}
    dgps: ['Long differences: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin}
  - <<: {label: svar_iv, kind: svar_iv, lags: 1}
    dgps: ['Censored instrument:*[0-2]']
    intervals:
      - {label: bootstrap block efron censored, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, censored: true}
  - <<: {label: var proxy, kind: var, lags: 1, instrument: proxy}
    dgps: ['Censored instrument:*[0-2]']
    intervals:
      - {label: bootstrap block efron censored, kind: bootstrap, draws: 39, quantiles: weibull, resampling: block, censored: true}
  - <<: {label: var gls, kind: var, lags: 1, weighting: gls}
    dgps: ['Change in volatility:*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 39, quantiles: weibull}
      - {label: credible, kind: credible, draws: 39, quantiles: weibull}
  - <<: {label: glp_bvar, kind: glp_bvar, lags: 1}
    dgps: ['Sign restrictions:*[0-0]']
    intervals:
      - {label: credible, kind: credible, draws: 400, quantiles: weibull}
      - {label: credible robust, kind: credible, draws: 400, quantiles: weibull, prior: robust}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['Sign restrictions:*[0-2]']
    intervals:
      - {label: credible, kind: credible, draws: 400, quantiles: weibull}
      - {label: credible robust, kind: credible, draws: 400, quantiles: weibull, prior: robust}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['Sign restrictions:*[0-7]']
    intervals:
      - {label: delta lutkepohl active, kind: delta, errors: active}
      - {label: delta robust active, kind: delta, form: robust, errors: active}
      - {label: delta hc0 active, kind: delta, form: hc0, errors: active}
  - <<: {label: jorda_lp, kind: jorda_lp, lags: 1}
    dgps: ['Bands: recursive,*[0-7]', 'Bands: instrument,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc, band: bonferroni}
      - {label: ewc, kind: ewc, band: sidak}
      - {label: ewc, kind: ewc, band: sup_t}
      - {label: hc1, kind: hc1, band: bonferroni}
      - {label: hc1, kind: hc1, band: sidak}
      - {label: hc1, kind: hc1, band: sup_t}
      - {label: newey_west, kind: newey_west, band: bonferroni}
      - {label: newey_west, kind: newey_west, band: sidak}
      - {label: newey_west, kind: newey_west, band: sup_t}
      - {label: volatility_robust, kind: volatility_robust, band: bonferroni}
      - {label: volatility_robust, kind: volatility_robust, band: sidak}
      - {label: volatility_robust, kind: volatility_robust, band: sup_t}
      - {label: kilian_kim, kind: kilian_kim, band: bonferroni}
      - {label: kilian_kim, kind: kilian_kim, band: sidak}
  - <<: {label: jorda_lp, kind: jorda_lp, lags: 1}
    dgps: ['Bands: recursive,*[0-2]', 'Bands: instrument,*[0-2]']
    intervals:
      - {label: bootstrap block efron, kind: bootstrap, draws: 320, bias_draws: 320, quantiles: weibull, band: bonferroni}
      - {label: bootstrap block efron, kind: bootstrap, draws: 320, bias_draws: 320, quantiles: weibull, band: sidak}
      - {label: bootstrap block efron, kind: bootstrap, draws: 320, bias_draws: 320, quantiles: weibull, band: sup_t}
  - <<: {label: lp, kind: lp, lags: 1}
    dgps: ['Bands: recursive,*[0-2]', 'Bands: instrument,*[0-2]']
    intervals:
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 320, quantiles: weibull, band: bonferroni}
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 320, quantiles: weibull, band: sidak}
      - {label: bootstrap iid percentile_t, kind: bootstrap, draws: 320, quantiles: weibull, band: sup_t}
  - <<: {label: lp, kind: lp, lags: 1}
    dgps: ['Bands: recursive,*[0-7]', 'Bands: instrument,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc, band: bonferroni}
      - {label: ewc, kind: ewc, band: sidak}
      - {label: ewc, kind: ewc, band: sup_t}
      - {label: hc1, kind: hc1, band: bonferroni}
      - {label: hc1, kind: hc1, band: sidak}
      - {label: hc1, kind: hc1, band: sup_t}
      - {label: newey_west, kind: newey_west, band: bonferroni}
      - {label: newey_west, kind: newey_west, band: sidak}
      - {label: newey_west, kind: newey_west, band: sup_t}
      - {label: volatility_robust, kind: volatility_robust, band: bonferroni}
      - {label: volatility_robust, kind: volatility_robust, band: sidak}
      - {label: volatility_robust, kind: volatility_robust, band: sup_t}
  - <<: {label: shock_lp, kind: shock_lp, lags: 1}
    dgps: ['Bands: recursive,*[0-2]']
    intervals:
      - {label: bootstrap iid hall, kind: bootstrap, draws: 320, quantiles: weibull, band: bonferroni}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 320, quantiles: weibull, band: sidak}
      - {label: bootstrap iid hall, kind: bootstrap, draws: 320, quantiles: weibull, band: sup_t}
  - <<: {label: shock_lp, kind: shock_lp, lags: 1}
    dgps: ['Bands: recursive,*[0-7]']
    intervals:
      - {label: ewc, kind: ewc, band: bonferroni}
      - {label: ewc, kind: ewc, band: sidak}
      - {label: ewc, kind: ewc, band: sup_t}
      - {label: hc1, kind: hc1, band: bonferroni}
      - {label: hc1, kind: hc1, band: sidak}
      - {label: hc1, kind: hc1, band: sup_t}
      - {label: newey_west, kind: newey_west, band: bonferroni}
      - {label: newey_west, kind: newey_west, band: sidak}
      - {label: newey_west, kind: newey_west, band: sup_t}
      - {label: volatility_robust, kind: volatility_robust, band: bonferroni}
      - {label: volatility_robust, kind: volatility_robust, band: sidak}
      - {label: volatility_robust, kind: volatility_robust, band: sup_t}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['Bands: recursive,*[0-2]', 'Bands: instrument,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 320, quantiles: weibull, band: bonferroni}
      - {label: bootstrap iid efron, kind: bootstrap, draws: 320, quantiles: weibull, band: sidak}
      - {label: bootstrap iid efron, kind: bootstrap, draws: 320, quantiles: weibull, band: sup_t}
      - {label: credible, kind: credible, draws: 320, quantiles: weibull, band: bonferroni}
      - {label: credible, kind: credible, draws: 320, quantiles: weibull, band: sidak}
      - {label: credible, kind: credible, draws: 320, quantiles: weibull, band: sup_t}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['Bands: recursive,*[0-7]', 'Bands: instrument,*[0-7]']
    intervals:
      - {label: delta lutkepohl, kind: delta, band: bonferroni}
      - {label: delta lutkepohl, kind: delta, band: sidak}
      - {label: delta lutkepohl, kind: delta, band: sup_t}
      - {label: volatility_robust, kind: volatility_robust, band: bonferroni}
      - {label: volatility_robust, kind: volatility_robust, band: sidak}
      - {label: volatility_robust, kind: volatility_robust, band: sup_t}
  - <<: {label: varx, kind: varx, lags: 1}
    dgps: ['Bands: recursive,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 320, quantiles: weibull, band: bonferroni}
      - {label: bootstrap iid efron, kind: bootstrap, draws: 320, quantiles: weibull, band: sidak}
      - {label: bootstrap iid efron, kind: bootstrap, draws: 320, quantiles: weibull, band: sup_t}
  - <<: {label: lp, kind: lp, lags: 1}
    dgps: ['Bands: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin, band: bonferroni}
      - {label: anderson_rubin, kind: anderson_rubin, band: sidak}
  - <<: {label: var, kind: var, lags: 1}
    dgps: ['Bands: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin, band: bonferroni}
      - {label: anderson_rubin, kind: anderson_rubin, band: sidak}
  - <<: {label: var proxy, kind: var, lags: 1, instrument: proxy}
    dgps: ['Bands: instrument,*[0-7]']
    intervals:
      - {label: anderson_rubin, kind: anderson_rubin, band: bonferroni}
      - {label: anderson_rubin, kind: anderson_rubin, band: sidak}
      - {label: delta lutkepohl, kind: delta, band: bonferroni}
      - {label: delta lutkepohl, kind: delta, band: sidak}
      - {label: delta lutkepohl, kind: delta, band: sup_t}
      - {label: volatility_robust, kind: volatility_robust, band: bonferroni}
      - {label: volatility_robust, kind: volatility_robust, band: sidak}
      - {label: volatility_robust, kind: volatility_robust, band: sup_t}
  - <<: {label: var proxy, kind: var, lags: 1, instrument: proxy}
    dgps: ['Bands: instrument,*[0-2]']
    intervals:
      - {label: bootstrap iid efron, kind: bootstrap, draws: 320, quantiles: weibull, band: bonferroni}
      - {label: bootstrap iid efron, kind: bootstrap, draws: 320, quantiles: weibull, band: sidak}
      - {label: bootstrap iid efron, kind: bootstrap, draws: 320, quantiles: weibull, band: sup_t}
  - <<: {label: panel_lp, kind: panel_lp, lags: 1}
    dgps: ['Bands: panel,*[0-2]']
    intervals:
      - {label: cluster unit, kind: cluster, band: bonferroni}
      - {label: cluster unit, kind: cluster, band: sidak}
      - {label: cluster unit, kind: cluster, band: sup_t}
      - {label: driscoll_kraay, kind: driscoll_kraay, band: bonferroni}
      - {label: driscoll_kraay, kind: driscoll_kraay, band: sidak}
      - {label: driscoll_kraay, kind: driscoll_kraay, band: sup_t}
      - {label: ewc, kind: ewc, band: bonferroni}
      - {label: ewc, kind: ewc, band: sidak}
      - {label: ewc, kind: ewc, band: sup_t}
      - {label: anderson_rubin, kind: anderson_rubin, band: bonferroni}
      - {label: anderson_rubin, kind: anderson_rubin, band: sidak}
