title: Gertler and Karadi's monetary VAR
notes: >
  The data are those of Gertler and Karadi (2015), "Monetary Policy Surprises, Credit Costs, and
  Economic Activity" (CC BY 4.0, American Economic Association). Download them from the article's
  page, doi:10.1257/mac.20130329: `gk2015_VAR_data.csv` is the file of monthly series, and
  `gk2015_factor_data.csv` that of the instruments. The instrument is the surprise in three-month-ahead federal funds futures, which
  starts in 1990. The proxy SVAR uses the rows before that too; the other estimators cannot.
  `gertler_karadi_paper` is the paper's own VAR, with its shorter instrument.
horizon: 48
data:
  variables: [gs1, logip, logcpi, ebp]
target: {identification: instrument, instrument: ff4_tc, impulse: gs1}
