# yaml-language-server: $schema=job.schema.json
# What LIGO Hanford records of a synthetic 10 Hz wave whose amplitudes and phase are given at the barycenter.
input: ../samples/wave.csv
output: ../out/detector-response
stages:
  - respond: { site: H1, ra: 83.633218, dec: 22.014464, psiRad: 0.25, rate: 64 }
report: [html]
