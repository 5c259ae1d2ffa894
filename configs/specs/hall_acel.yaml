title: "Hall, Inoue, Nason and Rossi, Table 1(a): the ACEL model, matched on three shocks"
# Ten quarterly series, named as the observables of the `acel` model; see docs/methods/matching.md.
target:
  identification: long_run
  parameters: [rho_xm, rho_xz, c_z, rho_mu_z, rho_xupsilon, c_upsilon, rho_mu_upsilon, sigma_m,
               sigma_mu_z, sigma_mu_upsilon, epsilon, kappa, xi_w, b, sigma_a, cp_z, cp_upsilon, gamma]
estimators:
  - &fixed
    kind: matching
    label: 20 lags
    model: acel              # its default values, the paper's 20-lag estimates, start the search
    horizon: 19              # the paper's lags count the impact period
    lags: 4
    weights: diagonal
    covariance: bootstrap
    draws: 1000
    starts: 1
  - {<<: *fixed, label: RIRSC, selection: rirsc}
