extends: li_plagborg_moller_wolf
title: "Li, Plagborg-Møller and Wolf (2022), Appendix E.10: the hardest DGPs"
notes: |
  The baseline's simulation, summed up by the 90th percentile across DGPs.
  The CPU time is that of the simulation, which both pages share.
tables: [{kind: across-dgps, quantile: 0.9}, {kind: best-method, quantile: 0.9}]
figures: [{kind: across-dgps, quantile: 0.9}, {kind: best-method, quantile: 0.9}]
