title: "A monetary policy shock by sign restrictions: Uhlig (2005), Figure 6"
notes: |
  A monthly VAR(12) without an intercept. For six months the shock raises the federal funds rate, and
  lowers prices, commodity prices and non-borrowed reserves. GDP is left unrestricted. The shaded
  band is Uhlig's, from uniformly drawn rotations. The identified set and the robust interval show
  how much of its narrowness comes from that prior.

  - `uhlig_2005.csv`: the data set `uhligdata` of the R package VARsignR, 1965-01 to 2003-12. All series but `funds_rate` are 100 times the logarithm.
horizon: 60
data:
  variables: [gdp, deflator, commodities, funds_rate, nonborrowed, reserves]
target:
  identification: signs
  impulse: funds_rate
  restrictions:
    - {variable: funds_rate, sign: positive, horizons: [0, 5]}
    - {variable: deflator, sign: negative, horizons: [0, 5]}
    - {variable: commodities, sign: negative, horizons: [0, 5]}
    - {variable: nonborrowed, sign: negative, horizons: [0, 5]}
labels:
  gdp: Real GDP
  deflator: GDP deflator
  commodities: Commodity prices
  funds_rate: Federal funds rate
  nonborrowed: Non-borrowed reserves
  reserves: Total reserves
estimators:
  - kind: var
    label: VAR
    lags: 12
    intercept: false
    intervals:
      - {kind: credible, level: 0.68, label: Uniform prior}
      - {kind: credible, level: 0.68, prior: robust, label: Robust}
      - {kind: identified_set, label: Identified set}
