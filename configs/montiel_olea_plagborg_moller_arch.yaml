extends: montiel_olea_plagborg_moller
title: "Montiel Olea and Plagborg-Møller (2021), Table 2: 90% intervals with ARCH innovations"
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
