# yaml-language-server: $schema=job.schema.json
# Ranks 120 synthetic candidates, of which rows 17, 58 and 101 are signals. The statistic is a coarse copy of what
# ranking-train.yaml makes. The two HDF5 tables are synthetic too: use gstlal's for a real search.
input: ../samples/inspiral-candidates.xml.gz
output: ../out/ranking-rank
read: { table: candidates }
stages:
  - rank:
      statistic: ../samples/inspiral-statistic.xml.gz
      dtdphi: ../samples/inspiral-dtdphi.h5
      pInstruments: ../samples/inspiral-instruments.h5
report: [html]
