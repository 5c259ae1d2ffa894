title: Gertler and Karadi's monetary VAR
notes: >
  The data are those of Gertler and Karadi (2015), "Monetary Policy Surprises, Credit Costs, and
  Economic Activity" (CC BY 4.0, American Economic Association). Download the data of
  doi:10.1257/mac.20130329, and save its `VAR_data.csv` and `factor_data.csv` with the prefix
  `gk2015_`. The instrument is the surprise in three-month-ahead federal funds futures, which
  starts in 1990. The proxy SVAR uses the rows before that too; the other estimators cannot.
horizon: 48
data:
  variables: [gs1, logip, logcpi, ebp]
target: {identification: instrument, instrument: ff4_tc, impulse: gs1}
