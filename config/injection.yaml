# yaml-language-server: $schema=job.schema.json
# Adds a synthetic burst to a synthetic tone. A frame from respond or project can take the burst's place.
input: ../samples/tone.txt
output: ../out/injection
stages:
  - inject: { series: ../samples/burst.csv }
report: [html]
