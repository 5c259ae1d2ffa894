title: "Oil supply news: Känzig (2021)"
notes: |
  The instrument is the surprise in oil futures around OPEC's announcements, and the shock raises
  the real oil price by 10 per cent on impact. Responses are in per cent.

  - `kaenzig2021_oil.csv`: from https://github.com/dkaenzig/replicationOilSupplyNews (CC0), for "The Macroeconomic Effects of Oil Supply News", American Economic Review. `RPOIL` is the oil price over the CPI, and `surprise` is zero before 1983, when the futures began to trade.
horizon: 48
shock_size: 10
data:
  variables: [RPOIL, OILPROD, OILSTOCKS, WORLDIP, IP, CPI]
  transform: {"*": 100 log, surprise: level}
  start: 1974-01
target: {identification: instrument, instrument: surprise, impulse: RPOIL}
labels: {RPOIL: Real oil price, OILPROD: Oil production, OILSTOCKS: Oil inventories,
         WORLDIP: World industrial production, IP: US industrial production, CPI: US consumer prices}
estimators:
  - {kind: var, label: Proxy VAR, lags: 12, instrument: proxy, intervals: [{kind: delta, level: [0.68, 0.9]}]}
