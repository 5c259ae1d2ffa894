extends: choi_chudik
title: Canada's response to US output growth (Choi and Chudik 2019, Table A1)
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
