extends: li_plagborg_moller_wolf
title: "Li, Plagborg-Møller and Wolf (2022), Appendix E.8: the categories of the series"
notes: |
  The baseline's simulation. The regressors count a DGP's series in each category, and Asset Price &
  Sentiment is the omitted one. The printed coefficients rest on all 6,000 DGPs; on a few hundred
  ours have wide standard errors, so that agreement says little.
  The CPU time is that of the simulation, which both pages share.
tables:
  - kind: dgp-regression
    tags: [NIPA, Industrial Production, Employment & Unemployment, "Orders, Inventories & Sales",
           Housing Starts & Permits, Prices, Productivity & Earnings, Interest Rates,
           Money & Credit, International]
figures: [across-dgps]
published:
  source: Li, Plagborg-Møller and Wolf (2022), Table E.2
  file: published/li_plagborg_moller_wolf_e8.csv
