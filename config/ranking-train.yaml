# yaml-language-server: $schema=job.schema.json
# Builds a ranking statistic from synthetic inspiral triggers, and stores it in gstlal's format.
input: ../samples/inspiral-triggers.xml.gz
output: ../out/ranking-train
stages:
  - train:
      segments: ../samples/inspiral-segments.xml
      horizons: { H1: 240, L1: 280 }
      templates: ../samples/inspiral-bank.xml
      noiseEvents: 10
write: { format: ligolw, gzip: true }
report: [html]
