extends: choi_chudik
title: Canada's response to US output growth (Choi and Chudik 2019, Table A1)
notes: |
  A VAR(1) for the quarterly output growth of ten economies, 1980Q3 to 2015Q2. The shock is the US
  innovation, ordered first.

  - The paper does not name its data. Ours are the 2016 vintage of the GVAR database, for the same
    countries and dates, so the DGP is close to the paper's but not the same.
  - The paper calls its figures relative RMSE, but they behave as relative MSE: see the study
    choi_chudik_us_macro. Both are given here, and the printed figures stand beside relative MSE.
  - At T = 30, ADL s=n has one degree of freedom, so its error has no finite variance, and ALP s=n
    has none at horizon 8. The paper prints ">100" there.
dgps:
  - {from: world_output, label: world output}
target:
  identification: observed
  impulse: US
  responses: [Canada]
published:
  source: Choi and Chudik (2019), Table A1
  replications: 10000
  file: published/choi_chudik_world_output.csv
