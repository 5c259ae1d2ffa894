title: "A monetary policy shock: Dinh, Nibbering and Wong (2024), Figure 2(b)"
notes: |
  The instrument is Gertler and Karadi's surprise in the three-month-ahead federal funds future, and
  the shock raises the one-year rate by 100 basis points on impact. Responses are in per cent;
  horizons are months.

  The paper does not name its 111 controls. These are all the FRED-MD series that are complete over
  the sample, less the three that are variables.

  - `gk2015_VAR_data.csv`, `gk2015_factor_data.csv`: `VAR_data.csv` and `factor_data.csv` of Gertler and Karadi (2015), from the data archive of https://doi.org/10.1257/mac.20130329
  - `fred_md_2022-04.csv`, and `FRED-MD_updated_appendix.csv` beside it: FRED-MD of April 2022 and its list of groups, from https://research.stlouisfed.org/econ/mccracken/fred-databases/
horizon: 48
data:
  rename: {logcpi: CPI, logip: IP}
  variables: [CPI, IP, ebp, gs1]
  transform: {CPI: diff, IP: diff}
  start: 1990-01
  end: 2012-06
  controls:
    exclude: [CPIAUCSL, INDPRO, GS1, ff, gs2, "cm*", "*_spread_m", ff_exp1yr, "*_tc"]
    transform: fred
    categories: FRED-MD_updated_appendix.csv
target:
  identification: instrument
  instrument: ff4_tc
  impulse: gs1
  responses: [CPI, IP]
  cumulate: true
estimators:
  - {label: RSLP, kind: subspace_lp, lags: 12, dimension: 50, interval: {kind: block_bootstrap, level: 0.9}}
  - {label: Base, kind: base_lp, lags: 12}
  - {label: FALP, kind: factor_lp, lags: 12, factors: 4}
  - {label: LASSO, kind: lasso_lp, lags: 12}
  - {label: OCMT, kind: ocmt_lp, lags: 12}
  - {label: BLP, kind: bayesian_lp, lags: 12, instrument: proxy}
  - {label: FAVAR, kind: var, lags: 12, factors: 4, instrument: proxy}
  - &bvar {label: Small, kind: glp_bvar, lags: 12, dummies: false, intercept_variance: 100000,
           tightness_mode: 0.4, tightness_sd: 0.2, draws: 0, covariance: residuals, instrument: proxy}
  - <<: *bvar
    label: Medium
    controls: [UNRATE, IPFINAL, IPCONGD, CLAIMSx, PAYEMS, BUSINVx, ISRATIOx, CPIAPPSL, CES2000000008, UMCSENTx,
      HOUST, PERMIT, CONSPI, "S&P 500", TB3MS, EXJPUSx]
