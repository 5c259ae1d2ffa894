extends: li_plagborg_moller_wolf_2024
title: "Li, Plagborg-Møller and Wolf (2024): recursive identification"
notes: |
  No shock is observed. The target is the response to the policy series' orthogonalized innovation
  in the five series' VAR of infinite order.
  The claims are those that the paper makes of its baseline, checked here for robustness.
target: {identification: recursive, scale: unit}
published: null
