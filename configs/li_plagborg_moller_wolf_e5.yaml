extends: li_plagborg_moller_wolf
title: "Li, Plagborg-Møller and Wolf (2022), Appendix E.5: fiscal and monetary shocks apart"
notes: |
  The baseline's simulation, split by the type of shock.
  The CPU time is that of the simulation, which both pages share.
tables: [{kind: across-dgps, by: shock}]
figures: [{kind: across-dgps, by: shock}, {kind: best-method, by: shock}]
