title: "A technology shock: Dinh, Nibbering and Wong (2024), Figure 2(a)"
notes: |
  The shock is the only one that moves the level of labor productivity after three years, and it
  raises it by 0.25% on impact. Responses are in per cent and in percentage points; horizons are quarters.

  The paper gives the number of controls in each of 12 categories but not their names, so these 127
  are a choice that matches its counts and favors series that FRED-MD has too. In the medium BVAR,
  corporate net cash flow and the GDP price index stand in for profits and the GDP deflator. The
  sample starts a quarter after the paper's, when the growth of building permits does.

  The first stage fits future productivity within the sample. The more controls it has, the more of
  later shocks it attributes to this one, so part of RSLP's larger response may be overfitting.

  - `fred_qd_2022-04.csv`: FRED-QD of April 2022, from https://research.stlouisfed.org/econ/mccracken/fred-databases/
  - `fernald_tfp_quarterly.csv`: the quarterly sheet of https://www.johnfernald.net/TFP (March 2023), with a `date` column
  - `michigan_quarterly.csv`: `date`, business conditions in one and five years (`bus12`, `bus5`), and the current and expected indices (`icc`, `ice`), from https://data.sca.isr.umich.edu/data-archive/mine.php
horizon: 20
shock_size: 0.25
data:
  rename: {OPHNFB: productivity, UNRATE: unemployment}
  variables: [productivity, unemployment]
  transform: {productivity: 100 log diff}
  start: 1960Q2
  end: 2019Q4
  controls:
    transform: {"*": fred, "dtfp*": level, bus12: level, bus5: level, icc: level, ice: level}
    incomplete: error
    categories:
      NIPA: [CNCFx]
      Industrial production: [INDPRO, IPFINAL, IPCONGD, IPMAT, IPDMAT, IPNMAT, IPDCONGD, IPNCONGD, IPBUSEQ,
        CUMFNS, IPMANSICS, IPB51222S, IPFUELS, IPB51110SQ, IPB51220SQ]
      Employment: [PAYEMS, USPRIV, MANEMP, SRVPRD, USGOOD, DMANEMP, NDMANEMP, USCONS, USFIRE, USMINE, USTPU,
        USGOVT, USTRADE, USWTRADE, CE16OV, CIVPART, UEMPLT5, UEMP5TO14, UEMP15T26, UEMP27OV, UEMPMEAN,
        HOANBS, AWHMAN, AWOTMAN, CES0600000007, HWIx, HWIURATIOx, CLAIMSx]
      Housing: [HOUST, HOUST5F, HOUSTMW, HOUSTNE, HOUSTS, HOUSTW, PERMIT, PERMITMW, PERMITNE, PERMITS, PERMITW]
      Prices: [CPIAUCSL, CPIAPPSL, CPITRNSL, CPIMEDSL, CPIULFSL, CUSR0000SAC, CUSR0000SAD, CUSR0000SAS,
        CUSR0000SA0L2, CUSR0000SA0L5, WPSFD49207, WPSFD49502, WPSID61, WPSID62, OILPRICEx, PPICMM, PPIACO,
        PCECTPI, GDPCTPI, DDURRG3Q086SBEA, DNDGRG3Q086SBEA, DSERRG3Q086SBEA]
      Interest rates: [FEDFUNDS, TB3MS, TB6MS, GS1, GS5, GS10, AAA, BAA, CP3M, TB3SMFFM, T5YFFM, AAAFFM,
        COMPAPFF, BAA10YM, TB6M3Mx, GS1TB3Mx, GS10TB3Mx, CPF3MTB3Mx]
      Money and credit: [M1REAL, M2REAL, BUSLOANSx, NONREVSLx, REALLNx, TOTRESNS, NONBORRES, DTCOLNVHFNM,
        DTCTHFNM, INVEST]
      Exchange rates: [EXSZUSx, EXJPUSx, EXUSUKx, EXCAUSx]
      Stock market: ["S&P 500", "S&P: indust", "S&P div yield", "S&P PE ratio", NIKKEI225]
      Other: [CMRMTSPLx, AMDMNOx, BUSINVx]
      Productivity: [dtfp, dtfp_util, dtfp_I, dtfp_C, dtfp_I_util, dtfp_C_util]
      Consumer confidence: [bus12, bus5, icc, ice]
target:
  identification: long_run
  impulse: productivity
  responses: [productivity, unemployment]
  cumulate: [productivity]
  scale: unit
estimators:
  - {label: RSLP, kind: subspace_lp, dimension: 50, interval: {kind: block_bootstrap, level: 0.9},
     <<: &stages {lags: 4, long_run_horizon: 12, first_stage_lags: false}}
  - {label: Base, kind: base_lp, <<: *stages}
  - {label: FALP, kind: factor_lp, factors: 3, <<: *stages}
  - {label: LASSO, kind: lasso_lp, <<: *stages}
  - {label: OCMT, kind: ocmt_lp, <<: *stages}
  - {label: BLP, kind: bayesian_lp, lags: 4}
  - {label: FAVAR, kind: var, lags: 4, factors: 3}
  - &bvar {label: Small, kind: glp_bvar, lags: 4, dummies: false, intercept_variance: 100000,
           tightness_mode: 0.4, tightness_sd: 0.2, draws: 0, covariance: residuals}
  - <<: *bvar
    label: Medium
    controls: [CPIAUCSL, INDPRO, FEDFUNDS, HWIx, PPICMM, "S&P 500", "S&P: indust", HOUST, PERMIT, GS1, M1REAL,
      M2REAL, CNCFx, GDPCTPI, dtfp, dtfp_util, bus12, ice]
