extends: li_plagborg_moller_wolf
title: "Li, Plagborg-Møller and Wolf (2022), Appendix E.3: cumulated responses"
notes: |
  Where the response series is a difference, the true and the estimated responses are cumulated
  once. The claims are those that the paper makes of its baseline, checked here for robustness.
dgps:
  - {from: stock_watson, kind: factor_family, count: 3000, pool: workbook_order,
     cumulate_differenced: true}
