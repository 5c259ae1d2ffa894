extends: montiel_olea_plagborg_moller
title: "Montiel Olea and Plagborg-Møller (2021), Table 2: 90% intervals with ARCH innovations"
notes: |
  The design and the intervals are those of Table 1, but the errors have conditional variance 0.3
  + 0.7 u[t-1]^2. The paper has 5,000 replications and 2,000 draws.

  The stated tolerance is 4 sqrt(2 p (1 - p) / 5000) for a printed coverage p, and suits a run of
  5,000 replications; a shorter run is better judged by the standard errors.
dgps:
  - kind: var
    label: rho=$rho
    sweep: {rho: [0, 0.5, 0.95, 1]}
    variables: [y]
    coefficients: [[[$rho]]]
    burn_in: 0
    innovations: {arch: 0.7}
published:
  source: Table 2 of Montiel Olea and Plagborg-Møller (manuscript of December 2020)
  replications: 5000
  file: published/montiel_olea_plagborg_moller_arch.csv
