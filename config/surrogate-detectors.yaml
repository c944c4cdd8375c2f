# yaml-language-server: $schema=job.schema.json
# A binary from a synthetic table, whose waveforms are not physical, as three detectors would record it.
surrogate:
  table: ../samples/surrogate.h5
  parameters: { mass1Msun: 40, mass2Msun: 25, spin1x: 0.4, distanceMpc: 400, inclinationRad: 0.9 }
output: ../out/surrogate-detectors
stages:
  - project: { site: [H1, L1, V1], ra: 197.45, dec: -23.38, psiRad: 0.6, time: "1400000000.25" }
report: [html]
