extends: li_plagborg_moller_wolf_iv
title: "Li, Plagborg-Møller and Wolf (2022), Appendix E.1: mean bias and standard deviation with an instrument"
notes: |
  The simulation of li_plagborg_moller_wolf_iv, summed up by moments. These ratio estimators may
  have none, so a few replications can decide a DGP's figure.
  The CPU time is that of the simulation, which both pages share.
tables: [{kind: across-dgps, measures: [bias, sd, tails]}]
figures: [across-dgps]
