extends: li_plagborg_moller_wolf
title: "Li, Plagborg-Møller and Wolf (2022), Appendix E.9: salient series"
notes: |
  All 1,581 admissible sets of 17 much-used series, in random order.
  The claims are those that the paper makes of its baseline, checked here for robustness.
dgps:
  - {from: stock_watson, kind: factor_family, pool: salient, count: all}
